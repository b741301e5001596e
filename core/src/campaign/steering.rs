//! Meets the limits on balance and moves: raises their prices while a plan is beyond them, and lowers them while it is not.

use super::pass::{Chain, Division};
use super::priced::Priced;
use crate::engine::Engine;
use crate::rules::Target;
use crate::rules::crews::{Band, mean_durations};

/// The first, least and greatest of each weight. Below the least for the band, a truck gave up a trip that it could
/// not get back once the plan had cooled.
const BAND_WEIGHTS: [f64; 3] = [1.0, 0.3, 16.0];
const MOVE_WEIGHTS: [f64; 3] = [1.0, 0.01, 100.0];
/// What a weight is multiplied by after a round beyond the limit, and after one within it.
const STEPS: [f64; 2] = [2.0, 0.75];
/// Units never pass the limit on moves. Beyond this share of it, they spend it on moves that gain little.
const NEARLY_SPENT: f64 = 0.9;

/// Whether a plan that has had a round leaves out what might be served. The limit on moves then gives way for a while.
fn is_stuck(engine: &Engine, plan: &Priced, target: &Target) -> bool {
    let is_required = |task: u32| engine.problem().tasks[task as usize].skip_cost.is_none();
    let served = engine.prepared.everything.required - plan.totals.left_out.required;
    target.move_weight.is_some()
        && (served as usize) < engine.visits().iter().filter(|visit| is_required(visit.task)).count()
}

/// Sets the chain's target for its next round, and the shares that go with it.
pub(super) fn steer(engine: &Engine, Chain { plan, target, .. }: &mut Chain, division: &mut Division, is_hot: bool) {
    let problem = engine.problem();
    if is_hot && is_stuck(engine, plan, target) {
        target.move_weight = None;
        division.shares.iter_mut().for_each(|share| share.moves = None);
    }
    let next = |weight: Option<f64>, is_within: bool, [first, least, most]: [f64; 3]| {
        weight.map_or(first, |weight| (weight * STEPS[usize::from(is_within)]).clamp(least, most))
    };
    target.band = problem.shape.balance.filter(|_| !plan.routes.is_empty()).map(|limit| Band {
        means: mean_durations(plan.durations()),
        weight: next(target.band.map(|band| band.weight), plan.spread <= limit, BAND_WEIGHTS),
    });
    let is_within = |limit: f64| plan.moved.share() < NEARLY_SPENT * limit;
    target.move_weight =
        problem.earlier.max_moved.map(|limit| next(target.move_weight, is_within(limit), MOVE_WEIGHTS));
    // For the same reason, a start that is to be balanced is not chosen for its small areas.
    let is_compact = problem.shape.compact && (problem.shape.balance.is_none() || target.band.is_some());
    target.scatter_price = target.scatter_price.or(is_compact.then_some(engine.prepared.scatter_price));
}
