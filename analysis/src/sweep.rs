//! The runs of an experiment, and where they are run.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use dustcart_core::campaign::{Host, Settings, Solution, Status};
use dustcart_core::evaluate::Evaluation;
use dustcart_core::model::Plan;
use dustcart_planner::{Failure, Loaded, Request, Stopwatch};
use rayon::prelude::*;

/// One run to be made.
pub struct Trial {
    pub loaded: Arc<Loaded>,
    pub settings: Settings,
    /// With the method and the seed, it tells the run from the experiment's others.
    pub label: String,
    /// What its clock stands at when it begins.
    pub used: Duration,
}

pub struct Finished {
    /// Priced from scratch, the cheapest first.
    pub plans: Vec<Evaluation>,
    pub status: Status,
    pub cheapest: Plan,
    /// When that plan's cost was first reached.
    pub seconds_to_best: f64,
}

pub type Outcome = Result<Finished, Failure>;
/// Each is made only when it is wanted, so that the inputs need not all be in memory.
pub type Trials<'a> = &'a mut (dyn Iterator<Item = Result<Trial, Failure>> + Send);
/// Is given a trial's number and its outcome. An error ends the sweep.
pub type Take<'a> = &'a mut (dyn FnMut(usize, Outcome) -> Result<(), Failure> + Send);

pub trait Runner {
    /// The outcomes come in any order.
    fn run(&self, trials: Trials, take: Take) -> Result<(), Failure>;

    fn run_in_order(&self, trials: Trials, take: Take) -> Result<(), Failure> {
        let (mut early, mut next) = (BTreeMap::new(), 0);
        self.run(trials, &mut |number, outcome| {
            early.insert(number, outcome);
            while let Some(outcome) = early.remove(&next) {
                take(next, outcome)?;
                next += 1;
            }
            Ok(())
        })
    }
}

/// On the current `rayon` pool.
#[derive(Clone, Copy)]
pub enum Here {
    InTurn,
    /// Not for timed runs, which would take each other's cores.
    SideBySide,
}

impl Runner for Here {
    fn run(&self, trials: Trials, take: Take) -> Result<(), Failure> {
        let take = Mutex::new(take);
        let run = |(number, trial): (usize, Result<Trial, Failure>)| {
            let outcome = trial.and_then(|trial| trial.solve());
            take.lock().unwrap_or_else(PoisonError::into_inner)(number, outcome)
        };
        match self {
            Self::InTurn => trials.enumerate().try_for_each(run),
            Self::SideBySide => Vec::from_iter(trials.enumerate()).into_par_iter().with_max_len(1).try_for_each(run),
        }
    }
}

struct Clock(Duration, Stopwatch);

impl Host for Clock {
    fn elapsed(&self) -> Duration {
        self.0 + self.1.elapsed()
    }
}

impl Trial {
    /// Its clock starts once the problem has been prepared.
    pub fn prepared(loaded: &Arc<Loaded>, settings: Settings, label: String) -> Self {
        loaded.engine.prepare();
        Self { loaded: Arc::clone(loaded), settings, label, used: Duration::ZERO }
    }

    pub fn request(&self) -> Request<'_> {
        Request::new(&self.loaded, self.settings.clone())
    }

    fn solve(&self) -> Outcome {
        self.finish(&self.request().measure(None, &Clock(self.used, Stopwatch::start()))?)
    }

    pub fn finish(&self, solution: &Solution) -> Outcome {
        let engine = &self.loaded.engine;
        let plans: Vec<Evaluation> = solution.plans.iter().map(|plan| engine.evaluate(plan)).collect();
        if let Some(violation) = plans[0].violations.first() {
            return Err(Failure::failed(format!("the plan breaks a rule: {}", violation.describe(engine.problem()))));
        }
        let status = solution.status();
        let first = solution.history.iter().find(|step| (step.unserved, step.cost) == (status.unserved, status.cost));
        Ok(Finished {
            plans,
            status,
            cheapest: solution.cheapest().clone(),
            seconds_to_best: first.unwrap_or(&status).seconds,
        })
    }
}
