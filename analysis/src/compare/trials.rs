//! Runs several methods on the same inputs, seeds and budget.

use std::sync::Arc;

use dustcart_core::Engine;
use dustcart_core::campaign::{Method, Objective, Settings};
use dustcart_core::evaluate::Evaluation;
use dustcart_core::simulate::{Sample, simulate};
use dustcart_exact::{Proof, Solver};
use dustcart_formats::study::{EXPECTED_COST, Figures, OBJECTIVES, Run};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Loaded, Log, Request, Source, Stopwatch};

use super::comparison::distinct;
use super::means::{Means, Record};
use crate::sweep::{Finished, Runner, Trial};
use crate::table::figure;

/// They give a mean detour to within about a percent of its spread.
const SCENARIOS: u32 = 10_000;

/// If one of the methods seeks a front, all of them must.
pub fn shared_objectives(methods: &[Method]) -> Vec<Objective> {
    methods.iter().map(|method| method.objectives()).max_by_key(Vec::len).unwrap_or_default()
}

/// What to run on each input.
pub struct Design<'a> {
    pub methods: &'a [Method],
    pub seeds: u16,
    pub shared: Settings,
    pub solver: Solver,
}

/// A run, by the number of its input.
type Made = (usize, Method, Run, Option<Record>);

/// Each seed is run by every method in turn, so that a machine that slows down hurts all alike. The exact model is
/// solved once for each input, on this machine, and gaps are measured from its bound.
pub fn run(
    inputs: &[Source],
    design: &Design,
    runner: &dyn Runner,
    log: &dyn Log,
) -> Result<(Vec<Run>, Vec<Means>), Failure> {
    let (methods, shared) = (distinct(design.methods.iter().copied()), &design.shared);
    let problems: Vec<Arc<Loaded>> =
        inputs.iter().map(|input| input.load(log).map(Arc::new)).collect::<Result<_, _>>()?;
    // A method that refuses an input says so before anything has been run.
    for (loaded, &method) in problems.iter().flat_map(|loaded| methods.iter().map(move |method| (loaded, method))) {
        match method {
            Method::Exact => dustcart_exact::validate(&loaded.engine, shared, design.solver)?,
            _ => _ = Request::new(loaded, Settings { method, ..shared.clone() }).campaign()?,
        }
    }
    let names: Vec<String> = inputs.iter().map(|input| input.path.display().to_string()).collect();
    let (mut all, mut made, mut proofs) = (Vec::new(), Vec::<Made>::new(), vec![None; inputs.len()]);
    let mut note =
        |place: &str, (input, loaded, method, seed): (usize, Arc<Loaded>, Method, u64), finished: Finished| {
            let (source, cost) = (&names[input], figure(finished.plans[0].reported_cost));
            log.progress(&format!("{place}{}  {method}  seed {seed}  cost {cost}", printable(source)));
            let valid = finished.plans.iter().filter(|plan| plan.is_valid());
            let run = Run {
                source: source.clone(),
                method: Some(method.to_string()),
                instance: Some(source.clone()),
                seed: Some(seed.to_string()),
                objectives: shared.objectives.iter().map(ToString::to_string).collect(),
                plans: valid.map(|plan| figures(&loaded.engine, plan)).collect(),
                reference: None,
            };
            made.push((input, method, run, record(&loaded.engine, &finished, shared.seed)));
        };
    for (input, loaded) in problems.into_iter().enumerate() {
        if methods.contains(&Method::Exact) {
            let (finished, proof) = prove(&loaded, design, log)?;
            proofs[input] = Some(proof).filter(|_| finished.plans[0].is_valid());
            note("", (input, Arc::clone(&loaded), Method::Exact, shared.seed), finished);
        }
        for seed in (0..design.seeds.into()).map(|turn| shared.seed.wrapping_add(turn)) {
            let searches = methods.iter().filter(|&&method| method != Method::Exact);
            all.extend(searches.map(|&method| (input, Arc::clone(&loaded), method, seed)));
        }
    }
    // Both lists are used up, so that an input's matrices are freed when its runs are over.
    let mut trials = all.clone().into_iter().map(|(_, loaded, method, seed)| {
        Ok(Trial::prepared(&loaded, Settings { method, seed, ..shared.clone() }, loaded.engine.problem().name.clone()))
    });
    let (total, mut all) = (all.len(), all.into_iter());
    runner.run_in_order(&mut trials, &mut |number, outcome| {
        note(&format!("{}/{total}  ", number + 1), all.next().expect("a trial has one outcome"), outcome?);
        Ok(())
    })?;
    let means = |(input, &method): (usize, &Method)| {
        let own = made.iter().filter(|made| (made.0, made.1) == (input, method));
        Means::new(&names[input], method, &Vec::from_iter(own.filter_map(|made| made.3.as_ref())), proofs[input])
    };
    let means =
        (0..inputs.len()).flat_map(|input| methods.iter().map(move |method| (input, method))).map(means).collect();
    let reference = |input: usize| proofs[input]?.lower_bound.filter(|&bound| bound > 0.0);
    Ok((made.into_iter().map(|(input, _, run, _)| Run { reference: reference(input), ..run }).collect(), means))
}

fn prove(loaded: &Arc<Loaded>, design: &Design, log: &dyn Log) -> Result<(Finished, Proof), Failure> {
    let trial = Trial::prepared(loaded, Settings { method: Method::Exact, ..design.shared.clone() }, String::new());
    let (solution, proof) =
        dustcart_exact::solve(&loaded.engine, &trial.settings, None, design.solver, &Stopwatch::start())?;
    solution.warning.iter().for_each(|warning| log.warning(warning));
    Ok((trial.finish(&solution)?, proof))
}

fn record(engine: &Engine, finished: &Finished, seed: u64) -> Option<Record> {
    let plan = Some(&finished.plans[0]).filter(|plan| plan.is_valid())?;
    // The models of random demand draw their own scenarios from the seed.
    let sample = Sample { scenarios: SCENARIOS, seed: !seed };
    let simulation = engine
        .problem()
        .demand
        .as_ref()
        .and_then(|_| simulate(engine, &[(&finished.cheapest, plan)], sample).ok()?.pop());
    Some(Record {
        cost: plan.reported_cost,
        seconds_to_best: finished.seconds_to_best,
        seconds: finished.status.seconds,
        simulation,
    })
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
