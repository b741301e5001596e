//! Runs several methods on the same inputs, seeds and budget.

use std::sync::Arc;

use dustcart_core::Engine;
use dustcart_core::campaign::{Method, Objective, Settings};
use dustcart_core::evaluate::Evaluation;
use dustcart_formats::study::{EXPECTED_COST, Figures, OBJECTIVES, Run};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Loaded, Log, Request, Source};

use super::comparison::distinct;
use crate::sweep::{Runner, Trial};
use crate::table::figure;

/// If one of the methods seeks a front, all of them must.
pub fn shared_objectives(methods: &[Method]) -> Vec<Objective> {
    methods.iter().map(|method| method.objectives()).max_by_key(Vec::len).unwrap_or_default()
}

/// Each seed is run by every method in turn, so that a machine that slows down hurts all alike.
pub fn run(
    inputs: &[Source],
    methods: &[Method],
    seeds: u16,
    shared: &Settings,
    runner: &dyn Runner,
    log: &dyn Log,
) -> Result<Vec<Run>, Failure> {
    let methods = distinct(methods.iter().copied());
    let problems: Vec<Arc<Loaded>> =
        inputs.iter().map(|input| input.load(log).map(Arc::new)).collect::<Result<_, _>>()?;
    // A method that refuses an input says so before anything has been run.
    for (loaded, &method) in problems.iter().flat_map(|loaded| methods.iter().map(move |method| (loaded, method))) {
        Request::new(loaded, Settings { method, ..shared.clone() }).campaign()?;
    }
    let mut all = Vec::new();
    for (input, loaded) in inputs.iter().zip(problems) {
        for seed in (0..seeds.into()).map(|turn| shared.seed.wrapping_add(turn)) {
            all.extend(
                methods.iter().map(|&method| (input.path.display().to_string(), Arc::clone(&loaded), method, seed)),
            );
        }
    }
    // Both lists are used up, so that an input's matrices are freed when its runs are over.
    let mut trials = all.clone().into_iter().map(|(_, loaded, method, seed)| {
        Ok(Trial::prepared(&loaded, Settings { method, seed, ..shared.clone() }, loaded.engine.problem().name.clone()))
    });
    let (total, mut all, mut runs) = (all.len(), all.into_iter(), Vec::new());
    runner.run_in_order(&mut trials, &mut |number, outcome| {
        let ((source, loaded, method, seed), plans) = (all.next().expect("a trial has one outcome"), outcome?.plans);
        let (name, cost) = (printable(&source), figure(plans[0].reported_cost));
        log.progress(&format!("{}/{total}  {name}  {method}  seed {seed}  cost {cost}", number + 1));
        runs.push(Run {
            source: source.clone(),
            method: Some(method.to_string()),
            instance: Some(source),
            seed: Some(seed.to_string()),
            objectives: shared.objectives.iter().map(ToString::to_string).collect(),
            plans: plans.iter().filter(|plan| plan.is_valid()).map(|plan| figures(&loaded.engine, plan)).collect(),
            reference: None,
        });
        Ok(())
    })?;
    Ok(runs)
}

fn figures(engine: &Engine, plan: &Evaluation) -> Figures {
    let (units, totals) = (engine.problem().units, plan.totals);
    let values = [plan.reported_cost, totals.longest as f64 / units.time, totals.trucks.into(), totals.risk];
    let values = values
        .into_iter()
        .chain(engine.problem().shape.positions.first().map(|_| totals.scatter as f64 / units.distance));
    let expected = (EXPECTED_COST, plan.expected_cost(units));
    let all = OBJECTIVES.into_iter().zip(values).chain(engine.problem().demand.as_ref().map(|_| expected));
    all.map(|(name, value)| (name.into(), value)).collect()
}
