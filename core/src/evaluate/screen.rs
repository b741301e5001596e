//! Finds, before any search, which trucks could serve each task on a route of its own.

use super::Obstacle;
use super::alone::{Step, drive};
use crate::bits::members;
use crate::model::{Approach, Port, Problem, ProblemError, Task, Time, TruckType, Window, limits};
use crate::travel::{Heading, Leg, Table, Threads, Travel};
use crate::uncertainty::Protection;

#[derive(Debug)]
pub(crate) struct Screening {
    /// For each task and approach, the truck types that may be able to use it.
    pub trucks: Vec<[u32; 2]>,
    /// Why each task cannot be served on a route of its own.
    pub obstacles: Vec<Option<Obstacle>>,
    /// Sites that trucks can reach and leave.
    pub sites: u64,
    /// The longest of the quickest routes that serve one task alone: about the shortest possible day.
    pub longest_lone_route: Time,
    /// Rows are the depots, then the sites; columns are those again, then two for each task.
    outward: Table,
    inward: Table,
}

struct Verdict {
    trucks: [u32; 2],
    quickest: Result<Time, Obstacle>,
    /// Whether some truck was ruled out by the clock or its shift.
    lacks_time: bool,
}

/// Keeping every leg to and from the depot this short keeps all other legs within a matrix entry.
fn near(leg: Option<Leg>) -> Option<Leg> {
    leg.filter(|leg| leg.distance.max(leg.time) <= limits::LEG)
}

impl Screening {
    pub fn new(problem: &Problem, travel: &Travel, protection: Option<&Protection>) -> Result<Self, ProblemError> {
        let depots = problem.trucks.iter().map(|truck| truck.depot);
        let yards: Vec<Port> = depots.chain(problem.sites.iter().map(|site| site.port)).collect();
        let ends = |end: fn(&Approach) -> Port| -> Vec<Port> {
            let ends = problem
                .tasks
                .iter()
                .flat_map(|task| [0, task.approaches.len() - 1].map(|way| end(&task.approaches[way])));
            yards.iter().copied().chain(ends).collect()
        };
        let (entries, exits) = (ends(|way| way.entry), ends(|way| way.exit));
        let tables = |travel: &Travel| -> [Table; 2] {
            let table = |ends: &[Port], heading: Heading| travel.table(problem, &yards, ends, heading, Threads::All);
            rayon::join(|| table(&entries, Heading::FromRows), || table(&exits, Heading::ToRows)).into()
        };
        let [outward, inward] = tables(travel);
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
        let mut in_doubt = Vec::new();
        for task in 0..problem.tasks.len() {
            let verdict = screening.screen(problem, task, protection);
            screening.trucks.push(verdict.trucks);
            screening.obstacles.push(verdict.quickest.err());
            screening.longest_lone_route = screening.longest_lone_route.max(verdict.quickest.unwrap_or(0));
            in_doubt.extend(verdict.lacks_time.then_some(task));
        }
        // A way past other tasks can be quicker than the direct one, so a task that lacks time alone
        // is ruled out only if it would on the quickest paths too.
        if let Some(quickest) = (!in_doubt.is_empty()).then(|| Travel::quickest(&problem.network)).flatten() {
            [screening.outward.time, screening.inward.time] = tables(&quickest).map(|table| table.distance);
            for task in in_doubt {
                screening.trucks[task] = screening.screen(problem, task, protection).trucks;
            }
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

    fn screen(&self, problem: &Problem, index: usize, protection: Option<&Protection>) -> Verdict {
        let task = &problem.tasks[index];
        let load = task.load + protection.map_or(0, |protection| protection.reserve_for([task].into_iter()));
        let mut verdict = Verdict { trucks: [0; 2], quickest: Err(Obstacle::NoTruck), lacks_time: false };
        for (kind, truck) in problem.trucks.iter().enumerate().filter(|(_, truck)| truck.count != Some(0)) {
            for (way, approach) in task.approaches.iter().enumerate().filter(|(_, approach)| approach.suits(kind)) {
                let column = Self::column(problem, index, way);
                let alone =
                    fits(task, load, truck).and_then(|()| self.drive_alone(problem, kind, task, approach, column));
                verdict.trucks[way] |= u32::from(alone.is_ok()) << kind;
                verdict.lacks_time |=
                    alone.is_err_and(|obstacle| obstacle.nearer(Obstacle::NoSite) != Obstacle::NoSite);
                verdict.quickest = better(verdict.quickest, alone);
            }
        }
        verdict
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
        let step = |leg: Leg, window: Option<Window>, work: Time| Step {
            travel: leg.time,
            window: window.unwrap_or(Window::ALWAYS),
            work,
        };
        let serve = step(out, task.window, approach.time);
        if problem.sites.is_empty() {
            let home = self.inward.leg(kind, column).ok_or(Obstacle::Unreachable)?;
            return drive(truck, problem.rest, &[serve, step(home, truck.hours, 0)]);
        }
        let through = |index: usize| {
            let (site, yard) = (&problem.sites[index], problem.trucks.len() + index);
            let unload = step(self.inward.leg(yard, column)?, site.hours, site.time_to_unload(task.load));
            Some(drive(truck, problem.rest, &[serve, unload, step(self.inward.leg(kind, yard)?, truck.hours, 0)]))
        };
        members(self.sites).filter_map(through).fold(Err(Obstacle::NoSite), better)
    }
}

fn better(one: Result<Time, Obstacle>, other: Result<Time, Obstacle>) -> Result<Time, Obstacle> {
    match (one, other) {
        (Ok(one), Ok(other)) => Ok(one.min(other)),
        (Err(one), Err(other)) => Err(one.nearer(other)),
        (one, other) => one.or(other),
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
