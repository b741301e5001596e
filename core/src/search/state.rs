//! A plan in its working form. Changes are tentative until they are kept or undone.

use std::marker::PhantomData;
use std::ops::Range;

use super::fleet::{Fleet, candidate_sites, opening_cost};
use super::instance::Code;
use super::rulebook::{Rulebook, Rules};
use super::stretches::{LONG_TRIP, Seat};
use super::tour::{Facts, Standing, Tour};
use crate::bits::members;
use crate::model::{Cost, Days};
use crate::unit::Grant;

/// In place of a tour's number: the job is left out of the plan.
pub(crate) const ABSENT: u32 = u32::MAX;
/// In place of a tour's number: the job is waiting in [`State::loose`].
pub(crate) const LOOSE: u32 = u32::MAX - 64;

pub(crate) struct State<'a, R> {
    pub book: &'a Rulebook<'a>,
    pub grant: &'a Grant,
    /// Empty ones are spare.
    pub tours: Vec<Tour>,
    pub tour_of: Vec<u32>,
    pub(super) seats: Vec<Seat>,
    pub fleet: Fleet,
    /// Jobs taken out and not yet put back.
    pub loose: Vec<u32>,
    /// The rest describes the plan as it was last kept.
    pub absent: Vec<u32>,
    pub standing: Standing,
    pub trips: usize,
    pub candidate_sites: u64,
    journal: Journal,
    rules: PhantomData<R>,
}

/// What is needed to undo.
#[derive(Default)]
struct Journal {
    touched: Vec<usize>,
    /// Copies of the touched tours, then spare buffers.
    saved: Vec<Tour>,
    is_touched: Vec<bool>,
    moved: Vec<(u32, u32)>,
    revived: Vec<u32>,
    dropped: Vec<u32>,
    fleet: Fleet,
    fleet_is_saved: bool,
}

impl<'a, R: Rules> State<'a, R> {
    /// Starts with every job absent.
    pub fn new(book: &'a Rulebook<'a>, grant: &'a Grant) -> Self {
        let (jobs, fleet) = (book.instance.jobs.len(), Fleet::new(book.problem, grant));
        Self {
            book,
            grant,
            tours: Vec::new(),
            tour_of: vec![ABSENT; jobs],
            seats: vec![Seat::default(); book.instance.details.len()],
            standing: Standing { cost: fleet.cost(), ..Standing::default() },
            fleet,
            loose: Vec::new(),
            absent: (0..jobs as u32).collect(),
            trips: 0,
            candidate_sites: candidate_sites(book.problem),
            journal: Journal::default(),
            rules: PhantomData,
        }
    }

    #[inline(always)]
    pub fn tour_with(&self, job: u32) -> Option<usize> {
        Some(self.tour_of[job as usize]).filter(|&tour| tour < LOOSE).map(|tour| tour as usize)
    }

    #[inline(always)]
    pub fn touched(&self) -> &[usize] {
        &self.journal.touched
    }

    #[inline(always)]
    pub fn is_touched(&self, tour: usize) -> bool {
        self.journal.is_touched[tour]
    }

    /// The tour at this place of [`Self::touched`], as it was last kept.
    #[inline(always)]
    pub fn before(&self, place: usize) -> &Tour {
        &self.journal.saved[place]
    }

    /// Must precede any change to the tour.
    #[inline(always)]
    pub fn touch(&mut self, tour: usize) {
        let journal = &mut self.journal;
        if !std::mem::replace(&mut journal.is_touched[tour], true) {
            if journal.saved.len() == journal.touched.len() {
                journal.saved.push(Tour::default());
            }
            journal.saved[journal.touched.len()].copy_from::<R>(&self.tours[tour]);
            journal.touched.push(tour);
        }
    }

    /// The fleet, saved first so that a change to it can be undone.
    pub fn fleet_mut(&mut self) -> &mut Fleet {
        if !std::mem::replace(&mut self.journal.fleet_is_saved, true) {
            self.journal.fleet.copy_from(&self.fleet);
        }
        &mut self.fleet
    }

    fn count_route(&mut self, tour: usize, change: i32) {
        let (facts, problem, grant) = (self.tours[tour].facts, self.book.problem, self.grant);
        self.fleet_mut().count(problem, grant, facts.day, facts.truck, change);
    }

