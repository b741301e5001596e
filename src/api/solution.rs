//! What a search found.

use std::path::{Path, PathBuf};

use dustcart_core::{campaign, model};
use dustcart_formats::plan_file::StoredPlan;
use dustcart_planner::Loaded;
use dustcart_report::Results;

use super::{Error, ErrorKind, Plan, Problem};

/// The best plan of a search, or its front of plans.
#[derive(Clone, Debug)]
pub struct Solution {
    problem: Problem,
    found: campaign::Solution,
    start: Option<model::Plan>,
    plans: Vec<Plan>,
    warnings: Vec<String>,
}

impl Solution {
    pub(super) fn new(problem: &Problem, found: campaign::Solution, start: Option<(model::Plan, Vec<String>)>) -> Self {
        let (start, warnings) = start.unzip();
        let engine = &problem.loaded.engine;
        let missed = dustcart_report::missed_limits(engine.problem(), &engine.evaluate(found.cheapest()));
        let warnings = warnings.into_iter().flatten().chain(found.warning.clone()).chain(missed).collect();
        let priced =
            |plan: &model::Plan| Plan::new(problem, StoredPlan { plan: plan.clone(), ..StoredPlan::default() });
        Self { problem: problem.clone(), plans: found.plans.iter().map(priced).collect(), found, start, warnings }
    }

    /// The first of [`Self::plans`].
    pub fn cheapest(&self) -> &Plan {
        &self.plans[0]
    }

    /// One plan, or with several objectives the non-dominated plans, cheapest first.
    pub fn plans(&self) -> &[Plan] {
        &self.plans
    }

    /// How many iterations the search ran.
    pub fn iterations(&self) -> u64 {
        self.found.status().iterations
    }

    /// What was odd in this search, such as a starting plan that could be used only in part.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the files of `dustcart solve` into the folder, and returns their paths, `plan.json` first.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let Loaded { engine, annotations, warnings } = &*self.problem.loaded;
        let results = Results {
            engine,
            annotations,
            solution: &self.found,
            start: self.start.as_ref(),
            warnings,
            optimality: None,
        };
        dustcart_report::write_all(folder.as_ref(), results).map_err(|cause| ErrorKind::Output.because(cause))
    }
}
