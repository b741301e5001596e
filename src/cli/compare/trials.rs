//! Runs several methods on the same inputs, seeds and budget.

use dustcart_core::Engine;
use dustcart_core::campaign::{Campaign, Method, Settings, run_locally};
use dustcart_core::evaluate::Evaluation;
use dustcart_formats::study::{EXPECTED_COST, Figures, OBJECTIVES, Run};
use dustcart_formats::text::printable;

use super::runs::distinct;
use crate::cli::exit::{Failure, note};
use crate::cli::input::InputOptions;
use crate::cli::results::figure;
use crate::cli::stopwatch::Stopwatch;

/// Each seed is run by every method in turn, so that a machine that slows down hurts all alike.
pub fn run(inputs: &[InputOptions], methods: &[Method], seeds: u16, shared: &Settings) -> Result<Vec<Run>, Failure> {
    let methods = distinct(methods.iter().copied());
    let engines: Vec<Engine> = inputs.iter().map(|input| Ok(input.load()?.engine)).collect::<Result<_, Failure>>()?;
    // A method that refuses an input says so before anything has been run.
    for (engine, &method) in engines.iter().flat_map(|engine| methods.iter().map(move |method| (engine, method))) {
        Campaign::new(engine, Settings { method, ..shared.clone() }, None)?;
    }
    let (mut runs, total) = (Vec::new(), inputs.len() * methods.len() * usize::from(seeds));
    for (input, engine) in inputs.iter().zip(engines) {
        let source = input.input.display().to_string();
        for seed in (0..seeds.into()).map(|turn| shared.seed.wrapping_add(turn)) {
            for &method in &methods {
                let plans = solve(&engine, Settings { method, seed, ..shared.clone() })?;
                let (number, name, cost) = (runs.len() + 1, printable(&source), figure(plans[0].reported_cost));
                note(format_args!("{number}/{total}  {name}  {method}  seed {seed}  cost {cost}"));
                runs.push(Run {
                    source: source.clone(),
                    method: Some(method.to_string()),
                    instance: Some(source.clone()),
                    seed: Some(seed.to_string()),
                    objectives: shared.objectives.iter().map(ToString::to_string).collect(),
                    plans: plans.iter().filter(|plan| plan.is_valid()).map(|plan| figures(&engine, plan)).collect(),
                    reference: None,
                });
            }
        }
    }
    Ok(runs)
}

/// The plans of one run, priced from scratch, the cheapest first. Its clock starts here.
pub fn solve(engine: &Engine, settings: Settings) -> Result<Vec<Evaluation>, Failure> {
    engine.prepare();
    let solution = run_locally(engine, Campaign::new(engine, settings, None)?, &Stopwatch::start())?;
    Ok(solution.plans.iter().map(|plan| engine.evaluate(plan)).collect())
}

fn figures(engine: &Engine, plan: &Evaluation) -> Figures {
    let (units, totals) = (engine.problem().units, plan.totals);
    let values = [plan.reported_cost, totals.longest as f64 / units.time, totals.trucks.into(), totals.risk];
    let expected = (EXPECTED_COST, plan.expected_cost(units));
    let all = OBJECTIVES.into_iter().zip(values).chain(engine.problem().demand.as_ref().map(|_| expected));
    all.map(|(name, value)| (name.into(), value)).collect()
}
