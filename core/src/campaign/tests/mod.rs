//! Whole campaigns on problems too large to enumerate.

mod crews;
mod stints;

use std::collections::HashMap;

use super::*;
use crate::evaluate::Obstacle;
use crate::model::*;
use crate::samples::{Unhurried, effort, solve, town, town_with_rules};
use crate::unit::{Outcome, Unit};

fn engine(tasks: usize, chance: f64, seed: u64) -> Engine {
    Engine::new(town_with_rules(tasks, chance, &mut Random::new(seed))).unwrap()
}

fn plain(tasks: usize) -> Engine {
    Engine::new(town(tasks, &mut Random::new(1))).unwrap()
}

#[test]
fn districts_fit_together_under_every_rule() {
    for seed in 0..10 {
        let mut problem = town_with_rules(450, 0.4, &mut Random::new(seed));
        // The limits stay for the districts to share, with room for every task.
        problem.max_routes = problem.max_routes.map(|_| 120);
        problem.max_open_sites = problem.max_open_sites.filter(|_| problem.fractions.is_empty());
        problem.trucks.iter_mut().for_each(|truck| truck.count = truck.count.map(|_| 10));
        let engine = Engine::new(problem).unwrap();
        let solution = solve(&engine, effort(6_000), None);
        let evaluation = engine.evaluate(solution.cheapest());
        assert_eq!(evaluation.violations, [], "seed {seed}");
        assert_eq!(evaluation.totals.cost, solution.status().cost, "seed {seed}");
        let has_no_excuse = |task: &&u32| engine.obstacle(**task) == Obstacle::NoRoom;
        assert_eq!(evaluation.unserved.iter().filter(has_no_excuse).count(), 0, "seed {seed}");
        assert!(evaluation.unserved.len() < 45, "seed {seed}");
    }
}

#[test]
fn a_problem_too_large_for_one_matrix_is_served_within_its_fleet() {
    let mut problem = town(3_300, &mut Random::new(3));
    let needed = problem.tasks.iter().map(|task| task.load).sum::<i64>() / problem.trucks[0].capacity;
    problem.trucks[0].count = Some(needed as u32 + 8);
    let engine = Engine::new(problem).unwrap();
    let solution = solve(&engine, effort(30_000), None);
    assert!(engine.evaluate(solution.cheapest()).is_valid());
    assert!(solution.status().cost < solution.history[0].cost);
}

#[test]
fn a_campaign_stored_after_every_round_and_run_backwards_ends_the_same() {
    let engine = engine(320, 0.3, 4);
    let settings = Settings { objectives: vec![Objective::Cost, Objective::Longest], ..effort(12_000) };
    let mut campaign = Campaign::new(&engine, settings.clone(), None).unwrap();
    while let Some(round) = campaign.next_round(&engine, Duration::ZERO, 37) {
        let mut results: Vec<_> =
            round.units().iter().rev().map(|unit| engine.verify(unit, engine.run(unit, &Unhurried)).unwrap()).collect();
        results.reverse();
        campaign.finish_round(&engine, round, results, Duration::ZERO);
        campaign = serde_json::from_str(&serde_json::to_string(&campaign).unwrap()).unwrap();
    }
    assert_eq!(campaign.solution(), solve(&engine, settings, None));
}

#[test]
fn a_freed_unit_is_that_of_the_next_round_and_needs_only_the_results_that_it_awaits() {
    let mut freed_in_all = 0;
    for seed in 0..6 {
        let mut problem = town_with_rules(900, 0.25, &mut Random::new(seed));
        problem.tasks.iter_mut().for_each(|task| task.skip_cost = None);
        problem.trucks.iter_mut().for_each(|truck| truck.count = truck.count.map(|_| 120));
        (problem.max_routes, problem.max_open_sites) = (None, None);
        let engine = Engine::new(problem).unwrap();
        let mut campaign = Campaign::new(&engine, effort(20_000), None).unwrap();
        let mut freed = Vec::new();
        while let Some(round) = campaign.next_round(&engine, Duration::ZERO, 1) {
            freed_in_all += freed.len();
            freed.drain(..).for_each(|(number, unit)| assert_eq!(round.units()[number], unit, "seed {seed}"));
            let results: Vec<_> =
                round.units().iter().map(|unit| engine.verify(unit, engine.run(unit, &Unhurried)).unwrap()).collect();
            for heir in (0..results.len()).flat_map(|unit| round.heirs(unit)) {
                let awaited: HashMap<_, _> = round.awaited_by(heir).map(|unit| (unit, &results[unit])).collect();
                freed.extend(round.numbers_of(heir).zip(round.units_of(&engine, heir, |unit| awaited[&unit])));
            }
            campaign.finish_round(&engine, round, results, Duration::ZERO);
        }
        assert_eq!(engine.evaluate(campaign.solution().cheapest()).violations, [], "seed {seed}");
    }
    assert!(freed_in_all > 100, "{freed_in_all}");
}

