//! Runs several methods on the same inputs, seeds and budget.

use dustcart_core::Engine;
use dustcart_core::campaign::{Method, Objective, Settings};
use dustcart_core::evaluate::Evaluation;
use dustcart_formats::study::{EXPECTED_COST, Figures, OBJECTIVES, Run};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Loaded, Log, Request, Source, Stopwatch};

use super::comparison::distinct;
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
    log: &dyn Log,
) -> Result<Vec<Run>, Failure> {
    let methods = distinct(methods.iter().copied());
    let problems: Vec<Loaded> = inputs.iter().map(|input| input.load(log)).collect::<Result<_, _>>()?;
    // A method that refuses an input says so before anything has been run.
    for (loaded, &method) in problems.iter().flat_map(|loaded| methods.iter().map(move |method| (loaded, method))) {
        Request::new(loaded, Settings { method, ..shared.clone() }).campaign()?;
    }
    let (mut runs, total) = (Vec::new(), inputs.len() * methods.len() * usize::from(seeds));
    for (input, loaded) in inputs.iter().zip(problems) {
        let (source, engine) = (input.path.display().to_string(), &loaded.engine);
        for seed in (0..seeds.into()).map(|turn| shared.seed.wrapping_add(turn)) {
            for &method in &methods {
                let plans = solve(&loaded, Settings { method, seed, ..shared.clone() })?;
                let (number, name, cost) = (runs.len() + 1, printable(&source), figure(plans[0].reported_cost));
                log.progress(&format!("{number}/{total}  {name}  {method}  seed {seed}  cost {cost}"));
                runs.push(Run {
                    source: source.clone(),
                    method: Some(method.to_string()),
                    instance: Some(source.clone()),
                    seed: Some(seed.to_string()),
                    objectives: shared.objectives.iter().map(ToString::to_string).collect(),
                    plans: plans.iter().filter(|plan| plan.is_valid()).map(|plan| figures(engine, plan)).collect(),
                    reference: None,
                });
            }
        }
    }
    Ok(runs)
}

/// The plans of one run, priced from scratch, the cheapest first. Its clock starts here.
pub fn solve(loaded: &Loaded, settings: Settings) -> Result<Vec<Evaluation>, Failure> {
    loaded.engine.prepare();
    let solution = Request::new(loaded, settings).measure(None, &Stopwatch::start())?;
    Ok(solution.plans.iter().map(|plan| loaded.engine.evaluate(plan)).collect())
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
