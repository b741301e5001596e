//! What all the runs of one `speedup` share.

use dustcart_core::campaign::{Host, Settings, Solution};

use crate::cli::exit::Failure;
use crate::cli::input::InputOptions;
use crate::cli::stopwatch::Stopwatch;

pub struct Study<'a> {
    pub input: &'a InputOptions,
    /// Under an effort and with a width, so that every run does the same work.
    pub settings: Settings,
    pub effort: u64,
    pub repeats: u64,
    /// Left out, each campaign chooses its own.
    pub rounds: Option<u32>,
    /// Stored cost units in one reported unit.
    pub cost_unit: f64,
    /// Only its signals are used: each run has a clock of its own.
    pub stopwatch: Stopwatch,
}

/// One timed run, on threads or on workers. Times are in seconds.
pub struct Timed {
    /// From opening the input to having the answer.
    pub seconds: f64,
    /// The time of all units, added up.
    pub busy: f64,
    /// A unit's time at each of [`QUANTILES`].
    pub latencies: [f64; 3],
    pub units: usize,
    pub solution: Solution,
}

pub const QUANTILES: [f64; 3] = [0.5, 0.9, 0.99];

impl Study<'_> {
    /// A run that was cut short measures nothing.
    pub fn unless_interrupted<T>(&self, outcome: Result<T, Failure>) -> Result<T, Failure> {
        if self.stopwatch.is_interrupted() { Err(Failure::failed("interrupted")) } else { outcome }
    }

    pub fn cost(&self, solution: &Solution) -> f64 {
        solution.status().cost as f64 / self.cost_unit
    }
}

/// Marks for an axis on which a count lies at its logarithm to base two.
pub fn doubling_marks(counts: impl Iterator<Item = usize>) -> Vec<(f64, String)> {
    counts.map(|count| ((count as f64).log2(), count.to_string())).collect()
}
