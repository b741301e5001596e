//! What the plans of one search, or of one file, have in common.

use dustcart_core::{campaign, model};
use dustcart_exact::Solver;
use dustcart_planner::Loaded;
use dustcart_report::{Optimality, Results};

use super::bound::Bound;
use super::problem::Problem;

#[derive(Debug)]
pub(crate) struct Search {
    pub problem: Problem,
    pub found: campaign::Solution,
    pub start: Option<model::Plan>,
    /// Of the cheapest plan, and what proved it.
    pub optimality: Option<Optimality>,
    pub bound: Option<Bound>,
    pub solver: Option<Solver>,
}

impl Search {
    pub fn new(problem: Problem, found: campaign::Solution, start: Option<model::Plan>) -> Self {
        Self { problem, found, start, optimality: None, bound: None, solver: None }
    }

    pub fn results(&self) -> Results<'_> {
        let (Loaded { engine, annotations, warnings }, start) = (&*self.problem.loaded, self.start.as_ref());
        Results { engine, annotations, solution: &self.found, start, warnings, optimality: self.optimality }
    }
}
