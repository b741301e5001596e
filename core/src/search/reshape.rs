//! Changes that insertion alone cannot make. Each precedes a ruin, which then mends its seams.

use std::ops::Range;

use super::Search;
use super::instance::Code;
use super::rulebook::Rules;
use crate::model::{Load, Time};

/// Neighbours tried for a relinking, drawn from the nearest few.
const TRIES: usize = 3;
const NEAREST: usize = 12;
/// The same under hard windows, where most neighbours are passed at the wrong time of day.
const TRIES_IN_TIME: usize = 10;
const NEAREST_IN_TIME: usize = 24;
/// The price of the lateness that a ruin can be hoped to mend, relative to the scale.
const MENDABLE_LATENESS: f64 = 10.0;
/// The overload, in mean loads, that a ruin can be hoped to mend.
const MENDABLE_LOADS: f64 = 2.0;

impl<R: Rules> Search<'_, R> {
    /// Joins the seed to a neighbour by reversing a stretch or exchanging tails.
    pub(super) fn relink(&mut self, seed: u32) -> bool {
        let near = self.state.book.instance.neighbours.near(seed);
        let Some(tour) = self.state.tour_with(seed).filter(|_| !near.is_empty()) else { return false };
        let place = self.state.tours[tour].place_of(seed);
        // A tiny search can afford the hopeless tries too.
        let minds_windows = R::RICH && self.state.book.has_margins && !self.is_tiny;
        let (tries, nearest) = if minds_windows { (TRIES_IN_TIME, NEAREST_IN_TIME) } else { (TRIES, NEAREST) };
        for _ in 0..tries {
            let other = u32::from(near[self.random.below(near.len().min(nearest))]);
            let Some(other_tour) = self.state.tour_with(other) else { continue };
            let other_place = self.state.tours[other_tour].place_of(other);
            let after = self.random.below(2);
            let done = if tour == other_tour {
                let (first, last) = (place.min(other_place), place.max(other_place));
                let places = first + after..last + after;
                places.len() > 3
                    && !(minds_windows && self.is_too_late_reversed(tour, places.clone()))
                    && self.reverse(tour, places)
            } else if self.random.chance(0.5) && self.is_reversible {
                self.exchange_tails((tour, place + after), (other_tour, other_place + after), true)
            } else {
                let (one, other) = ((tour, place + after), (other_tour, other_place + 1 - after));
                !(minds_windows && self.is_too_late_exchanged(one, other)) && self.exchange_tails(one, other, false)
            };
            if done {
                return true;
            }
        }
        false
    }

    /// The most lateness that a relinking may leave in tours that have `warp` now.
    fn tolerable_warp(&self, warp: Time) -> Time {
        warp.saturating_add((MENDABLE_LATENESS * self.scale / self.penalties.time) as Time)
    }

    fn is_too_late_reversed(&self, tour: usize, places: Range<usize>) -> bool {
        let tour = &self.state.tours[tour];
        let limit = self.tolerable_warp(tour.facts.warp);
        tour.warp_reversing(self.state.book, places, limit) > limit
    }

    fn is_too_late_exchanged(&self, (one, gap): (usize, usize), (other, other_gap): (usize, usize)) -> bool {
        let (book, a, b) = (self.state.book, &self.state.tours[one], &self.state.tours[other]);
        a.warp_joining(book, gap, b, other_gap) + b.warp_joining(book, other_gap, a, gap)
            > self.tolerable_warp(a.facts.warp + b.facts.warp)
    }

    pub(crate) fn flip(&self, truck: usize, codes: &mut [Code]) {
        let instance = self.state.book.instance;
        codes.reverse();
        for code in codes.iter_mut().filter(|code| instance.way(instance.flipped(**code)).trucks >> truck & 1 == 1) {
            *code = instance.flipped(*code);
        }
    }

    pub(crate) fn reverse(&mut self, tour: usize, places: Range<usize>) -> bool {
        let mut visits = std::mem::take(&mut self.drafts[0]);
        visits.clone_from(&self.state.tours[tour].visits);
        self.flip(self.state.tours[tour].facts.truck, &mut visits[places]);
        self.adopt(tour, &mut visits);
        self.drafts[0] = visits;
        true
    }

    /// Exchanges what follows the two gaps. If `crossed`, the heads join instead, and the tails.
    /// Declines where the result would be too far over a limit for a ruin to mend.
    fn exchange_tails(
        &mut self,
        (one, gap): (usize, usize),
        (other, other_gap): (usize, usize),
        crossed: bool,
    ) -> bool {
        let (book, a, b) = (self.state.book, &self.state.tours[one], &self.state.tours[other]);
        if a.facts.day != b.facts.day {
            return false;
        }
        let load = |codes: &[Code]| {
            codes.iter().filter_map(|&code| book.instance.jobs.get(code as usize / 2)).map(|job| job.load).sum::<Load>()
        };
        let (kept, given) = (load(&a.visits[..gap]), load(&b.visits[..other_gap]));
        let first = kept + if crossed { given } else { b.facts.load - given };
        let margin = (MENDABLE_LOADS * book.mean_load as f64) as Load;
        let trips = a.trip_count::<R>().max(b.trip_count::<R>()) as Load;
        let fits = |load: Load, truck: usize| {
            load <= trips.saturating_mul(book.trucks[truck].capacity) + margin || book.trucks.len() > 1
        };
        if !fits(first, a.facts.truck) || !fits(a.facts.load + b.facts.load - first, b.facts.truck) {
            return false;
        }
        let ((head, tail), (other_head, other_tail)) = (a.visits.split_at(gap), b.visits.split_at(other_gap));
        let [mut left, mut right] = std::mem::take(&mut self.drafts);
        let parts =
            if crossed { [[head, other_head], [tail, other_tail]] } else { [[head, other_tail], [other_head, tail]] };
        for (draft, [front, back]) in [&mut left, &mut right].into_iter().zip(parts) {
            draft.clear();
            draft.extend_from_slice(front);
            draft.extend_from_slice(back);
        }
        if crossed {
            self.flip(a.facts.truck, &mut left[head.len()..]);
            self.flip(b.facts.truck, &mut right[..tail.len()]);
        }
        let possible = self.suits(a.facts.truck, &left)
            && self.suits(b.facts.truck, &right)
            && self.in_time(one, &left)
            && self.in_time(other, &right);
        if possible {
            self.adopt(one, &mut left);
            self.adopt(other, &mut right);
        }
        self.drafts = [left, right];
        possible
    }

    /// Whether the work alone, without the driving, leaves hope of keeping the shift.
    fn in_time(&self, tour: usize, codes: &[Code]) -> bool {
        let truck = &self.state.book.trucks[self.state.tours[tour].facts.truck];
        !truck.has_shift()
            || codes.iter().map(|&code| Time::from(self.state.book.instance.way(code).time)).sum::<Time>()
                <= truck.shift
    }

    /// Whether the truck can serve each of these from the side that it is approached.
    pub(crate) fn suits(&self, truck: usize, codes: &[Code]) -> bool {
        let book = self.state.book;
        book.trucks.len() == 1 || codes.iter().all(|&code| book.instance.way(code).trucks >> truck & 1 == 1)
    }

    /// Gives the tour these visits, first dropping empty trips and adding a last unloading.
    pub(crate) fn adopt(&mut self, tour: usize, visits: &mut Vec<Code>) {
        let (instance, facts) = (self.state.book.instance, self.state.tours[tour].facts);
        if R::TRIPS && self.state.book.has_sites {
            let mut loaded = false;
            visits.retain(|&code| std::mem::replace(&mut loaded, !instance.is_site(code)) || loaded);
            if let Some(&last) = visits.last().filter(|_| loaded) {
                let depot = self.state.book.trucks[facts.truck].depot;
                visits.push(self.nearest_site(facts.day, instance.way(last).exit, depot).1);
            }
        }
        self.state.rewrite(tour, |tour| std::mem::swap(&mut tour.visits, visits));
    }

    /// Exchanges whole trips with any other tour: all trips meet at the sites, so none is far.
    /// A tour that is over its shift may hand its last trip to a truck of its own.
    pub(super) fn exchange_trips(&mut self, tour: usize) {
        let (facts, trips, grant) =
            (self.state.tours[tour].facts, self.state.tours[tour].trips.len(), self.state.grant);
        let is_free =
            self.state.fleet.has_route(grant, facts.day) && self.state.fleet.has_truck(grant, facts.day, facts.truck);
        if trips > 1 && facts.standing.overtime > 0 && is_free && self.random.chance(0.5) {
            let (spare, gap) = (self.state.spare_tour(), self.state.tours[tour].span::<R>(trips - 1).start);
            self.state.rewrite(spare, |spare| (spare.facts.day, spare.facts.truck) = (facts.day, facts.truck));
            self.exchange_tails((tour, gap), (spare, 0), false);
            return;
        }
        let other = self.random.below(self.state.tours.len());
        if other != tour && !self.state.tours[other].is_empty() {
            let [gap, other_gap] = [tour, other].map(|tour| {
                let trips = &self.state.tours[tour].trips;
                self.random.below(trips.len() + 1).checked_sub(1).map_or(0, |trip| trips[trip].end + 1)
            });
            self.exchange_tails((tour, gap), (other, other_gap), false);
        }
    }

    /// Drives a trip the other way round.
    pub(super) fn turn_trip(&mut self, tour: usize) {
        let trip = self.random.below(self.state.tours[tour].trip_count::<R>());
        self.reverse(tour, self.state.tours[tour].span::<R>(trip));
    }
}
