//! The library gives what the command gives.

use std::ops::ControlFlow;
use std::time::Duration;

use dustcart::{Action, Demand, ErrorKind, Interrupt, Problem, ReadOptions, Rounding, SolveOptions};

use crate::scratch::*;

#[test]
fn the_same_effort_gives_the_commands_plan() {
    let scratch = Scratch::new();
    scratch.run("generate points --tasks 40 --out input", 0);
    scratch.run("solve input --effort 900 --seed 3 --round none --out out", 0);
    let problem = Problem::read_with(scratch.path("input"), &ReadOptions::default().rounding(Rounding::None)).unwrap();
    let solution = problem.solve(&SolveOptions::effort(900).seed(3).threads(3)).unwrap();
    let plan = solution.cheapest();
    assert_eq!(plan.to_json(), scratch.read("out/plan.json"));
    assert_eq!(plan.routes().iter().map(|route| route.tasks.len()).sum::<usize>(), problem.task_count());
    assert!((plan.routes().iter().map(|route| route.distance).sum::<f64>() - plan.cost()).abs() < 1e-6);
}

#[test]
fn a_front_is_written_and_checked() {
    let scratch = Scratch::with(CARPLIB);
    let problem = Problem::read(scratch.path("input")).unwrap();
    let solution = problem.solve(&SolveOptions::effort(20_000).objectives(["cost", "longest"])).unwrap();
    solution.write(scratch.path("out")).unwrap();
    let checked = problem.check(scratch.path("out/front.json")).unwrap();
    assert!(checked.len() > 1 && checked.len() == solution.plans().len());
    assert!(checked.iter().all(|plan| plan.is_valid()) && checked[1].longest() < checked[0].longest());
}

#[test]
fn an_interrupted_search_returns_its_start() {
    let scratch = Scratch::new();
    scratch.run("generate carp --tasks 120 --out input", 0);
    scratch.run("solve input --effort 8000 --out out", 0);
    let (problem, interrupt) = (Problem::read(scratch.path("input")).unwrap(), Interrupt::default());
    interrupt.raise();
    let options = SolveOptions::time(Duration::from_secs(60)).interrupt(&interrupt);
    let [cold, warm] =
        [options.clone(), options.start(scratch.path("out/plan.json"))].map(|options| problem.solve(&options).unwrap());
    let start = scratch.json("out/plan.json")["cost"].as_f64().unwrap();
    assert!(warm.cheapest().is_valid() && warm.cheapest().cost() <= start && warm.iterations() < 10_000);
    assert!(cold.cheapest().cost() > start, "a first plan is as good as the start, so the test shows nothing");
}

