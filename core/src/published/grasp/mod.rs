//! GRASP with a variable neighbourhood descent, for cost alone or with the longest route.

mod construction;
mod descent;
mod neighbourhoods;

use construction::{Construction, Rule};
use descent::Descent;

use super::{Bench, Working};
use crate::campaign::{Method, Parameters};
use crate::search::rulebook::AllRules;

/// From this many tasks on, the thesis's city-size candidate list applies.
const CITY_SIZE: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Cost,
    Longest,
}

/// Whether one objective is followed to the end, or the two take turns at each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mix {
    Pure,
    Combined,
}

pub(super) fn run(bench: &mut Bench, method: Method, parameters: &Parameters) {
    let mixes = match method {
        Method::GraspPurePure => Some((Mix::Pure, Mix::Pure)),
        Method::GraspCombPure => Some((Mix::Combined, Mix::Pure)),
        Method::GraspPureComb => Some((Mix::Pure, Mix::Combined)),
        Method::GraspCombComb => Some((Mix::Combined, Mix::Combined)),
        _ => None,
    };
    let jobs = bench.book.instance.jobs.len();
    let alpha = parameters.alpha.unwrap_or(if jobs >= CITY_SIZE { 0.01 } else { 0.0 });
    let mut fleet = FleetSize::new(bench);
    let (mut turn, mut completed) = (0, false);
    while bench.goes_on() || !completed && fleet.can_grow() && !bench.pace.watch.is_interrupted() {
        let goals = match mixes {
            None => [Goal::Cost; 2],
            Some((Mix::Pure, _)) => [[Goal::Cost, Goal::Longest][turn % 2]; 2],
            Some((Mix::Combined, _)) => [Goal::Cost, Goal::Longest],
        };
        turn += 1;
        let (seeding, routes) = (bench.random.bits(), fleet.draw(bench));
        let built = [Rule::Cheapest, Rule::Regret].map(|rule| {
            let mut search = bench.blank_from(seeding);
            Construction::new(&mut search, alpha)
                .build(routes, rule, goals, || turn > 1 && bench.pace.watch.is_interrupted());
            search.offer_to(&mut bench.archive);
            search
        });
        bench.iterations += 2 * jobs as u64;
        let rank = |search: &Working| match goals {
            [Goal::Longest, _] => (search.state.absent.len(), search.longest().1),
            _ => search.state.rank(),
        };
        let Some(mut search) = built.into_iter().min_by_key(rank) else { return };
        fleet.learn(routes, &search);
        // The thesis discards a start that serves too little. With no truck to add, it is all there is.
        if search.state.absent.is_empty() || !completed && !fleet.can_grow() {
            Descent::new(&mut search, parameters.chain.unwrap_or(3) as usize)
                .run(bench, mixes.map(|(_, descent)| descent));
            completed |= search.state.absent.is_empty();
        }
    }
}

impl Working<'_> {
    /// The longest tour and its duration.
    fn longest(&self) -> (usize, i64) {
        let durations = self.state.tours.iter().map(|tour| tour.facts.duration).enumerate();
        durations.max_by_key(|&(_, duration)| duration).unwrap_or((0, 0))
    }
}

/// The thesis is told its number of routes. Here it is the least for which constructions succeed.
struct FleetSize {
    least: usize,
    enough: usize,
    failures: usize,
    fewest_left: usize,
    stalls: usize,
    is_exhausted: bool,
}

impl FleetSize {
    fn new(bench: &Bench) -> Self {
        let (book, jobs) = (bench.book, &bench.book.instance.jobs);
        let most = |limit: fn(&crate::search::rulebook::Truck) -> i64| {
            book.trucks.iter().map(limit).max().unwrap_or(1).max(1) as u64
        };
        let by_load = (jobs.iter().map(|job| job.load).sum::<i64>() as u64).div_ceil(most(|truck| truck.capacity));
        let by_time = (jobs.iter().map(|job| job.least_time as u64).sum::<u64>()).div_ceil(most(|truck| truck.shift));
        let least = by_time.max(if book.has_sites { 1 } else { by_load }).max(1) as usize;
        Self { least, enough: least, failures: 0, fewest_left: usize::MAX, stalls: 0, is_exhausted: false }
    }

    fn can_grow(&self) -> bool {
        !self.is_exhausted
    }

    /// One route more or less is tried now and then, since either may be cheaper.
    fn draw(&self, bench: &mut Bench) -> usize {
        let is_small = bench.book.instance.jobs.len() < CITY_SIZE;
        match bench.random.below(5) {
            0 if is_small => (self.enough - 1).max(self.least),
            1 if is_small => self.enough + 1,
            _ => self.enough,
        }
    }

    fn learn(&mut self, routes: usize, search: &Working) {
        let (jobs, left) = (search.state.tour_of.len(), search.state.absent.len());
        if left == 0 {
            if routes <= self.enough {
                (self.enough, self.failures) = (routes, 0);
            }
        } else if routes == self.enough {
            self.failures += 1;
            let lacking = routes * left / (jobs - left).max(1);
            if lacking > 0 || self.failures * jobs > 2_000 {
                let seeded = search.state.tours.iter().filter(|tour| tour.trip_count::<AllRules>() > 0).count();
                // More routes cannot place a job that fits none.
                self.stalls = if left < self.fewest_left { 0 } else { self.stalls + 1 };
                self.fewest_left = self.fewest_left.min(left);
                self.is_exhausted = seeded < routes || routes >= jobs || self.stalls >= 4;
                (self.enough, self.failures) = (if self.is_exhausted { routes } else { routes + lacking.max(1) }, 0);
            }
        }
    }
}
