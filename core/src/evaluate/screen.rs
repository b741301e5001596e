//! Finds, before any search, which trucks could serve each task on a route of its own.

use super::Obstacle;
use crate::model::{Approach, Port, Problem, ProblemError, Task, Time, TruckType, Window, limits};
use crate::travel::{Heading, Leg, Table, Threads, Travel};
use crate::uncertainty::Protection;

#[derive(Debug)]
pub(crate) struct Screening {
    /// For each task and approach, the truck types that can use it.
    pub trucks: Vec<[u32; 2]>,
    pub obstacles: Vec<Option<Obstacle>>,
    /// Sites that trucks can reach and leave.
    pub sites: u64,
    /// The longest of the quickest routes that serve one task alone: about the shortest possible day.
    pub longest_lone_route: Time,
    /// Rows are the depots, then the sites; columns are those again, then two for each task.
    outward: Table,
    inward: Table,
}

/// Keeping every leg to and from the depot this short keeps all other legs within a matrix entry.
fn near(leg: Option<Leg>) -> Option<Leg> {
    leg.filter(|leg| leg.distance.max(leg.time) <= limits::LEG)
}

impl Screening {
    pub fn new(problem: &Problem, travel: &Travel, protection: Option<&Protection>) -> Result<Self, ProblemError> {
        let depots = problem.trucks.iter().map(|truck| truck.depot);
        let yards: Vec<Port> = depots.chain(problem.sites.iter().map(|site| site.port)).collect();
        let table = |end: fn(&Approach) -> Port, heading: Heading| {
            let ends = problem
                .tasks
                .iter()
                .flat_map(|task| [0, task.approaches.len() - 1].map(|way| end(&task.approaches[way])));
            let columns: Vec<Port> = yards.iter().copied().chain(ends).collect();
            travel.table(problem, &yards, &columns, heading, Threads::All)
        };
        let (outward, inward) = (table(|way| way.entry, Heading::FromRows), table(|way| way.exit, Heading::ToRows));
        let mut screening =
            Self { trucks: Vec::new(), obstacles: Vec::new(), sites: 0, longest_lone_route: 0, outward, inward };
        if let Some(apart) = (0..problem.trucks.len()).find(|&truck| !screening.is_connected(truck)) {
            let (name, first) = (&problem.trucks[apart].name, &problem.trucks[0].name);
            return Err(ProblemError(format!(
                "the depots of {name:?} and {first:?} trucks are not connected; move one, or plan them apart"
            )));
        }
        for site in 0..problem.sites.len() {
            let may_open = problem.sites[site].opening_cost.is_none() || problem.max_open_sites != Some(0);
            screening.sites |= u64::from(may_open && screening.is_connected(problem.trucks.len() + site)) << site;
        }
        for task in 0..problem.tasks.len() {
            screening.screen(problem, task, protection);
        }
        Ok(screening)
    }

    fn is_connected(&self, column: usize) -> bool {
        near(self.outward.leg(0, column)).and(near(self.inward.leg(0, column))).is_some()
    }

    fn column(problem: &Problem, task: usize, approach: usize) -> usize {
        problem.trucks.len() + problem.sites.len() + 2 * task + approach
    }

    /// From the task's exit to the site, without unloading.
    pub fn to_site(&self, problem: &Problem, task: usize, site: usize) -> Option<Leg> {
        self.inward.leg(problem.trucks.len() + site, Self::column(problem, task, 0))
    }

    fn screen(&mut self, problem: &Problem, index: usize, protection: Option<&Protection>) {
        let task = &problem.tasks[index];
        let load = task.load + protection.map_or(0, |protection| protection.reserve_for([task].into_iter()));
        let (mut trucks, mut nearest_miss, mut quickest) = ([0; 2], Obstacle::NoTruck, None::<Time>);
        for (kind, truck) in problem.trucks.iter().enumerate().filter(|(_, truck)| truck.count != Some(0)) {
            for (way, approach) in task.approaches.iter().enumerate().filter(|(_, approach)| approach.suits(kind)) {
                let column = Self::column(problem, index, way);
                let alone =
                    fits(task, load, truck).and_then(|()| self.drive_alone(problem, kind, task, approach, column));
                match alone {
                    Ok(duration) => {
                        trucks[way] |= 1 << kind;
                        quickest = Some(quickest.map_or(duration, |other| other.min(duration)));
                    }
                    Err(obstacle) => nearest_miss = nearest_miss.nearer(obstacle),
                }
            }
        }
        self.trucks.push(trucks);
        self.longest_lone_route = self.longest_lone_route.max(quickest.unwrap_or(0));
        self.obstacles.push(quickest.is_none().then_some(nearest_miss));
    }

    /// The duration of the quickest route that serves the task alone and keeps its hours.
    fn drive_alone(
        &self,
        problem: &Problem,
        kind: usize,
        task: &Task,
        approach: &Approach,
        column: usize,
    ) -> Result<Time, Obstacle> {
        let truck = &problem.trucks[kind];
        let out = self.outward.leg(kind, column).filter(|_| self.is_connected(column)).ok_or(Obstacle::Unreachable)?;
        let hours = truck.hours.unwrap_or(Window::ALWAYS);
        let window = task.window.unwrap_or(Window::ALWAYS);
        let arrival = hours.opens + out.time;
        let finish = |leg: Leg, unloading: i64, site_hours: Window, home: Leg| {
            let duration = out.time + approach.time + leg.time + unloading + home.time;
            let unloads = (arrival.max(window.opens) + approach.time + leg.time).max(site_hours.opens);
            match truck.shift {
                Some(shift) if duration > shift => Err(Obstacle::TooFar { duration, shift }),
                _ if arrival > window.closes => Err(Obstacle::WindowMissed { by: arrival - window.closes }),
                _ if unloads > site_hours.closes => Err(Obstacle::SitesClosed),
                _ if unloads + unloading + home.time > hours.closes => Err(Obstacle::BackTooLate),
                _ => Ok(duration),
            }
        };
        if problem.sites.is_empty() {
            let home = self.inward.leg(kind, column).ok_or(Obstacle::Unreachable)?;
            return finish(Leg::default(), 0, Window::ALWAYS, home);
        }
        let mut best = Err(Obstacle::NoSite);
        for (index, site) in problem.sites.iter().enumerate().filter(|(index, _)| self.sites >> index & 1 == 1) {
            let yard = problem.trucks.len() + index;
            let (Some(leg), Some(home)) = (self.inward.leg(yard, column), self.inward.leg(kind, yard)) else {
                continue;
            };
            let through = finish(leg, site.time_to_unload(task.load), site.hours.unwrap_or(Window::ALWAYS), home);
            best = match (best, through) {
                (Ok(one), Ok(other)) => Ok(Time::min(one, other)),
                (Err(one), Err(other)) => Err(one.nearer(other)),
                (one, other) => one.or(other),
            };
        }
        best
    }
}

fn fits(task: &Task, load: i64, truck: &TruckType) -> Result<(), Obstacle> {
    if load > truck.capacity {
        return Err(Obstacle::TooBulky { load, capacity: truck.capacity });
    }
    if let Some(capacity) = truck.weight_capacity.filter(|&limit| task.weight > limit) {
        return Err(Obstacle::TooHeavy { capacity });
    }
    let over_a_day = truck.day_load.is_some_and(|limit| task.load > limit)
        || truck.day_stops.is_some_and(|limit| task.stops > limit);
    if over_a_day { Err(Obstacle::OverDailyLimit) } else { Ok(()) }
}
