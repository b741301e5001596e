//! Finds where a loose job is cheapest: in a trip, on a new trip, or on a new route.

use std::ops::Range;

use super::Search;
use super::instance::{Code, Job};
use super::penalty::Penalties;
use super::rulebook::{Rulebook, Rules};
use super::scan::{Kernel, Probe, TimedProbe};
use super::stretches::Stretches;
use super::toil::{self, Toil};
use super::tour::Tour;
use crate::bits::members;
use crate::model::{Days, Load, Time};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Nowhere,
    Gap { tour: usize, gap: usize, code: Code },
    Trip { tour: usize, gap: usize, code: Code, site: Code },
    Route { truck: usize, day: usize, code: Code, site: Option<Code> },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    /// What it adds, penalties included.
    pub value: f64,
    pub place: Place,
    /// Spent on finding it.
    pub toil: Toil,
}

impl Placement {
    pub fn none_below(value: f64) -> Self {
        Self { value, place: Place::Nowhere, toil: toil::INSERTION }
    }

    #[inline(always)]
    fn offer(&mut self, value: f64, place: Place) {
        if value < self.value {
            (self.value, self.place) = (value, place);
        }
    }
}

/// A job looking for a place.
pub(crate) struct Applicant<'a> {
    book: &'a Rulebook<'a>,
    penalties: Penalties,
    kernel: Kernel,
    job: Job,
    first: Code,
    probes: [Probe<'a>; 2],
    trucks: [u32; 2],
    pub days: Days,
    /// A tour and gap to pass over.
    pub blink: Option<(usize, usize)>,
}

