//! The weight limit of a truck with compartments, in the search. What one site does not accept still weighs on the
//! next trip, so the limit is on all fills together.

use std::ops::Range;

use crate::model::Load;
use crate::rules::rule::{FREE, NO_LIMIT};
use crate::rules::{Advice, Hold, Measure, Path, RouteTotals, Rule, Scope, Weights};
use crate::travel::{Instance, Node, visit_of};

#[derive(Clone)]
pub(crate) struct Payload<'a> {
    instance: &'a Instance,
    /// For each stop.
    weights: Vec<Load>,
    /// For each truck type; no limit without compartments.
    limits: Vec<Load>,
    /// For each fraction, its share of all the weight.
    shares: Vec<f64>,
    /// The volume that a unit of weight counts as.
    rate: f64,
}

impl<'a> Payload<'a> {
    pub fn new(Scope { problem, instance, .. }: Scope<'a>) -> Option<Self> {
        let limits = instance.types.iter().zip(&instance.trucks);
        let limits = limits.map(|(truck, local)| truck.weight_capacity.filter(|_| local.compartment_bits > 0));
        limits.clone().flatten().next()?;
        let weights = instance.for_each_stop(problem, |task| task.weight, |_| 0);
        let volume: Load = instance.for_each_stop(problem, |task| task.load, |_| 0).into_iter().sum();
        let (total, mut shares) = (weights.iter().sum::<Load>().max(1) as f64, vec![0.0; instance.accepting.len()]);
        for (visit, &weight) in instance.visits.iter().zip(&weights) {
            shares[usize::from(visit.fraction)] += weight as f64 / total;
        }
        let limits = limits.map(|limit| limit.unwrap_or(NO_LIMIT)).collect();
        Some(Self { instance, weights, limits, shares, rate: volume.max(1) as f64 / total })
    }

    fn excess(&self, truck: usize, aboard: &[Load], added: Load) -> Load {
        let over = aboard.iter().map(|weight| weight + added - self.limits[truck]).filter(|&over| over > 0);
        over.map(|over| 1 + (over as f64 * self.rate).min(1e12) as Load).sum()
    }
}

impl Rule for Payload<'_> {
    /// The weight on board at the end of each trip; empty if there is no limit.
    type Summary = Vec<Load>;

    fn advise(&self, _: &mut Advice) {}

    fn price(&self, path: &Path, _: Range<usize>, aboard: &mut Vec<Load>, totals: &mut RouteTotals) {
        aboard.clear();
        aboard.resize(if self.limits[path.truck] < NO_LIMIT { path.trip_count() } else { 0 }, 0);
        for trip in 0..aboard.len() {
            for visit in path.nodes[path.span(trip)].iter().map(|&node| visit_of(node)) {
                let last = path.fill(self.instance, trip, visit).map_or(trip, |fill| fill >> path.compartment_bits);
                aboard[trip..=last].iter_mut().for_each(|weight| *weight += self.weights[visit]);
            }
        }
        totals.price.excess[Measure::Load] += self.excess(path.truck, aboard, 0);
    }

    fn price_trip(&self, path: &Path, aboard: &Vec<Load>, hold: Option<Hold>, visit: usize, weights: Weights) -> f64 {
        let trips = hold.and_then(|Hold { trip, fill }| aboard.get(trip..=fill >> path.compartment_bits));
        let Some(trips) = trips else { return FREE };
        let added = self.excess(path.truck, trips, self.weights[visit]) - self.excess(path.truck, trips, 0);
        weights[Measure::Load] * added as f64
    }

    /// Each fraction gets its usual share of the limit.
    fn limit_trips(&self, truck: usize, visits: &[Node], firsts: &mut [usize]) {
        if self.limits[truck] == NO_LIMIT {
            return;
        }
        let share = self.shares[usize::from(self.instance.visits[visit_of(visits[0])].fraction)];
        let (mut first, mut weight) = (0, 0);
        for (last, &node) in visits.iter().enumerate() {
            weight += self.weights[visit_of(node)];
            while first < last && weight as f64 > share * self.limits[truck] as f64 {
                weight -= self.weights[visit_of(visits[first])];
                first += 1;
            }
            firsts[last] = firsts[last].max(first);
        }
    }
}
