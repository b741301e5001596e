//! `run.json`: how a plan came about. It holds what would make `plan.json` differ from run to run.

use std::io;

use dustcart_core::campaign::{Limit, Method, Objective, Parameters, Status};
use dustcart_core::model::Budget;
use dustcart_core::simulate::Law;
use dustcart_formats::text::tidy;
use serde::Serialize;

use super::manifest::{Entry, File};
use super::{Optimality, Results, VERSION};

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Run<'a> {
    format: u32,
    version: &'a str,
    problem: &'a str,
    settings: Settings<'a>,
    #[serde(flatten)]
    optimality: Option<Optimality>,
    seconds: f64,
    iterations: u64,
    rounds: u32,
    host: Host,
    warnings: &'a [String],
    convergence: Vec<Step>,
    files: Vec<Entry>,
}

#[derive(Serialize)]
struct Settings<'a> {
    time: Option<f64>,
    effort: Option<u64>,
    seed: u64,
    width: Option<u32>,
    method: Method,
    objectives: &'a [Objective],
    parameters: &'a Parameters,
    vehicles: Option<u32>,
    warm_start: bool,
    demand: Option<Law>,
    gamma: Option<f64>,
    service_level: Option<f64>,
}

/// The machine that wrote the files.
#[derive(Serialize)]
struct Host {
    os: &'static str,
    arch: &'static str,
    threads: usize,
}

#[derive(Serialize)]
struct Step {
    seconds: f64,
    iterations: u64,
    cost: f64,
    unserved: u32,
    plans: u32,
}

pub(super) fn json(results: Results<'_>, files: &[File]) -> io::Result<String> {
    let Status { seconds, iterations, rounds, .. } = results.solution.status();
    let step = |&Status { seconds, iterations, cost, unserved, plans, .. }: &Status| Step {
        seconds: tidy(seconds),
        iterations,
        cost: tidy(cost as f64 / results.problem().units.cost),
        unserved,
        plans,
    };
    let run = Run {
        format: FORMAT,
        version: VERSION,
        problem: &results.problem().name,
        settings: settings(results),
        optimality: results.optimality.map(|own| Optimality { lower_bound: own.lower_bound.map(tidy), ..own }),
        seconds: tidy(seconds),
        iterations,
        rounds,
        host: Host { os: std::env::consts::OS, arch: std::env::consts::ARCH, threads: rayon::current_num_threads() },
        warnings: results.warnings,
        convergence: results.solution.history.iter().map(step).collect(),
        files: files.iter().map(File::entry).collect(),
    };
    Ok(serde_json::to_string_pretty(&run)? + "\n")
}

fn settings(results: Results<'_>) -> Settings<'_> {
    let (asked, problem) = (&results.solution.settings, results.problem());
    let (time, effort) = match asked.limit {
        Limit::Time(time) => (Some(tidy(time.as_secs_f64())), None),
        Limit::Effort(effort) => (None, Some(effort)),
    };
    let (gamma, service_level) = match problem.protection {
        Some(Budget::Gamma(gamma)) => (Some(gamma), None),
        Some(Budget::ServiceLevel(level)) => (None, Some(level)),
        None => (None, None),
    };
    Settings {
        time,
        effort,
        seed: asked.seed,
        width: asked.width,
        method: asked.method,
        objectives: &asked.objectives,
        parameters: &asked.parameters,
        vehicles: problem.max_routes,
        warm_start: results.start.is_some(),
        demand: Law::of(problem).filter(|_| problem.demand.is_some()),
        gamma,
        service_level,
    }
}
