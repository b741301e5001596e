//! Methods from the literature, as their papers describe them, on the shared working plan.
//!
//! A unit repeats its method from fresh starts until its length is spent.

mod annealer;
mod edit;
mod grasp;
mod inflation;

use crate::Engine;
use crate::campaign::{Method, Parameters, Settings, SettingsError};
use crate::front::Archive;
use crate::random::Random;
use crate::search::Search;
use crate::search::instance::Instance;
use crate::search::penalty::Penalties;
use crate::search::rulebook::{AllRules, Rulebook};
use crate::search::snapshot::Snapshot;
use crate::unit::{Grant, Outcome, Pace, Unit};

/// These methods keep one matrix for the whole problem.
const MOST_VISITS: usize = 12_000;

/// One instantiation serves every problem, which keeps the build short.
type Working<'a> = Search<'a, AllRules>;

/// What the runs of one unit share.
struct Bench<'a> {
    book: &'a Rulebook<'a>,
    grant: &'a Grant,
    pace: &'a Pace<'a>,
    random: Random,
    archive: Archive<Snapshot>,
    iterations: u64,
}

impl<'a> Bench<'a> {
    /// An empty plan, with the day's sites drawn at random and no rule open to breaking.
    fn blank(&mut self) -> Working<'a> {
        let seed = self.random.bits();
        self.blank_from(seed)
    }

    fn blank_from(&self, seed: u64) -> Working<'a> {
        let mut search = Search::new(self.book, self.grant, Random::new(seed));
        search.import(&[]);
        search.penalties = Penalties::FORBIDDING;
        search
    }

    /// Whether another run should begin. The first always does.
    fn goes_on(&self) -> bool {
        self.iterations == 0 || self.pace.progress(self.iterations).is_some()
    }

    /// Whether a run under way must end. Only the job's own deadline cuts a timed run short.
    fn must_stop(&self) -> bool {
        self.pace.watch.is_interrupted() || self.pace.iterations_left(self.iterations) == 0
    }
}

/// Refuses a problem that is too large, and a model of random demand whose inflated loads no truck holds.
pub(crate) fn validate(engine: &Engine, settings: &Settings) -> Result<(), SettingsError> {
    let (problem, method) = (engine.problem(), settings.method);
    if engine.visits().len() > MOST_VISITS {
        return Err(SettingsError(format!("{method} plans at most {MOST_VISITS} tasks; use the default method")));
    }
    let Some(loads) = inflation::loads(problem, method, &settings.parameters, settings.seed) else { return Ok(()) };
    let capacity = problem.trucks.iter().map(|truck| truck.capacity).max().unwrap_or(0);
    match engine.visits().iter().map(|visit| visit.task as usize).filter(|&task| loads[task] > capacity).min() {
        Some(task) => Err(SettingsError(format!(
            "{method} inflates the load of task {:?} from {} to {}, over the largest capacity of {}; lower --omega or choose another method",
            problem.tasks[task].id,
            problem.tasks[task].load as f64 / problem.units.load,
            loads[task] as f64 / problem.units.load,
            capacity as f64 / problem.units.load,
        ))),
        None => Ok(()),
    }
}

pub(crate) fn run(
    engine: &Engine,
    unit: &Unit,
    method: Method,
    parameters: &Parameters,
    draw: u64,
    pace: &Pace,
) -> Outcome {
    let inflated = inflation::loads(engine.problem(), method, parameters, draw).map(|loads| {
        let mut instance = Instance::new(engine, engine.visits());
        instance
            .jobs
            .iter_mut()
            .zip(&instance.details)
            .for_each(|(job, detail)| job.load = loads[detail.origin as usize]);
        instance
    });
    let mut book = Rulebook::new(engine, inflated.as_ref().unwrap_or_else(|| engine.whole()), &unit.aim);
    // No published method prices overflows while it searches, or the square of an overload.
    book.overflow = None;
    book.trucks.iter_mut().for_each(|truck| truck.bend = 0.0);
    let archive = Archive::new(&unit.objectives);
    let mut bench =
        Bench { book: &book, grant: &unit.grant, pace, random: Random::new(unit.seed), archive, iterations: 0 };
    match annealer::Preset::of(method) {
        Some(preset) => annealer::run(&mut bench, preset, parameters),
        None => grasp::run(&mut bench, method, parameters),
    }
    bench.archive.thin(Outcome::MOST_FOUND);
    let mut exporter = bench.blank();
    let found = bench.archive.members().iter().map(|(_, snapshot)| exporter.export(snapshot)).collect();
    Outcome { iterations: bench.iterations, found, ..Outcome::default() }
}
