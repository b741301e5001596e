//! Streets and mapped points as the work.

use dustcart_core::model::{Route, Stop};
use dustcart_formats::Input;

use crate::folder::*;

/// Holds the middles of ways 20 and 30.
const AREA: &str = r#"{"type": "Polygon", "coordinates": [[[10.002, -0.001], [10.01, -0.001], [10.01, 0.001], [10.002, 0.001], [10.002, -0.001]]]}"#;

fn read(map: String, top: &str, truck: &str) -> Result<Input, String> {
    let folder = Folder::new().with("map", map).with("area", AREA);
    folder.read(&format!("streets = \"map\"\n{top}\n[depot]\n{}{TRUCK}{truck}", keys(0.0, 0.0)))
}

/// Each task as `id load from>to ...`.
fn passes(way_20: &str, top: &str, zone: &str, truck: &str) -> Vec<String> {
    let top = format!("{top}\n[[door_to_door]]\narea = \"area\"\ndemand_per_km = 20\n{zone}");
    let Input { problem, annotations, .. } = read(bypass_map(way_20, "", ""), &top, truck).unwrap();
    let name = |port: u32| &annotations.port_names[port as usize];
    let tasks = problem.tasks.iter().map(|task| {
        let ways: String =
            task.approaches.iter().map(|way| format!(" {}>{}", name(way.entry), name(way.exit))).collect();
        format!("{} {}{ways}", task.id, task.load)
    });
    tasks.collect()
}

#[test]
fn one_pass_may_go_either_way_that_traffic_does() {
    assert_eq!(passes("oneway=-1", "", "", "arm = \"right\""), ["w20-1 4 3>2", "w30-1 4 3>4 4>3"]);
    assert_eq!(passes("highway=primary", "", "classes = [\"primary\"]", ""), ["w20-1 4 2>3 3>2"]);
}

#[test]
fn each_side_is_served_on_the_arms_side_or_else_on_the_driving_side() {
    let sides = |top, truck| passes("highway=primary", top, "passes = 2", truck);
    assert_eq!(sides("", "arm = \"right\""), ["w30-1R 2 3>4", "w30-1L 2 4>3"]);
    assert_eq!(sides("", ""), sides("", "arm = \"right\""));
    assert_eq!(sides("driving_side = \"left\"", ""), ["w30-1R 2 4>3", "w30-1L 2 3>4"]);
}

#[test]
fn a_one_way_street_takes_two_passes_only_if_both_kerbs_can_be_reached() {
    assert_eq!(passes("oneway=yes", "", "passes = 2", "")[..2], ["w20-1R 2 2>3", "w20-1L 2 2>3"]);
    assert_eq!(passes("oneway=yes", "", "passes = 2", "arm = \"right\"")[0], "w20-1 4 2>3");
}

#[test]
fn streets_take_the_time_of_collecting_and_the_rules_of_their_area() {
    let top = "service_time = 75\n[period]\ndays = 2\n[[door_to_door]]\narea = \"area\"\ndemand_per_km = 20\n\
        speed = 3.6\nload_time = 10\nwindow = \"8-9\"\nfrequency = 2";
    let problem = read(bypass_map("", "", ""), top, "start = 6").unwrap().problem;
    let (task, seconds) = (&problem.tasks[0], |time: i64| (time as f64 / problem.units.time).round());
    assert_eq!((seconds(task.approaches[0].time), seconds(task.windows[0].opens)), (240.0, 8.0 * 3600.0));
    assert_eq!(task.patterns, [0b11]);
}

#[test]
fn a_street_that_cannot_be_left_is_listed() {
    let trap = node(8, 600.0, -100.0, "") + &way(50, &[3, 8], "oneway=yes");
    let error = read(bypass_map("", "", &trap), "[[door_to_door]]\ndemand_per_km = 1", "").unwrap_err();
    assert_says(&error, &["city.toml:2: \"w50-1\": it is unreachable", "skip_bad_rows"]);
}

#[test]
fn mapped_points_are_chosen_by_kind_and_area() {
    let kinds =
        [(8, 500.0, "recycling"), (9, 550.0, "waste_basket"), (10, 100.0, "waste_disposal"), (11, 450.0, "bench")];
    let points: String =
        kinds.iter().map(|&(id, east, kind)| node(id, east, -4.0, &format!("amenity={kind}"))).collect();
    let ids = |keys: &str| {
        let input = read(bypass_map("", "", &points), &format!("[mapped_points]\n{keys}"), "").unwrap();
        input.problem.tasks.into_iter().map(|task| task.id).collect::<Vec<_>>()
    };
    assert_eq!(ids(""), ["n10", "n8"]);
    assert_eq!(ids("area = \"area\""), ["n8"]);
    assert_eq!(ids("kinds = [\"waste_basket\"]"), ["n9"]);
}

#[test]
fn a_street_is_open_for_serving_it_where_a_limit_excepts_local_traffic() {
    let limited = "maxweight=7.5 maxweight:conditional=none~@~destination";
    assert_eq!(passes(limited, "", "", ""), ["w20-1 4 2>3 3>2", "w30-1 4 3>4 4>3"]);
    let input = read(bypass_map(limited, "", ""), "[[door_to_door]]\narea = \"area\"\ndemand_per_km = 1", "").unwrap();
    let route = Route { stops: vec![Stop::Serve { task: 0, approach: 0 }], ..Route::default() };
    assert_eq!(input.annotations.trace(&engine(&input), &route).osm_nodes.unwrap(), [1, 2, 7, 3, 6, 5, 2, 1]);
}

#[test]
fn every_street_of_a_zone_that_is_left_out_is_told_of() {
    let more = way(50, &[1, 5], "hgv=no") + &way(60, &[7, 4], "access=private") + &way(70, &[2, 4], "highway=primary");
    let map = bypass_map("maxweight=7.5 name=Low~Bridge", "", &more);
    let warnings = read(map, "[[door_to_door]]\narea = \"area\"\ndemand_per_km = 1", "").unwrap().warnings.join("\n");
    assert_says(&warnings, &["by a weight limit: w20 (Low Bridge);", "by access rules: w60;", "left out (1 primary)"]);
}
