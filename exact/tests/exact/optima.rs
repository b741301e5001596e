//! The model's optimum is the oracle's, and so is the front.

use std::collections::BTreeSet;
use std::time::Duration;

use dustcart_core::Engine;
use dustcart_core::campaign::Objective::{self, Cost, Longest, Trucks};
use dustcart_core::campaign::{Limit, Method, Settings};
use dustcart_core::model::{Budget, Problem};
use dustcart_exact::{Goal, Measure, Model, Solver};

use crate::oracle::{self, Figures};
use crate::trial::{agreed_price, on_every_seed};
use crate::{Ticks, city_rules, problems, solver};

/// Without the rules that the model refuses, and with whole penalties, which the evaluator need not round.
/// The embedded solver is slow with more than so many `visits`; another gets two more.
fn expressible(mut problem: Problem, visits: usize) -> Engine {
    while problem.visit_count() > visits + if solver() == Solver::Microlp { 0 } else { 2 } {
        problem.tasks.pop();
    }
    (problem.rest, problem.fractions) = (None, Vec::new());
    for task in &mut problem.tasks {
        task.fraction = 0;
        task.windows.truncate(1);
        task.soft_window
            .iter_mut()
            .for_each(|soft| (soft.early_rate, soft.late_rate) = (soft.early_rate.ceil(), soft.late_rate.ceil()));
    }
    for site in &mut problem.sites {
        site.accepts = None;
        site.hours.truncate(1);
    }
    for truck in &mut problem.trucks {
        (truck.time_out, truck.wage, truck.fractions, truck.compartments) = Default::default();
    }
    Engine::new(problem).unwrap()
}

/// The model alone, with no plan to start from: its objective, and its plan as the oracle and the evaluator price it.
fn optimum(engine: &Engine, goal: Goal) -> Result<Option<(i64, Figures)>, String> {
    let found = Model::new(engine, goal).and_then(|model| model.optimum(solver(), &Ticks::default()));
    let Some((objective, plan)) = found.map_err(|error| error.to_string())? else { return Ok(None) };
    let figures = agreed_price(engine, &plan)?.ok_or_else(|| format!("{plan:?} breaks a rule"))?;
    assert!((objective - objective.round()).abs() < 1e-3, "{objective}");
    Ok(Some((objective.round() as i64, figures)))
}

fn has_the_least_cost(make: fn(u64) -> Problem, visits: usize, seeds: u64) {
    on_every_seed(seeds, |seed| {
        let engine = expressible(make(seed), visits);
        let best = oracle::front(engine.problem())[0].0;
        let goal = Goal { unserved: best.unserved.into(), ..Goal::default() };
        let (objective, found) = optimum(&engine, goal)?.ok_or("the model has no solution")?;
        assert_eq!((objective, found.cost, found.unserved), (best.cost, best.cost, best.unserved), "seed {seed}");
        if best.unserved > 0 {
            assert_eq!(optimum(&engine, Goal { unserved: goal.unserved - 1, ..goal })?, None, "seed {seed}");
        }
        Ok(())
    });
}

#[test]
fn cost_on_streets_with_trips_shifts_and_fleet_limits() {
    has_the_least_cost(problems::streets, 5, 60);
}

#[test]
fn cost_with_windows_truck_types_days_and_candidate_sites() {
    has_the_least_cost(problems::operations, 4, 60);
}

#[test]
fn cost_under_protected_capacity() {
    has_the_least_cost(problems::protected, 4, 40);
}

#[test]
fn cost_under_all_of_the_papers_rules_at_once() {
    let protected = |seed: u64| {
        let mut problem = problems::operations(seed);
        problem.tasks.iter_mut().for_each(|task| task.deviation = task.load as f64 / 2.0);
        let budget = [Budget::Gamma(1.5), Budget::ServiceLevel(0.8)][seed as usize % 2];
        Problem { protection: Some(budget), ..problem }
    };
    has_the_least_cost(protected, 3, 40);
}

#[test]
fn cost_under_a_mix_of_a_citys_rules() {
    has_the_least_cost(city_rules::with_mixed_rules, 4, 60);
}

#[test]
fn least_longest_route() {
    on_every_seed(12, |seed| {
        let engine = expressible(problems::trade_offs(seed), 4);
        let best = oracle::front(engine.problem())
            .into_iter()
            .map(|(figures, _)| figures)
            .min_by_key(|own| own.longest)
            .unwrap();
        let goal = Goal { minimise: Measure::Longest, unserved: best.unserved.into(), ..Goal::default() };
        let (objective, found) = optimum(&engine, goal)?.ok_or("the model has no solution")?;
        assert_eq!((objective, found.longest), (best.longest, best.longest), "seed {seed}");
        Ok(())
    });
}

#[test]
fn the_method_proves_the_optimum_and_each_front() {
    let choices: [&[Objective]; 4] = [&[Cost], &[Cost, Longest], &[Trucks, Cost], &[Longest, Trucks]];
    on_every_seed(20, |seed| {
        let (engine, objectives) = (expressible(problems::trade_offs(seed), 4), choices[seed as usize % choices.len()]);
        let point = |figures: Figures| {
            let values = [(Cost, figures.cost), (Longest, figures.longest), (Trucks, figures.trucks.into())];
            (figures.unserved, values.map(|(objective, value)| if objectives.contains(&objective) { value } else { 0 }))
        };
        let front = oracle::front(engine.problem());
        let all: BTreeSet<_> = front.iter().map(|(figures, _)| point(*figures)).collect();
        let is_beaten =
            |own: &[i64; 3]| all.iter().any(|(_, other)| other != own && other.iter().zip(own).all(|(a, b)| a <= b));
        let exact: Vec<_> = all.iter().copied().filter(|(_, own)| !is_beaten(own)).collect();

        let limit = Limit::Time(Duration::from_secs(3600));
        let settings = Settings { method: Method::Exact, objectives: objectives.to_vec(), ..Settings::new(limit) };
        let (solution, proof) = dustcart_exact::solve(&engine, &settings, None, solver(), &Ticks::default()).unwrap();
        let mut found: Vec<_> =
            solution.plans.iter().map(|plan| point(agreed_price(&engine, plan).unwrap().unwrap())).collect();
        found.sort_unstable();
        // The oracle takes no shortcut through a site either, so only the proof is lost.
        if solution.warning.as_ref().is_some_and(|warning| warning.starts_with("a way through a disposal site")) {
            assert_eq!((found, proof.is_optimal), (exact, false), "seed {seed}");
            assert!(proof.lower_bound.unwrap_or(0.0) <= front[0].0.cost as f64, "seed {seed}");
            return Ok(());
        }
        assert_eq!((found, solution.warning, proof.is_optimal), (exact, None, true), "seed {seed}");
        assert_eq!(proof.lower_bound, objectives.contains(&Cost).then_some(front[0].0.cost as f64));
        Ok(())
    });
}
