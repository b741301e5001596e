//! Tasks lie on a line, task `k` at `10 * (k + 1)` from the depot, so a detour from it is twice that.

use super::*;
use crate::model::{
    Approach, Break, Budget, Demand, Geometry, Load, Metric, Network, Problem, Rounding, Route, Site, Stop, Task,
    TruckType, Window,
};

const SAMPLE: Sample = Sample { scenarios: 200_000, seed: 1 };

fn line(loads: &[Load], capacity: Load, demand: Option<Demand>) -> Problem {
    let points = (0..=loads.len()).map(|port| [10.0 * port as f64, 0.0]).collect();
    let geometry = Geometry { points, metric: Metric::Euclidean, factor: 1.0, rounding: Rounding::Nearest, pace: 1.0 };
    let tasks = (1..).zip(loads).map(|(port, &load)| Task::new(port.to_string(), vec![Approach::point(port, 0)], load));
    let trucks = vec![TruckType::new("truck", 0, capacity)];
    Problem { demand, ..Problem::new("line", Network::Geometry(geometry), tasks.collect(), trucks) }
}

fn serve(task: u32) -> Stop {
    Stop::Serve { task, approach: 0 }
}

fn plan(routes: &[&[u32]]) -> Plan {
    let route = |tasks: &&[u32]| Route { stops: tasks.iter().copied().map(serve).collect(), ..Route::default() };
    Plan { routes: routes.iter().map(route).collect() }
}

fn run(problem: &Problem, plan: &Plan, sample: Sample) -> Simulation {
    let engine = Engine::new(problem.clone()).unwrap();
    simulate(&engine, &[(plan, &engine.evaluate(plan))], sample).unwrap().remove(0)
}

/// Within twice the interval's own margin: about four standard errors.
#[track_caller]
fn assert_agrees(estimate: Estimate, exact: f64) {
    assert!((estimate.mean - exact).abs() <= estimate.high - estimate.low, "{estimate:?} misses {exact}");
    assert!(estimate.high - estimate.low < 0.1 * exact, "{estimate:?} is too wide to test {exact}");
}

/// Detours and their distance, by filling and emptying a truck.
fn drive(loads: &[Load], capacity: Load) -> (f64, f64) {
    let (mut aboard, mut detours, mut distance) = (0, 0.0, 0.0);
    for (place, load) in (1..).zip(loads) {
        aboard += load;
        while aboard > capacity {
            aboard -= capacity;
            detours += 1.0;
            distance += 20.0 * f64::from(place);
        }
    }
    (detours, distance)
}

#[test]
fn poisson_loads_agree_with_enumeration_in_any_load_unit() {
    let chance = |mean: f64, count: Load| (1..=count).fold((-mean).exp(), |term, k| term * mean / k as f64);
    let (mut detours, mut distance, mut overflow, mut twice) = (0.0, 0.0, 0.0, 0.0);
    for case in 0..40 * 40 * 40 {
        let loads = [case % 40, case / 40 % 40, case / 1600];
        let weight = chance(1.0, loads[0]) * chance(3.0, loads[1]) * chance(2.0, loads[2]);
        let outcome = drive(&loads, 4);
        detours += weight * outcome.0;
        distance += weight * outcome.1;
        overflow += weight * outcome.0.min(1.0);
        twice += if outcome.0 >= 2.0 { weight } else { 0.0 };
    }
    assert!(twice > 0.1);
    for unit in [1, 1000] {
        let mut problem = line(&[unit, 3 * unit, 2 * unit], 4 * unit, Some(Demand::Poisson));
        problem.units.load = unit as f64;
        let found = run(&problem, &plan(&[&[0, 1, 2]]), SAMPLE);
        assert_eq!((found.planned_distance, found.planned_routes), (60.0, 1));
        assert_agrees(found.extra_routes, detours);
        assert_agrees(found.final_routes, 1.0 + detours);
        assert_agrees(found.detour_distance, distance);
        assert_agrees(found.final_distance, 60.0 + distance);
        assert_agrees(found.routes[0].trips[0].overflow_chance, overflow);
        assert_eq!(found.histogram.counts.iter().sum::<u32>(), SAMPLE.scenarios);
    }
}