#[test]
fn a_start_with_an_unknown_task_is_warned_of() {
    let scratch = Scratch::with(CARPLIB);
    scratch.solve(0);
    let problem = Problem::read(scratch.path("input")).unwrap();
    let warnings =
        || problem.solve(&SolveOptions::effort(9).start(scratch.path("out/plan.json"))).unwrap().warnings().concat();
    assert_eq!(warnings(), "");
    std::fs::write(
        scratch.path("out/plan.json"),
        scratch.read("out/plan.json").replace(r#""task": "1""#, r#""task": "ghost""#),
    )
    .unwrap();
    assert!(warnings().contains("ghost"), "{}", warnings());
}

#[test]
fn errors_have_a_kind_and_a_partial_plan_is_none() {
    let scratch = Scratch::with(CARPLIB);
    assert_eq!(Problem::read(scratch.path("absent")).unwrap_err().kind(), ErrorKind::Input);
    let problem = Problem::read_with(scratch.path("input"), &ReadOptions::default().vehicles(1)).unwrap();
    for options in [
        SolveOptions::effort(0),
        SolveOptions::effort(9).method("guess"),
        SolveOptions::effort(9).threads(0),
        SolveOptions::effort(9).parameter("cooling", 2.0),
        SolveOptions::effort(9).parameter("heat", 2.0),
        SolveOptions::effort(9).max_moved(0.1),
    ] {
        assert_eq!(problem.solve(&options).unwrap_err().kind(), ErrorKind::Options);
    }
    let solution = problem.solve(&SolveOptions::effort(500)).unwrap();
    assert_eq!((solution.cheapest().is_valid(), solution.cheapest().unserved().len()), (false, 2));
    assert_eq!(solution.write(scratch.path("input")).unwrap_err().kind(), ErrorKind::Output);
}

#[test]
fn a_callback_stops_its_own_search_and_no_other() {
    let scratch = Scratch::with(CARPLIB);
    let (problem, interrupt) = (Problem::read(scratch.path("input")).unwrap(), Interrupt::default());
    let options = SolveOptions::effort(1_000_000_000).interrupt(&interrupt).on_progress(|_| ControlFlow::Break(()));
    let solution = problem.solve(&options).unwrap();
    let [last] = solution.history()[..] else { panic!("it ran on") };
    assert_eq!((last.cost, last.done < 1.0, interrupt.is_raised()), (solution.cheapest().cost(), true, false));
}

#[test]
fn stops_trips_and_paths_add_up_to_their_route() {
    let problem = Problem::read(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/night-shift.toml")).unwrap();
    let routes = problem.solve(&SolveOptions::effort(500)).unwrap().cheapest().routes();
    let mut containers = 0;
    for route in &routes {
        let (first, last) = (&route.stops[0], route.stops.last().unwrap());
        assert_eq!(
            (first.action, first.leaves, last.arrives, last.on_board),
            (Action::Start, route.leaves, route.returns, 0.0)
        );
        assert!((last.distance - route.distance).abs() < 1e-6 && route.stops.is_sorted_by_key(|stop| stop.starts));
        let loads = |action| route.stops.iter().filter(move |stop| stop.action == action).map(|stop| stop.load);
        assert!(loads(Action::Unload).eq(route.trips.iter().map(|trip| trip.load)));
        assert!((loads(Action::Collect).sum::<f64>() - route.load).abs() < 1e-6);
        assert_eq!(route.trips[0].path.first(), route.trips.last().unwrap().path.last());
        containers += loads(Action::Collect).count();
    }
    assert_eq!(containers, 40);
}

#[test]
fn a_simulation_and_a_bound_are_the_commands() {
    let scratch = Scratch::with(CARPLIB);
    let problem = Problem::read_with(scratch.path("input"), &ReadOptions::default().demand(Demand::Poisson)).unwrap();
    let solution = problem.solve(&SolveOptions::effort(500).bound(true)).unwrap();
    solution.write(scratch.path("out")).unwrap();
    scratch.run("check input out/bound.json --demand poisson", 0);
    let bound = problem.bound(Duration::from_secs(60), &Interrupt::default()).unwrap();
    assert_eq!((solution.lower_bound(), bound.to_json()), (Some(bound.value()), scratch.read("out/bound.json")));

    let printed = scratch.run("simulate input out/plan.json --demand poisson --scenarios 500 --seed 4 --json", 0).out;
    let printed = &serde_json::from_str::<serde_json::Value>(&printed).unwrap()["plans"][0];
    let simulation = solution.cheapest().simulate(500, 4).unwrap();
    assert!(simulation.detours.mean > 0.0 && printed["final_cost"]["mean"] == simulation.cost.mean, "{printed}");
}

#[test]
fn the_exact_method_proves_an_optimum() {
    let scratch = Scratch::new();
    scratch.run("generate points --tasks 4 --out input", 0);
    let options = SolveOptions::time(Duration::from_secs(600)).method("exact").solver("microlp");
    let solution = Problem::read(scratch.path("input")).unwrap().solve(&options).unwrap();
    assert_eq!((solution.is_optimal(), solution.lower_bound()), (true, Some(solution.cheapest().cost())));
}
