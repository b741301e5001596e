//! Runs a campaign on the current `rayon` pool.

use std::time::Duration;

use super::turns::{UnitReport, run_units};
use super::{Campaign, Solution, Status};
use crate::Engine;
use crate::unit::Rejection;

/// What a local run needs from the program around it.
pub trait Host: Sync {
    /// Since the run began, reading included.
    fn elapsed(&self) -> Duration;

    /// Whether the user wants the best plan now.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// Under an effort, keeps up to this many units under way in turns, however few the threads. Their times
    /// then compare as if they had run at once, even on a machine whose speed drifts.
    fn units_at_once(&self) -> Option<usize> {
        None
    }

    fn round_finished(&self, _status: Status, _units: &[UnitReport]) {}
}

/// A rejection means that the search and the evaluator disagree, which is a bug.
pub fn run_locally(engine: &Engine, mut campaign: Campaign, host: &dyn Host) -> Result<Solution, Rejection> {
    engine.prepare();
    while let Some(round) = campaign.next_round(engine, host.elapsed(), rayon::current_num_threads()) {
        let (results, reports) = run_units(engine, round.units(), campaign.settings().limit, host)?;
        campaign.finish_round(engine, round, results, host.elapsed());
        host.round_finished(campaign.status(), &reports);
        if host.is_interrupted() {
            break;
        }
    }
    Ok(campaign.solution())
}
