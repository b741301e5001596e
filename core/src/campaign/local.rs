//! Runs a campaign on the current `rayon` pool.

use std::time::Duration;

use super::turns::{UnitReport, run_units};
use super::{Campaign, Solution, Status};
use crate::engine::Engine;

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

    /// After each round that no interruption cut short. Under an effort, a copy of it would end with the same answer.
    fn may_save(&self, _campaign: &Campaign) {}
}

/// A unit is rejected only if the search and the evaluator disagree, which is a bug. It then counts as one that
/// found nothing, and the solution's warning says so.
pub fn run_locally(engine: &Engine, mut campaign: Campaign, host: &dyn Host) -> Solution {
    let (mut first_rejection, mut rejected) = (None, 0);
    engine.prepare();
    while let Some(round) = campaign.next_round(engine, host.elapsed(), rayon::current_num_threads()) {
        let (results, reports) = run_units(engine, &round, campaign.settings().limit, host);
        rejected += results.iter().filter(|result| result.is_err()).count();
        first_rejection = first_rejection.or_else(|| results.iter().find_map(|result| result.as_ref().err().cloned()));
        campaign.finish_round(
            engine,
            round,
            results.into_iter().map(Result::unwrap_or_default).collect(),
            host.elapsed(),
        );
        host.round_finished(campaign.status(), &reports);
        if host.is_interrupted() {
            break;
        }
        host.may_save(&campaign);
    }
    let warning = first_rejection.map(|rejection| {
        format!("{rejected} of the search's results broke a rule and were set aside ({rejection}); the plan is the best of the others; please report this bug")
    });
    Solution { warning, ..campaign.solution() }
}
