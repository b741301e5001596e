//! Chooses a published annealer's parameters by a Taguchi design.

mod design;

use std::sync::Arc;

use design::NAMES;
pub use design::{Design, Levels};
use dustcart_core::campaign::{Method, Parameters, Settings};
use dustcart_planner::{Failure, Loaded, Log};

use crate::sweep::{Runner, Trial};
use crate::table::{Table, fixed};
use crate::taguchi::{Effect, FACTORS, effects, l27, signal_to_noise};

pub const ANNEALERS: [Method; 5] = [Method::SaArc, Method::SaTrips, Method::Sa1, Method::Sa2, Method::SavingsSa];

/// A run that serves less than another counts as this many times the dearest that does not,
/// so that leaving tasks out never pays.
const SHORTFALL: f64 = 2.0;

pub struct Experiment<'a> {
    pub problems: Vec<Arc<Loaded>>,
    pub settings: Settings,
    pub seeds: u64,
    pub runner: &'a dyn Runner,
    pub log: &'a dyn Log,
}

pub struct Tuned {
    pub chosen: Parameters,
    pub trials: Table,
    pub effects: Table,
    /// The text for `solve --parameters`.
    pub file: String,
}

impl Experiment<'_> {
    pub fn tune(&self, design: &Design) -> Result<Tuned, Failure> {
        let responses = self.responses("trial", &l27().map(|trial| design.parameters(trial)), 0)?;
        let ratios = std::array::from_fn(|trial| signal_to_noise(&responses[trial]));
        let effects = effects(&ratios);
        let chosen = design.parameters(effects.map(Effect::best_level));
        let (method, values) = (self.settings.method, toml::to_string(&chosen).map_err(Failure::failed)?);
        let file = format!("# For: dustcart solve INPUT --method {method} --parameters FILE\n{values}");
        Ok(Tuned { chosen, trials: trials_table(design, &ratios), effects: effects_table(design, &effects), file })
    }

    /// The best levels need not have been tried together, so they are, on seeds not used so far.
    /// Returns the change in cost against the method's own defaults, in percent.
    pub fn confirm(&self, chosen: Parameters) -> Result<f64, Failure> {
        let responses = self.responses("check", &[chosen, self.settings.parameters.clone()], self.seeds)?;
        let [tuned, paper] = [0, 1].map(|place| responses[place].iter().sum::<f64>());
        Ok(100.0 * (tuned / paper - 1.0))
    }

    /// For each set, the cost of each run over the lowest on its input, so that all inputs weigh
    /// the same. The first `skipped` seeds are not used.
    fn responses(&self, stage: &str, sets: &[Parameters], skipped: u64) -> Result<Vec<Vec<f64>>, Failure> {
        let seeds = || (skipped..skipped + self.seeds).map(|turn| self.settings.seed.wrapping_add(turn));
        let of_set = |set: &Parameters| {
            seeds().map(|seed| Settings { seed, parameters: set.clone(), ..self.settings.clone() }).collect::<Vec<_>>()
        };
        let runs: Vec<Settings> = sets.iter().flat_map(of_set).collect();
        runs.iter().try_for_each(|run| run.validate(self.problems[0].engine.problem()))?;
        let seed_count = self.seeds as usize;
        let mut trials = self.problems.iter().flat_map(|loaded| {
            runs.iter().enumerate().map(move |(number, settings)| {
                let label = format!("{}, {stage} {}", loaded.engine.problem().name, 1 + number / seed_count);
                Ok(Trial::prepared(loaded, settings.clone(), label))
            })
        });
        let (log, mut done, total) = (self.log, 0, runs.len() * self.problems.len());
        let mut outcomes = vec![(0, 0.0); total];
        self.runner.run(&mut trials, &mut |number, outcome| {
            let plan = outcome?.plans.swap_remove(0);
            (outcomes[number], done) = ((plan.unserved.len(), plan.reported_cost), done + 1);
            if 10 * done / total > 10 * (done - 1) / total {
                log.progress(&format!("{done} of {total} runs"));
            }
            Ok(())
        })?;
        let mut responses = vec![Vec::new(); sets.len()];
        for of_problem in outcomes.chunks(runs.len()) {
            for (set, own) in responses.iter_mut().zip(relative(of_problem).chunks(seed_count)) {
                set.extend_from_slice(own);
            }
        }
        Ok(responses)
    }
}

fn trials_table(design: &Design, ratios: &[f64]) -> Table {
    let mut table = Table::new([&["trial"], &NAMES[..], &["S/N dB"]].concat());
    for (number, (trial, &ratio)) in (1..).zip(l27().into_iter().zip(ratios)) {
        let values = design.values(trial).map(|value| value.to_string());
        table.add([number.to_string()].into_iter().chain(values).chain([fixed(ratio, 4)]));
    }
    table
}

fn effects_table(design: &Design, effects: &[Effect; FACTORS]) -> Table {
    let mut table = Table::new(["mean S/N dB", "level 1", "level 2", "level 3", "range", "chosen"]);
    let chosen = effects.map(Effect::best_level);
    for ((name, effect), value) in NAMES.into_iter().zip(effects).zip(design.values(chosen)) {
        let figures = effect.0.into_iter().chain([effect.range()]).map(|ratio| fixed(ratio, 4));
        table.add([name.into()].into_iter().chain(figures).chain([value.to_string()]));
    }
    table
}

/// From each run's unserved tasks and cost.
fn relative(outcomes: &[(usize, f64)]) -> Vec<f64> {
    let fewest = outcomes.iter().map(|&(unserved, _)| unserved).min();
    let costs = || outcomes.iter().filter(|&&(unserved, _)| Some(unserved) == fewest).map(|&(_, cost)| cost);
    let (lowest, highest) = (costs().fold(f64::INFINITY, f64::min), costs().fold(0.0, f64::max));
    let ratio = |cost: f64| if lowest > 0.0 { cost / lowest } else { 1.0 + cost };
    let response = |&(unserved, cost): &(usize, f64)| match Some(unserved) == fewest {
        true => ratio(cost),
        false => SHORTFALL * ratio(highest),
    };
    outcomes.iter().map(response).collect()
}

#[cfg(test)]
mod tests {
    use super::relative;

    #[test]
    fn a_cheap_run_that_leaves_tasks_out_is_the_worst() {
        assert_eq!(relative(&[(0, 200.0), (1, 50.0), (0, 250.0)]), [1.0, 2.5, 1.25]);
        assert_eq!(relative(&[(2, 0.0), (2, 0.0)]), [1.0, 1.0]);
    }
}
