//! What a search found.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dustcart_formats::atomic;
use dustcart_planner::{Failure, Log};

use super::error::{Error, ErrorKind};
use super::plan::Plan;
use super::progress::Progress;
use super::search::Search;

/// The best plan of a search, or its front of plans.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) search: Arc<Search>,
    plans: Vec<Plan>,
    warnings: Vec<String>,
}

impl Solution {
    /// `warnings` have been logged, and those that it adds are.
    pub(crate) fn new(search: Search, mut warnings: Vec<String>, log: &dyn Log) -> Result<Self, Failure> {
        let search = Arc::new(search);
        let plans = Vec::from_iter((0..search.found.plans.len()).map(|number| Plan::new(&search, number, None)));
        let (problem, evaluation) = (search.problem.loaded.engine.problem(), &plans[0].audit().evaluation);
        if let Some(violation) = evaluation.violations.first() {
            let rule = violation.describe(problem);
            return Err(Failure::failed(format!("the plan breaks a rule and was not written: {rule}")));
        }
        let own = search.found.warning.clone().into_iter().chain(dustcart_report::missed_limits(problem, evaluation));
        warnings.extend(own.inspect(|warning| log.warning(warning)));
        Ok(Self { search, plans, warnings })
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
        self.search.found.status().iterations
    }

    /// What was odd in this search, such as a starting plan that could be used only in part.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A point for each round that gained, thinned on long runs. The last is the state at the end.
    pub fn history(&self) -> Vec<Progress> {
        let cost_unit = self.search.problem.loaded.engine.problem().units.cost;
        self.search.found.history.iter().map(|&status| Progress::new(status, cost_unit)).collect()
    }

    /// No plan that serves as much costs less. It comes of [`SolveOptions::bound`](super::SolveOptions::bound), or of the
    /// method `exact`.
    pub fn lower_bound(&self) -> Option<f64> {
        self.search.optimality?.lower_bound
    }

    /// Whether the plan is proven optimal, or the front whole.
    pub fn is_optimal(&self) -> bool {
        self.search.optimality.is_some_and(|optimality| optimality.optimal)
    }

    /// The text of `report.html`, a page that works offline.
    pub fn to_html(&self) -> Result<String, Error> {
        dustcart_report::page(self.search.results()).map_err(|cause| ErrorKind::Output.because(cause))
    }

    /// Writes the files of `dustcart solve` into the folder, and returns their paths, `plan.json` first.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let (folder, failed) = (folder.as_ref(), |cause| ErrorKind::Output.because(cause));
        let mut files = dustcart_report::write_all(folder, self.search.results()).map_err(failed)?;
        if let Some(bound) = &self.search.bound {
            atomic::write(&folder.join("bound.json"), bound.to_json()).map_err(failed)?;
            files.push(folder.join("bound.json"));
        }
        Ok(files)
    }
}
