//! A search that is asked for, and how it is run here.

use std::time::Duration;

use dustcart_core::campaign::{Campaign, Host, Limit, Settings, Solution, run_locally};
use dustcart_core::model::Plan;

use crate::{Failure, Loaded};

/// More than any machine has cores.
pub const MAX_THREADS: usize = 4096;
/// Writing the files takes this long for the smallest plan, and the second for each stop of each plan.
const WRITING: Duration = Duration::from_millis(10);
const WRITING_A_STOP: Duration = Duration::from_micros(60);
/// And this for the map, the directions and the track of each trip through a city's streets.
const WRITING_A_TRIP: Duration = Duration::from_millis(1);
/// How many plans' worth of writing is allowed for a front, whose size is not known before the search.
const PLANS_IN_A_FRONT: u32 = 20;
/// The report's simulation of uncertain loads takes about as long as writing this many plans.
const PLANS_FOR_SIMULATING: u32 = 4;

/// Everything needed to run a search, here or on a cluster.
pub struct Request<'a> {
    pub loaded: &'a Loaded,
    /// A time limit counts on the host's clock.
    pub settings: Settings,
    pub start: Option<&'a Plan>,
}

impl<'a> Request<'a> {
    pub fn new(loaded: &'a Loaded, settings: Settings) -> Self {
        Self { loaded, settings, start: None }
    }

    /// Shortens a time limit, by a fifth at most, so that the files too are written within it.
    pub fn leaving_time_to_write(mut self) -> Self {
        if let Limit::Time(limit) = &mut self.settings.limit {
            let problem = self.loaded.engine.problem();
            let plans = if self.settings.objectives.len() > 1 { PLANS_IN_A_FRONT } else { 1 };
            let is_uncertain = problem.demand.is_some() || problem.protection.is_some();
            let plans = plans + if is_uncertain { PLANS_FOR_SIMULATING } else { 0 };
            let writing = WRITING + WRITING_A_STOP * (problem.visit_count() as u32).saturating_mul(plans);
            let room = problem.trucks.iter().map(|truck| truck.capacity).fold(1, i64::max) as f64;
            let load = problem.tasks.iter().map(|task| task.load as f64 * f64::from(task.frequency())).sum::<f64>();
            let trips = if self.loaded.annotations.streets.is_some() { (load / room) as u32 } else { 0 };
            let writing = writing + WRITING_A_TRIP * trips;
            *limit -= writing.min(*limit / 5);
        }
        self
    }

    /// Refuses settings that do not suit the problem.
    pub fn campaign(&self) -> Result<Campaign, Failure> {
        Ok(Campaign::new(&self.loaded.engine, self.settings.clone(), self.start)?)
    }

    /// Searches on the current `rayon` pool.
    pub fn solve(&self, host: &dyn Host) -> Result<Solution, Failure> {
        Ok(run_locally(&self.loaded.engine, self.campaign()?, host))
    }

    /// The same for an experiment, whose figures must not rest on a run that went wrong.
    pub fn measure(&self, rounds: Option<u32>, host: &dyn Host) -> Result<Solution, Failure> {
        let mut solution = run_locally(&self.loaded.engine, self.campaign()?.in_rounds(rounds), host);
        solution.warning.take().map_or(Ok(solution), |warning| Err(Failure::failed(warning)))
    }
}

/// Runs `work` on a `rayon` pool of its own.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
    if threads == 0 {
        return Err(Failure::bad_input("there is no thread to search on; give at least one"));
    }
    if threads > MAX_THREADS {
        return Err(Failure::bad_input(format!(
            "{threads} threads are more than the limit of {MAX_THREADS}; ask for fewer"
        )));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Failure::failed(format!("cannot start {threads} threads: {cause}; ask for fewer")))?
        .install(work)
}
