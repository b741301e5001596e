//! What all the runs of one `speedup` share.

use dustcart_core::campaign::{EFFORT_WIDTH, Host, Limit, Settings, Solution};
use dustcart_planner::{Failure, Log, Source, Stopwatch};

/// The default effort grows with the problem as its set-up does, so that the search stays most of a run.
pub const EFFORT_FOR_A_TASK: u64 = 500;
/// A shorter run would mostly time the machine's noise.
pub const LEAST_DEFAULT_EFFORT: u64 = 200_000;

/// Starts a coordinator and one-thread workers afresh for each run, so that no cache is warm.
pub trait Cluster: Sync {
    /// Starting the cluster is not timed.
    fn time(&self, input: &Source, settings: Settings, workers: usize, signals: &Stopwatch) -> Result<Timed, Failure>;
}

pub struct Study<'a> {
    pub input: Source,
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
    pub cluster: &'a dyn Cluster,
    pub log: &'a dyn Log,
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

/// Those on the coordinator's metrics page, so that threads and workers give the same columns.
pub const QUANTILES: [f64; 3] = [0.5, 0.9, 0.99];

impl<'a> Study<'a> {
    /// For up to `most` threads or workers. A time limit in the settings gives way to the default effort.
    /// Reading the input here also brings it into the page cache before anything is timed.
    pub fn new(
        input: Source,
        settings: Settings,
        most: usize,
        cluster: &'a dyn Cluster,
        log: &'a dyn Log,
    ) -> Result<Self, Failure> {
        let problem = input.read(log)?.problem;
        let effort = match settings.limit {
            Limit::Effort(effort) => effort,
            Limit::Time(_) => (EFFORT_FOR_A_TASK * problem.tasks.len() as u64).max(LEAST_DEFAULT_EFFORT),
        };
        let width = settings.width.or(Some(EFFORT_WIDTH.max(most) as u32));
        let settings = Settings { limit: Limit::Effort(effort), width, ..settings };
        settings.validate(&problem)?;
        let (cost_unit, stopwatch) = (problem.units.cost, Stopwatch::start());
        Ok(Self { input, settings, effort, repeats: 1, rounds: None, cost_unit, stopwatch, cluster, log })
    }

    pub fn time_on_cluster(&self, input: &Source, settings: Settings, workers: usize) -> Result<Timed, Failure> {
        self.unless_interrupted(self.cluster.time(input, settings, workers, &self.stopwatch))
    }

    /// A run that was cut short measures nothing.
    pub fn unless_interrupted<T>(&self, outcome: Result<T, Failure>) -> Result<T, Failure> {
        if self.stopwatch.is_interrupted() { Err(Failure::failed("interrupted")) } else { outcome }
    }

    pub fn cost(&self, solution: &Solution) -> f64 {
        solution.status().cost as f64 / self.cost_unit
    }
}

pub fn ascending<T: Ord>(mut counts: Vec<T>) -> Vec<T> {
    counts.sort_unstable();
    counts.dedup();
    counts
}

/// Marks for an axis on which a count lies at its logarithm to base two.
pub fn doubling_marks(counts: impl Iterator<Item = usize>) -> Vec<(f64, String)> {
    counts.map(|count| ((count as f64).log2(), count.to_string())).collect()
}
