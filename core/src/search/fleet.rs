//! The trucks and sites that a working plan uses, against what its unit was granted.

use crate::bits::members;
use crate::model::{Cost, Problem};
use crate::unit::Grant;

#[derive(Clone, Debug, Default)]
pub(crate) struct Fleet {
    types: usize,
    /// Routes by day, then truck type.
    used: Vec<u32>,
    /// For each day, the sites that trips may end at.
    pub open: Vec<u64>,
    pub truck_cost: Cost,
    pub site_cost: Cost,
}

impl Fleet {
    pub fn new(problem: &Problem, grant: &Grant) -> Self {
        let types = problem.trucks.len();
        let mut fleet =
            Self { types, used: vec![0; types * problem.days as usize], open: grant.sites.clone(), ..Self::default() };
        fleet.truck_cost = fleet.price(problem, grant);
        fleet
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.used.clone_from(&other.used);
        self.open.clone_from(&other.open);
        (self.types, self.truck_cost, self.site_cost) = (other.types, other.truck_cost, other.site_cost);
    }

    #[inline]
    pub fn cost(&self) -> Cost {
        self.truck_cost + self.site_cost
    }

    #[inline]
    pub fn has_truck(&self, grant: &Grant, day: usize, truck: usize) -> bool {
        self.used[day * self.types + truck] < grant.trucks[day][truck]
    }

    #[inline]
    pub fn has_route(&self, grant: &Grant, day: usize) -> bool {
        self.used[day * self.types..][..self.types].iter().sum::<u32>() < grant.routes[day]
    }

    fn at_work(&self, grant: &Grant, day: usize, truck: usize) -> u32 {
        self.used[day * self.types + truck] + grant.elsewhere[day][truck]
    }

    fn busiest(&self, grant: &Grant, truck: usize) -> u32 {
        (0..self.open.len()).map(|day| self.at_work(grant, day, truck)).max().unwrap_or(0)
    }

    pub fn trucks(&self, grant: &Grant) -> u32 {
        (0..self.types).map(|truck| self.busiest(grant, truck)).sum()
    }

    fn price(&self, problem: &Problem, grant: &Grant) -> Cost {
        let paid = problem.trucks.iter().enumerate().filter(|(_, truck)| truck.fixed_cost > 0);
        paid.map(|(index, truck)| truck.fixed_cost * Cost::from(self.busiest(grant, index))).sum()
    }

    /// What one more route would add: nothing if a truck paid for another day stands idle.
    #[inline]
    pub fn cost_to_add(&self, problem: &Problem, grant: &Grant, day: usize, truck: usize) -> Cost {
        let fixed = problem.trucks[truck].fixed_cost;
        if fixed > 0 && self.at_work(grant, day, truck) == self.busiest(grant, truck) { fixed } else { 0 }
    }

    /// `change` is 1 for a route that starts to exist and -1 for one that ends.
    pub fn count(&mut self, problem: &Problem, grant: &Grant, day: usize, truck: usize, change: i32) {
        let used = &mut self.used[day * self.types + truck];
        *used = used.wrapping_add_signed(change);
        self.truck_cost = self.price(problem, grant);
    }
}

/// The sites that cost something to open.
pub(crate) fn candidate_sites(problem: &Problem) -> u64 {
    (problem.sites.iter().enumerate())
        .fold(0, |set, (index, site)| set | u64::from(site.opening_cost.is_some()) << index)
}

pub(crate) fn opening_cost(problem: &Problem, sites: u64) -> Cost {
    members(sites).filter_map(|site| problem.sites[site].opening_cost).sum()
}
