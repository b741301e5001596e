//! The annealing loop.

use super::Search;
use super::penalty::Steering;
use super::rulebook::Rules;
use super::snapshot::{Keeper, Snapshot};
use crate::front::{Archive, Score};
use crate::unit::Pace;

/// Iterations between two looks at the clock and the thermometer.
const STRIDE: u64 = 32;
/// The share of a tiny search's iterations that accept almost anything.
const LEAP: f64 = 0.02;

pub(crate) struct Annealed {
    pub iterations: u64,
    /// The last feasible plan, from which the annealing goes on in the next round.
    pub last: Keeper,
    pub best: Keeper,
}

impl<R: Rules> Search<'_, R> {
    /// Cools geometrically from `heat.0` to `heat.1` times the instance's scale. Every legal plan
    /// that the search prices is offered to `front`.
    pub(crate) fn anneal(
        &mut self,
        heat: (f64, f64),
        pace: &Pace,
        mut front: Option<&mut Archive<Snapshot>>,
    ) -> Annealed {
        let mut steering = Steering::new(self.state.book);
        let mut annealed = Annealed { iterations: 0, last: Keeper::default(), best: Keeper::default() };
        annealed.last.note(0..self.state.tours.len());
        annealed.best.note(0..self.state.tours.len());
        self.record(&mut annealed);
        while let Some(progress) = pace.progress(annealed.iterations).filter(|_| !self.state.tour_of.is_empty()) {
            let temperature = self.scale * heat.0 * libm::pow(heat.1 / heat.0, progress);
            // A tiny search is over before any steering could settle.
            if self.is_tiny {
                self.penalties = steering.any(&mut self.random);
            }
            for _ in 0..STRIDE.min(pace.iterations_left(annealed.iterations)) {
                annealed.iterations += 1;
                self.disturb();
                let threshold = self.threshold(temperature);
                let is_complete = self.complete(threshold);
                if let Some(front) = front.as_mut().filter(|_| is_complete) {
                    self.offer_to(front);
                }
                if is_complete && (self.change() <= threshold || self.beats(&annealed.best)) {
                    annealed.last.note(self.state.touched().iter().copied());
                    annealed.best.note(self.state.touched().iter().copied());
                    self.state.keep();
                    self.record(&mut annealed);
                } else {
                    self.state.undo();
                }
                steering.observe(self.state.standing, &mut self.penalties);
            }
        }
        annealed
    }

    /// The most that the next change may add.
    #[inline]
    fn threshold(&mut self, temperature: f64) -> f64 {
        // Trucks, sites and windows can cost far more than any drive, so a tiny search leaps at times.
        if self.is_tiny && self.random.chance(LEAP) {
            return self.absence * self.random.between_scales(0.002, 2.0);
        }
        temperature * self.random.exponential()
    }

    /// A new best is taken even from a plan that looks cheaper by breaking a rule.
    fn beats(&self, best: &Keeper) -> bool {
        let (standing, absent) = self.state.prospect();
        standing.is_feasible() && best.rank.is_none_or(|best| (absent, standing.cost) < best)
    }

    /// Makes some jobs loose, now and then after a change of another kind.
    pub(super) fn disturb(&mut self) {
        let (book, seed) = (self.state.book, self.pick_seed());
        let mut opens_route = false;
        if let Some(tour) = self.state.tour_with(seed) {
            let has_sites = R::TRIPS && book.has_sites;
            let is_tiny = self.is_tiny;
            let mut draw = self.random.unit() * if is_tiny { 0.5 } else { 1.0 };
            let mut drawn = |applies: bool, chance: f64| {
                draw -= if applies { chance } else { 0.0 };
                draw < 0.0
            };
            if drawn(true, 0.15) {
                self.relink(seed);
            } else if drawn(true, 0.005) {
                opens_route = true;
            } else if drawn(true, 0.005) {
                self.dissolve_trip(tour);
            } else if drawn(book.trucks.len() > 1, 0.1) {
                self.change_truck(tour);
            } else if drawn(has_sites, 0.01) {
                self.exchange_trips(tour);
            } else if drawn(has_sites && self.is_reversible || is_tiny, 0.01) {
                self.turn_trip(tour);
            } else if drawn(has_sites && (book.has_clock || is_tiny), 0.01) {
                self.change_site(tour);
            } else if drawn(has_sites && (book.has_clock || is_tiny), 0.02) {
                self.split_trip(tour, seed);
            } else if drawn(book.problem.days > 1, 0.01) {
                self.change_day(tour);
            } else if drawn(self.state.candidate_sites != 0, 0.01) {
                self.change_open_sites(self.state.tours[tour].facts.day);
            }
            if is_tiny && !self.state.touched().is_empty() && self.random.chance(0.3) {
                return;
            }
        }
        self.ruin(seed);
        if opens_route {
            self.open_route();
        }
        while self.is_tiny && self.random.chance(0.3) {
            self.scatter();
        }
    }

    #[inline]
    fn record(&self, annealed: &mut Annealed) {
        if self.state.standing.is_feasible() {
            annealed.last.copy(&self.state);
            if annealed.best.rank.is_none_or(|best| self.state.rank() < best) {
                annealed.best.copy(&self.state);
            }
        }
    }

    /// Offers the plan with its tentative changes. One that misses only the unit's aim is still legal.
    pub(crate) fn offer_to(&self, front: &mut Archive<Snapshot>) {
        let (state, book) = (&self.state, self.state.book);
        let facts = || state.tours.iter().map(|tour| &tour.facts);
        let (standing, absent) = state.prospect();
        if standing.overload > 0
            || facts().any(|facts| facts.warp > 0 || facts.duration > book.trucks[facts.truck].legal_shift)
        {
            return;
        }
        let risk: f64 = facts().map(|facts| facts.risk).sum();
        let score = Score {
            unserved: absent as u32,
            cost: standing.cost - book.risk_price.map_or(0, |price| (price * risk) as i64),
            longest: facts().map(|facts| facts.duration).max().unwrap_or(0),
            trucks: state.fleet.trucks(state.grant),
            risk: Score::risk_of(risk),
        };
        if front.gains_from(&score) {
            front.offer(score, state.snapshot());
        }
    }
}