#[test]
fn a_full_truck_goes_on_and_one_load_can_need_two_detours() {
    for (loads, detours, distance) in
        [([4, 6], 0.0, 0.0), ([4, 7], 1.0, 40.0), ([20, 0], 1.0, 20.0), ([21, 10], 3.0, 80.0)]
    {
        let problem = line(&[1, 1], 10, Some(Demand::Scenarios(vec![loads.to_vec()])));
        let found = run(&problem, &plan(&[&[0, 1]]), Sample { scenarios: 50, seed: 1 });
        assert_eq!((found.extra_routes.mean, found.detour_distance.mean), (detours, distance), "{loads:?}");
        assert_eq!(found.histogram, Histogram { start: 40.0 + distance, width: 0.0, counts: vec![50] });
    }
}

#[test]
fn given_scenarios_keep_their_loads_together() {
    // Mixing the first two scenarios would overflow; only the third does.
    let given = vec![vec![9, 1], vec![1, 9], vec![3, 19], vec![0, 0]];
    let found = run(&line(&[3, 7], 10, Some(Demand::Scenarios(given))), &plan(&[&[0, 1]]), SAMPLE);
    assert_agrees(found.overflow_chance, 0.25);
    assert_agrees(found.detour_distance, 0.25 * 80.0);
    assert_eq!(found.final_distance_p95, 120.0);
}

#[test]
fn trips_and_sites_agree_with_the_evaluator() {
    let given = Demand::Scenarios(vec![vec![30, 35, 50, 20, 20, 41], vec![75, 5, 5, 10, 140, 0], vec![1; 6]]);
    for demand in [Demand::Poisson, Demand::Normal, given] {
        let mut problem = line(&[20, 25, 20, 30, 15, 22], 70, Some(demand));
        problem.tasks.iter_mut().for_each(|task| task.spread = 3.0);
        problem.sites = vec![Site { unload_distance: 7, ..Site::new("tip", 4, 5) }];
        problem.trucks[0].distance_cost = 3;
        let tip = Stop::Unload { site: 0 };
        let stops = vec![serve(0), serve(1), serve(2), tip, serve(5), serve(3), serve(4), tip];
        let plan = Plan { routes: vec![Route { stops, ..Route::default() }] };
        let evaluation = Engine::new(problem.clone()).unwrap().evaluate(&plan);
        let found = run(&problem, &plan, SAMPLE);
        assert_agrees(found.extra_routes, evaluation.totals.risk);
        assert_agrees(found.detour_cost, evaluation.totals.detour_cost);
        assert_eq!(found.routes[0].trips.len(), 2);
    }
}

#[test]
fn a_normal_load_is_never_negative() {
    // The second task alone overflows, unless a negative first load were to make room for it.
    let mut problem = line(&[0, 101], 100, Some(Demand::Normal));
    problem.tasks[0].spread = 5.0;
    assert_eq!(run(&problem, &plan(&[&[0, 1]]), SAMPLE).overflow_chance.mean, 1.0);
}

#[test]
fn protected_loads_are_even_independent_and_within_the_bound() {
    let protected = |loads: &[Load], capacity: Load| {
        let mut problem = Problem { protection: Some(Budget::ServiceLevel(0.8)), ..line(loads, capacity, None) };
        problem.tasks.iter_mut().for_each(|task| task.deviation = 10.0);
        problem
    };
    // The sum of two even loads is triangular: an eighth of it lies in the top quarter.
    assert_agrees(run(&protected(&[50, 50], 110), &plan(&[&[0, 1]]), SAMPLE).overflow_chance, 0.125);

    let problem = protected(&[50; 20], 1000 + (10.0 * crate::gamma(20, 0.8)).ceil() as Load);
    let tight = plan(&[&(0..20).collect::<Vec<u32>>()]);
    assert!(Engine::new(problem.clone()).unwrap().evaluate(&tight).is_valid());
    let chance = run(&problem, &tight, SAMPLE).overflow_chance;
    assert!(chance.low > 0.0 && chance.high < 0.2, "{chance:?}");
}

