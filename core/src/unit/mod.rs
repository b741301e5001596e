//! Work units: pure functions of a problem, a seed, a length and perhaps some routes.

mod pace;
mod pause;
mod run;
mod verify;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use pace::Pace;
pub use pace::Watch;
pub(crate) use pause::{pause, resume};
pub(crate) use verify::PricedRoute;
pub use verify::{Rejection, Verified};

use crate::campaign::{Method, Objective, Parameters};
use crate::model::{Plan, Route, Time};
use crate::search::penalty::Penalties;

/// Rises whenever the same unit could give another outcome, or its serialised form changes.
/// Processes that share a campaign must agree on it.
pub const SEARCH_VERSION: u32 = 3;

/// One piece of a round. Run it with [`crate::Engine::run`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub(crate) seed: u64,
    pub(crate) length: Length,
    /// A district, with each task's visits together; `None` is the whole problem.
    pub(crate) visits: Option<Vec<Visit>>,
    pub(crate) routes: Vec<Route>,
    pub(crate) grant: Grant,
    pub(crate) aim: Aim,
    pub(crate) work: Work,
    /// It builds a plan even if time is up, because the job has none yet.
    pub(crate) is_essential: bool,
    /// Several objectives ask for every non-dominated plan met on the way.
    pub(crate) objectives: Vec<Objective>,
}

impl Unit {
    pub fn length(&self) -> Length {
        self.length
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Length {
    Iterations(u64),
    /// A finer count of work, for annealings that should end together.
    Toil(u64),
    Time(Duration),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Work {
    /// Greedy starts, each followed by a descent.
    Start,
    /// Temperatures at both ends, relative to the district's own scale.
    Anneal { heat: (f64, f64), penalties: Option<Penalties> },
    /// `draw` seeds what all of a job's units must draw alike.
    Published { method: Method, parameters: Parameters, draw: u64 },
}

/// A visit to a task. Without a day, all of the task's visits are in the same unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Visit {
    pub task: u32,
    pub day: Option<u32>,
}

/// A unit's share of what is limited, so that any outcomes of one round fit together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Grant {
    /// Routes that it may drive, by day and then truck type.
    pub trucks: Vec<Vec<u32>>,
    /// Routes that other units drive, which may pay for the same trucks.
    pub elsewhere: Vec<Vec<u32>>,
    /// Routes that it may drive each day.
    pub routes: Vec<u32>,
    /// Sites that it may choose from each day.
    pub sites: Vec<u64>,
}

/// Steers a unit to one part of a front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Aim {
    pub longest: Option<Time>,
    pub routes: Option<u32>,
    /// Charged for an overflow, in place of its detour.
    pub risk_price: Option<f64>,
    /// Ignores uncertainty, to learn what robustness costs.
    pub nominal: bool,
}

/// What a unit found. It is not trusted until [`crate::Engine::verify`] has re-priced it.
/// The default is a unit that found nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub iterations: u64,
    /// Where the search stood at the end.
    pub last: Option<Plan>,
    /// Better plans met on the way, the cheapest first.
    pub found: Vec<Plan>,
    pub(crate) penalties: Option<Penalties>,
    pub(crate) toil: u64,
}

impl Outcome {
    pub(crate) const MOST_FOUND: usize = 24;
}
