//! One profile's legs between its depots and sites and everything else.

use crate::model::{Approach, Port, Problem, limits};
use crate::travel::{Heading, Leg, Table, Threads, Travel};

/// What a leg leads to or from, at its other end.
#[derive(Clone, Copy)]
pub(super) enum End {
    Yard(Port),
    Task { task: usize, approach: usize },
}

#[derive(Debug)]
pub(super) struct YardLegs {
    /// Sorted. These are the rows; the columns are these again, then two for each task.
    yards: Vec<Port>,
    outward: Table,
    inward: Table,
}

impl YardLegs {
    pub fn new(problem: &Problem, travel: &Travel) -> Self {
        let depots = problem.trucks.iter().flat_map(|truck| [truck.depot, truck.home()]);
        let mut yards: Vec<Port> = depots.chain(problem.sites.iter().map(|site| site.port)).collect();
        yards.sort_unstable();
        yards.dedup();
        let table = |end: fn(&Approach) -> Port, heading: Heading| {
            let tasks = problem.tasks.iter();
            let ends = tasks.flat_map(|task| [0, task.approaches.len() - 1].map(|way| end(&task.approaches[way])));
            let columns: Vec<Port> = yards.iter().copied().chain(ends).collect();
            travel.table(problem, &yards, &columns, heading, Threads::All)
        };
        let (outward, inward) =
            rayon::join(|| table(|way| way.entry, Heading::FromRows), || table(|way| way.exit, Heading::ToRows));
        Self { yards, outward, inward }
    }

    /// Lowers the times to the least of any way, and the distances likewise. False if they are those already.
    pub fn lower(&mut self, problem: &Problem, travel: &Travel) -> bool {
        let [quickest, shortest] =
            [true, false].map(|is_quickest| Some(Self::new(problem, &travel.least(problem, is_quickest)?)));
        let is_lowered = quickest.is_some() || shortest.is_some();
        if let Some(least) = quickest {
            (self.outward.time, self.inward.time) = (least.outward.time, least.inward.time);
        }
        if let Some(least) = shortest {
            (self.outward.distance, self.inward.distance) = (least.outward.distance, least.inward.distance);
        }
        is_lowered
    }

    fn row(&self, yard: Port) -> usize {
        self.yards.partition_point(|&other| other < yard)
    }

    fn column(&self, end: End) -> usize {
        match end {
            End::Yard(port) => self.row(port),
            End::Task { task, approach } => self.yards.len() + 2 * task + approach,
        }
    }

    pub fn out(&self, yard: Port, to: End) -> Option<Leg> {
        self.outward.leg(self.row(yard), self.column(to))
    }

    pub fn back(&self, from: End, yard: Port) -> Option<Leg> {
        self.inward.leg(self.row(yard), self.column(from))
    }

    /// Keeping every leg to and from the depot this short keeps all other legs within a matrix entry.
    pub fn connects(&self, depot: Port, end: End) -> bool {
        let is_near = |leg: Option<Leg>| leg.is_some_and(|leg| leg.distance.max(leg.time) <= limits::LEG);
        is_near(self.out(depot, end)) && is_near(self.back(end, depot))
    }
}