#[test]
fn overtime_counts_the_shift_and_the_hours_that_waiting_does_not_make_up() {
    // The route takes 40. The detour is 20 from the first task and 40 from the second.
    let overtime = |loads: [Load; 2], stops: &[Stop], change: &dyn Fn(&mut Problem)| {
        let mut problem = line(&[1, 1], 10, Some(Demand::Scenarios(vec![loads.to_vec()])));
        change(&mut problem);
        let plan = Plan { routes: vec![Route { stops: stops.to_vec(), ..Route::default() }] };
        run(&problem, &plan, Sample { scenarios: 10, seed: 1 }).overtime_chance.mean
    };
    let both = [serve(0), serve(1)];
    assert_eq!(overtime([11, 0], &both, &|problem| problem.trucks[0].shift = Some(60)), 0.0);
    assert_eq!(overtime([11, 0], &both, &|problem| problem.trucks[0].shift = Some(59)), 1.0);

    let waits_until_100 = |problem: &mut Problem| {
        problem.tasks[1].windows = vec![Window { opens: 100, closes: 200 }];
        problem.trucks[0].hours = Some(Window { opens: 0, closes: 125 });
    };
    assert_eq!(overtime([11, 0], &both, &waits_until_100), 0.0);
    assert_eq!(overtime([0, 11], &both, &waits_until_100), 1.0);

    let rests_at_100 = |problem: &mut Problem| {
        problem.rest = Some(Break { window: Window { opens: 100, closes: 110 }, duration: 5 });
        problem.trucks[0].hours = Some(Window { opens: 0, closes: 125 });
    };
    let with_break = [serve(0), Stop::Break, serve(1)];
    assert_eq!(overtime([11, 0], &with_break, &rests_at_100), 0.0);
    assert_eq!(overtime([0, 11], &with_break, &rests_at_100), 1.0);
}

#[test]
fn the_answer_depends_on_the_seed_and_not_on_the_threads() {
    let mut problem = line(&[30, 31, 32, 33], 100, Some(Demand::Normal));
    problem.tasks.iter_mut().for_each(|task| task.spread = 9.0);
    let on = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&problem, &plan(&[&[0, 1, 2], &[3]]), Sample { scenarios: 10_001, seed }))
    };
    assert_eq!(on(1, 7), on(2, 7));
    assert_eq!(on(1, 7), on(5, 7));
    assert_ne!(on(1, 7).detour_distance, on(1, 8).detour_distance);
}

#[test]
fn different_plans_meet_the_same_loads() {
    let problem = line(&[5, 6, 7, 8], 12, Some(Demand::Poisson));
    let one = run(&problem, &plan(&[&[0, 1], &[2, 3]]), SAMPLE);
    let other = run(&problem, &plan(&[&[3], &[2], &[1, 0]]), SAMPLE);
    assert_eq!(one.routes[0], other.routes[2]);
    assert_eq!(one.risky_trips().iter().map(|&(route, ..)| route).collect::<Vec<_>>(), [1, 0]);
}

#[test]
fn each_visit_of_a_task_has_its_own_load() {
    let mut problem = Problem { days: 2, ..line(&[50], 50, Some(Demand::Normal)) };
    (problem.tasks[0].spread, problem.tasks[0].patterns) = (2.0, vec![0b11]);
    let mut twice = plan(&[&[0], &[0]]);
    twice.routes[0].day = 1;
    assert_agrees(run(&problem, &twice, SAMPLE).overflow_chance, 0.75);
}

#[test]
fn intervals_hold_the_truth_about_nineteen_times_in_twenty() {
    let problem = line(&[1], 10, Some(Demand::Scenarios(vec![vec![0], vec![11], vec![21]])));
    let holds = |&seed: &u64| {
        let found = run(&problem, &plan(&[&[0]]), Sample { scenarios: 300, seed }).detour_distance;
        (found.low..=found.high).contains(&20.0)
    };
    let held = (0..400).filter(holds).count();
    assert!((365..=393).contains(&held), "{held} of 400");
    // With nothing seen, Wilson's upper end is z² / (n + z²).
    assert!((Estimate::of_chance(0, 100).high - 3.8415 / 103.8415).abs() < 1e-5);
}

#[test]
fn malformed_plans_are_played_and_impossible_requests_refused() {
    let problem = line(&[5], 10, Some(Demand::Poisson));
    assert_eq!(run(&problem, &plan(&[&[9], &[], &[0, 0]]), SAMPLE).planned_routes, 1);
    assert_eq!(run(&problem, &Plan::default(), SAMPLE).final_distance.high, 0.0);

    let refusal = |problem: Problem, scenarios: u32| {
        simulate(&Engine::new(problem).unwrap(), &[], Sample { scenarios, seed: 1 }).unwrap_err()
    };
    assert_eq!(refusal(problem.clone(), 0), SimulationError::Scenarios(0));
    assert_eq!(refusal(problem, u32::MAX), SimulationError::Scenarios(u32::MAX));
    assert_eq!(refusal(line(&[5], 10, None), 100), SimulationError::CertainLoads);
}
