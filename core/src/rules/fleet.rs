//! How many trucks there are, and what they cost. The search never breaks this rule, since it counts the
//! routes of a working plan against its unit's share.

use serde::{Deserialize, Serialize};

use super::{Breach, Family, Kind, Usage};
use crate::model::validate::{Checked, quantity, within};
use crate::model::{Cost, Load, Problem, Route, TruckType, limits};

static TOO_MANY_TRUCKS: Kind = Kind {
    describe: |problem, Breach { subject, amount, limit, .. }| {
        let (routes, are) =
            (if *amount == 1 { "route uses" } else { "routes use" }, if *limit == 1 { "is" } else { "are" });
        format!("{amount} {routes} {:?} trucks, of which there {are} {limit}", problem.trucks[*subject].name)
    },
    alone: None,
};

static TOO_MANY_ROUTES: Kind = Kind {
    describe: |_, Breach { amount, limit, .. }| format!("{amount} routes are driven, over the limit of {limit}"),
    alone: None,
};

pub(super) struct Fleets;

impl Family for Fleets {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_truck(|truck| {
            quantity("its fixed cost", Some(truck.fixed_cost))?;
            within("its cost for distance", truck.distance_cost, limits::RATE)
        })
    }

    fn check_usage(&self, problem: &Problem, usage: &Usage, breaches: &mut Vec<Breach>) {
        for (day, by_type) in usage.trucks.iter().enumerate() {
            let of_type = |(truck, &used): (usize, &u32)| {
                TOO_MANY_TRUCKS.exceeded(truck, used.into(), problem.trucks[truck].count.map(i64::from))
            };
            let in_all =
                TOO_MANY_ROUTES.exceeded(0, by_type.iter().sum::<u32>().into(), problem.max_routes.map(i64::from));
            let found = by_type.iter().enumerate().filter_map(of_type).chain(in_all);
            breaches.extend(found.map(|breach| Breach { day: Some(day), ..breach }));
        }
    }
}

/// The trucks needed for the period, which is each type's busiest day added up, and their cost.
pub(crate) fn needed(problem: &Problem, usage: &Usage) -> (u32, Cost) {
    problem.trucks.iter().enumerate().fold((0, 0), |(trucks, cost), (index, truck)| {
        let busiest = usage.trucks.iter().map(|by_type| by_type[index]).max().unwrap_or(0);
        (trucks + busiest, cost + truck.fixed_cost * Cost::from(busiest))
    })
}

/// A unit's share of what is limited, so that any outcomes of one round fit together.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FleetShare {
    /// Routes that it may drive, by day and then truck type.
    pub trucks: Vec<Vec<u32>>,
    /// Routes that other units drive, which may pay for the same trucks.
    pub elsewhere: Vec<Vec<u32>>,
    /// Routes that it may drive each day.
    pub routes: Vec<u32>,
    /// Sites that it may choose from each day.
    pub sites: Vec<u64>,
    /// What it may tip, by day and then site; empty if no site has a daily capacity.
    pub intake: Vec<Vec<Load>>,
    /// For each of its routes, the earlier one that it carries on; empty unless the earlier plan binds.
    pub carries_on: Vec<Option<usize>>,
    /// How many more containers it may move, or must move back if negative.
    pub moves: Option<i64>,
}

impl FleetShare {
    /// For a search whose truck types are these stints: each once, on its day.
    pub fn of_stints(&self, stints: &[Route]) -> Self {
        let days = 0..self.routes.len() as u32;
        Self {
            trucks: days.clone().map(|day| stints.iter().map(|stint| u32::from(stint.day == day)).collect()).collect(),
            elsewhere: days.clone().map(|_| vec![0; stints.len()]).collect(),
            routes: days.map(|_| u32::MAX).collect(),
            ..self.clone()
        }
    }

    /// `change` is 1 to give it this route's truck and -1 to take that away.
    pub fn count(&mut self, &Route { day, truck, .. }: &Route, change: i32) {
        for count in [&mut self.trucks[day as usize][truck as usize], &mut self.routes[day as usize]] {
            *count = count.saturating_add_signed(change);
        }
    }
}

/// The trucks that a working plan uses.
pub(crate) struct Fleet<'a> {
    types: &'a [TruckType],
    pub share: &'a FleetShare,
    /// Routes by day, then truck type.
    used: Vec<Vec<u32>>,
    routes: Vec<u32>,
    /// Of the trucks that all units need together.
    pub cost: Cost,
}

impl<'a> Fleet<'a> {
    pub fn new(types: &'a [TruckType], share: &'a FleetShare) -> Self {
        let routes = vec![0; share.routes.len()];
        let mut fleet = Self { types, share, used: vec![vec![0; types.len()]; routes.len()], routes, cost: 0 };
        fleet.cost = (0..types.len()).map(|truck| fleet.cost_of(truck)).sum();
        fleet
    }

    /// Whether a route could change to this type of truck.
    #[inline]
    pub fn has_truck(&self, day: usize, truck: usize) -> bool {
        self.used[day][truck] < self.share.trucks[day][truck]
    }

    #[inline]
    pub fn allows_route(&self, day: usize, truck: usize) -> bool {
        self.has_truck(day, truck) && self.routes[day] < self.share.routes[day]
    }

    fn at_work(&self, day: usize, truck: usize) -> u32 {
        self.used[day][truck] + self.share.elsewhere[day][truck]
    }

    fn busiest(&self, truck: usize) -> u32 {
        (0..self.used.len()).map(|day| self.at_work(day, truck)).max().unwrap_or(0)
    }

    fn cost_of(&self, truck: usize) -> Cost {
        self.types[truck].fixed_cost * Cost::from(self.busiest(truck))
    }

    pub fn trucks(&self) -> u32 {
        (0..self.types.len()).map(|truck| self.busiest(truck)).sum()
    }

    /// What one more route would add: nothing if a truck paid for another day stands idle.
    #[inline]
    pub fn cost_to_add(&self, day: usize, truck: usize) -> Cost {
        let fixed = self.types[truck].fixed_cost;
        if fixed > 0 && self.at_work(day, truck) == self.busiest(truck) { fixed } else { 0 }
    }

    /// `change` is 1 for a route that starts to exist and -1 for one that ends.
    pub fn count(&mut self, day: usize, truck: usize, change: i32) {
        self.cost -= self.cost_of(truck);
        self.used[day][truck] = self.used[day][truck].wrapping_add_signed(change);
        self.routes[day] = self.routes[day].wrapping_add_signed(change);
        self.cost += self.cost_of(truck);
    }
}
