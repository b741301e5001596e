//! Randomised greedy starts, and the descent that follows them.

use super::Search;
use super::penalty::Penalties;
use super::placement::{Place, Placement};
use super::rulebook::Rules;
use super::state::ABSENT;

/// A trip counts as full once this many jobs in a row have found no room.
const MISSES: usize = 30;
/// Jobs ranked for a trip at a time.
const BATCH: usize = 256;

/// What one start draws at random.
struct Style {
    /// How strongly a trip prefers jobs far from the depot to jobs near its seed.
    outward: f64,

    spare: f64,
    trucks: u32,
}

impl<R: Rules> Search<'_, R> {
    /// Places absent jobs without breaking a rule: seeds a trip with a far job, grows it with the
    /// nearest, and so on inwards. A shift takes another trip if `spare` of a usual one is left.
    pub(crate) fn construct(&mut self, spare: f64) {
        let instance = self.state.book.instance;
        let penalties = std::mem::replace(&mut self.penalties, Penalties::FORBIDDING);
        let style = Style { outward: 0.9 * self.random.unit(), spare, trucks: self.random.bits() as u32 };
        let mut seeds: Vec<(i64, u32)> = (self.state.absent.iter())
            .map(|&job| {
                ((f64::from(instance.jobs[job as usize].remoteness) * (1.0 + 0.2 * self.random.unit())) as i64, job)
            })
            .collect();
        seeds.sort_unstable();
        while let Some((_, seed)) = seeds.pop() {
            if self.state.tour_of[seed as usize] == ABSENT
                && let Some(tour) = self.plant(seed, &style)
            {
                self.grow(seed, tour, &style);
            }
        }
        for tour in 0..self.state.tours.len() {
            self.state.touch(tour);
        }
        self.polish();
        self.state.keep();
        self.penalties = penalties;
    }

    /// Returns the seed's tour if it began a trip.
    fn plant(&mut self, seed: u32, style: &Style) -> Option<usize> {
        let (book, applicant) = (self.state.book, self.applicant(seed));
        let mut best = Placement::none_below(self.tariff.absence);
        let tours = 0..self.state.tours.len();
        for tour in super::recreate::tours_in(self.tours_near(seed), tours.end) {
            applicant.try_gaps::<R>(&mut self.state.tours[tour], tour, &mut best);
        }
        for tour in tours.clone().filter(|_| book.has_sites) {
            let (facts, trips) = (self.state.tours[tour].facts, self.state.tours[tour].trips.len());
            if (book.trucks[facts.truck].shift - facts.duration) as f64 * trips as f64
                >= style.spare * facts.duration as f64
            {
                self.try_new_trip(&applicant, tour, &mut best);
            }
        }
        self.try_new_route(&applicant, style.trucks, &mut best);
        if best.place == Place::Nowhere {
            self.try_new_route(&applicant, u32::MAX, &mut best);
        }
        for tour in tours.filter(|_| best.place == Place::Nowhere).collect::<Vec<_>>() {
            applicant.try_gaps::<R>(&mut self.state.tours[tour], tour, &mut best);
            if book.has_sites {
                self.try_new_trip(&applicant, tour, &mut best);
            }
        }
        let began = self.place_if_feasible(seed, best.place) && !matches!(best.place, Place::Gap { .. });
        self.state.tour_with(seed).filter(|_| began)
    }

    fn grow(&mut self, seed: u32, tour: usize, style: &Style) {
        let instance = self.state.book.instance;
        let (probe, day) = (instance.probe(2 * seed), self.state.tours[tour].facts.day);
        let key = |job: u32| {
            let way = instance.way(2 * job);
            let apart = f64::from(probe.from[usize::from(way.entry)] + probe.to[usize::from(way.exit)]);
            ((apart - style.outward * f64::from(instance.jobs[job as usize].remoteness)) as i64) << 16 | i64::from(job)
        };
        let waiting = self.state.absent.iter().filter(|&&job| self.state.tour_of[job as usize] == ABSENT);
        let mut keys: Vec<i64> =
            waiting.filter(|&&job| self.state.days_for(job) >> day & 1 == 1).map(|&job| key(job)).collect();
        let mut misses = 0;
        for first in (0..keys.len()).step_by(BATCH) {
            let (rest, count) = (&mut keys[first..], BATCH);
            let count = count.min(rest.len());
            rest.select_nth_unstable(count - 1);
            rest[..count].sort_unstable();
            for job in rest[..count].iter().map(|&key| u32::from(key as u16)) {
                let (applicant, mut best) = (self.applicant(job), Placement::none_below(self.tariff.absence));
                applicant.try_gaps::<R>(&mut self.state.tours[tour], tour, &mut best);
                misses += usize::from(applicant.days >> day & 1 == 1 && !self.place_if_feasible(job, best.place));
                if misses >= MISSES {
                    return;
                }
            }
        }
    }

    /// Estimates can be a little off, so the result is checked.
    pub(crate) fn place_if_feasible(&mut self, job: u32, place: Place) -> bool {
        if place == Place::Nowhere {
            return false;
        }
        self.state.revive(job);
        self.state.loose.clear();
        self.put(job, place);
        let change = self.state.change().0;
        let feasible = change.overload <= 0 && change.overtime <= 0;
        if feasible {
            self.state
                .tour_with(job)
                .into_iter()
                .for_each(|tour| self.state.tours[tour].appraise::<R>(self.state.book));
            self.state.keep();
        } else {
            self.state.undo();
        }
        feasible
    }

    /// Moves single jobs and relinks tours until a sweep gains little. Returns the moves tried.
    pub(crate) fn descend(&mut self, interrupted: impl Fn() -> bool) -> u64 {
        let penalties = std::mem::replace(&mut self.penalties, Penalties::FORBIDDING);
        let mut tried = 0;
        while !interrupted() {
            let before = self.state.standing.cost;
            for job in 0..self.state.tour_of.len() as u32 {
                self.state.cut_job(job);
                self.conclude(0.0);
                if self.relink(job) {
                    self.conclude(0.0);
                }
                tried += 1;
            }
            if (before - self.state.standing.cost) * 200 <= before {
                break;
            }
        }
        self.penalties = penalties;
        tried
    }
}
