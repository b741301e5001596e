//! Work units: pure functions of a problem, a seed, a length and perhaps some routes.

mod run;
mod verify;

use serde::{Deserialize, Serialize};

pub(crate) use run::Run;
pub(crate) use verify::PricedRoute;
pub use verify::{Rejection, Verified};

use crate::archive::Rank;
use crate::methods::Published;
use crate::model::{Plan, Route, Visit};
use crate::rules::fleet::FleetShare;
use crate::rules::{Target, Weights};
pub use crate::search::pace::{Length, Watch};
use crate::settings::Objective;

/// Rises whenever the same unit could give another outcome, or its serialised form changes.
/// Processes that share a campaign must agree on it.
pub const SEARCH_VERSION: u32 = 9;

/// One piece of a round. Run it with [`crate::Engine::run`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub(crate) seed: u64,
    pub(crate) length: Length,
    /// A district, with each task's visits together; `None` is the whole problem.
    pub(crate) visits: Option<Vec<Visit>>,
    pub(crate) routes: Vec<Route>,
    pub(crate) share: FleetShare,
    pub(crate) target: Target,
    pub(crate) step: Step,
    /// It builds a plan even if time is up, because the job has none yet.
    pub(crate) is_essential: bool,
    /// Several objectives ask for every non-dominated plan met on the way.
    pub(crate) objectives: Vec<Objective>,
}

impl Unit {
    pub fn length(&self) -> Length {
        self.length
    }

    /// Whether its routes are single trips, each in its stint.
    pub(crate) fn has_stints(&self) -> bool {
        self.routes.first().is_some_and(|route| route.stint.is_some())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Step {
    /// Greedy starts, each followed by a descent.
    Start,
    /// Temperatures at both ends, relative to the district's own scale.
    Anneal {
        heat: (f64, f64),
        weights: Option<Weights>,
    },
    Published(Published),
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
    pub(crate) weights: Option<Weights>,
    pub(crate) work: u64,
    /// Of `last`, with the prices that steer the search. It only chooses among legal results, so it is not checked.
    pub(crate) rank: Option<Rank>,
}
