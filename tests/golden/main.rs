//! Pins what the search finds: the very plans, and their quality at middle size.

use std::path::Path;
use std::process::Command;

use dustcart_core::unit::SEARCH_VERSION;
use rayon::prelude::*;
use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// An example or a recipe of `generate`, and options of `solve`.
const KINDS: &[(&str, &str)] = &[
    ("carp --tasks 12", ""),
    ("carp --tasks 90", ""),
    ("mixed --tasks 90", ""),
    ("streets --tasks 120", ""),
    ("streets --tasks 600 --sites 2 --shift 4h", ""),
    ("points --tasks 90", ""),
    ("points --tasks 90 --windows", ""),
    ("points --tasks 3200", ""),
    ("points --tasks 60", "--objectives cost,longest,trucks"),
    ("points --tasks 60", "--objectives cost,risk --demand poisson"),
    ("points --tasks 60", "--method savings-sa"),
    ("points --tasks 60", "--method sd --demand normal"),
    ("carp --tasks 40", "--method grasp"),
    ("carp --tasks 40", "--method grasp-comb-comb"),
    ("carp --tasks 40", "--method sa-arc"),
    ("streets --tasks 40", "--method sa-trips"),
    ("mobile-sites.toml", "--method sa1"),
    ("containers.toml", ""),
    ("no-map.toml", ""),
    ("door-to-door.toml", ""),
    ("links.toml", ""),
    ("windows.toml", ""),
    ("night-shift.toml", ""),
    ("mixed-fleet.toml", ""),
    ("range.toml", ""),
    ("areas.toml", ""),
    ("points --tasks 90", "--compact --balance 40%"),
    ("containers.toml", "--start village/today.csv --max-moved 20%"),
    ("frequencies.toml", ""),
    ("mobile-sites.toml", ""),
    ("protected-capacity.toml", ""),
    ("normal-demand.toml", ""),
    ("given-demand.toml", ""),
    ("fractions.toml", ""),
    ("compartments.toml", ""),
    ("profiles.toml", ""),
    ("sensors.toml", ""),
    ("wages.toml", ""),
    ("closed-area.toml", ""),
    ("matrix.toml", ""),
];

/// With the lowest cost that an effort of 2e6 gave on seeds 1 to 3.
const MIDDLE_SIZE: &[(&str, f64)] = &[
    ("carp --tasks 80", 1766.0),
    ("mixed --tasks 80", 1297.0),
    ("streets --tasks 100", 23812.0),
    ("points --tasks 100", 10555.0),
    ("points --tasks 80 --windows", 12796.0),
];

fn run(folder: &Path, arguments: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dustcart"));
    command.args(arguments.split_whitespace()).current_dir(folder).env_remove("DUSTCART_COORDINATOR");
    let output = command.output().unwrap();
    assert!(output.status.success(), "dustcart {arguments}: {}", String::from_utf8_lossy(&output.stderr));
}

fn solve(input: &str, options: &str) -> Value {
    let scratch = tempfile::tempdir().unwrap();
    let out = format!("--threads 1 --out {}", scratch.path().display());
    if input.ends_with(".toml") {
        run(&Path::new(ROOT).join("examples"), &format!("solve {input} {options} {out}"));
    } else {
        run(scratch.path(), &format!("generate {input} --out input"));
        run(scratch.path(), &format!("solve input {options} {out}"));
    }
    serde_json::from_slice(&std::fs::read(scratch.path().join("plan.json")).unwrap()).unwrap()
}

/// Covers who drives where and when, and leaves `plan.json` free to gain keys.
fn digest(plan: &Value) -> String {
    let mut driven = String::new();
    for route in plan["routes"].as_array().unwrap() {
        driven += &format!("{} {}", route["vehicle"], route["day"]);
        for stop in route["stops"].as_array().unwrap() {
            driven.extend(["task", "from", "to", "approach", "unload", "break"].map(|key| stop[key].to_string()));
        }
    }
    dustcart_proto::hash(driven.as_bytes())[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn plans_change_only_with_the_search_version() {
    let line = |(input, options): &(&str, &str)| {
        let plan = solve(input, &format!("--effort 3000 --seed 1 {options}"));
        format!("{} {:12.2}  {}\n", digest(&plan), plan["cost"].as_f64().unwrap(), [*input, options].join(" ").trim())
    };
    let found: String = KINDS.par_iter().map(line).collect();
    let name = format!("tests/golden/version-{SEARCH_VERSION}.txt");
    let Ok(pinned) = std::fs::read_to_string(Path::new(ROOT).join(&name)) else {
        panic!("this search version has no golden plans; put these in {name}, in place of the last:\n{found}");
    };
    let changed: Vec<&str> = found.lines().filter(|line| !pinned.lines().any(|kept| kept == *line)).collect();
    assert!(changed.is_empty(), "raise SEARCH_VERSION, if these plans were meant to change:\n{}", changed.join("\n"));
}

#[test]
fn plans_of_middle_size_are_near_the_best_known() {
    let gap = |(input, best): &(&str, f64)| solve(input, "--effort 5e4")["cost"].as_f64().unwrap() / best - 1.0;
    let gaps: Vec<f64> = MIDDLE_SIZE.par_iter().map(gap).collect();
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    assert!(mean < 0.005 && gaps.iter().all(|&gap| gap < 0.015), "{gaps:?}");
}
