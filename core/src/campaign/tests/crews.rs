//! Whole campaigns under zones, compactness, balance, locks and the limit on moves.

use crate::Engine;
use crate::campaign::*;
use crate::evaluate::Evaluation;
use crate::model::*;
use crate::random::Random;
use crate::samples::{effort, solve, town, town_with_rules};

/// Gives each task its place on the town's grid.
fn placed(mut problem: Problem) -> Problem {
    let side = problem.network.ports().isqrt() as u32;
    let place =
        |task: &Task| [task.approaches[0].entry % side, task.approaches[0].entry / side].map(|step| 15 * step as i32);
    problem.shape.positions = problem.tasks.iter().map(place).collect();
    problem
}

/// Routes of three or four trips.
fn city(tasks: usize) -> Problem {
    let mut problem = placed(town(tasks, &mut Random::new(2)));
    problem.sites = vec![Site::new("tip", problem.network.ports() as Port / 2, 10)];
    problem.trucks[0].shift = Some(900);
    problem
}

fn best(engine: &Engine, iterations: u64, start: Option<&Plan>) -> (Plan, Evaluation) {
    let plan = solve(engine, effort(iterations), start).plans.remove(0);
    let evaluation = engine.evaluate(&plan);
    assert_eq!(evaluation.violations, []);
    (plan, evaluation)
}

fn earlier(plan: &Plan, lock: impl Fn(usize, usize) -> Lock) -> Vec<EarlierRoute> {
    let route = |(number, route): (usize, &Route)| {
        let stop = |(position, task)| EarlierStop { task, containers: 1, lock: lock(number, position) };
        let stops = route.tasks().enumerate().map(stop).collect();
        EarlierRoute { vehicle: number.to_string(), day: route.day, truck: route.truck, stops }
    };
    plan.routes.iter().enumerate().map(route).collect()
}

#[test]
fn compact_routes_scatter_less_and_report_only_what_is_driven() {
    let mut problem = city(350);
    let (_, cheap) = best(&Engine::new(problem.clone()).unwrap(), 40_000, None);
    problem.shape.compact = true;
    let (_, compact) = best(&Engine::new(problem).unwrap(), 40_000, None);
    assert!(compact.is_valid() && compact.totals.cost == compact.totals.distance);
    assert!(4 * compact.totals.scatter < 3 * cheap.totals.scatter, "{:?} {:?}", compact.totals, cheap.totals);
    assert!(compact.totals.cost < cheap.totals.cost * 5 / 4);
}

#[test]
fn a_front_trades_cost_for_compactness() {
    let engine = Engine::new(city(80)).unwrap();
    let settings = Settings { objectives: vec![Objective::Cost, Objective::Compactness], ..effort(60_000) };
    let front: Vec<_> = solve(&engine, settings, None).plans.iter().map(|plan| engine.evaluate(plan).totals).collect();
    assert!(front.len() > 3 && front.is_sorted_by(|a, b| a.cost < b.cost && a.scatter > b.scatter), "{front:?}");
}

#[test]
fn a_balance_is_met_across_districts() {
    let mut problem = city(350);
    let (_, cheap) = best(&Engine::new(problem.clone()).unwrap(), 60_000, None);
    problem.shape.balance = Some(0.1);
    let (_, fair) = best(&Engine::new(problem).unwrap(), 400_000, None);
    assert!(cheap.spread > 0.2 && fair.spread <= 0.1 && fair.is_valid(), "{} {}", cheap.spread, fair.spread);
    assert!(fair.totals.cost < cheap.totals.cost * 11 / 10);
}