#[test]
fn trucks_are_handed_on_from_round_to_round_without_loss_or_gain() {
    let mut problem = town(900, &mut Random::new(1));
    let needed = problem.tasks.iter().map(|task| task.load).sum::<i64>() / problem.trucks[0].capacity;
    problem.trucks[0].count = Some(needed as u32 + 30);
    let engine = Engine::new(problem).unwrap();
    let mut campaign =
        Campaign::new(&engine, Settings { width: Some(6), ..effort(40_000) }, None).unwrap().in_rounds(Some(8));
    let mut handed_on = Vec::new();
    while let Some(round) = campaign.next_round(&engine, Duration::ZERO, 1) {
        let results: Vec<_> =
            round.units().iter().map(|unit| engine.verify(unit, engine.run(unit, &Unhurried)).unwrap()).collect();
        let next = round.draft_of_next(&engine, &results);
        handed_on.extend(next.map(|next| next.parts[0].iter().map(|part| part.unit.share.trucks[0][0]).sum::<u32>()));
        campaign.finish_round(&engine, round, results, Duration::ZERO);
    }
    assert_eq!(handed_on, [needed as u32 + 30; 6]);
}

#[test]
fn false_outcomes_are_rejected() {
    let engine = plain(30);
    let round = Campaign::new(&engine, effort(100), None).unwrap().next_round(&engine, Duration::ZERO, 1).unwrap();
    let (unit, honest) = (&round.units()[0], engine.run(&round.units()[0], &Unhurried));
    let lies: [fn(&mut Vec<Route>); 5] = [
        |routes| routes.push(routes[0].clone()),
        |routes| routes[0].truck = 9,
        |routes| routes[0].stops.push(Stop::Serve { task: 999, approach: 0 }),
        |routes| routes[0].stops.clear(),
        |routes| {
            *routes =
                vec![Route { stops: routes.iter().flat_map(|route| route.stops.clone()).collect(), ..Route::default() }]
        },
    ];
    assert!(engine.verify(unit, honest.clone()).is_ok());
    for lie in lies {
        let mut outcome: Outcome = honest.clone();
        lie(&mut outcome.last.as_mut().unwrap().routes);
        assert!(engine.verify(unit, outcome).is_err());
    }
}

#[test]
fn a_try_is_re_priced_unless_it_is_beaten_and_the_plan_is_the_same() {
    let (engine, settings) = (plain(400), Settings { width: Some(12), ..effort(24_000) });
    let (mut campaign, mut passed_over) = (Campaign::new(&engine, settings.clone(), None).unwrap(), 0);
    while let Some(round) = campaign.next_round(&engine, Duration::ZERO, 1) {
        let outcomes: Vec<_> = round.units().iter().map(|unit| engine.run(unit, &Unhurried)).collect();
        let verify = |(unit, outcome): (_, &Outcome)| engine.verify(unit, outcome.clone()).unwrap();
        let results: Vec<_> = round.units().iter().zip(&outcomes).map(verify).collect();
        for tries in round.tries.iter().flatten() {
            let best = tries.clone().map(|unit| outcomes[unit].rank).min().unwrap();
            for unit in tries.clone() {
                let lie = Outcome { last: Some(Plan { routes: vec![Route::default()] }), ..outcomes[unit].clone() };
                let is_passed_over = round.verify(&engine, unit, lie, |other| results.get(other)).is_ok();
                assert_eq!(is_passed_over, outcomes[unit].rank > best);
                passed_over += usize::from(is_passed_over);
            }
        }
        let sift = |(unit, outcome)| round.verify(&engine, unit, outcome, |other| results.get(other)).unwrap();
        let sifted = outcomes.into_iter().enumerate().map(sift).collect();
        campaign.finish_round(&engine, round, sifted, Duration::ZERO);
    }
    assert!(passed_over > 10, "{passed_over}");
    assert_eq!(campaign.solution(), solve(&engine, settings, None));
}

