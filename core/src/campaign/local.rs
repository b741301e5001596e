//! Runs a campaign on the current `rayon` pool.

use std::time::Duration;

use rayon::prelude::*;

use super::{Campaign, Limit, Solution, Status};
use crate::Engine;
use crate::unit::{Rejection, Unit, Verified, Watch};

/// What a local run needs from the program around it.
pub trait Host: Sync {
    /// Since the run began, reading included.
    fn elapsed(&self) -> Duration;

    /// Whether the user wants the best plan now.
    fn is_interrupted(&self) -> bool {
        false
    }

    fn round_finished(&self, _status: Status, _units: &[UnitReport]) {}
}

/// When a unit ran, on the host's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnitReport {
    pub began: Duration,
    pub searched: Duration,
    pub verified: Duration,
}

struct UnitWatch<'a> {
    host: &'a dyn Host,
    began: Duration,
    limit: Limit,
}

impl Watch for UnitWatch<'_> {
    fn elapsed(&self) -> Duration {
        self.host.elapsed().saturating_sub(self.began)
    }

    fn is_interrupted(&self) -> bool {
        self.host.is_interrupted() || matches!(self.limit, Limit::Time(limit) if self.host.elapsed() >= limit)
    }
}

/// A rejection means that the search and the evaluator disagree, which is a bug.
pub fn run_locally(engine: &Engine, mut campaign: Campaign, host: &dyn Host) -> Result<Solution, Rejection> {
    engine.prepare();
    let limit = campaign.settings().limit;
    let run = |unit: &Unit| -> Result<(Verified, UnitReport), Rejection> {
        let began = host.elapsed();
        let outcome = engine.run(unit, &UnitWatch { host, began, limit });
        let searched = host.elapsed();
        let result = engine.verify(unit, outcome)?;
        Ok((result, UnitReport { began, searched, verified: host.elapsed() }))
    };
    while let Some(round) = campaign.next_round(engine, host.elapsed(), rayon::current_num_threads()) {
        let (results, reports): (Vec<_>, Vec<_>) =
            round.units().par_iter().with_max_len(1).map(run).collect::<Result<_, _>>()?;
        campaign.finish_round(engine, round, results, host.elapsed());
        host.round_finished(campaign.status(), &reports);
        if host.is_interrupted() {
            break;
        }
    }
    Ok(campaign.solution())
}
