//! A problem with everything that is worked out once and shared read-only by all threads.

use std::sync::OnceLock;

use crate::evaluate::{Obstacle, Screening};
use crate::layout::Layout;
use crate::model::{Distance, Network, Port, Problem, ProblemError};
use crate::search::instance::Instance;
use crate::travel::{Heading, Leg, Table, Threads, Travel};
use crate::uncertainty::{Overflow, Protection};
use crate::unit::Visit;

/// Evaluates plans and runs work units for one problem. Its size grows in step with the problem.
#[derive(Debug)]
pub struct Engine {
    problem: Problem,
    travel: Travel,
    screening: Screening,
    protection: Option<Protection>,
    overflow: Option<Overflow>,
    /// For each truck type, then task, then approach.
    detours: OnceLock<Vec<Vec<[Leg; 2]>>>,
    layout: OnceLock<Layout>,
    /// Built only for problems small enough to be searched in one piece.
    whole: OnceLock<Instance>,
}

impl Engine {
    /// Validates and screens the problem, on the current `rayon` pool.
    pub fn new(problem: Problem) -> Result<Self, ProblemError> {
        problem.validate()?;
        let travel = Travel::new(&problem.network);
        let protection = Protection::of(&problem);
        let screening = Screening::new(&problem, &travel, protection.as_ref())?;
        let overflow = Overflow::of(&problem);
        let (detours, layout, whole) = Default::default();
        Ok(Self { problem, travel, screening, protection, overflow, detours, layout, whole })
    }

    /// Does now the slow part of the set-up, which the first unit or evaluation would otherwise do.
    pub fn prepare(&self) {
        // The longer part stays on the caller's thread, so that it holds up nothing else on the pool.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| _ = self.layout());
            self.travel.prepare();
        });
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// `None` if there is no way.
    pub fn leg(&self, from: Port, to: Port) -> Option<Leg> {
        self.travel.leg(&self.problem, from, to)
    }

    /// The distance from each of `from` to each of `to`, row by row: far quicker than leg by leg.
    pub fn distances(&self, from: &[Port], to: &[Port]) -> Vec<Option<Distance>> {
        let table = self.table(from, to, Heading::FromRows, Threads::All);
        (0..from.len() * to.len()).map(|place| Some(table.leg(place / to.len(), place % to.len())?.distance)).collect()
    }

    /// The ports passed on [`Self::leg`], both ends included.
    pub fn path(&self, from: Port, to: Port) -> Option<Vec<Port>> {
        self.travel.path(from, to)
    }

    /// Why a task that a plan leaves out was left out.
    pub fn obstacle(&self, task: u32) -> Obstacle {
        self.screening.obstacles[task as usize].unwrap_or(Obstacle::NoRoom)
    }

    /// What an overflow at a task adds: from its exit to the nearest place to unload and back,
    /// unloading a full truck included. Candidate sites count only if there is no other site.
    pub fn detour(&self, truck: usize, task: u32, approach: u8) -> Leg {
        let detours =
            self.detours.get_or_init(|| (0..self.problem.trucks.len()).map(|truck| self.find_detours(truck)).collect());
        detours[truck][task as usize][usize::from(approach)]
    }

    fn find_detours(&self, truck: usize) -> Vec<[Leg; 2]> {
        let Problem { sites, trucks, tasks, .. } = &self.problem;
        let usable = || {
            sites.iter().enumerate().filter(|(index, _)| self.screening.sites >> index & 1 == 1).map(|(_, site)| site)
        };
        let any_permanent = usable().any(|site| site.opening_cost.is_none());
        let (mut ports, mut unloading): (Vec<Port>, Vec<Leg>) = usable()
            .filter(|site| site.opening_cost.is_none() || !any_permanent)
            .map(|site| {
                (site.port, Leg { distance: site.unload_distance, time: site.time_to_unload(trucks[truck].capacity) })
            })
            .unzip();
        if ports.is_empty() {
            (ports, unloading) = (vec![trucks[truck].depot], vec![Leg::default()]);
        }
        let exits: Vec<Port> =
            tasks.iter().flat_map(|task| [0, task.approaches.len() - 1].map(|way| task.approaches[way].exit)).collect();
        let [there, back] =
            [Heading::ToRows, Heading::FromRows].map(|heading| self.table(&ports, &exits, heading, Threads::One));
        let shortest = |column: usize| {
            let through = |row: usize| Some(there.leg(row, column)? + unloading[row] + back.leg(row, column)?);
            (0..ports.len()).filter_map(through).min().unwrap_or_default()
        };
        (0..tasks.len()).map(|task| [shortest(2 * task), shortest(2 * task + 1)]).collect()
    }

    pub(crate) fn table(&self, rows: &[Port], columns: &[Port], heading: Heading, threads: Threads) -> Table {
        self.travel.table(&self.problem, rows, columns, heading, threads)
    }

    /// A leg's length in the input's own unit, unrounded where the input is.
    pub(crate) fn reported_length(&self, from: Port, to: Port, leg: Leg) -> f64 {
        match &self.problem.network {
            Network::Geometry(geometry) => geometry.length(from, to),
            _ => leg.distance as f64 / self.problem.units.distance,
        }
    }

    pub(crate) fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::new(self))
    }

    /// Every visit that a plan can make.
    pub(crate) fn visits(&self) -> &[Visit] {
        &self.layout().visits
    }

    pub(crate) fn whole(&self) -> &Instance {
        self.whole.get_or_init(|| Instance::new(self, self.visits()))
    }

    pub(crate) fn screening(&self) -> &Screening {
        &self.screening
    }

    pub(crate) fn protection(&self) -> Option<&Protection> {
        self.protection.as_ref()
    }

    pub(crate) fn overflow(&self) -> Option<&Overflow> {
        self.overflow.as_ref()
    }
}
