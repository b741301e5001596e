//! A priced plan and its routes.

use dustcart_core::evaluate::RouteReport;
use dustcart_core::model;
use dustcart_formats::plan_file::{Audit, StoredPlan};

use super::Problem;

/// A plan, priced from scratch. Figures are in the input's own units.
#[derive(Clone, Debug)]
pub struct Plan {
    problem: Problem,
    plan: model::Plan,
    audit: Audit,
}

/// One truck's day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Unique within a day.
    pub vehicle: String,
    /// Counted from 1.
    pub day: u32,
    /// Driven over the day.
    pub distance: f64,
    /// Travel, service and unloading, without waiting or the break.
    pub duration: f64,
    /// Collected over the day.
    pub load: f64,
    /// The ids of the tasks served, in order. A spot with several containers has the id of its first.
    pub tasks: Vec<String>,
}

impl Plan {
    pub(super) fn new(problem: &Problem, stored: StoredPlan) -> Self {
        Self {
            problem: problem.clone(),
            audit: stored.audit(&problem.loaded.engine, &problem.loaded.annotations),
            plan: stored.plan,
        }
    }

    /// Routes, wages, trucks, opened sites, penalties and declined tasks.
    pub fn cost(&self) -> f64 {
        self.audit.evaluation.reported_cost
    }

    /// The greatest [`Route::duration`].
    pub fn longest(&self) -> f64 {
        self.audit.evaluation.totals.longest as f64 / self.problem.loaded.engine.problem().units.time
    }

    /// How many trucks the period needs.
    pub fn trucks(&self) -> u32 {
        self.audit.evaluation.totals.trucks
    }

    /// Whether it serves all that is required and breaks no rule.
    pub fn is_valid(&self) -> bool {
        self.audit.broken_rules.is_empty()
    }

    /// A sentence for each broken rule, and for each required task left out.
    pub fn broken_rules(&self) -> &[String] {
        &self.audit.broken_rules
    }

    /// The ids of the required tasks left out.
    pub fn unserved(&self) -> Vec<&str> {
        let tasks = &self.problem.loaded.engine.problem().tasks;
        self.audit.evaluation.unserved.iter().map(|&task| tasks[task as usize].id.as_str()).collect()
    }

    /// The ids of the optional tasks left out.
    pub fn declined(&self) -> Vec<&str> {
        let tasks = &self.problem.loaded.engine.problem().tasks;
        self.audit.evaluation.declined.iter().map(|&(task, _)| tasks[task as usize].id.as_str()).collect()
    }

    /// The routes that have a stop.
    pub fn routes(&self) -> Vec<Route> {
        let problem = self.problem.loaded.engine.problem();
        let vehicles =
            dustcart_report::vehicles(problem, &self.problem.loaded.annotations, &self.plan, &self.audit.evaluation);
        let describe = |((route, report), vehicle): ((&model::Route, &RouteReport), String)| Route {
            vehicle,
            day: route.day + 1,
            distance: report.reported_distance,
            duration: report.price.duration as f64 / problem.units.time,
            load: report.load as f64 / problem.units.load,
            tasks: route.tasks().map(|task| problem.tasks[task as usize].id.clone()).collect(),
        };
        let routes = self.plan.routes.iter().zip(&self.audit.evaluation.routes).zip(vehicles);
        routes.filter_map(|(route, vehicle)| Some((route, vehicle?))).map(describe).collect()
    }

    /// The text of its `plan.json`, with every stop, direction and time.
    pub fn to_json(&self) -> String {
        dustcart_report::plan_json(&self.problem.loaded.engine, &self.problem.loaded.annotations, &self.plan)
    }
}
