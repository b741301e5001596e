//! Methods from the literature, as their papers describe them, on the shared working plan. docs/methods.md cites
//! each paper.
//!
//! A unit repeats its method from fresh starts until its length is spent.

mod annealer;
mod edit;
mod grasp;
mod inflation;

use serde::{Deserialize, Serialize};

use crate::archive::{Archive, MOST_FOUND};
use crate::engine::Engine;
use crate::model::{Load, Plan};
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::rules::load::{Capacity, ENTRIES};
use crate::rules::{AllRules, Scope, Weights, intake, optional};
use crate::search::Search;
use crate::search::pace::Pace;
use crate::search::route::Snapshot;
use crate::settings::{Method, Objective, Parameters, Settings, SettingsError};
use crate::travel::Node;

/// These methods keep one matrix for the whole problem, which for points then takes 0.6 GB.
const MOST_VISITS: usize = 12_000;

/// A method, as every unit of one job runs it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Published {
    method: Method,
    parameters: Parameters,
    /// Seeds what all of the job's units must draw alike.
    draw: u64,
}

impl Published {
    pub fn of(settings: &Settings) -> Self {
        Self { method: settings.method, parameters: settings.parameters.clone(), draw: settings.seed }
    }
}

/// One instantiation serves every problem, which keeps the build short.
type Working<'a> = Search<'a, AllRules<'a>>;

impl Working<'_> {
    fn capacity(&self) -> &Capacity<ENTRIES> {
        self.plan.rules.capacity.as_ref().expect("every entry of a load is known")
    }

    fn volume_of(&self, nodes: &[Node]) -> Load {
        self.capacity().volume_of(nodes)
    }

    /// The volume that a trip could still take.
    fn room(&self, route: usize, trip: usize) -> Load {
        self.capacity().room(self.plan.path(route), &self.plan.routes[route].summary.capacity, trip)
    }

    fn shift(&self, truck: usize) -> i64 {
        self.plan.rules.shift.as_ref().map_or(i64::MAX, |shift| shift.limit(truck))
    }
}

/// What the runs of one unit share.
struct Runs<'a> {
    scope: Scope<'a>,
    rules: AllRules<'a>,
    share: &'a FleetShare,
    pace: &'a Pace<'a>,
    random: Random,
    archive: Archive<Snapshot>,
    iterations: u64,
}

impl<'a> Runs<'a> {
    /// An empty plan, with the day's sites drawn at random and no rule open to breaking.
    fn blank(&mut self) -> Working<'a> {
        let seed = self.random.bits();
        self.blank_from(seed)
    }

    fn blank_from(&self, seed: u64) -> Working<'a> {
        let mut search = Search::new(self.scope, self.rules.clone(), self.share, Random::new(seed));
        search.import(&[]);
        search.weights = Weights::FORBIDDING;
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

/// Refuses a problem that is too large or has a rule that no paper knows, and a model of random demand whose inflated loads no truck holds.
pub(crate) fn validate(engine: &Engine, settings: &Settings) -> Result<(), SettingsError> {
    let (problem, method) = (engine.problem(), settings.method);
    if engine.visits().len() > MOST_VISITS {
        return Err(SettingsError(format!("{method} plans at most {MOST_VISITS} tasks; use the default method")));
    }
    let unknown = [
        (problem.fractions.len() > 1, "separate fractions"),
        (intake::limited(problem) != 0, "a site's daily capacity"),
        (!problem.profiles.is_empty(), "trucks with different profiles"),
        (optional::is_in_use(problem), "optional tasks or priorities"),
        (!problem.zones.is_empty(), "zones"),
        (problem.shape.compact || settings.objectives.contains(&Objective::Compactness), "compactness"),
        (problem.shape.balance.is_some(), "a limit on balance"),
        (problem.earlier.binds(), "locks or a limit on moves"),
    ];
    if let Some((_, rule)) = unknown.into_iter().find(|&(is_in_use, _)| is_in_use) {
        return Err(SettingsError(format!("{method} cannot honour {rule}; use the default method")));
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

/// The iterations run, and the non-dominated plans met.
pub(crate) fn run(
    scope: Scope,
    share: &FleetShare,
    objectives: &[Objective],
    Published { method, parameters, draw }: &Published,
    seed: u64,
    pace: &Pace,
) -> (u64, Vec<Plan>) {
    let inflated = inflation::loads(scope.problem, *method, parameters, *draw).map(|loads| {
        let mut problem = scope.problem.clone();
        problem.tasks.iter_mut().zip(loads).for_each(|(task, load)| task.load = load);
        problem
    });
    let scope = Scope { problem: inflated.as_ref().unwrap_or(scope.problem), ..scope };
    // No published method prices overflows while it searches, or the square of an overload.
    let mut rules = AllRules { overflow: None, ..AllRules::new(scope) };
    rules.capacity.iter_mut().for_each(|capacity| capacity.bend = 0.0);
    let mut runs =
        Runs { scope, rules, share, pace, random: Random::new(seed), archive: Archive::new(objectives), iterations: 0 };
    match annealer::Preset::of(*method) {
        Some(preset) => annealer::run(&mut runs, preset, parameters),
        None => grasp::run(&mut runs, *method, parameters),
    }
    runs.archive.thin(MOST_FOUND);
    let exporter = runs.blank();
    (runs.iterations, runs.archive.members().iter().map(|(_, snapshot)| exporter.plan.export(snapshot)).collect())
}
