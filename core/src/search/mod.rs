//! The default search: greedy starts, a descent, and annealing with ruin-and-recreate.
//!
//! An iteration of [`anneal`] calls [`ruin`], [`insert`] and [`improve`] in turn on the working plan of
//! [`route`], then keeps or undoes the change. Most iterations are made within a [`patch`], which is
//! quicker but can change less. The search knows the rules only as one [`Rule`].

pub(crate) mod anneal;
mod construct;
mod improve;
pub(crate) mod insert;
mod kick;
pub(crate) mod pace;
mod patch;
mod penalty;
pub(crate) mod route;
mod ruin;
#[cfg(test)]
mod tests;
pub(crate) mod work;

use improve::Unloading;
use penalty::PenaltyRange;
use route::{WorkingPlan, WorkingRoute};
use work::Work;

use crate::model::TruckType;
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::rules::{Advice, Rule, Scope, Weights};
use crate::simd::Kernel;
use crate::travel::{Directions, Instance, Node};

/// How much the tightest windows add to the scale. Under windows the next visit is seldom a near one, so moves
/// are larger than distances suggest.
const WINDOW_HEAT: f64 = 1.5;
/// The least scale, as a share of the mean way from the depot. It counts where most visits share their spot.
const LEAST_SCALE: f64 = 0.002;
/// What new directions, and new unloadings, may win back, relative to the scale. A change that is dearer than
/// this beyond its threshold is not worth improving.
const DIRECTIONS_GAIN: f64 = 0.25;
const UNLOADINGS_GAIN: f64 = 0.1;

/// A working plan with the random numbers, penalty weights and buffers that change it.
pub(crate) struct Search<'a, R: Rule> {
    pub instance: &'a Instance,
    pub plan: WorkingPlan<'a, R>,
    pub random: Random,
    pub weights: Weights,
    pub penalties: PenaltyRange,
    /// What a route counts as beyond its cost.
    toll: f64,
    kernel: Kernel,
    /// Since the search began.
    pub work: Work,
    advice: Advice,
    /// The distance of a short move, and its cost, which is the unit of temperature.
    short_move: f64,
    scale: f64,
    /// The most that improving a change is expected to win back.
    likely_gain: f64,
    /// Seeds picked in this sweep over the visits.
    sweep: usize,
    /// Of a distance unit: without wages, which bounds a cost from below, and with them.
    least_rate: f64,
    least_full_rate: f64,
    /// Whether the trucks are of more than one kind.
    has_mixed_fleet: bool,
    has_optional_visits: bool,
    /// Whether some visits are more urgent than others.
    ranks_visits: bool,
    has_two_way_visits: bool,
    has_linked_visits: bool,
    /// Whether a stretch driven backwards is likely to cost about the same.
    is_reversible: bool,
    /// An empty route for each truck type, on which new routes are priced.
    blanks: Vec<WorkingRoute<R>>,
    rival: WorkingRoute<R>,
    drafts: [Vec<Node>; 2],
    directions: Directions<2>,
    unloading: Unloading,
}

impl<'a, R: Rule> Search<'a, R> {
    /// Starts with every visit absent.
    pub fn new(scope: Scope<'a>, rules: R, share: &'a FleetShare, mut random: Random) -> Self {
        let (instance, mut advice) = (scope.instance, Advice::default());
        rules.advise(&mut advice);
        let penalties = PenaltyRange::new(scope, &advice);
        let rates = || instance.trucks.iter().map(|truck| truck.full_rate);
        let short_move =
            instance.neighbours.scale.max(LEAST_SCALE * instance.mean(|visit| visit.remoteness.into())).max(1.0);
        let mean_rate = (rates().sum::<f64>() / rates().len() as f64).max(1.0);
        let scale = short_move * mean_rate * (1.0 + WINDOW_HEAT * advice.tightness.sqrt());
        let has_two_way_visits = instance.visits.iter().any(|visit| visit.two_way);
        let gains = [(has_two_way_visits, DIRECTIONS_GAIN), (instance.has_sites, UNLOADINGS_GAIN)];
        let gain: f64 = gains.iter().filter(|(applies, _)| *applies).map(|(_, gain)| gain).sum();
        let has_mixed_fleet = instance.kinds().count() > 1;
        let price_list = |truck: &TruckType| (truck.fixed_cost.max(0), truck.distance_cost, truck.wage, truck.profile);
        let prices_differ = instance.types.iter().any(|truck| price_list(truck) != price_list(&instance.types[0]));
        Self {
            instance,
            sweep: random.bits() as u32 as usize,
            random,
            weights: advice.first_weights,
            penalties,
            toll: 0.0,
            kernel: Kernel::detect(),
            work: 0,
            short_move,
            scale,
            // Another truck can save any amount.
            likely_gain: if prices_differ { penalties.absence / 2.0 } else { scale * gain },
            least_rate: instance.trucks.iter().map(|truck| truck.rate as f64).fold(f64::INFINITY, f64::min),
            least_full_rate: rates().fold(f64::INFINITY, f64::min),
            has_mixed_fleet,
            has_optional_visits: instance.visits.iter().any(|visit| visit.left_out.required == 0),
            ranks_visits: instance
                .visits
                .iter()
                .any(|visit| visit.left_out.urgency != instance.visits[0].left_out.urgency),
            has_two_way_visits,
            has_linked_visits: instance.visits.iter().any(|visit| visit.linked),
            is_reversible: !advice.order_matters && (has_two_way_visits || instance.is_symmetric()),
            blanks: (0..instance.trucks.len())
                .map(|truck| WorkingRoute::new(instance, &rules, truck, Vec::new()))
                .collect(),
            rival: WorkingRoute::default(),
            drafts: Default::default(),
            directions: Directions::default(),
            unloading: Unloading::default(),
            plan: WorkingPlan::new(scope, rules, share, &advice.dearer_declines),
            advice,
        }
    }

    /// What the tentative change adds, penalties included.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        let (outlay, absent) = self.plan.change_beside_routes();
        if self.plan.is_barred() {
            return f64::MAX;
        }
        let changes = self.plan.changed_routes();
        let routes =
            changes.map(|(before, after)| after.weights(self.weights).value(after.totals.price - before.totals.price));
        routes.sum::<f64>()
            + outlay as f64
            + self.penalties.absence * absent as f64
            + self.toll * f64::from(self.plan.routes_added())
    }

    /// Completes and prices the tentative change, unless it is sure to add more than `threshold`.
    #[inline]
    fn complete(&mut self, threshold: f64) -> bool {
        let limit = threshold + self.likely_gain + self.plan.sites.cost as f64;
        let is_hopeful = self.recreate(limit) && self.change() <= limit;
        if is_hopeful {
            self.improve();
        }
        is_hopeful
    }

    /// Completes the tentative change, and keeps it if it adds at most `threshold`.
    fn conclude(&mut self, threshold: f64) {
        if self.complete(threshold) && self.change() <= threshold { self.plan.keep() } else { self.plan.undo() }
    }
}
