//! One classic annealer. Each paper's version is a preset: a start, some moves and a schedule.

mod cooling;
mod moves;
mod nearest;
mod savings;

use cooling::{Cooling, Schedule};
use moves::Move;

use super::{Bench, Working};
use crate::campaign::{Method, Parameters};
use crate::search::penalty::Penalties;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Start {
    Nearest,
    NearAndHeavy,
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
            start: Start::NearAndHeavy,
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
                Self { start: Start::Nearest, starts: 1, moves, schedule: geometric(5, false, 0.8), penalises: false }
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

pub(super) fn run(bench: &mut Bench, preset: Preset, parameters: &Parameters) {
    while bench.goes_on() {
        let mut search = best_start(bench, preset, parameters);
        search.offer_to(&mut bench.archive);
        if !search.used_tours().is_empty() {
            anneal(bench, &mut search, preset, parameters);
        }
    }
}

/// Starts stop being added once they have taken half the unit.
fn best_start<'a>(bench: &mut Bench<'a>, preset: Preset, parameters: &Parameters) -> Working<'a> {
    let build = |bench: &mut Bench<'a>| {
        bench.iterations += bench.book.instance.jobs.len() as u64;
        let mut search = bench.blank();
        if preset.start == Start::Savings {
            savings::build(&mut search, bench);
        }
        nearest::complete(&mut search, parameters.nearest.unwrap_or(3) as usize, preset.start == Start::NearAndHeavy);
        search
    };
    let began = bench.pace.progress(bench.iterations).unwrap_or(0.0);
    let mut best = build(bench);
    for _ in 1..parameters.starts.unwrap_or(preset.starts) {
        if bench.pace.progress(bench.iterations).is_none_or(|progress| progress - began > 0.5) {
            break;
        }
        best = std::cmp::min_by_key(best, build(bench), |search| search.state.rank());
    }
    best
}

fn anneal(bench: &mut Bench, search: &mut Working, preset: Preset, parameters: &Parameters) {
    let chain = parameters.chain.unwrap_or(2) as usize;
    let start = search.tariff.start;
    let penalties = if preset.penalises {
        Penalties { load: 8.0 * start.load, time: 2.0 * start.time }
    } else {
        Penalties::FORBIDDING
    };
    let attempt = |search: &mut Working| {
        let kind = search.random.pick(preset.moves);
        let change = kind.draw(search, chain).and_then(|edits| search.edit(&edits));
        change.filter(|change| preset.penalises || change.is_feasible()).map(|change| penalties.value(change))
    };
    let jobs = bench.book.instance.jobs.len();
    let survey = || {
        let changes = (0..Cooling::cycle(jobs)).take_while(|_| !bench.pace.watch.is_interrupted()).filter_map(|_| {
            let change = attempt(search);
            search.state.undo();
            change
        });
        changes.collect()
    };
    let mut cooling = Cooling::new(preset.schedule, parameters, bench.book.problem.units.cost, jobs, survey);
    let mut best = search.state.standing.cost;
    while let Some(temperature) = cooling.temperature() {
        if bench.iterations.is_multiple_of(64) && bench.must_stop() {
            return;
        }
        bench.iterations += 1;
        let change = attempt(search);
        let accepted = change.is_some_and(|change| change <= 0.0 || change < temperature * search.random.exponential());
        let mut is_best = false;
        if accepted {
            search.state.keep();
            search.offer_to(&mut bench.archive);
            is_best = search.state.standing.is_feasible() && search.state.standing.cost < best;
            best = if is_best { search.state.standing.cost } else { best };
        } else {
            search.state.undo();
        }
        cooling.advance(accepted && change != Some(0.0), is_best);
    }
}
