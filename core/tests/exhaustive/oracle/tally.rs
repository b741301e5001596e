//! The rules and costs that span routes: trucks, opened sites and what the sites take in.

use dustcart_core::model::{Cost, Problem, Time};

use super::driver::Driven;
use super::{Covers, Intake, members};

const MOST_TRUCK_TYPES: usize = 4;

/// Some routes of one day, or some whole days.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    cost: Cost,
    longest: Time,
    trucks: [u32; MOST_TRUCK_TYPES],
    /// Candidate sites in use and not yet paid for.
    opened: usize,
    intake: Intake,
}

impl Covers for Tally {
    fn covers(&self, other: &Self) -> bool {
        self.cost <= other.cost
            && self.longest <= other.longest
            && self.opened & !other.opened == 0
            && self.intake.iter().zip(other.intake).all(|(&own, other)| own <= other)
            && self.trucks.iter().zip(&other.trucks).all(|(own, others)| own <= others)
    }
}

/// What a plan is judged by. The derived order puts the optimum first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Figures {
    /// Required visits left out, each counted once more for each step of its priority.
    pub unserved: u32,
    pub cost: Cost,
    pub longest: Time,
    pub trucks: u32,
}

impl Covers for Figures {
    fn covers(&self, other: &Self) -> bool {
        self.cost <= other.cost && self.longest <= other.longest && self.trucks <= other.trucks
    }
}

impl Tally {
    /// One more route on the same day, if the limits allow it.
    pub fn with_route(mut self, problem: &Problem, truck: usize, route: Driven) -> Option<Self> {
        self.cost += route.cost;
        self.longest = self.longest.max(route.duration);
        self.trucks[truck] += 1;
        self.opened |= route.opened;
        self.intake = std::array::from_fn(|site| self.intake[site] + route.intake[site]);
        if problem.sites.iter().zip(self.intake).any(|(site, load)| site.daily_capacity.is_some_and(|most| load > most))
        {
            return None;
        }
        let limits = [
            (self.trucks[truck], problem.trucks[truck].count),
            (self.trucks.iter().sum(), problem.max_routes),
            (self.opened.count_ones(), problem.max_open_sites),
        ];
        limits.iter().all(|&(used, limit)| limit.is_none_or(|limit| used <= limit)).then_some(self)
    }

    /// One more day, which pays for its sites and shares its trucks with the others.
    pub fn with_day(self, problem: &Problem, day: Self) -> Self {
        let sites: Cost = members(day.opened).filter_map(|site| problem.sites[site].opening_cost).sum();
        Self {
            cost: self.cost + day.cost + sites,
            longest: self.longest.max(day.longest),
            trucks: std::array::from_fn(|truck| self.trucks[truck].max(day.trucks[truck])),
            ..Self::default()
        }
    }

    pub fn figures(self, problem: &Problem, (unserved, declined): (u32, Cost)) -> Figures {
        let fleet: Cost =
            problem.trucks.iter().zip(self.trucks).map(|(kind, used)| kind.fixed_cost * Cost::from(used)).sum();
        Figures {
            unserved,
            cost: self.cost + fleet + declined,
            longest: self.longest,
            trucks: self.trucks.iter().sum(),
        }
    }
}
