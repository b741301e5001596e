//! The quick half of a family of rules: what the search asks of it.
//!
//! A rule keeps a summary of each working route, made of segments that join in constant time (Vidal, Crainic,
//! Gendreau and Prins, 2014), and prices changes from that. Only [`Rule::price`] and [`Rule::surcharge`] must be
//! exact. The other answers guide the search, and a rule gives those that it can.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::crews::Band;
use super::{Hold, Insertion, Limits, Path, PenalisedCost, PerMeasure, Prepared, Splice, Weights};
use crate::model::{Cost, Distance, Load, Problem, Stop, Time};
use crate::travel::{Instance, Node};

/// Stands for a limit that was not set; sums of real quantities stay below it.
pub(super) const NO_LIMIT: i64 = i64::MAX / 2;
/// A price of nothing. Adding this zero, unlike the positive one, compiles to no instruction.
pub(super) const FREE: f64 = -0.0;

/// Steers a unit to one part of a front, or to routes that crews accept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Target {
    pub longest: Option<Time>,
    pub routes: Option<u32>,
    /// Charged for an overflow, in place of its detour.
    pub risk_price: Option<f64>,
    /// Ignores uncertainty, to learn what robustness costs.
    pub nominal: bool,
    /// Charged for a unit of scatter.
    pub scatter_price: Option<f64>,
    pub band: Option<Band>,
    /// What a moved container costs, in short moves.
    pub move_weight: Option<f64>,
}

/// What one unit works on. A rule's `new` takes it, and gives `None` if the rule is not in use.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub prepared: &'a Prepared,
    pub problem: &'a Problem,
    pub instance: &'a Instance,
    pub target: Target,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RouteTotals {
    pub price: PenalisedCost,
    /// The part of the excess that misses only the unit's target, and breaks no rule.
    pub off_target: i64,
    pub duration: Time,
    /// The part of the cost that comes from [`Rule::surcharge`].
    pub surcharge: Cost,
    /// Expected overflows.
    pub risk: f64,
    /// The part of the cost that only steers the search, and that nobody pays.
    pub steering: Cost,
    pub scatter: Distance,
    /// Containers that were on another vehicle or day.
    pub moved: i64,
}

impl RouteTotals {
    #[inline(always)]
    pub fn steer(&mut self, price: Cost) {
        (self.price.cost, self.steering) = (self.price.cost + price, self.steering + price);
    }
}

/// What the rules tell the search about an instance before it begins.
#[derive(Clone, Debug, Default)]
pub(crate) struct Advice {
    /// Penalty weights to begin with, and those below which breaking a rule would pay for whole trips.
    pub first_weights: Weights,
    pub least_weights: Weights,
    /// The excess that a ruin can be hoped to mend, where that does not depend on its weight.
    pub mendable: PerMeasure<Option<i64>>,
    /// The most that a single visit adds in surcharges.
    pub dearest_surcharge: f64,
    /// Whether the order of a route's visits can break a rule, even at the same distance.
    pub order_matters: bool,
    /// The share of the day that the mean visit cannot be made in.
    pub tightness: f64,
    /// Whether [`Rule::price_trips`] adds anything.
    pub prices_trips: bool,
    /// For each visit, what declining it costs beyond its skip cost; empty if nothing.
    pub dearer_declines: Vec<Cost>,
    /// Whether [`Rule::affinity`] adds anything.
    pub has_affinities: bool,
    /// How hard each visit is to place, in some respect, and the odds of placing the hardest first.
    pub difficulties: Vec<(usize, Vec<i64>)>,
    pub limits: Limits,
}

#[allow(unused_variables)]
pub(crate) trait Rule: Clone + Send {
    /// What it remembers of one route.
    type Summary: Clone + Default + Send;

    fn advise(&self, advice: &mut Advice);

    // Keeping a summary up to date.

