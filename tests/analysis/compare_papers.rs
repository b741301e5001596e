//! The papers' tables.

use crate::scratch::Scratch;
use crate::{assert_near, assert_refused, streets};

#[test]
fn gaps_are_measured_from_the_exact_models_optimum() {
    let scratch = streets(5);
    let out = scratch.run("compare input --methods exact,sa-arc --solver microlp --seeds 1 --time 1s", 0).out;
    assert!(out.contains("gap %  s to best"), "{out}");
    let found = scratch.json("comparison/compare.json");
    let bound = found["means"][0]["lower_bound"].as_f64().unwrap();
    assert!(0.0 < bound && bound <= found["means"][1]["cost"].as_f64().unwrap());
    assert_near(&found["instances"][0]["best"], bound);
}

#[test]
fn models_of_random_demand_are_set_beside_the_deterministic_one() {
    let scratch = Scratch::new();
    scratch.run("generate points --tasks 40 --out input", 0);
    let out = scratch.run("compare input --methods dm,sd --demand poisson --seeds 1 --effort 3000", 0).out;
    let means = scratch.json("comparison/compare.json")["means"].take();
    let [dm, sd] = [0, 1]
        .map(|row| ["planned_distance", "detour_distance"].map(|key| means[row]["detours"][key].as_f64().unwrap()));
    assert!(sd[0] > dm[0] && sd[1] < dm[1], "{out}");
    assert!(out.contains(&format!(" {:.2}\n", 100.0 * (sd[0] / dm[0] - 1.0))), "{out}");
}

#[test]
fn a_sweep_gives_what_solve_gives_for_each_value() {
    let scratch = Scratch::new();
    scratch.run("generate robust-arcs --one-way-costs --truck-cost 100 --fleet-limit --out paper", 0);
    let compare = "compare paper/scenario.toml --methods default --seeds 1 --effort 2000";
    scratch.run(&format!("{compare} --sweep deviation=0.2,0"), 0);
    let means = scratch.json("comparison/compare.json")["means"].take();
    for (row, deviation) in [0.0, 0.2].into_iter().enumerate() {
        scratch.run(&format!("solve paper/scenario.toml --effort 2000 --deviation {deviation}"), 0);
        assert_near(&means[row]["value"], deviation);
        assert_near(&means[row]["cost"], scratch.json("out/plan.json")["cost"].as_f64().unwrap());
    }
    assert!(scratch.read("comparison/compare.svg").contains("deviation"));
    assert_refused(&scratch, &format!("{compare} --sweep out=1,2"), "no option of the problem or the search");
    assert_refused(&scratch, &format!("{compare} --sweep deviation=0,-1"), "give a share");
    assert_refused(&scratch, &format!("{compare} --sweep effort=1,2"), "cannot be used multiple times");
}
