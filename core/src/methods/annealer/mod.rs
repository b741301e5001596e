//! One classic annealer. Each paper's version is a preset: a start, some moves and a schedule.

mod cooling;
mod moves;
mod nearest;
mod savings;

use cooling::{Cooling, Schedule};
use moves::Move;

use super::{Runs, Working};
use crate::rules::{Measure, Weights};
use crate::settings::{Method, Parameters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Start {
    Nearest,
    /// A route begins with a task whose window closes soonest.
    UrgentThenNearest,
    /// After the first, the heaviest of the tasks that adjoin.
    NearestThenHeavy,
    Savings,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Preset {
    start: Start,
    /// Starts built for each annealing, of which the best is taken.
    starts: u32,
    moves: &'static [Move],
    schedule: Schedule,
    /// Whether a plan may break a limit at a price.
    penalises: bool,
}

impl Preset {
    pub fn of(method: Method) -> Option<Self> {
        let geometric = |moves: u32, counts_accepted: bool, boltzmann: f64| Schedule::Geometric {
            moves,
            counts_accepted,
            boltzmann,
        };
        let periodic = |schedule: Schedule| Self {
            start: Start::NearestThenHeavy,
            starts: 200,
            moves: &[Move::Tails],
            schedule,
            penalises: true,
        };
        Some(match method {
            Method::SaArc => {
                let moves = &[Move::Tails, Move::Stretches, Move::Flip, Move::Reverse];
                Self { start: Start::Nearest, starts: 1, moves, schedule: geometric(10, false, 0.8), penalises: true }
            }
            Method::SaTrips => {
                let moves = &[Move::Relocate, Move::Swap, Move::Reverse, Move::RelocatePair];
                Self {
                    start: Start::UrgentThenNearest,
                    starts: 1,
                    moves,
                    schedule: geometric(5, false, 0.8),
                    penalises: false,
                }
            }
            Method::Sa1 => periodic(geometric(5, true, 1.0)),
            Method::Sa2 => periodic(Schedule::Slow),
            _ if method == Method::SavingsSa || method.needs_random_demand() => Self {
                start: Start::Savings,
                starts: 1,
                moves: &[Move::Interchange],
                schedule: Schedule::Osman,
                penalises: false,
            },
            _ => return None,
        })
    }
}

pub(super) fn run(runs: &mut Runs, preset: Preset, parameters: &Parameters) {
    while runs.goes_on() {
        let mut search = best_start(runs, preset, parameters);
        search.offer_to(&mut runs.archive);
        if !search.used_routes().is_empty() {
            anneal(runs, &mut search, preset, parameters);
        }
    }
}

fn best_start<'a>(runs: &mut Runs<'a>, preset: Preset, parameters: &Parameters) -> Working<'a> {
    let build = |runs: &mut Runs<'a>| {
        runs.iterations += runs.scope.instance.visits.len() as u64;
        let mut search = runs.blank();
        if preset.start == Start::Savings {
            savings::build(&mut search, runs);
        }
        nearest::complete(&mut search, parameters.nearest.unwrap_or(3) as usize, preset.start);
        search
    };
    let mut best = build(runs);
    for _ in 1..parameters.starts.unwrap_or(preset.starts) {
        if runs.must_stop() {
            break;
        }
        best = std::cmp::min_by_key(best, build(runs), |search| search.plan.rank());
    }
    best
}

fn anneal(runs: &mut Runs, search: &mut Working, preset: Preset, parameters: &Parameters) {
    let chain = parameters.chain.unwrap_or(2) as usize;
    let first = search.penalties.first;
    // Fixed weights, high enough that the plan is legal again long before it is cold.
    let fixed = Weights::from_fn(|measure| first[measure] * if measure == Measure::Load { 8.0 } else { 2.0 });
    let weights = if preset.penalises { fixed } else { Weights::FORBIDDING };
    let attempt = |search: &mut Working| {
        let kind = search.random.pick(preset.moves);
        let change = kind.draw(search, chain).and_then(|edits| search.edit(&edits));
        change.filter(|change| preset.penalises || change.is_feasible()).map(|change| weights.value(change))
    };
    let visits = runs.scope.instance.visits.len();
    let survey = || {
        let changes = (0..Cooling::cycle(visits)).take_while(|_| !runs.pace.watch.is_interrupted()).filter_map(|_| {
            let change = attempt(search);
            search.plan.undo();
            change
        });
        changes.collect()
    };
    let mut cooling = Cooling::new(preset.schedule, parameters, runs.scope.problem.units.cost, visits, survey);
    let mut best = search.plan.price.cost;
    while let Some(temperature) = cooling.temperature() {
        if runs.iterations.is_multiple_of(64) && runs.must_stop() {
            return;
        }
        runs.iterations += 1;
        let change = attempt(search);
        let accepted = change.is_some_and(|change| change <= 0.0 || change < temperature * search.random.exponential());
        let mut is_best = false;
        if accepted {
            search.plan.keep();
            search.offer_to(&mut runs.archive);
            is_best = search.plan.price.is_feasible() && search.plan.price.cost < best;
            best = if is_best { search.plan.price.cost } else { best };
        } else {
            search.plan.undo();
        }
        cooling.advance(accepted && change != Some(0.0), is_best);
    }
}
