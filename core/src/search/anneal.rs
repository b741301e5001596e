//! The annealing loop.

use super::Search;
use super::rulebook::Rules;
use super::snapshot::{Keeper, Snapshot};
use super::steering::Steering;
use super::toil::{self, Toil};
use crate::front::{Archive, Score};
use crate::unit::{Pace, pause};

/// Iterations between two looks at the clock and the thermometer.
const STRIDE: u64 = 32;
/// The share of a tiny search's iterations that accept almost anything.
const LEAP: f64 = 0.02;
/// The share of iterations that begin by trying a reversal or an exchange of tails.
const RELINKING: f64 = 0.35;

pub(crate) struct Annealed {
    pub iterations: u64,
    /// The last feasible plan, from which the annealing goes on in the next round.
    pub last: Keeper,
    pub best: Keeper,
}

impl<R: Rules> Search<'_, R> {
    /// Cools geometrically from `heat.0` to `heat.1` times the instance's scale. Every legal plan
    /// that the search prices is offered to `front`. `is_settled` if the prices come from an earlier round.
    pub(crate) async fn anneal(
        &mut self,
        heat: (f64, f64),
        is_settled: bool,
        pace: &Pace<'_>,
        mut front: Option<&mut Archive<Snapshot>>,
    ) -> Annealed {
        let mut steering = Steering::new(self.tariff, is_settled);
        let mut annealed = Annealed { iterations: 0, last: Keeper::of(&self.state), best: Keeper::of(&self.state) };
        let mut touched: Vec<usize> = Vec::new();
        while let Some(progress) =
            pace.progress_after(annealed.iterations, self.toil).filter(|_| !self.state.tour_of.is_empty())
        {
            let heat = heat.0 * libm::pow(heat.1 / heat.0, progress);
            // A tiny search is over before any steering could settle.
            if self.is_tiny {
                self.penalties = self.tariff.any(&mut self.random);
            } else {
                steering.steer(&self.state, &mut self.penalties, heat, annealed.iterations, progress);
            }
            for _ in 0..STRIDE.min(pace.iterations_left(annealed.iterations)) {
                self.iterate(heat, &mut annealed, &mut touched, front.as_deref_mut());
                touched.iter().for_each(|&tour| steering.mark_up(&mut self.state.tours[tour].facts));
            }
            pause().await;
        }
        annealed
    }

    /// Tries one change, and leaves the tours that it reached in `touched`.
    fn iterate(
        &mut self,
        heat: f64,
        annealed: &mut Annealed,
        touched: &mut Vec<usize>,
        front: Option<&mut Archive<Snapshot>>,
    ) {
        let Annealed { iterations, last, best } = annealed;
        self.disturb();
        let threshold = self.threshold(self.scale * heat);
        let is_complete = self.complete(threshold);
        if let Some(front) = front.filter(|_| is_complete) {
            self.offer_to(front);
        }
        touched.clear();
        touched.extend(self.state.touched());
        *iterations += 1;
        self.toil += toil::ITERATION + toil::TOUR * touched.len() as Toil;
        if is_complete && (self.change() <= threshold || self.beats(best)) {
            self.state.keep();
            last.note(touched.iter().copied());
            best.note(touched.iter().copied());
            last.copy_if_legal(&self.state);
            if best.rank.is_none_or(|best| self.state.rank() < best) {
                best.copy_if_legal(&self.state);
            }
        } else {
            self.state.undo();
        }
    }

    /// The most that the next change may add.
    #[inline]
    fn threshold(&mut self, temperature: f64) -> f64 {
        // Trucks, sites and windows can cost far more than any drive, so a tiny search leaps at times.
        if self.is_tiny && self.random.chance(LEAP) {
            return self.tariff.absence * self.random.between_scales(0.002, 2.0);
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
            if drawn(true, if is_tiny { 0.15 } else { RELINKING }) {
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
