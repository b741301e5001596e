//! Routes and plans in their working form, which owns the caches.

mod plan;
mod sites;
mod snapshot;
mod ties;
mod unloadings;

use std::ops::Range;

pub(crate) use plan::{ABSENT, WorkingPlan};
pub(crate) use snapshot::{Keeper, Snapshot};
pub(crate) use ties::Berth;
pub(super) use unloadings::{around, mend, nearest_site};

use crate::model::Cost;
use crate::rules::{Path, PenalisedCost, PerMeasure, RouteTotals, Rule, Weights};
use crate::travel::{Instance, Node, visit_of};

/// A path, what the rules remember of it, and its price.
pub(crate) struct WorkingRoute<R: Rule> {
    pub path: Path,
    pub summary: R::Summary,
    pub totals: RouteTotals,
    /// The share by which its penalty weights exceed the common ones.
    pub extra_weight: Weights,
    /// Stops at each end that no change has reached since the route was last kept.
    pub settled: (usize, usize),
}

impl<R: Rule> Default for WorkingRoute<R> {
    fn default() -> Self {
        let (path, summary, totals, extra_weight, settled) = Default::default();
        Self { path, summary, totals, extra_weight, settled }
    }
}

impl<R: Rule> WorkingRoute<R> {
    pub const UNTOUCHED: (usize, usize) = (usize::MAX, usize::MAX);

    pub fn new(instance: &Instance, rules: &R, truck: usize, nodes: Vec<Node>) -> Self {
        Self::along(instance, rules, Path { truck, nodes, ..Path::default() })
    }

    pub fn along(instance: &Instance, rules: &R, path: Path) -> Self {
        let mut route = Self { path, ..Self::default() };
        route.rebuild(instance, rules);
        route
    }

    #[inline(always)]
    pub fn weights(&self, common: Weights) -> Weights {
        PerMeasure::from_fn(|measure| common[measure] * (1.0 + self.extra_weight[measure]))
    }

    /// Reuses the buffers.
    #[inline]
    pub fn copy_from(&mut self, rules: &R, other: &Self) {
        self.path.copy_from(&other.path);
        rules.copy(&other.summary, &mut self.summary);
        self.take_figures(other);
    }

    #[inline(always)]
    pub fn take_figures(&mut self, other: &Self) {
        (self.totals, self.extra_weight, self.settled) = (other.totals, other.extra_weight, other.settled);
    }

    /// Works everything out afresh from the nodes, the truck and the day.
    pub fn rebuild(&mut self, instance: &Instance, rules: &R) {
        self.settled = (0, 0);
        self.path.rebuild(instance);
        rules.reset(&self.path, &mut self.summary);
        for trip in 0..self.path.trip_count() {
            for &node in &self.path.nodes[self.path.span(trip)] {
                rules.count(&mut self.summary, fill_of(instance, &self.path, trip, node), visit_of(node), 1);
            }
        }
        self.reprice(instance, rules, 0..self.path.ends.len());
    }

    /// Puts a visit into an existing trip.
    #[inline]
    pub fn insert(&mut self, instance: &Instance, rules: &R, gap: usize, node: Node) {
        let trip = self.path.trip_at(gap);
        self.unsettle(gap..gap);
        self.path.insert(instance, trip, gap, node);
        rules.count(&mut self.summary, fill_of(instance, &self.path, trip, node), visit_of(node), 1);
        self.reprice(instance, rules, gap..gap + 2);
    }

    /// Takes out visits of one trip. An unloading that is left with nothing to tip goes too.
    #[inline]
    pub fn remove(&mut self, instance: &Instance, rules: &R, positions: Range<usize>) {
        let trip = self.path.trip_at(positions.start);
        if self.path.span(trip) == positions
            || self.path.has_compartments() && self.takes_a_last(instance, trip, &positions)
        {
            self.path.nodes.drain(positions);
            if instance.has_sites {
                mend(instance, self.path.truck, u64::MAX, &mut self.path.nodes);
            }
            return self.rebuild(instance, rules);
        }
        self.unsettle(positions.clone());
        for &node in &self.path.nodes[positions.clone()] {
            rules.count(&mut self.summary, fill_of(instance, &self.path, trip, node), visit_of(node), -1);
        }
        self.path.remove(instance, trip, positions.clone());
        self.reprice(instance, rules, positions.start..positions.start + 1);
    }

    /// Whether these visits are the last that the trip has of some fraction.
    fn takes_a_last(&self, instance: &Instance, trip: usize, positions: &Range<usize>) -> bool {
        let (span, nodes) = (self.path.span(trip), &self.path.nodes);
        let fractions = |nodes: &[Node]| nodes.iter().fold(0, |set, &node| set | instance.fractions[visit_of(node)]);
        let staying = fractions(&nodes[span.start..positions.start]) | fractions(&nodes[positions.end..span.end]);
        fractions(&nodes[positions.clone()]) & !staying != 0
    }

    /// Notes that the stops at these positions are about to be replaced.
    #[inline(always)]
    fn unsettle(&mut self, positions: Range<usize>) {
        self.settled = (self.settled.0.min(positions.start), self.settled.1.min(self.path.nodes.len() - positions.end));
    }

    #[inline(always)]
    fn reprice(&mut self, instance: &Instance, rules: &R, changed: Range<usize>) {
        let price = PenalisedCost::of(instance.trucks[self.path.truck].rate * self.path.driven.distance);
        self.totals = RouteTotals { price, ..RouteTotals::default() };
        rules.price(&self.path, changed, &mut self.summary, &mut self.totals);
    }

    /// Adds the surcharges, which every change sets to nothing.
    #[inline]
    pub fn appraise(&mut self, rules: &R) {
        let surcharge = (rules.surcharge(&self.path, &mut self.summary, &mut self.totals) + 0.5).min(1e15) as Cost;
        self.totals.price.cost += surcharge - std::mem::replace(&mut self.totals.surcharge, surcharge);
    }
}

#[inline(always)]
fn fill_of(instance: &Instance, path: &Path, trip: usize, node: Node) -> usize {
    path.fill(instance, trip, visit_of(node)).expect("a working route unloads all that it collects")
}
