//! Finds, before any search, which trucks could serve each task on a route of its own.

use rayon::prelude::*;

use super::yards::{End, YardLegs};
use super::{Obstacle, measure};
use crate::bits::members;
use crate::model::{Problem, ProblemError, Route, Stop, Time, TruckSet};
use crate::rules::{Breach, Drive, FAMILIES, Prepared, RouteReport, Stage, Violation};
use crate::travel::Leg;

#[derive(Debug)]
pub(crate) struct Screening {
    /// Why each task would be left out.
    pub obstacles: Vec<Obstacle>,
    /// The longest of the quickest routes that serve one task alone: about the shortest possible day.
    pub longest_lone_route: Time,
    /// For each profile.
    legs: Vec<YardLegs>,
}

/// The duration of a route that serves one task.
type Alone = Result<Time, Obstacle>;

struct Verdict {
    trucks: [TruckSet; 2],
    quickest: Alone,
    /// Whether another way through the streets might let in a truck that was ruled out.
    is_in_doubt: bool,
}

/// Buffers for one lone route after another.
#[derive(Default)]
struct Trial {
    route: Route,
    legs: Vec<Leg>,
    report: RouteReport,
    breaches: Vec<Breach>,
}

impl Screening {
    /// Also completes what the problem says is usable.
    pub fn new(prepared: &mut Prepared) -> Result<Self, ProblemError> {
        let problem = &prepared.problem;
        let legs = prepared.travel.iter().map(|travel| YardLegs::new(problem, travel)).collect();
        let mut screening = Self { obstacles: Vec::new(), longest_lone_route: 0, legs };
        screening.check_depots(problem)?;
        for (truck, usable) in problem.trucks.iter().zip(&mut prepared.usable.sites) {
            let legs = &screening.legs[truck.profile as usize];
            let is_cut_off = |&site: &usize| !legs.connects(truck.depot, End::Yard(problem.sites[site].port));
            members(*usable).filter(is_cut_off).for_each(|site| *usable &= !(1 << site));
        }
        let mut kinds = vec![TruckSet::NONE; problem.trucks.len()];
        (0..kinds.len()).for_each(|truck| kinds[prepared.usable.kinds[truck]].insert(truck));
        let screen = |screening: &Self, tasks: Vec<usize>| -> Vec<Verdict> {
            let screen = |trial: &mut Trial, task: usize| screening.screen(prepared, &kinds, task, trial);
            tasks.into_par_iter().map_init(Trial::default, screen).collect()
        };
        let mut verdicts = screen(&screening, (0..problem.tasks.len()).collect());
        // A way past other tasks can be quicker than the direct one, so a task that fails alone on its way is
        // ruled out only if it would on the quickest paths too.
        let in_doubt: Vec<usize> = (0..verdicts.len()).filter(|&task| verdicts[task].is_in_doubt).collect();
        let profiles = screening.legs.iter_mut().zip(&prepared.travel).filter(|_| !in_doubt.is_empty());
        if profiles.fold(false, |any, (legs, travel)| legs.lower(problem, travel) | any) {
            for (&task, verdict) in in_doubt.iter().zip(screen(&screening, in_doubt.clone())) {
                verdicts[task].trucks = verdict.trucks;
            }
        }
        let highest = problem.tasks.iter().map(|task| task.left_out().urgency).max().unwrap_or(0);
        for (Verdict { trucks, quickest, .. }, task) in verdicts.into_iter().zip(&problem.tasks) {
            prepared.usable.trucks.push(trucks);
            let urgency = task.left_out().urgency;
            let lone_route = quickest.as_ref().ok().filter(|_| urgency > 0);
            screening.longest_lone_route = screening.longest_lone_route.max(*lone_route.unwrap_or(&0));
            let crowded = if (1..highest).contains(&urgency) { Obstacle::Outranked } else { Obstacle::NoRoom };
            screening.obstacles.push(quickest.err().unwrap_or(crowded));
        }
        Ok(screening)
    }

    fn check_depots(&self, problem: &Problem) -> Result<(), ProblemError> {
        for truck in &problem.trucks {
            let (legs, name) = (&self.legs[truck.profile as usize], &truck.name);
            let first = problem.trucks.iter().find(|other| other.profile == truck.profile).unwrap_or(truck);
            if !legs.connects(first.depot, End::Yard(truck.depot)) {
                return Err(ProblemError(format!(
                    "the depots of {name:?} and {:?} trucks are not connected; move one, or plan them apart",
                    first.name
                )));
            }
            if !legs.connects(truck.depot, End::Yard(truck.home())) {
                let cause = format!("the two depots of {name:?} trucks are not connected both ways; move one");
                return Err(ProblemError(cause));
            }
        }
        Ok(())
    }

    /// From the task's exit to the site, without unloading, by the profile with the shortest way.
    pub fn to_site(&self, problem: &Problem, task: usize, site: usize) -> Option<Leg> {
        self.legs.iter().filter_map(|legs| legs.back(End::Task { task, approach: 0 }, problem.sites[site].port)).min()
    }

