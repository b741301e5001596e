//! Plays finished plans against random loads.
//!
//! A truck makes [`Engine::detour`] once for each multiple of its capacity, or its compartment's, that the running
//! load exceeds, then goes on. Figures here are in the input's own units.

mod draws;
mod findings;
mod replay;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use thiserror::Error;

pub use draws::Law;
use draws::{BATCH, Draws, Sampler};
pub use findings::{Estimate, Histogram, RouteRisk, Simulation, TripRisk};
pub use replay::planned_waits;
use replay::{Script, Tally};

use crate::engine::Engine;
use crate::evaluate::Evaluation;
use crate::model::Plan;

pub const MAX_SCENARIOS: u32 = 10_000_000;
/// Plans are played in groups that keep at most this many outcomes in memory.
const OUTCOMES_AT_ONCE: u32 = MAX_SCENARIOS;

/// Which scenarios to draw. The same sample gives every plan the same loads, on any number of threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub scenarios: u32,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum SimulationError {
    #[error(
        "the loads are certain, so there is nothing to simulate; add --demand poisson, --demand normal or --deviation"
    )]
    CertainLoads,
    #[error("{0} scenarios cannot be simulated; give from 2 to {MAX_SCENARIOS}")]
    Scenarios(u32),
}

/// One simulation for each plan, which comes with its own [`Engine::evaluate`].
///
/// Runs on the current `rayon` pool. Plans share the work of drawing, so pass them together.
pub fn simulate(
    engine: &Engine,
    plans: &[(&Plan, &Evaluation)],
    sample: Sample,
) -> Result<Vec<Simulation>, SimulationError> {
    let law = Law::of(engine.problem()).ok_or(SimulationError::CertainLoads)?;
    if !(2..=MAX_SCENARIOS).contains(&sample.scenarios) {
        return Err(SimulationError::Scenarios(sample.scenarios));
    }
    let sampler = Sampler::new(engine.problem(), law, sample.seed);
    let mut simulations = Vec::with_capacity(plans.len());
    for group in plans.chunks((OUTCOMES_AT_ONCE / sample.scenarios) as usize) {
        let scripts: Vec<Script> =
            group.iter().map(|(plan, evaluation)| Script::new(engine, &sampler, plan, evaluation)).collect();
        let tallies = play(&sampler, &scripts, sample.scenarios as usize);
        simulations.par_extend(
            (group.par_iter().zip(tallies))
                .map(|((_, evaluation), tally)| Simulation::new(engine.problem(), evaluation, law, sample, tally)),
        );
    }
    Ok(simulations)
}

/// Tallies hold counts and lists in scenario order, so it does not matter how the batches are split.
fn play(sampler: &Sampler, scripts: &[Script], scenarios: usize) -> Vec<Tally> {
    let blank = || scripts.iter().map(Script::blank_tally).collect::<Vec<Tally>>();
    let play_batch = |(mut draws, mut tallies): (Draws, Vec<Tally>), batch: usize| {
        sampler.draw(batch, &mut draws);
        let wanted = BATCH.min(scenarios - batch * BATCH);
        scripts.iter().zip(&mut tallies).for_each(|(script, tally)| script.play(&draws, wanted, tally));
        (draws, tallies)
    };
    (0..scenarios.div_ceil(BATCH))
        .into_par_iter()
        .fold(|| (Draws::new(), blank()), play_batch)
        .map(|(_, tallies)| tallies)
        .reduce(blank, |earlier, later| earlier.into_iter().zip(later).map(|(one, next)| one.join(next)).collect())
}
