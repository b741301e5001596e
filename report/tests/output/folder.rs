use std::fs;
use std::mem::discriminant;

use dustcart_core::model::Plan;
use dustcart_formats::annotations::{Annotations, Surface};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::town::{Town, two_trucks};

fn two_truck_front() -> Town {
    let mut town = Town::with_front();
    town.solution.plans[0] = two_trucks();
    town
}

fn benchmark() -> Town {
    Town { annotations: Annotations::default(), ..Town::new() }
}

#[test]
fn each_kind_of_run_writes_its_own_files() {
    let always = ["plan.json", "report.html", "stops.csv", "run.json"];
    let extras = |town: Town| {
        let mut names = town.write().names;
        assert!(names[0] == "plan.json" && always.iter().all(|name| names.iter().any(|found| found == name)));
        names.retain(|name| !always.contains(&name.as_str()));
        names.join(" ")
    };
    assert_eq!(
        extras(two_truck_front()),
        "front.json front.csv stops.xlsx routes.geojson gpx/truck-1.gpx gpx/truck-2.gpx sheets/truck-1.html sheets/truck-2.html"
    );
    assert_eq!(extras(benchmark()), "");

    let mut flat = Town::new();
    flat.annotations.surface = Surface::Plane;
    assert_eq!(extras(flat), "stops.xlsx");

    let mut idle = Town::new();
    (idle.solution.plans, idle.solution.history) = (vec![Plan::default()], Vec::new());
    assert_eq!(extras(idle), "stops.xlsx left-out.csv routes.geojson");
}

#[test]
fn the_run_record_has_settings_time_and_convergence() {
    let mut town = Town::new();
    town.problem.units.cost = 10.0;
    let run = town.write().json("run.json");
    assert_eq!((&run["format"], &run["seconds"], &run["iterations"]), (&json!(1), &json!(0.5), &json!(1000)));
    assert_eq!((&run["settings"]["effort"], &run["settings"]["method"]), (&json!(1000), &json!("default")));
    let first = json!({"seconds": 0.25, "iterations": 500, "cost": 160.0, "unserved": 0, "plans": 1});
    assert_eq!(run["convergence"][0], first);
}

#[test]
fn an_earlier_runs_files_are_removed() {
    let folder = two_truck_front().write().folder;
    let exists = |name: &str| folder.path().join(name).exists();
    Town::new().write_into(folder.path()).unwrap();
    assert_eq!(
        ["gpx/truck-1.gpx", "gpx/truck-2.gpx", "front.json", "front.csv"].map(exists),
        [true, false, false, false]
    );
    assert_eq!(["sheets/truck-1.html", "sheets/truck-2.html"].map(exists), [true, false]);
    benchmark().write_into(folder.path()).unwrap();
    assert_eq!(["gpx", "sheets", "routes.geojson", "stops.xlsx"].map(exists), [false; 4]);
}

#[test]
fn files_that_the_user_wrote_copied_or_changed_are_kept() {
    let written = two_truck_front().write();
    let path = |name: &str| written.folder.path().join(name);
    fs::copy(path("gpx/truck-1.gpx"), path("gpx/truck-9.gpx")).unwrap();
    fs::write(path("front.csv"), written.text("front.csv").replace("1600", "1700")).unwrap();
    fs::write(path("notes.txt"), "mine").unwrap();
    benchmark().write_into(written.folder.path()).unwrap();
    let names = ["gpx/truck-9.gpx", "front.csv", "notes.txt", "gpx/truck-1.gpx", "front.json"];
    assert_eq!(names.map(|name| path(name).exists()), [true, true, true, false, false]);
}

#[test]
fn a_record_removes_only_what_a_run_can_have_written() {
    let root = TempDir::new().unwrap();
    let out = root.path().join("out");
    fs::create_dir_all(out.join("gpx")).unwrap();
    let names = ["gpx/truck-7.gpx", "notes.txt", "../outside.gpx", "gpx/../../front.gpx"];
    for name in names {
        fs::write(out.join(name), "123456789").unwrap();
    }
    // The standard check value of CRC-32 is that of these nine digits.
    let files = names.map(|name| json!({"name": name, "bytes": 9, "crc32": 0xCBF4_3926_u32}));
    fs::write(out.join("run.json"), json!({"format": 1, "files": files}).to_string()).unwrap();
    Town::new().write_into(&out).unwrap();
    assert_eq!(names.map(|name| out.join(name).exists()), [false, true, true, true]);

    fs::write(out.join("run.json"), "not a record").unwrap();
    benchmark().write_into(&out).unwrap();
    assert!(out.join("routes.geojson").exists());
}

#[test]
fn every_field_of_the_first_run_format_is_still_written() {
    fn assert_holds(now: &Value, then: &Value, path: &str) {
        match then {
            Value::Object(fields) => {
                for (name, then) in fields {
                    assert_holds(now.get(name).unwrap_or_else(|| panic!("{path}.{name} is gone")), then, name);
                }
            }
            Value::Array(items) => items.iter().take(1).for_each(|then| assert_holds(&now[0], then, path)),
            _ => assert_eq!(discriminant(now), discriminant(then), "{path}"),
        }
    }
    let first = serde_json::from_str(include_str!("run-format-1.json")).unwrap();
    assert_holds(&Town::new().write().json("run.json"), &first, "run");
}

#[test]
fn a_file_that_cannot_be_written_is_named_and_costs_no_plan() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("gpx"), "in the way").unwrap();
    let error = Town::new().write_into(folder.path()).unwrap_err().to_string();
    assert!(error.contains("truck-1.gpx: cannot be written"), "{error}");
    assert!(folder.path().join("plan.json").exists());
}
