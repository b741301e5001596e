//! Formats that other programs read. Each test repeats the command that wrote its fixture.

use serde_json::Value;

use crate::copy_of_fixtures;
use crate::released::assert_keeps;

#[test]
fn a_run_keeps_its_keys() {
    let scratch = copy_of_fixtures();
    scratch.run("solve poisson.toml --effort 5000 --objectives cost,longest --seed 2 --threads 1", 0);
    let varying = ["version", "seconds", "iterations", "rounds", "host", "warnings", "convergence", "files"];
    assert_keeps(&scratch.json("out/run.json"), "front/run.json", &varying);
    assert_keeps(&scratch.json("out/front.json"), "front/front.json", &["plans"]);
}

/// The folder's method, problem and seed come from its `run.json`, so this shows that it opens.
#[test]
fn comparisons_keep_their_figures() {
    let scratch = copy_of_fixtures();
    for (sources, fixture) in [("costs.csv", "compare-costs.json"), ("front fronts.csv", "compare-fronts.json")] {
        scratch.run(&format!("compare {sources}"), 0);
        assert_keeps(&scratch.json("comparison/compare.json"), fixture, &[]);
    }
}

#[test]
fn a_simulation_keeps_its_figures() {
    let scratch = copy_of_fixtures();
    let now: Value = serde_json::from_str(&scratch.run("simulate given.toml given-plan.json --json", 0).out).unwrap();
    // Another release may draw other loads, which moves an estimate by no more than its sampling error.
    assert_keeps(&now, "simulation.json", &["mean", "low", "high", "counts"]);
    for (name, then) in scratch.json("simulation.json")["plans"][0].as_object().unwrap() {
        if let [Some(mean), Some(low), Some(high)] = ["mean", "low", "high"].map(|key| then[key].as_f64()) {
            assert!((now["plans"][0][name]["mean"].as_f64().unwrap() - mean).abs() <= 2.0 * (high - low), "{name}");
        }
    }
}

#[test]
fn an_exports_key_names_the_same_nodes() {
    let scratch = copy_of_fixtures();
    scratch.run("export streets.dat --out exported.vrp", 0);
    assert_keeps(&scratch.json("exported.vrp.nodes.json"), "streets.vrp.nodes.json", &[]);
}

/// The run was killed after its first round.
#[test]
fn a_checkpoint_of_format_1_carries_on() {
    let scratch = copy_of_fixtures();
    scratch.write("kept/checkpoint", std::fs::read(scratch.path("checkpoint-1")).unwrap());
    let err = scratch.run("solve streets.dat --effort 200000 --checkpoint kept", 0).err;
    assert!(err.contains("carrying on from the checkpoint"), "{err}");
    scratch.run("check streets.dat out/plan.json", 0);
}

#[test]
fn a_bound_of_format_1_is_still_proven() {
    let scratch = copy_of_fixtures();
    scratch.run("check streets.dat streets-bound.json", 0);
}