#[test]
fn a_rejected_unit_leaves_the_best_plan_so_far_and_a_warning() {
    let mut problem = town(60, &mut Random::new(1));
    problem.trucks[0].shift = Some(400);
    let mut engine = Engine::new(problem).unwrap();
    solve(&engine, effort(10), None);
    // The search's matrices are built by now, so from here on it underrates every service.
    let ways = engine.prepared.problem.tasks.iter_mut().flat_map(|task| &mut task.approaches);
    ways.for_each(|approach| approach.time += 100);
    let alone = |task| Route { stops: vec![Stop::Serve { task, approach: 0 }], ..Route::default() };
    let start = Plan { routes: (0..60).map(alone).collect() };
    let solution = run_locally(&engine, Campaign::new(&engine, effort(2_000), Some(&start)).unwrap(), &Unhurried);
    assert!(engine.evaluate(solution.cheapest()).is_valid());
    assert!(solution.warning.unwrap().contains("over the shift of 400"));
}

#[test]
fn a_warm_start_is_never_made_worse_and_a_broken_one_is_mended() {
    let engine = plain(60);
    let good = solve(&engine, effort(40_000), None);
    assert!(solve(&engine, effort(10), Some(good.cheapest())).status().cost <= good.status().cost);

    let mut broken = good.cheapest().clone();
    let moved = broken.routes.pop().unwrap().stops;
    broken.routes[0].stops.extend(moved.iter().chain(&moved));
    broken.routes.push(Route { truck: 77, stops: moved, ..Route::default() });
    assert!(engine.evaluate(solve(&engine, effort(500), Some(&broken)).cheapest()).is_valid());
}

#[test]
fn every_published_method_keeps_every_rule_or_refuses_it() {
    for (seed, &method) in (0..).zip(Method::ALL.iter().cycle()).take(4 * Method::ALL.len()) {
        let mut problem = town_with_rules(25, if seed % 3 == 0 { 0.0 } else { 0.4 }, &mut Random::new(seed));
        if method.needs_random_demand() {
            problem.demand = Some(Demand::Poisson);
        }
        let settings = Settings { method, objectives: method.objectives(), width: Some(2), ..effort(3_000) };
        let whole = problem.clone();
        (problem.fractions, problem.profiles) = (Vec::new(), Vec::new());
        problem.trucks.retain(|truck| truck.profile == 0);
        problem.trucks.iter_mut().for_each(|truck| truck.compartments.clear());
        problem.sites.iter_mut().for_each(|site| (site.accepts, site.daily_capacity) = (None, None));
        problem.tasks.iter_mut().for_each(|task| (task.fraction, task.skip_cost, task.priority) = (0, None, 0));
        if whole != problem && method != Method::Default {
            let refusal = Campaign::new(&Engine::new(whole).unwrap(), settings.clone(), None).unwrap_err();
            assert!(refusal.0.starts_with(&format!("{method} cannot honour")), "{refusal}");
        }
        let is_unlimited = problem.max_routes.is_none() && problem.trucks.len() == 1 && !problem.has_clock();
        let engine = Engine::new(problem).unwrap();
        let solution = solve(&engine, settings, None);
        for evaluation in solution.plans.iter().map(|plan| engine.evaluate(plan)) {
            assert_eq!(evaluation.violations, [], "{method}, seed {seed}");
            assert!(
                !evaluation.routes.is_empty() && (evaluation.unserved.is_empty() || !is_unlimited),
                "{method}, seed {seed}"
            );
        }
    }
}

#[test]
fn an_inflated_load_that_no_truck_holds_is_named() {
    let mut problem = town(5, &mut Random::new(1));
    (problem.demand, problem.tasks[3].load) = (Some(Demand::Poisson), 35);
    let refusal =
        Campaign::new(&Engine::new(problem).unwrap(), Settings { method: Method::Mv, ..effort(1) }, None).unwrap_err();
    assert!(refusal.0.contains("task \"3\" from 35"), "{refusal}");
}

/// Two points, each with a load of 1, and a depot at port 0.
fn two_points(distances: [u32; 9]) -> Problem {
    let tasks = (1..3).map(|port| Task::new(port.to_string(), vec![Approach::point(port, 0)], 1)).collect();
    Problem::new(
        "",
        Network::Matrix { times: Vec::new(), ports: 3, distances: distances.to_vec() },
        tasks,
        vec![TruckType::new("", 0, 2)],
    )
}

#[test]
fn tasks_that_fit_a_shift_only_together_are_served() {
    let mut problem = two_points([0, 10, 90, 90, 0, 10, 10, 90, 0]);
    problem.trucks[0].shift = Some(50);
    let status = solve(&Engine::new(problem).unwrap(), effort(2_000), None).status();
    assert_eq!((status.unserved, status.cost), (0, 30));
}

