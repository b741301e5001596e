//! The examples and the demo, through the real binary.

mod crews;
mod operations;

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::TempDir;

const EFFORT: [&str; 2] = ["--effort", "2000"];

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)
}

fn command(scratch: &TempDir, name: &str) -> Command {
    let mut command = cargo_bin_cmd!("dustcart");
    command.current_dir(scratch).arg(name);
    command
}

fn solve(scratch: &TempDir, scenario: &Path) -> Assert {
    command(scratch, "solve").arg(scenario).args(EFFORT).assert()
}

fn check(scratch: &TempDir, scenario: &Path, plan: impl AsRef<Path>) -> Assert {
    command(scratch, "check").arg(scenario).arg(plan.as_ref()).assert()
}

fn written(scratch: &TempDir, name: &str) -> String {
    fs::read_to_string(scratch.path().join("out").join(name)).unwrap()
}

fn plan(scratch: &TempDir) -> Value {
    serde_json::from_str(&written(scratch, "plan.json")).unwrap()
}

#[test]
fn every_example_is_listed_planned_in_full_and_passes_check() {
    let (scratch, index) = (TempDir::new().unwrap(), fs::read_to_string(example("README.md")).unwrap());
    let files = fs::read_dir(example("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = files.filter(|name| name.ends_with(".toml")).collect();
    assert_eq!(names.len(), index.matches(".toml)").count());
    for name in &names {
        assert!(index.contains(&format!("({name})")), "{name}");
        let said = printed(solve(&scratch, &example(name)).success());
        let warned = ["no-map.toml", "spreadsheet.toml", "street-rules.toml", "profiles.toml", "closed-area.toml"];
        assert!(warned.contains(&name.as_str()) || !said.contains("warning"), "{said}");
        check(&scratch, &example(name), "out/plan.json").success();
    }
}

#[test]
fn one_mobile_site_is_open_on_each_of_the_two_days() {
    let scratch = TempDir::new().unwrap();
    solve(&scratch, &example("mobile-sites.toml")).success();
    let mut opened = std::collections::BTreeSet::new();
    for route in plan(&scratch)["routes"].as_array().unwrap() {
        let sites = route["stops"].as_array().unwrap().iter().filter_map(|stop| stop["unload"].as_str());
        opened.extend(sites.map(|site| (route["day"].to_string(), site.to_owned())));
    }
    assert_eq!(opened.iter().map(|(day, _)| day).collect::<Vec<_>>(), ["1", "2"]);
}

#[test]
fn todays_routes_and_a_plans_own_stops_are_read_as_tables() {
    let (scratch, scenario, today) =
        (TempDir::new().unwrap(), example("containers.toml"), example("village/today.csv"));
    check(&scratch, &scenario, &today).success();
    let run = command(&scratch, "solve").arg(&scenario).arg("--start").arg(&today).args(EFFORT).assert().success();
    let summary = String::from_utf8_lossy(&run.get_output().stdout).into_owned();
    assert!(summary.lines().any(|line| line.starts_with("start") && line.contains(" -")), "{summary}");
    for name in [
        "containers.toml",
        "night-shift.toml",
        "mixed-fleet.toml",
        "mobile-sites.toml",
        "compartments.toml",
        "profiles.toml",
        "wages.toml",
    ] {
        solve(&scratch, &example(name)).success();
        check(&scratch, &example(name), "out/stops.csv").success();
    }
}

#[test]
fn too_few_trucks_give_a_partial_plan_with_reasons() {
    let scratch = TempDir::new().unwrap();
    fs::copy(example("village/containers.csv"), scratch.path().join("containers.csv")).unwrap();
    let scenario = fs::read_to_string(example("no-map.toml")).unwrap().replace("village/", "").replace("4h", "25min");
    fs::write(scratch.path().join("short.toml"), scenario).unwrap();
    solve(&scratch, Path::new("short.toml")).code(3);
    assert!(
        written(&scratch, "plan.json").contains("add trucks")
            && !plan(&scratch)["routes"].as_array().unwrap().is_empty()
    );
}

#[test]
fn a_range_is_kept_checked_and_named_when_a_container_lies_beyond_it() {
    let scratch = TempDir::new().unwrap();
    fs::write(scratch.path().join("bins.csv"), "id,lat,lon\nN,45.01,-30\nS,44.99,-30\nfar,45.03,-30\n").unwrap();
    let scenario = |range: &str| {
        let text = format!("containers = 'bins.csv'\n[depot]\nlat = 45\nlon = -30\n[[trucks]]\ncapacity = 9\n{range}");
        fs::write(scratch.path().join("city.toml"), text).unwrap();
        Path::new("city.toml")
    };
    let said = |run: Assert| {
        String::from_utf8_lossy(&[&run.get_output().stdout[..], &run.get_output().stderr].concat()).into_owned()
    };
    fs::write(scratch.path().join("today.csv"), "truck,order,container\n1,1,N\n1,2,far\n1,3,S\n").unwrap();
    check(&scratch, scenario(""), "today.csv").success();
    assert!(
        said(check(&scratch, scenario("range = '4 km'"), "today.csv").code(1)).contains("over the range of 4000 m")
    );
    let partial = said(solve(&scratch, scenario("range = '4 km'")).code(3));
    assert!(
        partial.contains("task \"far\": it is beyond the range of every truck") && partial.contains("2 routes"),
        "{partial}"
    );
    assert!(said(solve(&scratch, scenario("range = 4")).code(2)).contains("has no unit"));
}

#[test]
fn a_shared_stop_that_is_left_out_says_how_many_containers_it_holds() {
    let scratch = TempDir::new().unwrap();
    let rows = "id,lat,lon\nA,45.01,-30\nB,45.01,-30\nC,45.02,-30\n";
    let scenario = "containers = 'bins.csv'\n[depot]\nlat = 45\nlon = -30\n[[trucks]]\ncapacity = 10\nshift = '1min'\n";
    fs::write(scratch.path().join("bins.csv"), rows).unwrap();
    fs::write(scratch.path().join("far.toml"), scenario).unwrap();
    let run = solve(&scratch, Path::new("far.toml")).code(3);
    let said = String::from_utf8_lossy(&run.get_output().stderr);
    assert!(said.contains("left out: task \"A\" (one stop with 2 containers): "), "{said}");
    assert!(said.contains("left out: task \"C\": "), "{said}");
}

#[test]
fn the_demo_writes_a_scenario_that_gives_its_plan_and_keeps_edits_to_it() {
    let (scratch, scenario) = (TempDir::new().unwrap(), Path::new("out/town/scenario.toml"));
    command(&scratch, "demo").args(EFFORT).assert().success();
    let shown = plan(&scratch);
    assert!(written(&scratch, "report.html").contains("Made-up town"));
    check(&scratch, scenario, "out/plan.json").success();
    solve(&scratch, scenario).success();
    assert_eq!(plan(&scratch), shown);

    fs::write(scratch.path().join(scenario), "# mine").unwrap();
    command(&scratch, "demo").args(EFFORT).assert().success();
    assert_eq!(written(&scratch, "town/scenario.toml"), "# mine");
    assert!(written(&scratch, "town-2/scenario.toml").contains("[depot]"));
}

fn printed(run: Assert) -> String {
    String::from_utf8_lossy(&[&run.get_output().stdout[..], &run.get_output().stderr].concat()).into_owned()
}

#[test]
fn init_writes_a_scenario_that_can_be_planned_and_replaces_none() {
    let (scratch, scenario) = (TempDir::new().unwrap(), Path::new("scenario.toml"));
    let rows =
        "Name,Latitude,lng,volume,frequency,hours,Bins\nA,45.01,-30,1100 L,on call,8-9,1\nB,45.02,-30,240 L,,,2\n";
    fs::write(scratch.path().join("my bins.csv"), rows).unwrap();
    command(&scratch, "init").arg("my bins.csv").assert().success();
    let text = fs::read_to_string(scratch.path().join(scenario)).unwrap();
    for line in ["containers = \"my bins.csv\"", "\ndemand = \"volume\"", "\nfrequency = false", "# count = \"Bins\""] {
        assert!(text.contains(line), "{text}");
    }
    assert!(printed(solve(&scratch, scenario).success()).contains("2 of 2 tasks served"));
    assert!(printed(command(&scratch, "init").arg("my bins.csv").assert().code(2)).contains("exists already"));

    let mut init = command(&scratch, "init");
    init.arg(example("village/containers.csv")).arg("--streets").arg(example("village/streets.osm"));
    init.args(["--out", "new/village.toml"]).assert().success();
    assert!(printed(solve(&scratch, Path::new("new/village.toml")).success()).contains("(40 of 40 containers)"));
}

#[test]
fn the_summary_counts_containers_and_skipped_rows_and_a_delay_has_its_unit() {
    let scratch = TempDir::new().unwrap();
    let rows =
        "id,lat,lon,n,window\nA,45,-30,3,\nB,45,-30,1,\nC,45,-30,1,04:00-05:56:17\nD,,,1,\nE,45,-30,0,\nTotal,,,6,\n";
    let scenario = "containers = 'bins.csv'\nskip_bad_rows = true\n[columns]\ncount = 'n'\n\
                    [depot]\nlat = 45\nlon = -30\n[[trucks]]\ncapacity = 10\nstart = 8\n";
    fs::write(scratch.path().join("bins.csv"), rows).unwrap();
    fs::write(scratch.path().join("city.toml"), scenario).unwrap();
    let said = printed(solve(&scratch, Path::new("city.toml")).code(3));
    assert!(said.contains("1 of 2 tasks served (4 of 5 containers), 3 rows skipped (1 with a fault"), "{said}");
    assert!(said.contains("arrives 2 h 3 min 43 s after it closes"), "{said}");
}

#[test]
fn the_headings_of_todays_routes_are_checked_before_the_map_is_read() {
    let scratch = TempDir::new().unwrap();
    let scenario = "streets = 'map'\n[depot]\nlat = 45\nlon = -30\n[[trucks]]\ncapacity = 10\n";
    for (name, content) in [("city.toml", scenario), ("map", "<osm><node"), ("today.csv", "Wagen,Tonne\n1,A\n")] {
        fs::write(scratch.path().join(name), content).unwrap();
    }
    assert!(printed(check(&scratch, Path::new("city.toml"), "today.csv").code(2)).contains("today.csv:1: no column"));
}

#[test]
fn check_says_which_trucks_names_it_doubts() {
    let scratch = TempDir::new().unwrap();
    fs::write(scratch.path().join("today.csv"), "truck,container\nNorth,C0001\nnorth,C0002\nNroth,C0003\n").unwrap();
    let said = printed(check(&scratch, &example("no-map.toml"), "today.csv"));
    assert!(said.contains("line 3: took \"north\" to be the truck \"North\""), "{said}");
    assert!(said.contains("line 4: truck \"Nroth\" has no other row"), "{said}");
}
