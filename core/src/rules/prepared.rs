//! A valid problem, with the tables that its rules are judged by.

use super::crews::{Scatter, Ties};
use super::load::{Detours, Overflow, Protection};
use super::sites;
use crate::model::{LeftOut, Port, Problem, ProblemError, Route, Visit};
use crate::travel::{Heading, Instance, Leg, Table, Threads, Travel, Usable};

#[derive(Debug)]
pub(crate) struct Prepared {
    pub problem: Problem,
    /// For each profile.
    pub travel: Vec<Travel>,
    /// Complete once the problem has been screened.
    pub usable: Usable,
    pub protection: Option<Protection>,
    pub overflow: Option<Overflow>,
    pub detours: Detours,
    /// What an empty plan leaves out.
    pub everything: LeftOut,
    pub ties: Ties,
    /// What a unit of scatter is worth in a compact plan.
    pub scatter_price: f64,
}

impl Prepared {
    pub fn new(problem: Problem) -> Result<Self, ProblemError> {
        problem.validate()?;
        Ok(Self {
            travel: (0..=problem.profiles.len() as u32).map(|profile| Travel::new(&problem, profile)).collect(),
            usable: Usable::new(&problem, sites::may_open(&problem)),
            protection: Protection::of(&problem),
            overflow: Overflow::of(&problem),
            detours: problem.trucks.iter().map(|_| Default::default()).collect(),
            everything: problem.everything(),
            ties: Ties::new(&problem),
            scatter_price: if problem.shape.positions.is_empty() { 0.0 } else { Scatter::usual_price(&problem) },
            problem,
        })
    }

    pub fn travel_of(&self, truck: usize) -> &Travel {
        &self.travel[self.problem.trucks[truck].profile as usize]
    }

    pub fn leg(&self, truck: usize, from: Port, to: Port) -> Option<Leg> {
        self.travel_of(truck).leg(&self.problem, from, to)
    }

    pub fn table(&self, truck: usize, rows: &[Port], columns: &[Port], heading: Heading, threads: Threads) -> Table {
        self.travel_of(truck).table(&self.problem, rows, columns, heading, threads)
    }

    pub fn instance(&self, visits: &[Visit], routes: &[Route]) -> Instance {
        Instance::new(&self.problem, &self.travel, &self.usable, visits, routes)
    }
}
