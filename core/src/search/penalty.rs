//! Penalty control: adapts the weights of excess during an annealing, so that some routes break their limits
//! (after Vidal, Crainic, Gendreau, Lahrichi and Rei, 2012, who steer whole plans).
//!
//! A plan whose every route must keep every rule at once is stiff, and a weight that swings breaks it up like
//! extra heat. So the common weights move slowly, and leave some routes a little over their limits while the
//! plan is hot. A route that stays over gets a multiplier of its own. Towards the end of a unit the multipliers
//! rise fast, until the plan is legal.

use super::route::{WorkingPlan, WorkingRoute};
use crate::model::Cost;
use crate::rules::{Advice, PerMeasure, Rule, Scope, Weights};

/// Leaving a required visit out costs this many of the dearest lone routes, so that it never pays.
const ABSENCE: f64 = 20.0;

/// The share of routes that may break each rule at heat `HOT`. It falls to nothing at heat `COLD`. Stricter plans
/// were stiff, and looser ones did not become legal again in time.
const LOOSE_SHARE: f64 = 0.2;
const HOT: f64 = 1.0;
const COLD: f64 = 0.05;
/// Routes that may break each rule, on average, at any heat. Below 1, so that a small plan is often legal.
const ALWAYS_LOOSE: f64 = 0.7;

// Rates are shares for each sweep, which is as many iterations as there are visits.
/// Slow, since a swinging weight heats the plan.
const GAIN: f64 = 0.03;
/// Until a weight has been both too low and too high, since the first is a guess.
const EARLY_GAIN: f64 = 0.2;
/// A few times the gain, so that one stubborn route does not raise the weight for all.
const MULTIPLIER_RATE: f64 = 0.12;
/// While the plan is made legal, a multiplier doubles or more in a sweep, and hardly falls.
const MENDING_RISE: f64 = 1.0;
const MENDING_FALL: f64 = 0.02;
/// Enough for a multiplier to rise a millionfold. Where mending gets fewer, multipliers rise that much faster.
const RISING_SWEEPS: f64 = 12.0;
/// The sweeps for mending, and the least and most of a unit that they may take.
const MENDING_SWEEPS: f64 = 30.0;
const MENDING_SHARE: (f64, f64) = (0.05, 0.3);
/// As measured, on short routes and on long.
const ROUTES_AN_ITERATION: f64 = 3.0;

/// How often so many iterations change each of so many routes.
pub(super) fn looks(iterations: u64, routes: usize) -> f64 {
    ROUTES_AN_ITERATION * iterations as f64 / (routes as f64).max(ROUTES_AN_ITERATION)
}

/// The bounds that a problem's own figures set on the weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PenaltyRange {
    pub first: Weights,
    least: Weights,
    /// What it costs to leave out a required visit of the lowest priority.
    pub absence: f64,
}

impl PenaltyRange {
    pub fn new(Scope { problem, instance, .. }: Scope, advice: &Advice) -> Self {
        let outlay = instance.types.iter().map(|truck| truck.fixed_cost).max().unwrap_or(0)
            + problem.sites.iter().filter_map(|site| site.opening_cost).max().unwrap_or(0);
        let skip_cost = instance.visits.iter().map(|visit| visit.left_out.cost).max().unwrap_or(0);
        let furthest = instance.visits.iter().map(|visit| instance.reach(visit)).fold(1.0, f64::max);
        let dearest = instance.dearest_rate() * (furthest + 2.0 * instance.yard_span)
            + (outlay + skip_cost) as f64
            + advice.dearest_surcharge;
        Self { first: advice.first_weights, least: advice.least_weights, absence: ABSENCE * dearest }
    }

    /// For a container moved beyond the limit: more than it can save, and less than leaving one out.
    pub fn fine(&self) -> Cost {
        (self.absence / ABSENCE) as Cost
    }
}

pub(super) struct PenaltyControl {
    range: PenaltyRange,
    pub weights: Weights,
    /// Whether each weight has been too low, and too high.
    erred: PerMeasure<[bool; 2]>,
    /// The iteration of the last correction.
    corrected: u64,
    /// What a route's surcharge on a weight is multiplied by when it is found over the limit, and when within it.
    rise: f64,
    fall: f64,
}

impl PenaltyControl {
    /// `is_settled` if the weights come from an earlier round.
    pub fn new(range: PenaltyRange, weights: Weights, is_settled: bool) -> Self {
        Self { range, weights, erred: PerMeasure::from_fn(|_| [is_settled; 2]), corrected: 0, rise: 1.0, fall: 1.0 }
    }

    /// Corrects the common weights and the pace of the multipliers, `progress` of the way through a unit.
    pub fn correct<R: Rule>(&mut self, plan: &WorkingPlan<R>, heat: f64, iterations: u64, progress: f64) {
        let (visits, routes) =
            (plan.route_of.len() as f64, plan.routes.iter().filter(|route| !route.path.is_empty()).count());
        let looks = looks(visits as u64, routes);
        let sweeps = (iterations - std::mem::replace(&mut self.corrected, iterations)) as f64 / visits;
        let sweep_share = visits * progress / iterations.max(1) as f64;
        let mending = (MENDING_SWEEPS * sweep_share).clamp(MENDING_SHARE.0, MENDING_SHARE.1);
        if progress > 1.0 - mending {
            let rise = MENDING_RISE * (RISING_SWEEPS * sweep_share / mending).clamp(1.0, looks.max(1.0));
            (self.rise, self.fall) = (1.0 + rise / looks, 1.0 - MENDING_FALL / looks);
            return;
        }
        let looseness = (libm::log(heat / COLD) / libm::log(HOT / COLD)).clamp(0.0, 1.0);
        (self.rise, self.fall) = (1.0 + MULTIPLIER_RATE / looks, 1.0 - MULTIPLIER_RATE * looseness.max(0.2) / looks);
        let wanted = ALWAYS_LOOSE + LOOSE_SHARE * looseness * routes as f64;
        self.weights = PerMeasure::from_fn(|measure| {
            let broken = plan.routes.iter().filter(|route| route.totals.price.excess[measure] > 0).count();
            let error = (broken as f64 / wanted - 1.0).min(1.0);
            self.erred[measure][usize::from(error <= 0.0)] = true;
            let gain = if self.erred[measure] == [true; 2] { GAIN } else { EARLY_GAIN };
            // The cap keeps a stride that is many sweeps long from swinging the weight.
            let weight = self.weights[measure] * (1.0 + error * (gain * sweeps).min(0.1));
            weight.max(self.range.least[measure]).min(2.0 * self.range.absence)
        });
    }

    /// Adjusts the multipliers of a route that the last iteration touched.
    #[inline(always)]
    pub fn adjust<R: Rule>(&self, route: &mut WorkingRoute<R>) {
        route.extra_weight = PerMeasure::from_fn(|measure| match route.extra_weight[measure] {
            extra if route.totals.price.excess[measure] > 0 => ((1.0 + extra) * self.rise - 1.0).min(1e9),
            // The floor keeps it out of the slow subnormal numbers.
            extra => (extra * self.fall).max(1e-9),
        });
    }
}