impl Applicant<'_> {
    /// Bit 0 and bit 1 tell which of the job's ways the truck can use.
    #[inline(always)]
    fn ways(&self, truck: usize) -> u32 {
        self.trucks[0] >> truck & 1 | (self.trucks[1] >> truck & 1) << 1
    }

    fn codes(&self, truck: usize) -> impl Iterator<Item = Code> + use<> {
        let first = self.first;
        members(self.ways(truck).into()).map(move |way| first + way as Code)
    }

    /// The least that the job's overload would cost on a tour with this much room.
    #[inline(always)]
    pub fn least_penalty(&self, room: Load) -> f64 {
        self.penalties.load * (self.job.load - room) as f64
    }

    /// Offers the best gap of each of the tour's trips.
    pub fn try_gaps<R: Rules>(&self, tour: &mut Tour, number: usize, best: &mut Placement) {
        self.try_stretches::<R>(tour, number, Stretches::ALL, best);
    }

    /// The same within some stretches of the tour.
    #[inline(always)]
    pub fn try_stretches<R: Rules>(&self, tour: &mut Tour, number: usize, stretches: Stretches, best: &mut Placement) {
        let (book, facts) = (self.book, &tour.facts);
        let (truck, ways) = (&book.trucks[facts.truck], self.ways(facts.truck));
        if tour.is_empty() || self.days >> facts.day & 1 == 0 || ways == 0 {
            return;
        }
        best.toil += toil::TRIP * tour.trip_count::<R>() as Toil + toil::STRETCHES * Toil::from(facts.is_seated);
        let penalties = self.penalties.of(facts);
        let overtime =
            truck.overtime(facts.duration + Time::from(self.job.least_time)) - truck.overtime(facts.duration);
        let floor = (truck.rate * i64::from(self.job.least_distance)) as f64 + penalties.time * overtime as f64;
        let daily = self.daily_penalty::<R>(tour);
        for index in 0..tour.trip_count::<R>() {
            let trip = tour.trip::<R>(index);
            let excess =
                truck.bent_step(trip.excess::<R>(truck), trip.excess_with::<R>(book, truck, self.first, self.job.load));
            let mut carrying = penalties.load * excess + daily;
            if floor + carrying >= best.value {
                continue;
            }
            let span = tour.span::<R>(index);
            if let Some(overflow) = book.overflow.filter(|_| R::RICH) {
                let expected =
                    |load, variance| overflow.expected(tour.facts.truck, trip.load + load, trip.variance + variance);
                let added = expected(self.job.load, book.instance.detail(self.first).variance) - expected(0, 0.0);
                carrying += added * book.overflow_costs[tour.facts.truck][tour.visits[span.end - 1] as usize];
                if floor + carrying >= best.value {
                    continue;
                }
            }
            for mut gaps in stretches.within(span.start..span.end + 1) {
                if let Some((_, gap)) = self.blink.filter(|(blinked, gap)| *blinked == number && gaps.contains(gap)) {
                    self.scan_aside::<R>(tour, number, gaps.start..gap, carrying, best);
                    gaps.start = gap + 1;
                }
                self.scan::<R>(tour, number, gaps, carrying, best);
            }
        }
    }

    /// Keeps a second copy of the scan out of the hot loop.
    #[cold]
    fn scan_aside<R: Rules>(
        &self,
        tour: &mut Tour,
        number: usize,
        gaps: Range<usize>,
        carrying: f64,
        best: &mut Placement,
    ) {
        self.scan::<R>(tour, number, gaps, carrying, best);
    }

    #[inline(always)]
    fn daily_penalty<R: Rules>(&self, tour: &Tour) -> f64 {
        if !R::RICH {
            return 0.0;
        }
        let (book, facts) = (self.book, &tour.facts);
        let excess = |load, stops| book.daily_excess(&book.trucks[facts.truck], facts.load + load, facts.stops + stops);
        self.penalties.of(facts).load
            * (excess(self.job.load, book.instance.detail(self.first).stops) - excess(0, 0)) as f64
    }

    #[inline(always)]
    fn scan<R: Rules>(&self, tour: &mut Tour, number: usize, gaps: Range<usize>, carrying: f64, best: &mut Placement) {
        if gaps.is_empty() {
            return;
        }
        best.toil += (toil::POSITION << u32::from(self.job.two_way)) * gaps.len() as Toil;
        if R::RICH && self.book.has_margins {
            return self.scan_in_time::<R>(tour, number, gaps, carrying, best);
        }
        let (ways, rate) = (self.ways(tour.facts.truck), self.book.trucks[tour.facts.truck].rate);
        let (ends, links) = (&tour.ends[gaps.clone()], &tour.links[gaps.clone()]);
        let lone = usize::from(ways == 2);
        let (added, offset) = if ways == 3 {
            self.kernel.cheapest(ends, links, &self.probes)
        } else if self.book.instance.is_plain_points {
            let (added, offset) = self.kernel.cheapest_point(ends, links, self.probes[lone].from);
            (added + self.probes[lone].service, offset)
        } else {
            self.kernel.cheapest(ends, links, std::array::from_ref(&self.probes[lone]))
        };
        let by_distance = |added: i32| carrying + (rate * i64::from(added)) as f64;
        if by_distance(added) >= best.value {
            return;
        }
        let way =
            if ways == 3 { usize::from(self.probes[0].added(ends[offset], links[offset]) != added) } else { lone };
        self.offer_priced::<R>(tour, number, (gaps.start + offset, way), by_distance(added), best);
        // The shortest detour may be the wrong one by the clock; then every gap gets a look.
        if R::RICH && self.book.has_clock && best.value > by_distance(added) {
            for way in members(ways.into()) {
                gaps.clone().for_each(|gap| self.offer_gap::<R>(tour, number, (gap, way), carrying, best));
            }
        }
    }

    #[inline]
    fn scan_in_time<R: Rules>(
        &self,
        tour: &mut Tour,
        number: usize,
        gaps: Range<usize>,
        carrying: f64,
        best: &mut Placement,
    ) {
        let (book, truck) = (self.book, &self.book.trucks[tour.facts.truck]);
        for way in members(self.ways(tour.facts.truck).into()) {
            let code = self.first + way as Code;
            let probe = TimedProbe {
                distance: self.probes[way],
                time: book.instance.time_probe(code),
                hours: book.instance.hours(code),
                warp: tour.facts.warp.min(i32::MAX.into()) as i32,
                distance_price: truck.rate as f32,
                warp_price: self.penalties.of(&tour.facts).time.min(1e25) as f32,
            };
            let (ends, links, margins) =
                (&tour.ends[gaps.clone()], &tour.links[gaps.clone()], &tour.margins[gaps.clone()]);
            let (least, offset) = self.kernel.cheapest_in_time(ends, links, margins, &probe);
            let is_promising = |value: f32, best: &Placement| carrying + f64::from(value) < best.value;
            if !is_promising(least, best) {
                continue;
            }
            self.offer_gap::<R>(tour, number, (gaps.start + offset, way), carrying, best);
            // The scan knows nothing of the shift, the break or soft windows.
            if (truck.has_shift() || !book.has_plain_clock) && is_promising(least, best) {
                for gap in gaps.clone().filter(|&gap| gap != gaps.start + offset) {
                    if is_promising(probe.value(tour.ends[gap], tour.links[gap], tour.margins[gap]), best) {
                        self.offer_gap::<R>(tour, number, (gap, way), carrying, best);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn offer_gap<R: Rules>(
        &self,
        tour: &mut Tour,
        number: usize,
        (gap, way): (usize, usize),
        carrying: f64,
        best: &mut Placement,
    ) {
        let added = self.probes[way].added(tour.ends[gap], tour.links[gap]);
        let value = carrying + (self.book.trucks[tour.facts.truck].rate * i64::from(added)) as f64;
        if value < best.value {
            self.offer_priced::<R>(tour, number, (gap, way), value, best);
        }
    }

    /// `value` holds all but the penalties for time.
    #[inline(always)]
    fn offer_priced<R: Rules>(
        &self,
        tour: &mut Tour,
        number: usize,
        (gap, way): (usize, usize),
        value: f64,
        best: &mut Placement,
    ) {
        let code = self.first + way as Code;
        best.offer(value + self.time_penalty::<R>(tour, gap, &[code]), Place::Gap { tour: number, gap, code });
    }

    /// What `codes` in the gap would add in overtime, lateness and soft-window penalties.
    #[inline(always)]
    fn time_penalty<R: Rules>(&self, tour: &mut Tour, gap: usize, codes: &[Code]) -> f64 {
        let (book, instance) = (self.book, self.book.instance);
        let truck = &book.trucks[tour.facts.truck];
        let (price, mut overtime) = (self.penalties.of(&tour.facts).time, 0);
        if truck.has_shift() {
            let ends = tour.ends[gap];
            let (mut at, mut added) = (ends.exit(), -Time::from(instance.link_time(ends, tour.links[gap])));
            for &code in codes {
                let way = instance.way(code);
                added += Time::from(instance.time_into(at, way.entry)) + Time::from(way.time);
                at = way.exit;
            }
            added += Time::from(instance.time(at, ends.entry()));
            if R::RICH && book.unloads_by_load {
                let site = codes.get(1).copied().unwrap_or_else(|| tour.visits[tour.trips[tour.trip_at::<R>(gap)].end]);
                added += book.unloading_time(tour.facts.truck, site, self.job.load);
            }
            overtime = truck.overtime(tour.facts.duration + added) - truck.overtime(tour.facts.duration);
        }
        if !(R::RICH && book.has_clock) {
            return price * overtime as f64;
        }
        let lateness = tour.warp_with(book, gap, codes, self.job.load);
        price * (overtime + (lateness.warp - tour.facts.warp).max(0)) as f64 + lateness.penalty
    }

    /// What a trip for this job alone would add at a gap between trips, if less than `bound`.
    fn lone_trip<R: Rules>(
        &self,
        tour: &mut Tour,
        gap: usize,
        code: Code,
        site: Option<Code>,
        bound: f64,
    ) -> Option<f64> {
        let (instance, ends) = (self.book.instance, tour.ends[gap]);
        let probe = self.probes[(code - self.first) as usize];
        let onward = match site.map(|site| instance.way(site)) {
            Some(site) => {
                i64::from(probe.from[usize::from(site.entry)] + site.distance)
                    + i64::from(instance.distance(site.exit, ends.entry()))
            }
            None => probe.from[usize::from(ends.entry())].into(),
        };
        let added = i64::from(probe.to[usize::from(ends.exit())] + probe.service - tour.links[gap]) + onward;
        let value = (self.book.trucks[tour.facts.truck].rate * added) as f64 + self.daily_penalty::<R>(tour);
        let codes = [code, site.unwrap_or(code)];
        (value < bound).then(|| value + self.time_penalty::<R>(tour, gap, &codes[..1 + usize::from(site.is_some())]))
    }
}

impl<'a, R: Rules> Search<'a, R> {
    #[inline(always)]
    pub(crate) fn applicant(&self, job: u32) -> Applicant<'a> {
        let (book, first) = (self.state.book, 2 * job);
        let details = book.instance.jobs[job as usize];
        Applicant {
            book,
            penalties: self.penalties,
            kernel: self.kernel,
            job: details,
            first,
            probes: [book.instance.probe(first), book.instance.probe(first + 1)],
            trucks: [
                book.instance.way(first).trucks,
                if details.two_way { book.instance.way(first + 1).trucks } else { 0 },
            ],
            days: self.state.days_for(job),
            blink: None,
        }
    }

    /// Offers a new trip before, between or after the tour's trips.
    pub(crate) fn try_new_trip(&mut self, applicant: &Applicant, number: usize, best: &mut Placement) {
        let facts = self.state.tours[number].facts;
        if self.state.tours[number].is_empty() || applicant.days >> facts.day & 1 == 0 {
            return;
        }
        for site in self.state.open_sites(facts.day) {
            let tour = &mut self.state.tours[number];
            for trip in 0..=tour.trips.len() {
                let gap = trip.checked_sub(1).map_or(0, |before| tour.trips[before].end + 1);
                for code in applicant.codes(facts.truck) {
                    if let Some(value) = applicant.lone_trip::<R>(tour, gap, code, Some(site), best.value) {
                        best.offer(value, Place::Trip { tour: number, gap, code, site });
                    }
                }
            }
        }
    }

    /// Offers a new route for each of the truck types in the set `trucks`.
    pub(crate) fn try_new_route(&mut self, applicant: &Applicant, trucks: u32, best: &mut Placement) {
        let (book, grant) = (self.state.book, self.state.grant);
        // Days often tie, and the first must not always win.
        let turn = if applicant.days.is_power_of_two() { 0 } else { self.random.below(book.problem.days as usize) };
        for day in members(applicant.days.rotate_right(turn as u32).into()).map(|day| (day + turn) % 32) {
            let fleet = &self.state.fleet;
            let available = members(trucks.into()).take_while(|&truck| truck < book.trucks.len());
            for truck in available.filter(|&truck| fleet.has_route(grant, day) && fleet.has_truck(grant, day, truck)) {
                let outlay = fleet.cost_to_add(book.problem, grant, day, truck) as f64;
                let sites = self.state.open_sites(day).map(Some).chain((!book.has_sites).then_some(None));
                for (site, code) in sites.flat_map(|site| applicant.codes(truck).map(move |code| (site, code))) {
                    if let Some(value) =
                        applicant.lone_trip::<R>(&mut self.blanks[truck], 0, code, site, best.value - outlay)
                    {
                        best.offer(outlay + value, Place::Route { truck, day, code, site });
                    }
                }
            }
        }
    }

    #[inline]
    pub(crate) fn put(&mut self, job: u32, place: Place) {
        match place {
            Place::Nowhere => self.state.drop_job(job),
            Place::Gap { tour, gap, code } => self.state.insert(tour, gap, code),
            Place::Trip { tour, gap, code, site } => {
                self.state.rewrite(tour, |tour| drop(tour.visits.splice(gap..gap, [code, site])))
            }
            Place::Route { truck, day, code, site } => {
                let spare = self.state.spare_tour();
                self.state.rewrite(spare, |tour| {
                    (tour.facts.truck, tour.facts.day) = (truck, day);
                    tour.visits.extend([code].into_iter().chain(site));
                });
            }
        }
    }
}
