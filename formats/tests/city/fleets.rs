//! Each truck type's own streets, hours and wages, and the areas that none enters.

use dustcart_core::model::{Plan, Route, Stop};
use dustcart_formats::Input;

use crate::folder::*;

/// With a container beside way 30, past the bypass.
fn town(way_20: &str) -> Folder {
    Folder::town(bypass_map(way_20, "", ""), &[(500.0, -5.0)])
}

/// From the depot to the nearer side of the first task.
fn metres(input: &Input, truck: usize) -> i64 {
    let (engine, problem) = (engine(input), &input.problem);
    let legs =
        problem.tasks[0].approaches.iter().filter_map(|way| engine.leg(truck, problem.trucks[0].depot, way.entry));
    (legs.map(|leg| leg.distance).min().unwrap() as f64 / problem.units.distance).round() as i64
}

/// The town with a square of 20 m closed, so far east on its main street.
fn closed_at(east: f64) -> Result<Input, String> {
    let corners = [(-10.0, -10.0), (10.0, -10.0), (10.0, 10.0), (-10.0, 10.0), (-10.0, -10.0)];
    let ring = corners.map(|(x, y)| [10.0 + (east + x) / 111_195.08, y / 111_195.08]);
    let area = serde_json::json!({"type": "Polygon", "coordinates": [ring]}).to_string();
    town("").with("area", area).read_town("[[closed]]\narea = 'area'\n[turns]\nu_turn_time = 0", "")
}

#[test]
fn a_type_keeps_to_the_ways_of_its_size_and_equal_types_share_a_profile() {
    let small = "[[trucks]]\ncapacity = 3\naccess = { weight = '7 t' }\n";
    let input = town("maxweight=7.5").read_town("", &small.repeat(2)).unwrap();
    assert_eq!(Vec::from_iter(input.problem.trucks.iter().map(|truck| truck.profile)), [0, 1, 1]);
    assert_eq!([metres(&input, 0), metres(&input, 1)], [900, 500]);
}

#[test]
fn the_quickest_path_goes_round_a_slow_street() {
    let by = |paths| metres(&town("maxspeed=5").read_town(paths, "").unwrap(), 0);
    assert_eq!([by(""), by("paths = 'quickest'")], [500, 900]);
}

#[test]
fn a_closed_area_is_driven_round_and_cuts_off_what_lies_behind_it() {
    assert_eq!(metres(&closed_at(300.0).unwrap(), 0), 900);
    assert!(closed_at(450.0).unwrap().annotations.places[0].is_closed_off);
    assert_says(&closed_at(900.0).unwrap().warnings.join("\n"), &["closes no street"]);
    for east in [0.0, 100.0] {
        assert_says(&closed_at(east).unwrap_err(), &["city.toml:7: \"depot\": a closed area cuts it off"]);
    }
}

#[test]
fn wages_run_from_a_late_start_to_the_end_depot() {
    let [west, east] = [keys(0.0, 0.0), keys(3000.0, 0.0)];
    let scenario = format!(
        "containers = 'bins'\ndetour = 1\nspeed = 6\n[[depot]]\nname = 'west'\n{west}[[depot]]\nname = 'east'\n{east}\
         {TRUCK}depot = 'west'\nend_depot = 'east'\nstart = 6\nlatest_start = 8\ntime_out = '2h'\n\
         cost_per_hour = 20\novertime_after = '1h'\novertime_per_hour = 50"
    );
    let input = folder("window", &["after 9:10"]).read(&scenario).unwrap();
    let route = Route { stops: vec![Stop::Serve { task: 0, approach: 0 }], ..Route::default() };
    // It leaves at 8:00, and is home at 9:30.
    let cost = engine(&input).evaluate(&Plan { routes: vec![route] }).reported_cost;
    assert!((cost - (20.0 + 25.0)).abs() < 0.01, "{cost}");
}

#[test]
fn keys_that_contradict_each_other_are_refused() {
    for (truck, expected) in [
        ("speed = 10", "city.toml:7: a truck's speed goes with links"),
        ("matrix = 'bins'", "city.toml:9: a truck's matrix needs matrix"),
        ("compartments = { paper = 2 }", "city.toml:8: both compartments and capacity"),
        ("end_depot = 'north'", "city.toml:9: end_depot \"north\" is not known"),
        ("start = 6\nlatest_start = 5", "city.toml:7: truck \"truck\" has a latest_start before its start"),
        ("overtime_after = '8h'", "city.toml:9: overtime needs both"),
    ] {
        assert_says(&town("").read_town("", truck).unwrap_err(), &[expected]);
    }
}
