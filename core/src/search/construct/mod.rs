//! Randomised greedy starts, and the descent that follows them (GRASP: Feo and Resende, 1995).

mod zones;

use super::Search;
use super::insert::{Slot, routes_in};
use super::route::ABSENT;
use crate::model::TruckSet;
use crate::rules::{Rule, Weights};

/// A trip counts as full once this many visits have found no room. Further ones lie too far off to be wanted.
const MISSES: usize = 30;
/// Visits ranked for a trip at a time, which is enough for most trips and spares sorting all.
const BATCH: usize = 256;
/// The most that a trip prefers visits far from the depot to visits near its seed. At 1 it would string them out.
const MOST_OUTWARD: f64 = 0.9;
/// The share by which a seed's remoteness is blurred, so that starts differ and still work inwards.
const SEED_NOISE: f64 = 0.2;
/// Each tier of urgency sweeps the whole map, so more would string the routes out.
const TIERS: usize = 4;
/// A descent ends with a sweep that gains less than one part in so many. Annealing does the rest sooner.
const LEAST_GAIN: i64 = 200;

/// How one start is built.
struct Style {
    outward: f64,
    room: f64,
    trucks: TruckSet,
    least_urgency: i64,
}

impl<R: Rule> Search<'_, R> {
    /// Places the required visits that are absent. A route takes another trip if it has `room` times a usual one left.
    pub(crate) fn construct(&mut self, room: f64) {
        self.construct_from(room, 1);
    }

    /// Places the most urgent visits first, in a few tiers, and the optional ones last.
    pub(crate) fn construct_by_urgency(&mut self, room: f64) {
        let mut urgencies: Vec<i64> = self.instance.visits.iter().map(|visit| visit.left_out.urgency).collect();
        urgencies.sort_unstable();
        urgencies.dedup();
        let tiers = urgencies.chunks(urgencies.len().div_ceil(TIERS).max(1));
        tiers.rev().for_each(|tier| self.construct_from(room, tier[0]));
    }

    /// Places absent visits of this urgency or more without breaking a rule: seeds a trip with a far visit, grows it
    /// with the nearest, and so on inwards.
    pub(crate) fn construct_from(&mut self, room: f64, least_urgency: i64) {
        let weights = std::mem::replace(&mut self.weights, Weights::FORBIDDING);
        let (outward, trucks) = (MOST_OUTWARD * self.random.unit(), TruckSet([self.random.bits() as u32; _]));
        let (instance, style) = (self.instance, Style { outward, room, trucks, least_urgency });
        let is_due = |&&visit: &&u32| instance.visits[visit as usize].left_out.urgency >= least_urgency;
        let blurred = |&visit: &u32| {
            let remoteness = f64::from(self.instance.visits[visit as usize].remoteness);
            ((remoteness * (1.0 + SEED_NOISE * self.random.unit())) as i64, visit)
        };
        let mut seeds: Vec<(i64, u32)> = self.plan.absent.iter().filter(is_due).map(blurred).collect();
        seeds.sort_unstable();
        while let Some((_, seed)) = seeds.pop() {
            if self.plan.route_of[seed as usize] == ABSENT
                && let Some(route) = self.plant(seed, &style)
            {
                self.grow(seed, route, &style);
            }
        }
        self.weights = weights;
    }

    /// Returns the seed's route if it began a trip.
    fn plant(&mut self, seed: u32, style: &Style) -> Option<usize> {
        let (candidate, mut best, has_sites) = (self.candidate(seed), self.no_slot(), self.instance.has_sites);
        let routes = 0..self.plan.routes.len();
        routes_in(self.routes_near(seed), routes.end).for_each(|route| self.try_gaps(&candidate, route, &mut best));
        for route in routes.clone().filter(|_| has_sites) {
            let (working, rules) = (&self.plan.routes[route], &self.plan.rules);
            if rules.room_to_grow(&working.path, &working.summary) * working.path.trip_count() as f64 >= style.room {
                self.try_new_trip(&candidate, route, &mut best);
            }
        }
        self.try_new_route(&candidate, style.trucks, &mut best);
        if best.slot == Slot::Nowhere {
            self.try_new_route(&candidate, TruckSet::ALL, &mut best);
        }
        for route in routes.take(if best.slot == Slot::Nowhere { usize::MAX } else { 0 }) {
            self.try_gaps(&candidate, route, &mut best);
            if has_sites {
                self.try_new_trip(&candidate, route, &mut best);
            }
        }
        let began = self.put_with_zone(seed, best.slot) && !matches!(best.slot, Slot::Gap { .. })
            || self.plan.route_of[seed as usize] == ABSENT
                && !self.plan.ties.mates(seed).is_empty()
                && self.plant_zone(seed, best.slot);
        self.plan.route_with(seed).filter(|_| began)
    }

    fn grow(&mut self, seed: u32, route: usize, style: &Style) {
        let (instance, path) = (self.instance, self.plan.path(route));
        let (day, truck, mixes) = (path.day, path.truck, path.has_compartments());
        let probe = instance.matrices(truck).probe(instance.way(2 * seed));
        let could_join = |&&visit: &&u32| {
            let details = &instance.visits[visit as usize];
            self.plan.days_for(visit) >> day & 1 == 1
                && details.left_out.urgency >= style.least_urgency
                && (mixes || details.fraction == instance.visits[seed as usize].fraction)
                && (instance.serves(truck, 2 * visit) || instance.serves(truck, 2 * visit + 1))
        };
        let key = |&visit: &u32| {
            let way = instance.way(2 * visit);
            let apart = f64::from(probe.from[usize::from(way.entry)] + probe.to[usize::from(way.exit)]);
            ((apart - style.outward * f64::from(instance.visits[visit as usize].remoteness)) as i64) << 16
                | i64::from(visit)
        };
        let mut keys: Vec<i64> = self.plan.absent.iter().filter(could_join).map(key).collect();
        let mut misses = 0;
        for first in (0..keys.len()).step_by(BATCH) {
            let rest = &mut keys[first..];
            let count = BATCH.min(rest.len());
            rest.select_nth_unstable(count - 1);
            rest[..count].sort_unstable();
            for visit in rest[..count].iter().map(|&key| u32::from(key as u16)) {
                if self.plan.route_of[visit as usize] != ABSENT {
                    continue;
                }
                let (candidate, mut best) = (self.candidate(visit), self.no_slot());
                self.try_gaps(&candidate, route, &mut best);
                misses += usize::from(candidate.days >> day & 1 == 1 && !self.put_with_zone(visit, best.slot));
                if misses >= MISSES {
                    return;
                }
            }
        }
    }

    /// Estimates can be a little off, so the result is checked.
    pub(crate) fn put_if_feasible(&mut self, visit: u32, slot: Slot) -> bool {
        if slot == Slot::Nowhere {
            return false;
        }
        self.plan.revive(visit);
        self.put(visit, slot);
        self.keep_if_feasible()
    }

    fn keep_if_feasible(&mut self) -> bool {
        let is_feasible = self.plan.change().is_feasible() && {
            self.appraise();
            self.plan.change().is_feasible()
        };
        if is_feasible {
            self.plan.keep()
        } else {
            self.plan.undo()
        }
        is_feasible
    }

    /// Relocates single visits and tries 2-opts until a sweep gains little. Returns the moves tried.
    pub(crate) fn descend(&mut self, interrupted: impl Fn() -> bool) -> u64 {
        let (weights, mut tried) = (std::mem::replace(&mut self.weights, Weights::FORBIDDING), 0);
        while !interrupted() {
            let before = self.plan.price.cost;
            for visit in 0..self.instance.visits.len() as u32 {
                self.plan.cut_visit(visit);
                self.conclude(0.0);
                if self.two_opt(visit) {
                    self.conclude(0.0);
                }
                tried += 1;
            }
            if (before - self.plan.price.cost) * LEAST_GAIN <= before {
                break;
            }
        }
        self.weights = weights;
        tried
    }
}
