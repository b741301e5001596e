//! `--method exact`: the default search, and then a solver that starts from its plan.

use std::time::Duration;

use dustcart_core::Engine;
use dustcart_core::campaign::{Campaign, Host, Limit, Method, Objective, Settings, Solution, Status, run_locally};
use dustcart_core::evaluate::{Evaluation, Totals};
use dustcart_core::model::{Network, Plan, Problem, Rounding};

use crate::model::{self, Found};
use crate::watch::Watch;
use crate::{Bound, Error, Goal, Measure, Model, Solver};

/// The search gets this share of the time, and no more than this for each visit: it needs little where a proof is in reach.
const SEARCH_SHARE: f64 = 0.2;
const SEARCH_FOR_A_VISIT: Duration = Duration::from_millis(25);
/// Of the time that is then left, where the model's own bound does not hold.
const BOUND_SHARE: f64 = 0.2;
const SHORTCUT: &str = "a way through a disposal site is shorter or quicker than a direct leg, and the exact model cannot \
                        take it with an empty truck; for a proof, make no leg longer or slower than such a way";

/// What is known of a solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Proof {
    pub solver: Solver,
    /// No plan that serves as much costs less, in the input's own unit. `None` if cost is no objective.
    pub lower_bound: Option<f64>,
    /// The plan is optimal, or the front is the whole front.
    pub is_optimal: bool,
}

/// Refuses what [`solve`] would, without searching.
pub fn validate(engine: &Engine, settings: &Settings, solver: Solver) -> Result<(), Error> {
    let (objectives, refuse) = (&settings.objectives, |why: &str| Err(Error::Refused(why.into())));
    model::check(engine.problem())?;
    let search = Settings { method: Method::Default, ..settings.clone() };
    search.validate(engine.problem()).map_err(|refusal| Error::Refused(refusal.0))?;
    if objectives.len() > 2 || objectives.contains(&Objective::Compactness) {
        return refuse("exact takes cost alone, or two of cost, longest and trucks; choose other --objectives");
    }
    if let Limit::Effort(_) = settings.limit {
        return refuse("exact cannot count a solver's work; give --time in place of --effort");
    }
    if !solver.is_installed() {
        return refuse(&format!("{solver} is not on the PATH; install it, or leave out --solver"));
    }
    Ok(())
}

/// The best plan or front within the time limit, which counts on the host's clock. If the solver fails, the solution is
/// the search's, with a warning.
pub fn solve(
    engine: &Engine,
    settings: &Settings,
    start: Option<&Plan>,
    solver: Solver,
    host: &dyn Host,
) -> Result<(Solution, Proof), Error> {
    validate(engine, settings, solver)?;
    let watch = Watch { host, deadline: if let Limit::Time(limit) = settings.limit { limit } else { Duration::ZERO } };
    let enough = host.elapsed() + SEARCH_FOR_A_VISIT * (engine.problem().visit_count() as u32 + 1);
    let limit = Limit::Time(watch.share(SEARCH_SHARE).deadline.min(enough));
    let campaign = Campaign::new(engine, Settings { method: Method::Default, limit, ..settings.clone() }, start);
    let mut solution = run_locally(engine, campaign.map_err(|refusal| Error::Refused(refusal.0))?, host);

    let priced = |plan: Plan| (engine.evaluate(&plan), plan);
    // The search may drop what it would never do itself, such as a call at a site with nothing to tip.
    let start = start.cloned().map(priced).filter(|(evaluation, _)| evaluation.violations.is_empty());
    let known = solution.plans.drain(..).map(priced).chain(start).collect();
    let relaxed = model::lacks_a_shortcut(engine).then(|| {
        solution.warning.get_or_insert(SHORTCUT.into());
        Bound::find(engine, watch.share(BOUND_SHARE).deadline, host).map_or(0.0, |bound| bound.lower_bound)
    });
    let mut prover = Prover { engine, solver, watch, known, least_cost: 0.0 };
    let is_optimal = prover.prove(&settings.objectives).unwrap_or_else(|error| {
        solution.warning = Some(format!("{error}; the plan is the best that was found before"));
        false
    });
    let (least_cost, front) = (prover.least_cost, prover.front(&settings.objectives));
    let (cheapest, plans) = (&front[0].0, front.len() as u32);
    let (seconds, cost, unserved) =
        (host.elapsed().as_secs_f64(), cheapest.totals.cost, cheapest.totals.left_out.required);
    solution.history.push(Status { seconds, cost, unserved: unserved as u32, plans, done: 1.0, ..solution.status() });
    let (least_cost, is_optimal) = match relaxed {
        Some(bound) => (if Bound::applies_to(engine, cheapest) { bound } else { 0.0 }, false),
        None => (unrounded(engine.problem(), least_cost, cheapest), is_optimal),
    };
    let lower_bound = settings.objectives.contains(&Objective::Cost).then(|| least_cost.min(cheapest.reported_cost));
    let plans = front.into_iter().map(|(_, plan)| plan).collect();
    Ok((Solution { settings: settings.clone(), plans, ..solution }, Proof { solver, lower_bound, is_optimal }))
}

/// The proof is on stored legs, and each can be half a unit above the unrounded length that a cost is reported from.
fn unrounded(problem: &Problem, least_cost: f64, cheapest: &Evaluation) -> f64 {
    if !problem.networks().any(|network| matches!(network, Network::Geometry(own) if own.rounding == Rounding::None)) {
        return least_cost;
    }
    // At the most, each visit has a route and an unloading to itself.
    let legs = problem.visit_count() as f64 * if problem.sites.is_empty() { 2.0 } else { 3.0 };
    let rate = problem.trucks.iter().map(|truck| truck.distance_cost).max().unwrap_or(0) as f64;
    let stored = (least_cost * problem.units.cost).min(cheapest.totals.cost as f64);
    (stored - legs * rate / 2.0).max(0.0) / problem.units.cost
}