    /// `kinds` holds, at the first truck type of each kind, all of that kind.
    fn screen(&self, prepared: &Prepared, kinds: &[TruckSet], task: usize, trial: &mut Trial) -> Verdict {
        let (problem, details) = (&prepared.problem, &prepared.problem.tasks[task]);
        let mut verdict = Verdict { trucks: [TruckSet::NONE; 2], quickest: Err(Obstacle::NoTruck), is_in_doubt: false };
        for (truck, own) in problem.trucks.iter().enumerate().filter(|&(truck, _)| kinds[truck].contains(truck)) {
            let can_serve = |&approach: &usize| {
                own.count != Some(0) && own.carries(details.fraction) && details.approaches[approach].suits(truck)
            };
            for approach in (0..details.approaches.len()).filter(can_serve) {
                let alone = self.serve_alone(prepared, truck, (task, approach), trial);
                if alone.is_ok() {
                    verdict.trucks[approach] = verdict.trucks[approach] | kinds[truck];
                }
                verdict.is_in_doubt |= fails_on_its_way(&alone);
                verdict.quickest = better(verdict.quickest, alone);
            }
        }
        verdict
    }

    fn serve_alone(
        &self,
        prepared: &Prepared,
        number: usize,
        (task, approach): (usize, usize),
        trial: &mut Trial,
    ) -> Alone {
        let (problem, here) = (&prepared.problem, End::Task { task, approach });
        let (truck, details) = (&problem.trucks[number], &problem.tasks[task]);
        let legs = &self.legs[truck.profile as usize];
        let out = legs.out(truck.depot, here).filter(|_| legs.connects(truck.depot, here));
        let serve = (Stop::Serve { task: task as u32, approach: approach as u8 }, out.ok_or(Obstacle::Unreachable)?);
        trial.route.truck = number as u32;
        if problem.sites.is_empty() {
            return trial.drive(prepared, &[serve], legs.back(here, truck.home()).ok_or(Obstacle::Unreachable)?);
        }
        let through = |number: usize| {
            let site = Some(&problem.sites[number]).filter(|site| {
                site.accepts(details.fraction) && site.daily_capacity.is_none_or(|most| details.load <= most)
            })?;
            let (there, home) = (legs.back(here, site.port)?, legs.back(End::Yard(site.port), truck.home())?);
            Some((there.time + site.time_to_unload(details.load.min(truck.capacity)) + home.time, number, there, home))
        };
        members(prepared.usable.sites[number]).find_map(through).ok_or(Obstacle::NoSite)?;
        // The quickest site first, since it is nearly always the only one that needs a trial.
        let (mut untried, mut alone) = (prepared.usable.sites[number], Err(Obstacle::NoTruck));
        while let Some((_, site, there, home)) = members(untried).filter_map(through).min() {
            alone = better(alone, trial.drive(prepared, &[serve, (Stop::Unload { site: site as u32 }, there)], home));
            untried &= if fails_on_its_way(&alone) { !(1 << site) } else { 0 };
        }
        alone
    }
}

impl Trial {
    /// Drives to each stop by its leg, and home. If that fails, it tries the break on each leg.
    fn drive(&mut self, prepared: &Prepared, stops: &[(Stop, Leg)], home: Leg) -> Alone {
        let (problem, Self { route, legs, report, breaches }) = (&prepared.problem, self);
        let mut with_break = |gap: Option<usize>| {
            route.stops.clear();
            route.stops.extend(stops.iter().map(|&(stop, _)| stop));
            gap.into_iter().for_each(|gap| route.stops.insert(gap, Stop::Break));
            let mut ways = stops.iter().map(|&(_, leg)| leg).chain([home]);
            measure(problem, (route, &problem.trucks[route.truck as usize]), |_, _, _| ways.next(), legs, report);
            let drive = Drive { prepared, problem, truck: &problem.trucks[route.truck as usize], route, legs };
            breaches.clear();
            FAMILIES.iter().for_each(|family| family.check_route(&drive, report, breaches));
            let obstacle = |&breach: &Breach| Obstacle::Breaks(Violation { route: None, breach });
            breaches.iter().map(obstacle).min_by_key(Obstacle::stage).map_or(Ok(report.price.duration), Err)
        };
        with_break(None).or_else(|obstacle| {
            let mut gaps = (0..=stops.len()).filter(|_| problem.rest.is_some());
            gaps.find_map(|gap| with_break(Some(gap)).ok()).ok_or(obstacle)
        })
    }
}

fn fails_on_its_way(alone: &Alone) -> bool {
    alone.as_ref().is_err_and(|obstacle| matches!(obstacle.stage(), Some(Stage::Driving(_))))
}

fn better(one: Alone, other: Alone) -> Alone {
    match (one, other) {
        (Ok(one), Ok(other)) => Ok(one.min(other)),
        (Err(one), Err(other)) => Err(one.nearer(other)),
        (one, other) => one.or(other),
    }
}
