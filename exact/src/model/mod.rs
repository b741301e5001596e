//! One mixed-integer model for every paper's problem.
//!
//! A binary variable stands for each arc that a type of truck can drive on a day, from one visit to the next. No truck
//! has an index, so there are no equivalent solutions to search. What a truck gathers on its way, such as load and time,
//! flows along the arcs (Gavish and Graves, 1978). Each rule adds its own variables and rows, in the input's own units.

mod arcs;
mod clock;
mod connection;
mod cuts;
mod flow;
mod load;
mod plan;
mod protection;
mod scope;
mod service;
mod shift;

use std::io::{self, Write};

pub(crate) use arcs::lacks_a_shortcut;
use arcs::{Arc, Visit};
use dustcart_core::Engine;
use dustcart_core::campaign::Host;
use dustcart_core::model::{Plan, Problem, Time};
pub use plan::import;
pub(crate) use scope::check;

use crate::program::{Linear, Program, Variable};
use crate::watch::Watch;
use crate::{Error, Solver};

/// What a model can minimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Cost,
    /// The longest route's duration.
    Longest,
    /// Required visits left out, weighted by their priority.
    Unserved,
}

/// By default, the least cost of serving everything that is required.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Goal {
    pub minimise: Measure,
    /// The most that each of these may be, in stored units.
    pub unserved: i64,
    pub longest: Option<Time>,
    pub trucks: Option<u32>,
}

pub struct Model {
    program: Program,
    /// Each has the variable of its own number.
    arcs: Vec<Arc>,
    /// No solution costs less, in reported units. Zero unless the cost is minimised.
    floor: f64,
}

/// What a solver made of a model.
pub(crate) struct Found {
    pub plan: Option<Plan>,
    /// In reported units.
    pub lower_bound: f64,
    /// The plan is optimal, or else there is none.
    pub is_final: bool,
}

/// A model in the making.
struct Builder<'a> {
    problem: &'a Problem,
    goal: Goal,
    arcs: &'a [Arc],
    visits: &'a [Visit],
    program: Program,
    /// In stored units.
    cost: Linear,
}

impl Model {
    /// Refuses a rule that it cannot express, and a problem too large for any solver. The same problem and goal always
    /// give the same model.
    pub fn new(engine: &Engine, goal: Goal) -> Result<Self, Error> {
        Self::within(engine, goal, Watch::NEVER)
    }

    /// With fewer cuts, if time runs out.
    pub(crate) fn within(engine: &Engine, goal: Goal, watch: Watch) -> Result<Self, Error> {
        let problem = engine.problem();
        check(problem)?;
        let (arcs, mut program) = (arcs::all(engine, goal), Program::default());
        program.comments = arcs::legend(problem);
        let cost = arcs.iter().map(|arc| program.binary(arc.name()) * arc.cost(problem)).sum();
        let visits = Visit::all(&arcs, &mut program);
        let mut builder = Builder { problem, goal, arcs: &arcs, visits: &visits, program, cost };

        builder.add_paths();
        let unserved = builder.add_days();
        let trucks = builder.add_fleet();
        let openings = builder.add_sites();
        let unloading = builder.add_loads();
        builder.add_protection();
        let longest = builder.add_shift(&unloading);
        builder.add_clock(&unloading);
        let least_cost = builder.add_cuts(engine, trucks, watch);

        let objective = match goal.minimise {
            Measure::Cost => std::mem::take(&mut builder.cost) * problem.units.cost.recip(),
            Measure::Longest => longest,
            Measure::Unserved => unserved,
        };
        builder.program.minimise(objective);
        let relaxed = builder.add_connections(&openings, watch.share(0.2));
        let floor = if goal.minimise == Measure::Cost { least_cost.max(relaxed) } else { 0.0 };
        Ok(Self { program: builder.program, arcs, floor })
    }

    /// Its variables and its rows.
    pub fn size(&self) -> (usize, usize) {
        (self.program.columns.len(), self.program.rows.len())
    }

    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        self.program.write_lp(out)
    }

    pub fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        self.program.write_mps(out)
    }

    /// The optimum and its plan, or `None` if the model has no solution. Takes as long as it takes, unless the host is
    /// interrupted; [`crate::solve`] has a time limit and a plan to start from.
    pub fn optimum(&self, solver: Solver, host: &dyn Host) -> Result<Option<(f64, Plan)>, Error> {
        match self.solve(solver, None, Watch { host, ..Watch::NEVER })? {
            Found { is_final: true, plan, lower_bound } => Ok(plan.map(|plan| (lower_bound, plan))),
            _ => Err(Error::Failed(format!("{solver} stopped before its proof"))),
        }
    }

    pub(crate) fn floor(&self) -> f64 {
        self.floor
    }

    pub(crate) fn solve(&self, solver: Solver, start: Option<&Plan>, watch: Watch) -> Result<Found, Error> {
        let start = start.and_then(|plan| plan::driven(&self.arcs, plan));
        let answer = solver.solve(&self.program, start.as_deref(), watch)?;
        let plan =
            |values: Vec<f64>| plan::join(self.arcs.iter().zip(values).filter(|arc| arc.1 > 0.5).map(|arc| arc.0));
        let plan = answer.values.map(plan).transpose().map_err(|error| Error::Failed(format!("{solver}: {error}")))?;
        Ok(Found { plan, lower_bound: answer.lower_bound.max(self.floor), is_final: answer.is_final })
    }
}

impl Builder<'_> {
    /// The sum of an amount over those of some arcs that are driven.
    fn over(&self, arcs: &[usize], amount: impl Fn(&Arc) -> f64) -> Linear {
        arcs.iter().map(|&arc| Variable(arc) * amount(&self.arcs[arc])).sum()
    }

    fn load(&self, stored: i64) -> f64 {
        stored as f64 / self.problem.units.load
    }

    fn time(&self, stored: Time) -> f64 {
        stored as f64 / self.problem.units.time
    }
}