    /// Should reuse buffers, which a derived `Clone` does not.
    #[inline(always)]
    fn copy(&self, from: &Self::Summary, to: &mut Self::Summary) {
        to.clone_from(from);
    }

    /// Forgets the route. All its visits are counted next.
    fn reset(&self, path: &Path, summary: &mut Self::Summary) {}

    /// `sign` is 1 for a visit that joins the fill and -1 for one that leaves.
    #[inline(always)]
    fn count(&self, summary: &mut Self::Summary, fill: usize, visit: usize, sign: i64) {}

    /// Adds its excess to the totals, after a change that made the gaps `changed`.
    fn price(&self, path: &Path, changed: Range<usize>, summary: &mut Self::Summary, totals: &mut RouteTotals);

    /// Costs that take too long to keep up to date, and so are asked for only before a change is accepted. It may
    /// also correct the totals.
    #[inline(always)]
    fn surcharge(&self, path: &Path, summary: &mut Self::Summary, totals: &mut RouteTotals) -> f64 {
        FREE
    }

    // Pricing an insertion, in the part that depends on the trip and the part that depends on the gap.

    /// `hold` is `None` for a trip of its own.
    #[inline(always)]
    fn price_trip(
        &self,
        path: &Path,
        summary: &Self::Summary,
        hold: Option<Hold>,
        visit: usize,
        weights: Weights,
    ) -> f64 {
        FREE
    }

    #[inline(always)]
    fn price_gap(&self, path: &Path, summary: &mut Self::Summary, insertion: Insertion, weights: Weights) -> f64 {
        FREE
    }

    /// A lower bound of [`Self::price_trip`] over the route's trips.
    #[inline(always)]
    fn least_for_trip(&self, summary: &Self::Summary, visit: usize, weights: Weights) -> f64 {
        FREE
    }

    /// A lower bound of [`Self::price_gap`] over the route's gaps.
    #[inline(always)]
    fn least_for_gap(&self, path: &Path, summary: &Self::Summary, visit: usize, weights: Weights) -> f64 {
        FREE
    }

    // Telling what it knows.

    /// About what the visit costs for being on this route, wherever on it, and whether or not it is there now.
    #[inline(always)]
    fn affinity(&self, summary: &Self::Summary, visit: usize) -> f64 {
        FREE
    }

    /// The earliest departure into a trip and the latest arrival out of it, where there are times of day. If the truck
    /// must choose among departures, `lot`, from 0 to 1, chooses.
    #[inline(always)]
    fn hours(&self, path: &Path, summary: &Self::Summary, gaps: [usize; 2], lot: f64) -> Option<[Time; 2]> {
        None
    }

    #[inline(always)]
    fn volume(&self, summary: &Self::Summary, fill: usize) -> Option<Load> {
        None
    }

    // Judging larger changes before they are made.

    /// Adds an estimate of the spliced route's excess. It may stop counting beyond `enough`.
    #[inline(always)]
    fn foresee(
        &self,
        paths: [&Path; 2],
        summaries: [&Self::Summary; 2],
        splice: &Splice,
        enough: PerMeasure<i64>,
        excess: &mut PerMeasure<i64>,
    ) {
    }

    /// How much more the route could take on, as a multiple of what it has.
    fn room_to_grow(&self, path: &Path, summary: &Self::Summary) -> f64 {
        f64::INFINITY
    }

    /// For each of some visits in order, raises the first at which a fill that ends with it may begin. With
    /// compartments, they are all of one fraction.
    fn limit_trips(&self, truck: usize, visits: &[Node], firsts: &mut [usize]) {}

    /// For each of some visits in order, adds the surcharge of a trip from there to the last.
    fn price_trips(&self, truck: usize, visits: &[Node], costs: &mut [Cost]) {}

    /// Adds to the finished route's stops what the search does not keep among its nodes.
    fn finish(&self, path: &Path, summary: &mut Self::Summary, stops: &mut Vec<Stop>) {}
}
