//! A route in its working form: parallel arrays for the scan, and running totals.

use std::ops::Range;

use super::clock::Clock;
use super::instance::Code;
use super::penalty::Penalties;
use super::rulebook::{Rulebook, Rules};
use super::scan::{Ends, Margin};
use super::trip::Trip;
use crate::model::{Cost, Distance, Load, Time};

/// Gap `g` lies before visit `g`; the last gap leads home. With disposal sites, a tour that is not
/// empty ends with an unloading and has no empty trip.
#[derive(Debug, Default)]
pub(crate) struct Tour {
    pub visits: Vec<Code>,
    pub ends: Vec<Ends>,
    pub links: Vec<i32>,
    /// Empty without hard windows.
    pub margins: Vec<Margin>,
    pub trips: Vec<Trip>,
    /// Under protection: the visits' deviations, sorted downwards within each trip.
    ranked: Vec<i64>,
    pub clock: Clock,
    pub facts: Facts,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    pub truck: usize,
    pub day: usize,
    pub distance: Distance,
    /// Without the unloading time that depends on the load.
    time: Time,
    pub duration: Time,
    pub load: Load,
    /// What the emptiest trip could still take.
    pub room: Load,
    pub stops: i64,
    /// Time that would have to be won back to keep every hard window.
    pub warp: Time,
    /// Soft windows and overflows. Zero from a change until the tour is appraised again.
    pub surcharge: Cost,
    pub risk: f64,
    pub standing: Standing,
    /// The share by which this tour's penalties exceed the common ones.
    pub markup: Penalties,
    /// Visits at each end that no change has reached since the tour was last polished.
    pub settled: (usize, usize),
    /// Its trips are long, and its jobs are still about where their seats say.
    pub is_seated: bool,
}

/// A cost, and how far the soft rules are broken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Standing {
    pub cost: Cost,
    pub overload: Load,
    pub overtime: Time,
}

impl Standing {
    #[inline(always)]
    pub fn is_feasible(&self) -> bool {
        self.overload == 0 && self.overtime == 0
    }

    /// `self`, with `before` exchanged for `after`.
    #[inline(always)]
    pub fn exchanging(self, before: Self, after: Self) -> Self {
        Self {
            cost: self.cost + after.cost - before.cost,
            overload: self.overload + after.overload - before.overload,
            overtime: self.overtime + after.overtime - before.overtime,
        }
    }
}

