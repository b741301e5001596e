//! Runs one unit.

use std::pin::pin;
use std::task::Poll;

use super::{Outcome, Pace, Unit, Watch, Work, resume};
use crate::Engine;
use crate::front::Archive;
use crate::random::Random;
use crate::search::Search;
use crate::search::instance::Instance;
use crate::search::penalty::Penalties;
use crate::search::rulebook::{AllRules, ManyTrips, OneTrip, Rulebook, Rules};

/// Starts settle how trips combine into shifts, which annealing is slow to change.
const FEWEST_STARTS: usize = 3;
const MOST_STARTS: usize = 20;

impl Engine {
    /// Runs on the calling thread alone. Unless its length is a time or it is interrupted, the
    /// outcome is the same on every machine.
    pub fn run(&self, unit: &Unit, watch: &dyn Watch) -> Outcome {
        let mut work = pin!(self.run_with_pauses(unit, watch));
        loop {
            if let Poll::Ready(outcome) = resume(work.as_mut()) {
                return outcome;
            }
        }
    }

    pub(crate) async fn run_with_pauses(&self, unit: &Unit, watch: &dyn Watch) -> Outcome {
        if !unit.is_essential && watch.is_interrupted() {
            return Outcome::default();
        }
        let pace = Pace { length: unit.length, watch };
        if let Work::Published { method, parameters, draw } = &unit.work {
            return crate::published::run(self, unit, *method, parameters, *draw, &pace);
        }

        let district = unit.visits.as_ref().map(|visits| Instance::new(self, visits));
        let book = Rulebook::new(self, district.as_ref().unwrap_or_else(|| self.whole()), &unit.aim);
        if book.is_rich() {
            run::<AllRules>(&book, unit, &pace).await
        } else if book.has_sites {
            run::<ManyTrips>(&book, unit, &pace).await
        } else {
            run::<OneTrip>(&book, unit, &pace).await
        }
    }
}

async fn run<R: Rules>(book: &Rulebook<'_>, unit: &Unit, pace: &Pace<'_>) -> Outcome {
    match unit.work {
        Work::Anneal { heat, penalties } => anneal::<R>(book, unit, heat, penalties, pace).await,
        _ => start::<R>(book, unit, pace),
    }
}

/// The best of some greedy starts, after a descent. One is always completed, so that even an
/// interrupted run has a plan.
fn start<R: Rules>(book: &Rulebook, unit: &Unit, pace: &Pace) -> Outcome {
    let build = |number: usize| {
        let mut search = Search::<R>::new(book, &unit.grant, Random::stream(unit.seed, number as u64));
        search.import(&unit.routes);
        let drawn = search.random.unit();
        search.construct([0.5, 0.15, 0.85].get(number).copied().unwrap_or(drawn));
        search
    };
    let (mut best, mut iterations) = (build(0), 0);
    for number in 1..MOST_STARTS {
        iterations += 1 + book.instance.jobs.len() as u64 / 2;
        if pace.watch.is_interrupted() || number >= FEWEST_STARTS && pace.progress(iterations).is_none() {
            break;
        }
        best = std::cmp::min_by_key(best, build(number), |search| search.state.rank());
    }
    iterations += best.descend(|| pace.watch.is_interrupted());
    let last = best.state.standing.is_feasible().then(|| best.export(&best.state.snapshot()));
    Outcome { iterations, last, ..Outcome::default() }
}

async fn anneal<R: Rules>(
    book: &Rulebook<'_>,
    unit: &Unit,
    heat: (f64, f64),
    penalties: Option<Penalties>,
    pace: &Pace<'_>,
) -> Outcome {
    let mut search = Search::<R>::new(book, &unit.grant, Random::new(unit.seed));
    search.import(&unit.routes);
    let first = Some(search.state.rank()).filter(|_| search.state.standing.is_feasible());
    if !search.state.absent.is_empty() {
        search.construct(0.0);
    }
    // A plan that starts over its aim has few iterations in which to be brought under it.
    if first.is_none() {
        search.penalties.time *= 4.0;
    }
    search.penalties = penalties.unwrap_or(search.penalties);
    let mut front = (unit.objectives.len() > 1 && unit.visits.is_none()).then(|| Archive::new(&unit.objectives));
    let annealed = search.anneal(heat, penalties.is_some(), pace, front.as_mut()).await;

    let improved = annealed.best.rank < annealed.last.rank && (first.is_none() || annealed.best.rank < first);
    let mut found: Vec<_> = annealed.best.snapshot().filter(|_| improved).into_iter().collect();
    if let Some(front) = &mut front {
        front.thin(Outcome::MOST_FOUND - 1);
        found.extend(front.members().iter().map(|(_, snapshot)| snapshot));
    }
    Outcome {
        iterations: annealed.iterations,
        last: annealed.last.snapshot().map(|last| search.export(last)),
        found: found.into_iter().map(|snapshot| search.export(snapshot)).collect(),
        penalties: Some(search.penalties),
        toil: search.toil,
    }
}
