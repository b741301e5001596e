//! Chooses where to unload for a given order of jobs, exactly, by a sliding-window minimum.

use std::collections::VecDeque;

use super::instance::{Code, Instance};
use super::rulebook::{Rulebook, Rules};
use super::scan::Ends;
use super::tour::Tour;
use super::trip::Trip;
use crate::bits::members;

#[derive(Default)]
pub(crate) struct Unloading {
    jobs: Vec<Code>,
    /// For each number of jobs served, the best way to have just unloaded.
    steps: Vec<Step>,
    window: VecDeque<usize>,
    ranked: Vec<i64>,
}

#[derive(Clone, Copy, Default)]
struct Step {
    /// Cost of the detours to sites so far.
    cost: i64,
    trip_start: usize,
    site: Code,
}

/// The shortest way from one port through an open site to another, and that site.
#[inline(always)]
pub(crate) fn nearest_site(instance: &Instance, open: u64, from: u16, to: u16) -> (i64, Code) {
    let mut nearest = (i64::MAX, 0);
    for site in members(open).map(|site| instance.site_code(site)) {
        let probe = instance.probe(site);
        let through = i64::from(probe.added(Ends::new(from, to), 0));
        nearest = if through < nearest.0 { (through, site) } else { nearest };
    }
    nearest
}

impl Unloading {
    /// Writes the tour's jobs with the best unloadings into `visits`. No trip is overloaded.
    pub fn solve<R: Rules>(&mut self, book: &Rulebook, tour: &Tour, open: u64, visits: &mut Vec<Code>) {
        let (instance, truck) = (book.instance, &book.trucks[tour.facts.truck]);
        self.jobs.clear();
        self.jobs.extend(tour.visits.iter().filter(|&&code| !instance.is_site(code)));
        self.steps.clear();
        self.steps.push(Step::default());
        self.window.clear();
        self.ranked.clear();
        let (mut first, mut trip) = (0, Trip::default());
        for last in 0..self.jobs.len() {
            self.count::<R>(book, &mut trip, last, 1);
            while first < last && trip.excess::<R>(truck) > 0 {
                self.count::<R>(book, &mut trip, first, -1);
                first += 1;
            }
            let (cost, trip_start) = match book.overflow.filter(|_| R::RICH) {
                None => self.cheapest_start(first, last),
                Some(_) => self.safest_start(book, tour.facts.truck, first, last),
            };
            let exit = instance.way(self.jobs[last]).exit;
            let entry = self.jobs.get(last + 1).map_or(truck.depot, |&next| instance.way(next).entry);
            let (through, site) = nearest_site(instance, open, exit, entry);
            let detour = through - i64::from(instance.distance(exit, entry));
            self.steps.push(Step { cost: cost + truck.rate.max(1) * detour, trip_start, site });
        }
        visits.clear();
        let mut served = self.jobs.len();
        while served > 0 {
            let Step { trip_start, site, .. } = self.steps[served];
            visits.push(site);
            visits.extend(self.jobs[trip_start..served].iter().rev());
            served = trip_start;
        }
        visits.reverse();
    }

    #[inline(always)]
    fn count<R: Rules>(&mut self, book: &Rulebook, trip: &mut Trip, place: usize, sign: i64) {
        trip.count::<R>(book, self.jobs[place], sign);
        if let Some(protection) = book.protection.filter(|_| R::RICH) {
            let deviation = book.instance.detail(self.jobs[place]).deviation;
            let rank = self.ranked.partition_point(|&other| other > deviation);
            if sign > 0 {
                self.ranked.insert(rank, deviation);
            } else {
                self.ranked.remove(rank);
            }
            trip.reserve = protection.reserve(&self.ranked);
        }
    }

    /// The best place from `first` to `last` to start a trip that ends with job `last`.
    #[inline(always)]
    fn cheapest_start(&mut self, first: usize, last: usize) -> (i64, usize) {
        while self.window.back().is_some_and(|&start| self.steps[start].cost > self.steps[last].cost) {
            self.window.pop_back();
        }
        self.window.push_back(last);
        while self.window[0] < first {
            self.window.pop_front();
        }
        (self.steps[self.window[0]].cost, self.window[0])
    }

    /// The same where a fuller trip is likelier to overflow.
    fn safest_start(&self, book: &Rulebook, truck: usize, first: usize, last: usize) -> (i64, usize) {
        let price = book.overflow_costs[truck][self.jobs[last] as usize];
        let (mut best, mut load, mut variance) = ((i64::MAX, last), 0, 0.0);
        for start in (first..=last).rev() {
            load += book.instance.jobs[self.jobs[start] as usize / 2].load;
            variance += book.instance.detail(self.jobs[start]).variance;
            if self.steps[start].cost <= best.0 {
                let risk = book.overflow.map_or(0.0, |overflow| overflow.expected(truck, load, variance));
                best = best.min((self.steps[start].cost + (risk * price) as i64, start));
            }
        }
        best
    }
}
