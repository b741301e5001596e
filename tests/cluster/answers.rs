//! A cluster gives the answer that one machine gives.

use dustcart::{Coordinator, Problem, SolveOptions};
use dustcart_analysis::generate::benchmark::Recipe;

use crate::rig::{JOB, QUICK_JOB, Rig};
use crate::stand_in::{engine, submission, submit};

#[track_caller]
fn assert_same_plan(rig: &Rig, job: &str) {
    rig.run(&format!("solve {job}")).succeeds();
    assert!(rig.read("out/plan.json") == rig.solve_locally(job), "{job}");
}

#[test]
fn one_worker_and_three_give_the_local_plan() {
    let rig = Rig::new();
    let first = rig.worker();
    first.wait_for_log("not connected");
    let _coordinator = rig.coordinator("");
    assert_same_plan(&rig, JOB);

    let _others = [rig.worker(), rig.worker()];
    rig.await_metric("workers", 3);
    rig.run(&format!("solve {JOB} --out three")).succeeds();
    assert!(rig.read("three/plan.json") == rig.read("local/plan.json"));
}

#[tokio::test]
async fn the_library_gets_the_local_plan_also_from_within_a_runtime() {
    let rig = Rig::new();
    let _cluster = [rig.coordinator(""), rig.worker()];
    rig.make("tips.txt", Recipe::Streets { tasks: 600, one_way: 0.3, sites: 2, shift: 4 * 3600 });
    let (problem, here) = (Problem::read(rig.path("tips.txt")).unwrap(), SolveOptions::effort(20_000));
    let there = here.clone().coordinator(Coordinator::new(rig.url()).name("by a program"));
    let [here, there] = [here, there].map(|options| problem.solve(&options).unwrap().cheapest().to_json());
    assert!(here == there && rig.run("jobs list").succeeds().stdout.contains("by a program"));
}

#[test]
fn districts_that_begin_before_their_round_give_the_local_plan() {
    let rig = Rig::new();
    rig.make("wide.vrp", Recipe::Points { tasks: 2_000, clusters: 3, windows: false });
    let _cluster = [rig.coordinator(""), rig.worker(), rig.client("worker --threads 3")];
    assert_same_plan(&rig, "wide.vrp --effort 60000 --width 16");
}

#[test]
fn fronts_warm_starts_uncertain_loads_and_published_methods_do_too() {
    let rig = Rig::new();
    let _cluster = [rig.coordinator(""), rig.worker(), rig.client("worker --threads 2 --cache-problems 1")];
    assert_same_plan(&rig, "town.dat --effort 10000 --objectives cost,longest --seed 7");
    assert!(rig.read("out/front.json") == rig.read("local/front.json"));

    rig.write("start.json", rig.read("local/plan.json"));
    assert_same_plan(&rig, "town.dat --effort 5000 --start start.json");
    assert_same_plan(&rig, "town.dat --effort 5000 --deviation 0.1");
    assert_same_plan(&rig, "town.dat --effort 5000 --demand normal");
    assert_same_plan(&rig, "town.dat --effort 8 --width 2 --method grasp --alpha 0.3");
}

#[test]
fn fractions_profiles_wages_and_matrices_do_too() {
    let rig = Rig::new();
    let _cluster = [rig.coordinator(""), rig.worker()];
    for name in ["fractions", "compartments", "profiles", "sensors", "wages", "matrix"] {
        assert_same_plan(&rig, &format!("'{}/examples/{name}.toml' --effort 1000", env!("CARGO_MANIFEST_DIR")));
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_problem_above_four_megabytes_travels() {
    let rig = Rig::new();
    let (_coordinator, worker) = (rig.coordinator(""), rig.worker());
    let mut large = submission(&engine(&rig, "town.dat"), 5000);
    // Bulk that takes no time to search.
    let name = "0123456789".repeat(450_000);
    large.problem.as_mut().unwrap().name = name.clone();
    let id = submit(&rig, &large, "").await.unwrap().id;
    assert!(rig.run(&format!("jobs fetch {id} --wait")).succeeds().stdout.starts_with(&name));
    rig.solve_locally(QUICK_JOB);
    assert_eq!(rig.json("out/plan.json")["cost"], rig.json("local/plan.json")["cost"]);
    let log = worker.stderr();
    let mut lines = log.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    assert!(lines.any(|line| line["bytes"].as_u64() > Some(4 << 20)), "{log}");
}