#[test]
fn a_task_that_only_a_far_depot_can_serve_is_served() {
    let mut problem = two_points([0, 1, 5000, 1, 0, 5000, 5000, 5000, 0]);
    problem.tasks.pop();
    problem.tasks[0].load = 5;
    problem.trucks.push(TruckType::new("large", 2, 9));
    assert_eq!(solve(&Engine::new(problem).unwrap(), effort(100), None).status().cost, 10_000);
}

#[test]
fn a_service_that_spans_the_break_is_named() {
    let mut problem = two_points([0, 1, 1, 1, 0, 1, 1, 1, 0]);
    problem.rest = Some(Break { window: Window { opens: 10, closes: 20 }, duration: 5 });
    (problem.tasks[0].approaches[0].time, problem.tasks[0].windows) = (30, vec![Window { opens: 0, closes: 12 }]);
    let engine = Engine::new(problem).unwrap();
    assert_eq!(engine.evaluate(solve(&engine, effort(100), None).cheapest()).unserved, [0]);
    assert!(
        engine.obstacle(0).describe(engine.problem(), &engine.problem().tasks[0]).contains("no time for the break")
    );
}

#[test]
fn a_range_is_kept_at_little_cost() {
    let mut problem = town(80, &mut Random::new(4));
    (problem.sites, problem.trucks[0].fixed_cost) = (vec![Site::new("tip", 70, 0)], 300);
    let solved = |problem: &Problem| {
        let engine = Engine::new(problem.clone()).unwrap();
        engine.evaluate(solve(&engine, effort(30_000), None).cheapest())
    };
    let free = solved(&problem);
    problem.trucks[0].range = Some(free.totals.distance / 3);
    let limited = solved(&problem);
    // One truck would do without a range. With a third of that drive, three cannot, and four leave room.
    assert_eq!((free.routes.len(), limited.routes.len(), limited.is_valid()), (1, 4, true));
    assert!(limited.totals.distance < free.totals.distance * 5 / 4, "{limited:?}");
}

#[test]
fn a_campaign_of_very_many_passes_ends() {
    let engine = plain(3);
    let settings =
        Settings { width: Some(1), objectives: vec![Objective::Cost, Objective::Longest], ..effort(3_000_000) };
    let mut campaign = Campaign::new(&engine, settings, None).unwrap();
    while let Some(round) = campaign.next_round(&engine, Duration::ZERO, 1) {
        let nothing = vec![Verified::default(); round.units().len()];
        campaign.finish_round(&engine, round, nothing, Duration::ZERO);
        assert!(campaign.status().rounds < 20_000);
    }
}

#[test]
fn a_run_that_begins_too_late_completes_one_plan_and_no_more() {
    let engine = plain(40);
    let mut partial = solve(&engine, effort(100), None).cheapest().clone();
    partial.routes[0].stops.pop();
    for start in [None, Some(&partial)] {
        let status =
            solve(&engine, Settings { width: Some(500), ..Settings::new(Limit::Time(Duration::ZERO)) }, start).status();
        assert_eq!(status.unserved, 0);
        assert!(status.iterations < 100, "{status:?}");
    }
}

#[test]
fn fixed_rounds_are_the_same_at_every_width_and_fill_it() {
    let engine = plain(700);
    for width in [2, 16] {
        let settings = Settings { width: Some(width), ..effort(9_000 * u64::from(width)) };
        let mut campaign = Campaign::new(&engine, settings, None).unwrap().in_rounds(Some(3));
        let mut sizes = Vec::new();
        while let Some(round) = campaign.next_round(&engine, Duration::ZERO, 1) {
            sizes.push(round.units().len());
            let results =
                round.units().iter().map(|unit| engine.verify(unit, engine.run(unit, &Unhurried)).unwrap()).collect();
            campaign.finish_round(&engine, round, results, Duration::ZERO);
        }
        assert_eq!(sizes, [width as usize; 4]);
        // Districts are measured in work, which must still come to about the effort.
        let share = campaign.status().iterations as f64 / 9_000.0 / f64::from(width);
        assert!((0.85..1.3).contains(&share), "{share}");
    }
}

#[test]
fn very_long_trips_are_improved_by_scanning_stretches_alone() {
    let mut problem = town(600, &mut Random::new(2));
    problem.trucks[0].capacity = 1_100;
    let engine = Engine::new(problem).unwrap();
    let solution = solve(&engine, Settings { width: Some(1), ..effort(20_000) }, None);
    assert!(engine.evaluate(solution.cheapest()).is_valid() && solution.cheapest().routes.len() <= 4);
    assert!(solution.status().cost < solution.history[0].cost * 98 / 100, "{:?}", solution.history);
}