    #[inline(always)]
    fn assign(&mut self, job: u32, tour: u32) {
        self.journal.moved.push((job, std::mem::replace(&mut self.tour_of[job as usize], tour)));
    }

    /// Gives an absent job another try.
    pub fn revive(&mut self, job: u32) {
        if self.tour_of[job as usize] == ABSENT {
            self.assign(job, LOOSE);
            self.journal.revived.push(job);
            self.loose.push(job);
        }
    }

    /// Leaves out a job that was loose.
    pub fn drop_job(&mut self, job: u32) {
        self.assign(job, ABSENT);
        self.journal.dropped.push(job);
    }

    /// Makes jobs of one trip loose.
    #[inline]
    pub fn cut(&mut self, tour: usize, places: Range<usize>) {
        if places.is_empty() {
            return;
        }
        self.touch(tour);
        for place in places.clone() {
            let job = self.tours[tour].visits[place] / 2;
            self.assign(job, LOOSE);
            self.loose.push(job);
        }
        self.tours[tour].remove::<R>(self.book, places);
        if self.tours[tour].is_empty() {
            self.count_route(tour, -1);
        }
    }

    pub fn cut_job(&mut self, job: u32) {
        if let Some(tour) = self.tour_with(job) {
            let place = self.tours[tour].place_of(job);
            self.cut(tour, place..place + 1);
        }
    }

    #[inline]
    pub fn insert(&mut self, tour: usize, gap: usize, code: Code) {
        self.touch(tour);
        self.assign(code / 2, tour as u32);
        self.tours[tour].insert::<R>(self.book, gap, code);
    }

    /// The number of an empty tour.
    pub fn spare_tour(&mut self) -> usize {
        self.tours.iter().position(Tour::is_empty).unwrap_or_else(|| {
            self.tours.push(Tour::default());
            self.journal.is_touched.push(false);
            self.tours.len() - 1
        })
    }

    /// Changes a tour in any way. Jobs that it loses must be given to another tour.
    pub fn rewrite(&mut self, tour: usize, change: impl FnOnce(&mut Tour)) {
        self.touch(tour);
        let occupation = |tour: &Tour| (!tour.is_empty()).then_some((tour.facts.day, tour.facts.truck));
        let before = occupation(&self.tours[tour]);
        change(&mut self.tours[tour]);
        self.tours[tour].rebuild::<R>(self.book);
        let (after, problem, grant) = (occupation(&self.tours[tour]), self.book.problem, self.grant);
        for (slot, change) in [(before, -1), (after, 1)].into_iter().filter(|_| before != after) {
            if let Some((day, truck)) = slot {
                self.fleet_mut().count(problem, grant, day, truck, change);
            }
        }
        for place in 0..self.tours[tour].visits.len() {
            let job = self.tours[tour].visits[place] / 2;
            if self.tour_of.get(job as usize).is_some_and(|&owner| owner != tour as u32) {
                self.assign(job, tour as u32);
            }
        }
    }

    /// The days that a job may take, given those of its task's other visits.
    #[inline(always)]
    pub fn days_for(&self, job: u32) -> Days {
        let instance = self.book.instance;
        if !instance.jobs[job as usize].linked {
            return instance.jobs[job as usize].days;
        }
        let detail = &instance.details[job as usize];
        let others = detail.siblings.clone().filter(|&other| other != job).filter_map(|other| self.tour_with(other));
        let taken = others.fold(0, |days, tour| days | 1 << self.tours[tour].facts.day);
        let patterns = self.book.problem.tasks[detail.origin as usize].patterns.iter();
        patterns.filter(|&days| days & taken == taken).fold(0, |all, days| all | days) & !taken
    }

    /// The sites that tours of this day unload at.
    pub fn sites_used(&self, day: usize) -> u64 {
        let site_of = |tour: &Tour, end: usize| self.book.instance.detail(tour.visits[end]).origin;
        let tours = self.tours.iter().filter(|tour| tour.facts.day == day && self.book.has_sites);
        tours
            .flat_map(|tour| tour.trips.iter().map(move |trip| site_of(tour, trip.end)))
            .fold(0, |set, site| set | 1 << site)
    }