struct Prover<'a> {
    engine: &'a Engine,
    solver: Solver,
    watch: Watch<'a>,
    /// Every plan met so far. None breaks a rule.
    known: Vec<(Evaluation, Plan)>,
    least_cost: f64,
}

impl Prover<'_> {
    /// Whether it came to an end in time. A front is traced by the epsilon-constraint method: each optimum sets a limit
    /// on the other objective, one stored unit below its own, until no plan is left.
    fn prove(&mut self, objectives: &[Objective]) -> Result<bool, Error> {
        let mut goal = Goal { unserved: self.least_unserved(), ..Goal::default() };
        if goal.unserved > 0 && !self.settle(Goal { minimise: Measure::Unserved, ..goal })? {
            return Ok(false);
        }
        goal.unserved = self.least_unserved();
        let has = |objective| objectives.contains(&objective);
        goal.minimise = if has(Objective::Cost) { Measure::Cost } else { Measure::Longest };
        while self.settle(goal)? {
            match self.best(goal).map(|(evaluation, _)| evaluation.totals) {
                Some(Totals { trucks: trucks @ 1.., .. }) if has(Objective::Trucks) => goal.trucks = Some(trucks - 1),
                Some(Totals { longest: longest @ 1.., .. }) if has(Objective::Longest) && !has(Objective::Trucks) => {
                    goal.longest = Some(longest - 1);
                }
                _ => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Whether the best plan known for the goal is now proven the best, or else that there is none.
    fn settle(&mut self, goal: Goal) -> Result<bool, Error> {
        if self.watch.is_over() {
            return Ok(false);
        }
        let (model, unit) = (Model::within(self.engine, goal, self.watch)?, self.engine.problem().units.cost);
        let start = self.best(goal);
        let found = match start {
            Some((evaluation, _)) if value(evaluation, goal.minimise) as f64 <= (model.floor() * unit).round() => {
                Ok(Found { plan: None, lower_bound: model.floor(), is_final: true })
            }
            _ => model.solve(self.solver, start.map(|(_, plan)| plan), self.watch),
        };
        let is_unlimited = goal == Goal { unserved: goal.unserved, ..Goal::default() };
        if is_unlimited {
            self.least_cost = found.as_ref().map_or(model.floor(), |found| self.round_up(found.lower_bound));
        }
        let Found { plan, is_final, .. } = found?;
        if let Some(plan) = plan {
            let evaluation = self.engine.evaluate(&plan);
            if !evaluation.violations.is_empty() || !meets(&evaluation, goal) {
                let solver = self.solver;
                return Err(Error::Failed(format!(
                    "{solver} found a plan that keeps the rules only within its tolerances"
                )));
            }
            self.known.push((evaluation, plan));
        }
        if is_unlimited && is_final {
            self.least_cost = f64::INFINITY;
        }
        Ok(is_final)
    }

    /// A cost is a whole number of stored units.
    fn round_up(&self, bound: f64) -> f64 {
        let unit = self.engine.problem().units.cost;
        let has_penalties = self.engine.problem().tasks.iter().any(|task| task.soft_window.is_some());
        let stored = bound * unit;
        (if has_penalties { stored.floor() } else { (stored - (stored * 1e-7).clamp(1e-4, 0.5)).ceil() }).max(0.0)
            / unit
    }

    fn least_unserved(&self) -> i64 {
        self.known.iter().map(|(evaluation, _)| value(evaluation, Measure::Unserved)).min().unwrap_or(0)
    }

    fn best(&self, goal: Goal) -> Option<&(Evaluation, Plan)> {
        let within = self.known.iter().filter(|(evaluation, _)| meets(evaluation, goal));
        within.min_by_key(|(own, _)| (value(own, goal.minimise), own.totals.longest, own.totals.trucks))
    }

    /// The plans that no other covers, cheapest first.
    fn front(mut self, objectives: &[Objective]) -> Vec<(Evaluation, Plan)> {
        let figures = |totals: Totals| {
            let all = [
                (Objective::Cost, totals.cost),
                (Objective::Longest, totals.longest),
                (Objective::Trucks, totals.trucks.into()),
            ];
            all.map(|(objective, value)| if objectives.contains(&objective) { value } else { 0 })
        };
        let (unserved, mut front) = (self.least_unserved(), Vec::<(Evaluation, Plan)>::new());
        self.known.retain(|(evaluation, _)| value(evaluation, Measure::Unserved) == unserved);
        self.known.sort_by_key(|(evaluation, _)| (figures(evaluation.totals), evaluation.totals.cost));
        for (evaluation, plan) in self.known {
            let own = figures(evaluation.totals);
            if !front.iter().any(|(other, _)| figures(other.totals).iter().zip(own).all(|(&other, own)| other <= own)) {
                front.push((evaluation, plan));
            }
        }
        front.sort_by_key(|(evaluation, _)| evaluation.totals.cost);
        front
    }
}

fn value(Evaluation { totals, .. }: &Evaluation, measure: Measure) -> i64 {
    match measure {
        Measure::Cost => totals.cost,
        Measure::Longest => totals.longest,
        Measure::Unserved => totals.left_out.urgency,
    }
}

fn meets(Evaluation { totals, .. }: &Evaluation, goal: Goal) -> bool {
    totals.left_out.urgency <= goal.unserved
        && goal.longest.is_none_or(|most| totals.longest <= most)
        && goal.trucks.is_none_or(|most| totals.trucks <= most)
}
