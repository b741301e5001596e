//! A priced plan.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use dustcart_core::campaign::{self, Limit, Settings};
use dustcart_core::model;
use dustcart_formats::plan_file::{Audit, StoredPlan};
use dustcart_planner::Loaded;
use dustcart_report::{Itinerary, Priced, Results};

use super::error::{Error, ErrorKind};
use super::problem::Problem;
use super::route::Route;
use super::search::Search;

/// A plan, priced from scratch. Figures are in the input's own units.
#[derive(Clone, Debug)]
pub struct Plan {
    search: Arc<Search>,
    /// Among the search's plans.
    number: usize,
    /// A front has many plans, of which few are looked at.
    audit: OnceLock<Audit>,
}

impl Problem {
    /// Re-prices a `plan.json`, a table of routes, or each plan of a `front.json`. The list is never empty.
    pub fn check(&self, plans: impl AsRef<Path>) -> Result<Vec<Plan>, Error> {
        let stored = self.loaded.read_plans(plans.as_ref()).map_err(|cause| ErrorKind::Input.because(cause))?;
        let (plans, settings) =
            (stored.iter().map(|stored| stored.plan.clone()).collect(), Settings::new(Limit::Effort(0)));
        let found = campaign::Solution { settings, plans, baseline: None, history: Vec::new(), warning: None };
        let search = Arc::new(Search::new(self.clone(), found, None));
        let audit = |stored: &StoredPlan| stored.audit(&self.loaded.engine, &self.loaded.annotations);
        Ok(stored.iter().enumerate().map(|(number, stored)| Plan::new(&search, number, Some(audit(stored)))).collect())
    }
}

impl Plan {
    pub(super) fn new(search: &Arc<Search>, number: usize, audit: Option<Audit>) -> Self {
        Self { search: Arc::clone(search), number, audit: audit.map_or_else(OnceLock::new, OnceLock::from) }
    }

    pub(super) fn loaded(&self) -> &Loaded {
        &self.search.problem.loaded
    }

    pub(super) fn plan(&self) -> &model::Plan {
        &self.search.found.plans[self.number]
    }

    pub(crate) fn audit(&self) -> &Audit {
        let Loaded { engine, annotations, .. } = self.loaded();
        self.audit.get_or_init(|| {
            StoredPlan { plan: self.plan().clone(), ..StoredPlan::default() }.audit(engine, annotations)
        })
    }

    /// Routes, wages, trucks, opened sites, penalties and declined tasks.
    pub fn cost(&self) -> f64 {
        self.audit().evaluation.reported_cost
    }

    /// The greatest [`Route::duration`].
    pub fn longest(&self) -> f64 {
        self.audit().evaluation.totals.longest as f64 / self.loaded().engine.problem().units.time
    }

    /// How many trucks the period needs.
    pub fn trucks(&self) -> u32 {
        self.audit().evaluation.totals.trucks
    }

    /// The expected number of overflows; 0 unless the loads are random.
    pub fn risk(&self) -> f64 {
        self.audit().evaluation.totals.risk
    }

    /// How far the routes' stops are strewn, as the objective `compactness` counts it; 0 without coordinates.
    pub fn compactness(&self) -> f64 {
        self.audit().evaluation.totals.scatter as f64 / self.loaded().engine.problem().units.distance
    }

    /// Whether it serves all that is required and breaks no rule.
    pub fn is_valid(&self) -> bool {
        self.audit().broken_rules.is_empty()
    }

    /// A sentence for each broken rule, and for each required task left out.
    pub fn broken_rules(&self) -> &[String] {
        &self.audit().broken_rules
    }

    /// The ids of the required tasks left out.
    pub fn unserved(&self) -> Vec<&str> {
        let tasks = &self.loaded().engine.problem().tasks;
        self.audit().evaluation.unserved.iter().map(|&task| tasks[task as usize].id.as_str()).collect()
    }

    /// The ids of the optional tasks left out.
    pub fn declined(&self) -> Vec<&str> {
        let tasks = &self.loaded().engine.problem().tasks;
        self.audit().evaluation.declined.iter().map(|&(task, _)| tasks[task as usize].id.as_str()).collect()
    }

    /// The routes that have a stop. Each call works out their paths.
    pub fn routes(&self) -> Vec<Route> {
        let results = self.search.results();
        let priced = Priced::new(results.engine, results.annotations, self.plan());
        Itinerary::all(results, &priced)
            .iter()
            .map(|itinerary| Route::new(results.engine.problem(), itinerary))
            .collect()
    }

    /// The text of its `plan.json`, with every stop, direction and time.
    pub fn to_json(&self) -> String {
        dustcart_report::plan_json(&self.loaded().engine, &self.loaded().annotations, self.plan())
    }

    /// The text of a `report.html` of this plan alone.
    pub fn to_html(&self) -> Result<String, Error> {
        let (results, plans) = (self.search.results(), vec![self.plan().clone()]);
        let solution = &campaign::Solution { plans, ..results.solution.clone() };
        let optimality = results.optimality.filter(|_| self.number == 0);
        dustcart_report::page(Results { solution, optimality, ..results })
            .map_err(|cause| ErrorKind::Output.because(cause))
    }
}