    /// Brings the cost of opened sites up to date.
    pub fn price_sites(&mut self) {
        if self.candidate_sites != 0 {
            let cost =
                (0..self.fleet.open.len()).map(|day| opening_cost(self.book.problem, self.sites_used(day))).sum();
            self.fleet_mut().site_cost = cost;
        }
    }

    pub fn open_sites(&self, day: usize) -> impl Iterator<Item = Code> + use<'a, R> {
        let instance = self.book.instance;
        members(self.fleet.open[day]).map(|site| instance.site_code(site))
    }

    /// Each touched tour as it was last kept, and as it is.
    #[inline(always)]
    pub fn changed_facts(&self) -> impl Iterator<Item = (&Facts, &Facts)> {
        let pairs = self.journal.saved.iter().zip(&self.journal.touched);
        pairs.map(|(saved, &tour)| (&saved.facts, &self.tours[tour].facts))
    }

    /// What the tentative changes add for trucks and sites, and how many more jobs they leave out.
    #[inline(always)]
    pub fn change_beside_tours(&self) -> (Cost, i64) {
        let journal = &self.journal;
        let cost = if journal.fleet_is_saved { self.fleet.cost() - journal.fleet.cost() } else { 0 };
        (cost, journal.dropped.len() as i64 - journal.revived.len() as i64)
    }

    /// What they add in all, and how many more jobs they leave out.
    #[inline]
    pub fn change(&self) -> (Standing, i64) {
        let (cost, absent) = self.change_beside_tours();
        let exchanged =
            |sum: Standing, (before, after): (&Facts, &Facts)| sum.exchanging(before.standing, after.standing);
        (self.changed_facts().fold(Standing { cost, ..Standing::default() }, exchanged), absent)
    }

    /// The plan's standing and its number of absent jobs, were the tentative changes kept.
    #[inline]
    pub fn prospect(&self) -> (Standing, usize) {
        let (change, absent) = self.change();
        (self.standing.exchanging(Standing::default(), change), self.absent.len().wrapping_add_signed(absent as isize))
    }

    pub fn keep(&mut self) {
        self.standing = self.prospect().0;
        let journal = &mut self.journal;
        let trips = |tour: &Tour| if tour.is_empty() { 0 } else { tour.trip_count::<R>() };
        for (&number, saved) in journal.touched.iter().zip(&journal.saved) {
            let tour = &mut self.tours[number];
            self.trips = self.trips + trips(tour) - trips(saved);
            let has_changed = std::mem::replace(&mut tour.facts.settled, Tour::UNTOUCHED) != Tour::UNTOUCHED;
            if has_changed {
                tour.facts.is_seated = tour.visits.len() >= LONG_TRIP * tour.trip_count::<R>();
                for (place, &code) in tour.visits.iter().enumerate().take_while(|_| tour.facts.is_seated) {
                    self.seats[code as usize / 2] = Seat { tour: number as u16, place: place as u16 };
                }
            }
        }
        if !(journal.revived.is_empty() && journal.dropped.is_empty()) {
            journal.dropped.iter().for_each(|&job| self.tour_of[job as usize] = LOOSE);
            self.absent.retain(|&job| self.tour_of[job as usize] == ABSENT);
            journal.dropped.iter().for_each(|&job| self.tour_of[job as usize] = ABSENT);
            self.absent.extend(&journal.dropped);
        }
        self.close_journal();
    }

    pub fn undo(&mut self) {
        let journal = &mut self.journal;
        for (&tour, saved) in journal.touched.iter().zip(&mut journal.saved) {
            std::mem::swap(&mut self.tours[tour], saved);
        }
        for &(job, tour) in journal.moved.iter().rev() {
            self.tour_of[job as usize] = tour;
        }
        if journal.fleet_is_saved {
            std::mem::swap(&mut self.fleet, &mut journal.fleet);
        }
        self.close_journal();
    }

    #[inline]
    fn close_journal(&mut self) {
        let journal = &mut self.journal;
        for tour in journal.touched.drain(..) {
            journal.is_touched[tour] = false;
        }
        journal.moved.clear();
        journal.revived.clear();
        journal.dropped.clear();
        journal.fleet_is_saved = false;
        self.loose.clear();
    }
}
