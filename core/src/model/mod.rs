//! The one model behind every problem: streets, containers, or any mix.
//!
//! Quantities are integers in the units that [`Units`] names, so sums are exact.

mod crews;
mod network;
mod plan;
mod problem;
mod task;
mod truck;
pub(crate) mod validate;

pub use crews::{Earlier, EarlierRoute, EarlierStop, Lock, Shape};
pub use network::{Geometry, Link, Metric, Network, Rounding};
pub use plan::{Plan, Route, Stint, Stop};
pub use problem::{Break, Budget, Demand, Problem, Site, Units};
pub(crate) use task::Visit;
pub use task::{Approach, LeftOut, SoftWindow, Task, Window};
pub use truck::{TruckSet, TruckType, Wage};
pub use validate::{ProblemError, limits};

/// A place where a truck can be: a junction, or a directed street where turns matter.
pub type Port = u32;
/// What the truck's odometer counts, in [`Units::distance`].
pub type Distance = i64;
/// What is minimised, in [`Units::cost`].
pub type Cost = i64;
/// A duration, or a time since the first midnight of the working day, in [`Units::time`].
pub type Time = i64;
/// A volume or a weight, in [`Units::load`].
pub type Load = i64;
/// A set of days: bit `d` stands for day `d`.
pub type Days = u32;
/// A set of kinds of waste: bit `f` stands for [`Problem::fractions`]`[f]`.
pub type Fractions = u16;