impl Tour {
    pub const UNTOUCHED: (usize, usize) = (usize::MAX, usize::MAX);

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.visits.is_empty()
    }

    /// Reuses the buffers.
    #[inline]
    pub fn copy_from<R: Rules>(&mut self, other: &Self) {
        self.visits.clone_from(&other.visits);
        self.ends.clone_from(&other.ends);
        self.links.clone_from(&other.links);
        self.facts = other.facts;
        if R::TRIPS {
            self.trips.clone_from(&other.trips);
        }
        if R::RICH {
            self.margins.clone_from(&other.margins);
            self.ranked.clone_from(&other.ranked);
            self.clock.copy_from(&other.clock);
        }
    }

    #[inline(always)]
    pub fn trip_count<R: Rules>(&self) -> usize {
        if R::TRIPS { self.trips.len() } else { 1 }
    }

    #[inline(always)]
    pub fn trip<R: Rules>(&self, trip: usize) -> Trip {
        if R::TRIPS { self.trips[trip] } else { Trip::holding(self.facts.load, self.visits.len()) }
    }

    /// The places of a trip's jobs. Its gaps are these and one more.
    #[inline(always)]
    pub fn span<R: Rules>(&self, trip: usize) -> Range<usize> {
        if !R::TRIPS {
            return 0..self.visits.len();
        }
        trip.checked_sub(1).map_or(0, |before| self.trips[before].end + 1)..self.trips[trip].end
    }

    /// The trip that a gap, or the visit after it, belongs to.
    #[inline(always)]
    pub fn trip_at<R: Rules>(&self, gap: usize) -> usize {
        if R::TRIPS { self.trips.iter().take_while(|trip| trip.end < gap).count() } else { 0 }
    }

    #[inline]
    pub fn place_of(&self, job: u32) -> usize {
        // Whole blocks are tested without a branch, which the compiler vectorises.
        let blocks = self.visits.chunks_exact(16);
        let skipped =
            16 * blocks.take_while(|block| !block.iter().fold(false, |found, code| found | (code / 2 == job))).count();
        skipped + self.visits[skipped..].iter().position(|code| code / 2 == job).expect("the job is on this tour")
    }

    /// Works everything out afresh from the visits, the truck and the day.
    pub fn rebuild<R: Rules>(&mut self, book: &Rulebook) {
        let instance = book.instance;
        let Facts { truck, day, markup, .. } = self.facts;
        self.facts = Facts { truck, day, markup, ..Facts::default() };
        self.ends.clear();
        self.links.clear();
        self.trips.clear();
        let depot = book.trucks[self.facts.truck].depot;
        let (mut at, mut trip) = (depot, Trip::default());
        for place in 0..self.visits.len() {
            let code = self.visits[place];
            let way = instance.way(code);
            self.push_gap(book, Ends::new(at, way.entry));
            at = way.exit;
            self.count::<R>(book, code, 1);
            if R::TRIPS && instance.is_site(code) {
                trip.end = place;
                self.trips.push(std::mem::take(&mut trip));
            } else if R::TRIPS {
                trip.count::<R>(book, code, 1);
            }
        }
        self.push_gap(book, Ends::new(at, depot));
        if R::TRIPS && !book.has_sites && !self.is_empty() {
            trip.end = self.visits.len();
            self.trips.push(trip);
        }
        if R::RICH {
            self.rank_deviations::<R>(book);
            (0..self.trips.len()).for_each(|trip| self.refresh_trip::<R>(book, trip));
            self.clock.forget();
            self.margins.resize(if book.has_margins { self.ends.len() } else { 0 }, Margin::default());
        }
        self.reprice::<R>(book, 0..self.ends.len());
    }

    #[inline(always)]
    fn push_gap(&mut self, book: &Rulebook, ends: Ends) {
        let link = book.instance.distance(ends.exit(), ends.entry());
        self.ends.push(ends);
        self.links.push(link);
        self.count_gap(book, ends, link, 1);
    }

    fn rank_deviations<R: Rules>(&mut self, book: &Rulebook) {
        self.ranked.clear();
        if book.protection.is_some() {
            self.ranked.extend(self.visits.iter().map(|&code| book.instance.detail(code).deviation));
            for trip in 0..self.trips.len() {
                let span = self.span::<R>(trip);
                self.ranked[span].sort_unstable_by(|a, b| b.cmp(a));
            }
        }
    }

    #[inline(always)]
    fn count_gap(&mut self, book: &Rulebook, ends: Ends, link: i32, sign: i64) {
        self.facts.distance += sign * i64::from(link);
        self.facts.time += sign * i64::from(book.instance.link_time(ends, link));
    }

    #[inline(always)]
    fn count<R: Rules>(&mut self, book: &Rulebook, code: Code, sign: i64) {
        let way = book.instance.way(code);
        self.facts.distance += sign * i64::from(way.distance);
        self.facts.time += sign * i64::from(way.time);
        self.facts.load += sign * book.instance.jobs.get(code as usize / 2).map_or(0, |job| job.load);
        if R::RICH {
            self.facts.stops += sign * book.instance.detail(code).stops;
        }
    }

    /// Puts a job into an existing trip.
    #[inline]
    pub fn insert<R: Rules>(&mut self, book: &Rulebook, gap: usize, code: Code) {
        let (instance, old) = (book.instance, self.ends[gap]);
        let (way, probe) = (instance.way(code), instance.probe(code));
        let (before, after) = (Ends::new(old.exit(), way.entry), Ends::new(way.exit, old.entry()));
        let (there, onward) = (probe.to[usize::from(old.exit())], probe.from[usize::from(old.entry())]);
        self.unsettle::<R>(gap..gap);
        self.count_gap(book, old, self.links[gap], -1);
        self.count_gap(book, before, there, 1);
        self.count_gap(book, after, onward, 1);
        self.count::<R>(book, code, 1);
        (self.ends[gap], self.links[gap]) = (after, onward);
        self.ends.insert(gap, before);
        self.links.insert(gap, there);
        self.visits.insert(gap, code);
        if R::RICH && book.has_margins {
            self.margins.insert(gap, Margin::default());
        }
        if R::TRIPS {
            let trip = self.trip_at::<R>(gap);
            if R::RICH && book.protection.is_some() {
                let rank = self.rank_of(self.span::<R>(trip), instance.detail(code).deviation);
                self.ranked.insert(rank, instance.detail(code).deviation);
            }
            self.trips[trip].count::<R>(book, code, 1);
            self.trips[trip..].iter_mut().for_each(|trip| trip.end += 1);
            self.refresh_trip::<R>(book, trip);
        }
        self.reprice::<R>(book, gap..gap + 2);
    }

    fn rank_of(&self, span: Range<usize>, deviation: i64) -> usize {
        span.start + self.ranked[span].partition_point(|&other| other > deviation)
    }

    /// Takes out jobs of one trip. A trip left empty goes too.
    #[inline]
    pub fn remove<R: Rules>(&mut self, book: &Rulebook, places: Range<usize>) {
        let trip = self.trip_at::<R>(places.start);
        let mut span = self.span::<R>(trip);
        if span == places {
            self.visits.drain(span.start..span.end + usize::from(book.has_sites));
            return self.rebuild::<R>(book);
        }
        self.unsettle::<R>(places.clone());
        for gap in places.start..=places.end {
            self.count_gap(book, self.ends[gap], self.links[gap], -1);
        }
        for place in places.clone() {
            let code = self.visits[place];
            self.count::<R>(book, code, -1);
            if R::TRIPS {
                self.trips[trip].count::<R>(book, code, -1);
            }
            if R::RICH && book.protection.is_some() {
                self.ranked.remove(self.rank_of(span.clone(), book.instance.detail(code).deviation));
                span.end -= 1;
            }
        }
        let joined = Ends::new(self.ends[places.start].exit(), self.ends[places.end].entry());
        let link = book.instance.distance(joined.exit(), joined.entry());
        self.count_gap(book, joined, link, 1);
        (self.ends[places.end], self.links[places.end]) = (joined, link);
        self.ends.drain(places.clone());
        self.links.drain(places.clone());
        self.visits.drain(places.clone());
        if R::RICH && book.has_margins {
            self.margins.drain(places.clone());
        }
        if R::TRIPS {
            self.trips[trip..].iter_mut().for_each(|trip| trip.end -= places.len());
            self.refresh_trip::<R>(book, trip);
        }
        self.reprice::<R>(book, places.start..places.start + 1);
    }

    /// Notes that the visits at `places` are about to be replaced.
    #[inline(always)]
    fn unsettle<R: Rules>(&mut self, places: Range<usize>) {
        let (front, back) = (places.start, self.visits.len() - places.end);
        self.facts.settled = (self.facts.settled.0.min(front), self.facts.settled.1.min(back));
        if R::RICH {
            self.clock.keep(front, back);
        }
    }

    #[inline(always)]
    fn refresh_trip<R: Rules>(&mut self, book: &Rulebook, trip: usize) {
        if !R::RICH {
            return;
        }
        let span = self.span::<R>(trip);
        if book.unloads_by_load {
            self.trips[trip].unloading =
                book.unloading_time(self.facts.truck, self.visits[span.end], self.trips[trip].load);
            self.unsettle::<R>(span.end..span.end + 1);
        }
        if let Some(protection) = book.protection {
            self.trips[trip].protect(protection, &self.ranked[span]);
        }
    }

    /// `changed` are the new gaps.
    #[inline(always)]
    fn reprice<R: Rules>(&mut self, book: &Rulebook, changed: Range<usize>) {
        let truck = &book.trucks[self.facts.truck];
        let mut overload =
            (0..self.trip_count::<R>()).map(|trip| truck.bent(self.trip::<R>(trip).excess::<R>(truck))).sum();
        let lightest = (0..self.trip_count::<R>()).map(|trip| self.trip::<R>(trip).load).min();
        self.facts.room = (truck.capacity - lightest.unwrap_or(0)).max(0);
        self.facts.duration = self.facts.time;
        if R::RICH {
            overload += book.daily_excess(truck, self.facts.load, self.facts.stops);
            self.facts.duration += self.trips.iter().map(|trip| trip.unloading).sum::<Time>();
            if book.has_margins {
                self.retime(book, changed.start..if book.unloads_by_load { self.ends.len() } else { changed.end });
            }
            self.facts.warp =
                if book.has_clock && !self.is_empty() { self.warp_with(book, changed.start, &[], 0).warp } else { 0 };
            (self.facts.surcharge, self.facts.risk) = (0, 0.0);
        }
        let overtime = truck.overtime(self.facts.duration) + self.facts.warp;
        self.facts.standing = Standing { cost: truck.rate * self.facts.distance, overload, overtime };
    }

    /// Adds what cannot be kept up to date cheaply: soft windows and overflows.
    pub fn appraise<R: Rules>(&mut self, book: &Rulebook) {
        if !R::RICH {
            return;
        }
        let mut surcharge =
            if book.has_soft_windows && !self.is_empty() { self.timetable(book).penalty.round() } else { 0.0 };
        self.facts.risk = 0.0;
        if let Some(overflow) = book.overflow {
            let costs = &book.overflow_costs[self.facts.truck];
            for trip in 0..self.trips.len() {
                let codes = &self.visits[self.span::<R>(trip)];
                let tasks = codes.iter().map(|&code| book.instance.detail(code).origin);
                overflow.along(self.facts.truck, tasks, |place, expected| {
                    surcharge += expected * costs[codes[place] as usize];
                    self.facts.risk += expected;
                });
            }
        }
        let surcharge = surcharge.round().min(1e15) as Cost;
        self.facts.standing.cost += surcharge - std::mem::replace(&mut self.facts.surcharge, surcharge);
    }

    /// Whether the other tour is the same route.
    #[inline]
    pub fn same_as(&self, other: &Self) -> bool {
        let key = |tour: &Self| (tour.facts.distance, tour.facts.truck, tour.facts.day);
        key(self) == key(other) && self.visits == other.visits
    }
}
