//! `compare`, `tune` and `speedup`, run as a user runs them, on made-up inputs.

mod compare_fronts;
mod compare_papers;
mod compare_runs;
#[allow(dead_code, reason = "shared with the other end-to-end tests, which use the rest")]
#[path = "../common/scratch.rs"]
mod scratch;
mod speedup;
mod tune;

use scratch::Scratch;

/// With a made-up street problem in a file called `input`.
fn streets(tasks: usize) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("generate carp --tasks {tasks} --out input"), 0);
    scratch
}

#[track_caller]
fn assert_near(found: &serde_json::Value, expected: f64) {
    assert!(found.as_f64().is_some_and(|found| (found - expected).abs() < 1e-9), "{found} is not {expected}");
}

#[track_caller]
fn assert_refused(scratch: &Scratch, arguments: &str, complaint: &str) {
    let err = scratch.run(arguments, 2).err;
    assert!(err.contains(complaint), "dustcart {arguments}: {err}");
}
