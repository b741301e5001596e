//! Runs one unit.

use super::{Outcome, Pace, Unit, Watch, Work};
use crate::Engine;
use crate::front::Archive;
use crate::random::Random;
use crate::search::Search;
use crate::search::instance::Instance;
use crate::search::penalty::Penalties;
use crate::search::rulebook::{AllRules, ManyTrips, OneTrip, Rulebook, Rules};

/// Further starts add little: the annealing forgets them.
const MOST_STARTS: usize = 20;

impl Engine {
    /// Runs on the calling thread alone. With a length in iterations and no interruption, the
    /// outcome is the same on every machine.
    pub fn run(&self, unit: &Unit, watch: &dyn Watch) -> Outcome {
        let pace = Pace { length: unit.length, watch };
        if let Work::Published { method, parameters, draw } = &unit.work {
            return crate::published::run(self, unit, *method, parameters, *draw, &pace);
        }
        if unit.work != Work::Start && watch.is_interrupted() {
            return Outcome::default();
        }
        let district = unit.visits.as_ref().map(|visits| Instance::new(self, visits));
        let book = Rulebook::new(self, district.as_ref().unwrap_or_else(|| self.whole()), &unit.aim);
        if book.is_rich() {
            run::<AllRules>(&book, unit, &pace)
        } else if book.has_sites {
            run::<ManyTrips>(&book, unit, &pace)
        } else {
            run::<OneTrip>(&book, unit, &pace)
        }
    }
}

fn run<R: Rules>(book: &Rulebook, unit: &Unit, pace: &Pace) -> Outcome {
    match unit.work {
        Work::Anneal { heat, penalties } => anneal::<R>(book, unit, heat, penalties, pace),
        _ => start::<R>(book, unit, pace),
    }
}

/// One start is always completed, so that even an interrupted run has a plan.
fn start<R: Rules>(book: &Rulebook, unit: &Unit, pace: &Pace) -> Outcome {
    let (mut outcome, mut best) = (Outcome::default(), None);
    for number in 0..MOST_STARTS {
        let mut search = Search::<R>::new(book, &unit.grant, Random::stream(unit.seed, number as u64));
        search.import(&unit.routes);
        search.construct();
        outcome.iterations += 1 + search.descend(|| pace.watch.is_interrupted());
        if search.state.standing.is_feasible() && best.is_none_or(|best| search.state.rank() < best) {
            best = Some(search.state.rank());
            outcome.last = Some(search.export(&search.state.snapshot()));
        }
        // Stops while another start of the usual length would still fit.
        let next_ends = |progress: f64| progress * (number + 2) as f64 / (number + 1) as f64;
        if pace.progress(outcome.iterations).is_none_or(|progress| next_ends(progress) > 1.0) {
            break;
        }
    }
    outcome
}

fn anneal<R: Rules>(
    book: &Rulebook,
    unit: &Unit,
    heat: (f64, f64),
    penalties: Option<Penalties>,
    pace: &Pace,
) -> Outcome {
    let mut search = Search::<R>::new(book, &unit.grant, Random::new(unit.seed));
    search.import(&unit.routes);
    let first = Some(search.state.rank()).filter(|_| search.state.standing.is_feasible());
    if !search.state.absent.is_empty() {
        search.construct();
    }
    search.penalties = penalties.unwrap_or(search.penalties);
    let mut front = (unit.objectives.len() > 1 && unit.visits.is_none()).then(|| Archive::new(&unit.objectives));
    let annealed = search.anneal(heat, pace, front.as_mut());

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
    }
}
