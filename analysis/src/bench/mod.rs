//! Solves a folder of instances, and sets the costs beside reference values.

pub mod cases;
mod table;

use std::path::Path;
use std::sync::Arc;

use cases::Case;
use dustcart_core::campaign::{Host, Settings};
use dustcart_planner::{Failure, Log, Source, Stopwatch};
pub use table::{Run, Table};

use crate::sweep::{Finished, Runner, Trial};

pub struct Bench<'a> {
    /// How to read a file. A case's own rounding wins over this.
    pub source: &'a (dyn Fn(&Path) -> Source + Sync),
    pub settings: &'a Settings,
    /// Runs for each case, with seeds counted up from that of the settings.
    pub seeds: u16,
    pub log: &'a dyn Log,
}

impl Bench<'_> {
    /// Gives `take` the runs of each case in turn, or the first failure among them.
    pub fn run<'c>(
        &self,
        cases: &'c [Case],
        runner: &dyn Runner,
        mut take: impl FnMut(&'c Case, Result<Vec<Run>, Failure>) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        let (seeds, mut runs) = (usize::from(self.seeds), Vec::new());
        let seed = |number: usize| self.settings.seed.wrapping_add((number % seeds) as u64);
        let mut trials = (0..cases.len() * seeds).map(|number| self.trial(&cases[number / seeds], seed(number)));
        runner.run_in_order(&mut trials, &mut |number, outcome| {
            runs.push(outcome.map(|finished| run(seed(number), &finished)));
            if runs.len() < seeds { Ok(()) } else { take(&cases[number / seeds], runs.drain(..).collect()) }
        })
    }

    /// The file is read again for each run, so that a time limit covers reading as it does in `solve`.
    fn trial(&self, case: &Case, seed: u64) -> Result<Trial, Failure> {
        let (stopwatch, source) = (Stopwatch::start(), (self.source)(&case.path));
        let loaded = Arc::new(Source { rounding: case.round.unwrap_or(source.rounding), ..source }.load(self.log)?);
        let settings = Settings { seed, ..self.settings.clone() };
        Ok(Trial { loaded, settings, label: case.name.clone(), used: stopwatch.elapsed() })
    }
}

fn run(seed: u64, Finished { plans, status, .. }: &Finished) -> Run {
    Run {
        seed,
        cost: plans[0].reported_cost,
        trucks: plans[0].totals.trucks,
        unserved: plans[0].unserved.len(),
        iterations: status.iterations,
        seconds: status.seconds,
    }
}
