//! Runs one unit, at once or in turns.

use std::time::Duration;

use super::{Outcome, Step, Unit, Watch};
use crate::archive::{Archive, MOST_FOUND};
use crate::engine::Engine;
use crate::model::Cost;
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::rules::{AllRules, PlainRules, Rule, Scope, Weights, optional};
use crate::search::Search;
use crate::search::anneal::Annealing;
use crate::search::pace::Pace;
use crate::travel::Instance;

/// Starts settle how trips combine into shifts, which annealing is slow to change. The first few are built wherever
/// there are sites, each with its own room for a last trip: half a usual trip, little, and nearly a whole one.
const FIRST_ROOMS: [f64; 3] = [0.5, 0.15, 0.85];
/// The best of more starts is hardly better.
const MOST_STARTS: usize = 20;

/// Goes on with a search for a stride, or for all of it, and gives its outcome when it is over.
type Stride<'a> = Box<dyn FnMut(&Pace) -> Option<Outcome> + Send + 'a>;

struct Ground<'a> {
    engine: &'a Engine,
    unit: &'a Unit,
    district: Option<Instance>,
    share: FleetShare,
}

self_cell::self_cell!(
    /// A unit under way: its district's matrices, and the search that reads them.
    pub(crate) struct Run<'a> {
        owner: Ground<'a>,
        #[not_covariant]
        dependent: Stride,
    }
);

impl Engine {
    /// Runs on the calling thread alone. Unless its length is a time or it is interrupted, the
    /// outcome is the same on every machine.
    pub fn run(&self, unit: &Unit, watch: &dyn Watch) -> Outcome {
        Run::begin(self, unit, watch).run_for(Duration::MAX, watch).unwrap_or_default()
    }
}

impl<'a> Run<'a> {
    pub fn begin(engine: &'a Engine, unit: &'a Unit, watch: &dyn Watch) -> Self {
        let is_wanted = unit.is_essential || !watch.is_interrupted();
        let district =
            unit.visits.as_ref().filter(|_| is_wanted).map(|visits| engine.prepared.instance(visits, &unit.routes));
        let share = if unit.has_stints() { unit.share.of_stints(&unit.routes) } else { unit.share.clone() };
        Self::new(Ground { engine, unit, district, share }, |Ground { engine, unit, district, share }| {
            if !is_wanted {
                return Box::new(|_| Some(Outcome::default()));
            }
            let scope = engine.scope(district.as_ref(), unit.target);
            match &unit.step {
                Step::Published(method) => Box::new(move |pace| {
                    let (iterations, found) =
                        crate::methods::run(scope, share, &unit.objectives, method, unit.seed, pace);
                    Some(Outcome { iterations, found, ..Outcome::default() })
                }),
                _ => match (PlainRules::new(scope), AllRules::new(scope)) {
                    (plain, all) if plain.in_use() == all.in_use() => search(scope, plain, unit, share),
                    (_, all) => search(scope, all, unit, share),
                },
            }
        })
    }

    /// Searches for about this long, and gives the outcome if the unit is then over. Only an annealing can pause.
    pub fn run_for(&mut self, turn: Duration, watch: &dyn Watch) -> Option<Outcome> {
        let ends = watch.elapsed().saturating_add(turn);
        self.with_dependent_mut(|ground, stride| {
            loop {
                let outcome = stride(&Pace { length: ground.unit.length, watch });
                if outcome.is_some() || watch.elapsed() >= ends {
                    return outcome;
                }
            }
        })
    }
}

fn search<'a, R: Rule + 'a>(scope: Scope<'a>, rules: R, unit: &'a Unit, share: &'a FleetShare) -> Stride<'a> {
    match unit.step {
        Step::Anneal { heat, weights } => {
            anneal(Search::new(scope, rules, share, Random::new(unit.seed)), unit, heat, weights)
        }
        _ => Box::new(move |pace| Some(start(scope, &rules, unit, pace))),
    }
}

/// The best of some greedy starts, after a descent. One is always completed, so that even an
/// interrupted run has a plan.
fn start<R: Rule>(scope: Scope, rules: &R, unit: &Unit, pace: &Pace) -> Outcome {
    // Where a plan may choose what to leave out: the required visits alone, all at once, and the most urgent first.
    let has_choice = optional::is_in_use(scope.problem);
    let build = |number: usize| {
        let mut search = Search::new(scope, rules.clone(), &unit.share, Random::stream(unit.seed, number as u64));
        search.import(&unit.routes);
        let drawn = search.random.unit();
        let room = FIRST_ROOMS.get(number).copied().unwrap_or(drawn);
        match if has_choice { number % FIRST_ROOMS.len() } else { 0 } {
            0 => search.construct(room),
            1 => search.construct_from(room, 0),
            _ => search.construct_by_urgency(room),
        }
        search
    };
    let (mut best, mut iterations) = (build(0), 0);
    for number in 1..MOST_STARTS {
        iterations += 1 + scope.instance.visits.len() as u64 / 2;
        let is_needed = (scope.instance.has_sites || has_choice) && number < FIRST_ROOMS.len();
        if pace.watch.is_interrupted() || !is_needed && pace.progress(iterations).is_none() {
            break;
        }
        best = std::cmp::min_by_key(best, build(number), promise);
    }
    iterations += best.descend(|| pace.watch.is_interrupted());
    let last = best.plan.price.is_feasible().then(|| best.plan.export(&best.plan.snapshot()));
    Outcome { iterations, last, ..Outcome::default() }
}

/// Annealing soon mends a start's detours, but seldom joins two routes' trips into one shift. So each route's way
/// between the depot and the sites counts twice. It also declines visits far more easily than it finds a route that pays.
fn promise<R: Rule>(search: &Search<R>) -> (u32, Cost, Cost) {
    let (rank, routes) = (search.plan.rank(), search.plan.routes.iter().filter(|route| !route.path.is_empty()).count());
    (rank.unserved, search.plan.left_out.cost, rank.cost + (routes as f64 * search.instance.route_overhead()) as Cost)
}

fn anneal<'a, R: Rule + 'a>(
    mut search: Search<'a, R>,
    unit: &'a Unit,
    heat: (f64, f64),
    weights: Option<Weights>,
) -> Stride<'a> {
    search.import(&unit.routes);
    let first = Some(search.plan.rank()).filter(|_| search.plan.price.is_feasible());
    if search.plan.left_out.required > 0 {
        search.construct(0.0);
    }
    let front = (unit.objectives.len() > 1 && unit.visits.is_none()).then(|| Archive::new(&unit.objectives));
    let mut annealing = Annealing::new(search, heat, weights, front);
    Box::new(move |pace| {
        if annealing.stride(pace) {
            return None;
        }
        let weights = Some(annealing.weights());
        let Annealing { search, iterations, last, best, front, .. } = &mut annealing;
        let improved = best.rank < last.rank && (first.is_none() || best.rank < first);
        let mut found: Vec<_> = best.snapshot().filter(|_| improved).into_iter().collect();
        if let Some(front) = front {
            front.thin(MOST_FOUND - 1);
            found.extend(front.members().iter().map(|(_, snapshot)| snapshot));
        }
        let export = |snapshot| search.plan.export(snapshot);
        let rank = last.rank;
        let (last, found) = (last.snapshot().map(export), found.into_iter().map(export).collect());
        Some(Outcome { iterations: *iterations, last, found, weights, work: search.work, rank })
    })
}
