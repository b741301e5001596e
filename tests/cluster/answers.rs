//! A cluster gives the answer that one machine gives.

use std::fmt::Write;

use crate::rig::{JOB, Rig};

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
fn a_problem_above_four_megabytes_travels() {
    const NODES: usize = 1500;
    let rig = Rig::new();
    let mut text = format!(
        "NAME: made-up\nTYPE: ACVRP\nDIMENSION: {NODES}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n\
         CAPACITY: 30\nEDGE_WEIGHT_SECTION\n"
    );
    for from in 0..NODES {
        let distance = |to: usize| if from == to { 0 } else { 200 + from.abs_diff(to) + to % 7 };
        (0..NODES).for_each(|to| write!(text, "{} ", distance(to)).unwrap());
        text += "\n";
    }
    text += "DEMAND_SECTION\n";
    (0..NODES).for_each(|node| writeln!(text, "{} {}", node + 1, node.min(1)).unwrap());
    rig.write("matrix.vrp", text + "DEPOT_SECTION\n1\n-1\nEOF\n");

    let (_coordinator, worker) = (rig.coordinator(""), rig.worker());
    assert_same_plan(&rig, "matrix.vrp --effort 500 --width 1");
    let log = worker.stderr();
    let mut lines = log.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    assert!(lines.any(|line| line["bytes"].as_u64() > Some(4 << 20)), "{log}");
}
