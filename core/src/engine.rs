//! A problem with everything that is worked out once and shared read-only by all threads.

use std::sync::OnceLock;

use crate::evaluate::{self, Evaluation, Obstacle, Screening};
use crate::model::{Distance, Earlier, EarlierStop, Lock, Plan, Port, Problem, ProblemError, Visit};
use crate::rules::crews::{Locks, Ties};
use crate::rules::{Family, Prepared, Scope, Target};
use crate::travel::{Heading, Instance, Layout, Leg, Threads};

/// Evaluates plans and runs work units for one problem. Its size grows in step with the problem.
#[derive(Debug)]
pub struct Engine {
    pub(crate) prepared: Prepared,
    pub(crate) screening: Screening,
    layout: OnceLock<Layout>,
    /// Built only for problems small enough to be searched in one piece.
    whole: OnceLock<Instance>,
}

impl Engine {
    /// Validates and screens the problem, on the current `rayon` pool.
    pub fn new(problem: Problem) -> Result<Self, ProblemError> {
        let mut prepared = Prepared::new(problem)?;
        let screening = Screening::new(&mut prepared)?;
        Ok(Self { prepared, screening, layout: OnceLock::new(), whole: OnceLock::new() })
    }

    /// Plans again from `earlier`. A locked task is required, and keeps only the patterns of days that its locks allow.
    pub fn carry_on(&mut self, earlier: Earlier) -> Result<(), ProblemError> {
        let problem = &mut self.prepared.problem;
        for route in earlier.routes.iter().filter(|route| route.day < problem.days) {
            for stop in route.stops.iter().filter(|stop| stop.lock != Lock::Free) {
                let Some(task) = problem.tasks.get(stop.task as usize) else { continue };
                let mut patterns = problem.patterns(task);
                patterns.retain(|days| days >> route.day & 1 == 1);
                let task = &mut problem.tasks[stop.task as usize];
                task.skip_cost = None;
                if !patterns.is_empty() && problem.days > 1 {
                    task.patterns = patterns;
                }
            }
        }
        self.prepared.everything = problem.everything();
        problem.earlier = earlier;
        Locks.validate(problem)?;
        for route in &problem.earlier.routes {
            let is_barred =
                |stop: &&EarlierStop| !self.prepared.usable.trucks_for(stop.task).contains(route.truck as usize);
            if let Some(stop) = route.stops.iter().filter(|stop| stop.lock != Lock::Free).find(is_barred) {
                let (task, vehicle) = (&problem.tasks[stop.task as usize].id, &route.vehicle);
                return Err(ProblemError(format!(
                    "task {task:?} is locked to {vehicle:?}, which as a {:?} truck cannot serve it; unlock it, or give its type in a type column",
                    problem.trucks[route.truck as usize].name
                )));
            }
        }
        (self.prepared.ties, self.layout, self.whole) = (Ties::new(problem), OnceLock::new(), OnceLock::new());
        Ok(())
    }

    /// Does now the slow part of the set-up, which the first unit or evaluation would otherwise do.
    pub fn prepare(&self) {
        // The longer part stays on the caller's thread, so that it holds up nothing else on the pool.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| _ = self.layout());
            let (first, others) = self.prepared.travel.split_at(1);
            others.iter().for_each(|travel| scope.spawn(|_| travel.prepare()));
            first[0].prepare();
        });
    }

    pub fn problem(&self) -> &Problem {
        &self.prepared.problem
    }

    /// Safe on any plan, however malformed.
    pub fn evaluate(&self, plan: &Plan) -> Evaluation {
        evaluate::plan(&self.prepared, plan)
    }

    /// As that truck type drives it. `None` if there is no way.
    pub fn leg(&self, truck: usize, from: Port, to: Port) -> Option<Leg> {
        self.prepared.leg(truck, from, to)
    }

    /// The distance from each of `from` to each of `to`, row by row: far quicker than leg by leg.
    pub fn distances(&self, truck: usize, from: &[Port], to: &[Port]) -> Vec<Option<Distance>> {
        let table = self.prepared.table(truck, from, to, Heading::FromRows, Threads::All);
        (0..from.len() * to.len()).map(|index| Some(table.leg(index / to.len(), index % to.len())?.distance)).collect()
    }

    /// The ports passed on [`Self::leg`], both ends included.
    pub fn path(&self, truck: usize, from: Port, to: Port) -> Option<Vec<Port>> {
        self.prepared.travel_of(truck).path(from, to)
    }

    /// Why a task that a plan leaves out was left out.
    pub fn obstacle(&self, task: u32) -> Obstacle {
        self.screening.obstacles[task as usize].clone()
    }

    /// What an overflow at a task adds: from its exit to the nearest place to unload its fraction and back,
    /// unloading included. Candidate sites count only if there is no other site.
    pub fn detour(&self, truck: usize, task: u32, approach: u8) -> Leg {
        self.prepared.detour(truck, task, approach)
    }

    pub(crate) fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::new(self.problem(), &self.prepared.travel, &self.prepared.usable))
    }

    /// Every visit that a plan can make.
    pub(crate) fn visits(&self) -> &[Visit] {
        &self.layout().visits
    }

    /// Of a district, or else of the whole problem.
    pub(crate) fn scope<'a>(&'a self, district: Option<&'a Instance>, target: Target) -> Scope<'a> {
        let instance =
            district.unwrap_or_else(|| self.whole.get_or_init(|| self.prepared.instance(self.visits(), &[])));
        Scope { prepared: &self.prepared, problem: self.problem(), instance, target }
    }
}