#[test]
fn a_truck_that_cannot_share_work_makes_no_detour_for_balance() {
    let mut problem = town(30, &mut Random::new(4));
    problem.trucks = vec![TruckType { count: Some(1), ..TruckType::new("truck", 0, 1000) }; 2];
    for (number, task) in problem.tasks.iter_mut().enumerate() {
        task.approaches.iter_mut().for_each(|way| way.trucks = TruckSet::from_iter([usize::from(number < 10)]));
    }
    let short_route = |problem: &Problem| best(&Engine::new(problem.clone()).unwrap(), 30_000, None).1.routes[1].price;
    let alone = short_route(&problem);
    problem.shape.balance = Some(0.05);
    assert!(short_route(&problem).distance <= alone.distance + alone.distance / 100);
}

#[test]
fn the_limit_on_moves_is_kept_and_used() {
    let mut engine = Engine::new(city(350)).unwrap();
    let (poor, first) = best(&engine, 1, None);
    let costs = [0.0, 0.1].map(|limit| {
        engine.carry_on(Earlier { routes: earlier(&poor, |_, _| Lock::Free), max_moved: Some(limit) }).unwrap();
        let (_, again) = best(&engine, 240_000, Some(&poor));
        let share = again.continuity.moved.share();
        assert!(again.is_valid() && (limit / 2.0..=limit).contains(&share), "{share}");
        again.totals.cost
    });
    assert!(first.totals.cost > costs[0] && costs[0] > costs[1], "{costs:?}");
}

#[test]
fn a_broken_lock_and_a_split_zone_are_named() {
    let mut problem = town(4, &mut Random::new(1));
    (problem.zones, problem.tasks[0].zone, problem.tasks[3].zone) = (vec!["Sé".into()], Some(0), Some(0));
    let route = |tasks: &[u32]| Route {
        stops: tasks.iter().map(|&task| Stop::Serve { task, approach: 0 }).collect(),
        ..Route::default()
    };
    let mut engine = Engine::new(problem).unwrap();
    let routes = earlier(&Plan { routes: vec![route(&[0, 1, 2, 3])] }, |_, _| Lock::Order);
    engine.carry_on(Earlier { routes, max_moved: None }).unwrap();
    let broken = engine.evaluate(&Plan { routes: vec![route(&[0, 2, 1]), route(&[3])] }).violations;
    assert_eq!(
        Vec::from_iter(broken.iter().map(|broken| broken.describe(engine.problem()))),
        [
            "zone \"Sé\" is split between trucks",
            "task \"1\" is out of its locked order",
            "task \"3\" is locked to truck \"0\", and on another"
        ]
    );
}

#[test]
fn all_of_them_hold_on_districts_under_every_other_rule() {
    for seed in 0..12 {
        let mut problem = placed(town_with_rules(if seed % 3 == 0 { 40 } else { 400 }, 0.25, &mut Random::new(seed)));
        (problem.shape.compact, problem.shape.balance) = (seed % 2 == 0, (seed % 4 < 2).then_some(0.2));
        problem.zones = (0..100).map(|zone| zone.to_string()).collect();
        for (task, [x, y]) in problem.tasks.iter_mut().zip(&problem.shape.positions).step_by(2) {
            task.zone = Some((x / 45 * 10 + y / 45) as u32);
        }
        let mut engine = Engine::new(problem).unwrap();
        let (mut plan, first) = best(&engine, 3_000, None);
        let lock = |route: usize, position: usize| [Lock::Free, Lock::Truck, Lock::Order][(route + position / 3) % 3];
        engine.carry_on(Earlier { routes: earlier(&plan, lock), max_moved: Some(0.1) }).unwrap();
        // The locked stops of a route that is lost find their vehicle again, though so short a search may not fit them all in.
        let lost = plan.routes.pop().unwrap().tasks().count() as i64;
        let (_, again) = best(&engine, 8_000, Some(&plan));
        let [before, after] = [&first, &again].map(|plan| plan.totals.left_out.required);
        assert!(after <= before + (lost / 5).max(2), "seed {seed}: {before} and {after}");
        assert!(again.continuity.moved.share() <= 0.1, "seed {seed}");
    }
}
