//! One module for each family of rules, and the lists that name them all.
//!
//! A family has two halves, written apart so that each checks the other. Its [`Family`] validates the data, checks a finished
//! route plainly and words what is broken. Its [`Rule`] prices changes for the search. CONTRIBUTING.md
//! walks through adding one.

mod access;
pub(crate) mod crews;
pub(crate) mod days;
mod family;
pub(crate) mod fleet;
mod fractions;
pub(crate) mod intake;
mod limits;
pub(crate) mod load;
pub(crate) mod optional;
mod path;
mod penalty;
mod prepared;
mod range;
mod report;
mod rule;
#[macro_use]
mod set;
pub(crate) mod sites;
pub(crate) mod time;
mod wording;

pub use crews::{Continuity, Moved};
pub use family::Violation;
pub(crate) use family::{Breach, Drive, Family, Kind, Stage, Usage};
pub(crate) use limits::Limits;
pub use load::gamma;
pub(crate) use path::{Hold, Insertion, Path, Splice};
pub(crate) use penalty::{PenalisedCost, PerMeasure, Weights};
pub(crate) use prepared::Prepared;
pub use report::{Evaluation, Price, RouteReport, StopReport, Totals, TripReport};
pub(crate) use rule::{Advice, RouteTotals, Rule, Scope, Target};
pub use wording::Wording;

use crate::model::{Problem, ProblemError};

/// In the order in which their breaches are listed.
pub(crate) const FAMILIES: &[&dyn Family] = &[
    &access::Access,
    &fractions::Sorting,
    &load::Loads,
    &sites::Sites,
    &intake::Intakes,
    &range::Ranges,
    &time::Times,
    &fleet::Fleets,
    &days::Patterns,
    &optional::Optional,
    &crews::zones::Zones,
    &crews::Locks,
    &crews::Scatter,
    &crews::Spreads,
];

/// What a rule that the search may break for a while is measured in. Each has a penalty weight of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Load,
    Time,
    Distance,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::Load, Self::Time, Self::Distance];
}

rule_set! {
    /// The search is compiled for these alone, so that the commonest problems pay for nothing else.
    PlainRules { capacity: load::Capacity<1>, shift: time::Shift<'a> }
}

rule_set! {
    /// Every rule that concerns a single route.
    AllRules {
        capacity: load::Capacity<{ load::ENTRIES }>,
        payload: load::Payload<'a>,
        protection: load::ProtectedCapacity<'a>,
        overflow: load::OverflowRisk<'a>,
        shift: time::Shift<'a>,
        wages: time::Wages<'a>,
        clock: time::Clock<'a>,
        range: range::DailyRange,
        compactness: crews::Compactness,
        balance: crews::Balance<'a>,
        moves: crews::Moves<'a>,
    }
}

impl Problem {
    pub fn validate(&self) -> Result<(), ProblemError> {
        self.check_structure()?;
        FAMILIES.iter().try_for_each(|family| family.validate(self))
    }
}
