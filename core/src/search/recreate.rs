//! Puts loose jobs back, each at its cheapest place.

use super::Search;
use super::placement::{Applicant, Place, Placement};
use super::rulebook::Rules;
use super::stretches::Stretches;
use crate::bits::members;

/// A set of tours by their number modulo 64. It may hold a few too many, which costs only time.
pub(crate) type Tours = u64;
pub(crate) const ALL_TOURS: Tours = u64::MAX;
/// The share of iterations that try every tour.
const EVERYWHERE: f64 = 0.08;
/// The chance that a job's best gap is passed over.
const BLINK: f64 = 0.02;
const TINY_BLINK: f64 = 0.15;
/// Neighbours whose tours are tried.
const NEAR: usize = 20;

pub(crate) fn tours_in(set: Tours, count: usize) -> impl Iterator<Item = usize> {
    (0..count)
        .step_by(64)
        .flat_map(move |base| members(set).map(move |tour| base + tour).take_while(move |&tour| tour < count))
}

impl<'a, R: Rules> Search<'a, R> {
    /// Gives up, and returns false, once the change is sure to add more than `limit`.
    pub(super) fn recreate(&mut self, limit: f64) -> bool {
        self.order_loose_jobs();
        let jobs = &self.state.book.instance.jobs;
        let least_of = |job: u32| self.least_rate * f64::from(jobs[job as usize].least_distance);
        let mut still_to_pay: f64 = self.state.loose.iter().map(|&job| least_of(job)).sum();
        let (least_rate, everywhere) = (self.least_rate, self.random.chance(EVERYWHERE));
        let mut budget = limit - self.change();
        while let Some(job) = self.state.loose.pop() {
            still_to_pay -= least_rate * f64::from(jobs[job as usize].least_distance);
            let bound = (budget - still_to_pay).next_up();
            let place = self.cheapest_place(job, everywhere, bound.min(self.tariff.absence));
            if place == Place::Nowhere && bound < self.tariff.absence {
                return false;
            }
            self.put(job, place);
            budget = limit - self.change();
            if still_to_pay > budget {
                return false;
            }
        }
        true
    }

    /// Sorts so that the job to be placed first comes last.
    fn order_loose_jobs(&mut self) {
        let (instance, loose) = (self.state.book.instance, &mut self.state.loose);
        let job = |job: u32| &instance.jobs[job as usize];
        self.random.shuffle(loose);
        match self.random.below(if R::RICH && self.state.book.has_clock { 13 } else { 11 }) {
            0..4 => {}
            4..8 => loose.sort_by_key(|&number| job(number).load),
            8..10 => loose.sort_by_key(|&number| job(number).remoteness),
            10 => loose.sort_by_key(|&number| -job(number).remoteness),
            _ => loose.sort_by_key(|&number| {
                let detail = &instance.details[number as usize];
                let window = detail.soft.map_or(detail.window, |soft| soft.window);
                window.opens - window.closes
            }),
        }
    }

    #[inline(always)]
    fn nearest(&self, job: u32) -> &'a [u16] {
        let near = self.state.book.instance.neighbours.near(job);
        &near[..near.len().min(NEAR)]
    }

    /// The tours of the job's nearest neighbours.
    #[inline(always)]
    pub(crate) fn tours_near(&self, job: u32) -> Tours {
        self.nearest(job).iter().fold(0, |set, &other| set | 1 << (self.state.tour_of[usize::from(other)] % 64))
    }

    #[inline]
    fn cheapest_place(&mut self, job: u32, everywhere: bool, bound: f64) -> Place {
        let mut applicant = self.applicant(job);
        let near = if everywhere { ALL_TOURS } else { self.tours_near(job) };
        let mut best = self.place_among(&applicant, job, near, bound);
        if best == Place::Nowhere && !everywhere && bound >= self.tariff.absence {
            best = self.place_among(&applicant, job, ALL_TOURS, bound);
        }
        // Now and then the best gap is passed over, so that the same ruin can end differently.
        if let Place::Gap { tour, gap, .. } = best
            && self.random.chance(if self.is_tiny { TINY_BLINK } else { BLINK })
        {
            applicant.blink = Some((tour, gap));
            let second = self.place_among(&applicant, job, near, bound);
            if second != Place::Nowhere {
                return second;
            }
        }
        best
    }

    /// Tours just changed come first: they have room, so they set a bound that spares the others.
    #[inline]
    fn place_among(&mut self, applicant: &Applicant, job: u32, near: Tours, bound: f64) -> Place {
        let mut best = Placement::none_below(bound);
        let changed = self.state.touched().iter().fold(0, |set, tour| set | 1 << (tour % 64));
        let count = self.state.tours.len();
        let neighbours = self.nearest(job);
        for set in [changed, near & !changed] {
            for first in (0..count).step_by(64) {
                // Most tours are full. Sifting them out first takes no branch.
                let tours = &self.state.tours[first..count.min(first + 64)];
                let present = set & u64::MAX >> (64 - tours.len());
                let roomy = members(present).fold(0, |roomy, tour| {
                    roomy | u64::from(applicant.least_penalty(tours[tour].facts.room) < best.value) << tour
                });
                for tour in members(roomy).map(|tour| first + tour) {
                    let stretches =
                        if near == ALL_TOURS { Stretches::ALL } else { self.state.stretches(tour, job, neighbours) };
                    applicant.try_stretches::<R>(&mut self.state.tours[tour], tour, stretches, &mut best);
                }
            }
        }
        let details = &self.state.book.instance.jobs[job as usize];
        if R::TRIPS
            && self.state.book.has_sites
            && best.value > 0.5 * self.least_rate * f64::from(details.site_remoteness)
        {
            for tour in tours_in(changed | near, count) {
                self.try_new_trip(applicant, tour, &mut best);
            }
        }
        if best.value > self.least_rate * f64::from(details.remoteness) {
            self.try_new_route(applicant, u32::MAX, &mut best);
        }
        self.toil += best.toil;
        best.place
    }

    /// Puts one loose job on a new route, whatever that costs: no single job would pay for a truck.
    pub(super) fn open_route(&mut self) {
        let Some(&job) = self.state.loose.last() else { return };
        let (applicant, mut best) = (self.applicant(job), Placement::none_below(self.tariff.absence));
        let truck = self.random.below(self.state.book.trucks.len());
        self.try_new_route(&applicant, 1 << truck, &mut best);
        if best.place != Place::Nowhere {
            self.state.loose.pop();
            self.put(job, best.place);
        }
    }
}
