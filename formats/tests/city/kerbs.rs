//! Snapping, sides, shared stops, and the line that a route is drawn along.

use dustcart_core::model::{Network, Route, Stop};
use dustcart_formats::Input;
use dustcart_formats::annotations::Annotations;

use crate::folder::*;

fn on_main_street(containers: &[(f64, f64)]) -> Folder {
    Folder::town(bypass_map("", "", ""), containers)
}

fn ids(input: &Input) -> Vec<String> {
    input.annotations.places.iter().map(|place| place.containers.iter().map(|bin| bin.id.as_str()).collect()).collect()
}

fn first_task() -> Route {
    Route { stops: vec![Stop::Serve { task: 0, approach: 0 }], ..Route::default() }
}

#[test]
fn containers_that_face_each_other_take_two_passes() {
    let folder = on_main_street(&[(500.0, -3.0), (500.0, 3.0)]);
    let across = |arm: &str| {
        let input = folder.read_town("", &format!("arm = \"{arm}\"")).unwrap();
        let [south, north] = [0, 1].map(|task| input.problem.tasks[task].approaches[0].entry);
        (there_and_back(&input)[0], leg(&input, south, north)[0])
    };
    assert_eq!(across("right"), (500, 200));
    assert_eq!(across("left"), (700, 1000));
    assert_eq!(across("both"), (500, 0));
}

#[test]
fn each_approach_knows_the_trucks_whose_arm_suits_it() {
    let fleet = format!("arm = \"right\"\n{TRUCK}arm = \"left\"\n{TRUCK}");
    let input = on_main_street(&[(500.0, -3.0)]).read_town("", &fleet).unwrap();
    assert_eq!(input.problem.tasks[0].approaches.iter().map(|way| way.trucks.0[0]).collect::<Vec<_>>(), [0b101, 0b110]);
}

#[test]
fn a_container_on_the_wrong_side_of_a_one_way_street_is_named() {
    let folder = Folder::town(bypass_map("oneway=yes", "", ""), &[(350.0, 4.0)]);
    assert_says(&folder.read_town("", "arm = \"right\"").unwrap_err(), &["bins:2", "no truck has an arm on its side"]);
    assert!(folder.read_town("", "arm = \"left\"").is_ok());
}

#[test]
fn a_container_is_served_from_a_street_that_can_be_reached() {
    let island = node(8, 450.0, -12.0, "") + &node(9, 550.0, -12.0, "") + &way(50, &[8, 9], "");
    let input = Folder::town(bypass_map("", "", &island), &[(500.0, -9.0)]).read_town("", "").unwrap();
    assert_eq!(input.annotations.places[0].street.as_deref(), Some("End & Co"));
}

#[test]
fn containers_at_one_spot_share_a_stop_and_keep_their_ids() {
    let folder = on_main_street(&[(500.0, -3.0), (550.0, -3.0), (502.0, -3.0), (501.0, 3.0)]);
    let input = folder.read_town("service_time = 30\nspread = 0.3\ndeviation = \"10%\"", "").unwrap();
    assert_eq!(ids(&input), ["ac", "b", "d"]);
    let task = &input.problem.tasks[0];
    assert_eq!((task.load, task.stops, task.approaches[0].time as f64 / input.problem.units.time), (2, 2, 60.0));
    assert!((task.spread - 0.18_f64.sqrt()).abs() < 1e-9 && (task.deviation - 0.2).abs() < 1e-9);
    assert_eq!(ids(&folder.read_town("merge = false", "").unwrap()), ["a", "b", "c", "d"]);
}

#[test]
fn a_shared_stop_needs_the_same_rules_and_room_in_every_truck() {
    let spot = at(500.0, -3.0);
    let rows = format!("id,lat,lon,window\na,{spot},\nb,{spot},8-9\nc,{spot},\nd,{spot},\n");
    let folder = on_main_street(&[]).with("bins", rows);
    assert_eq!(ids(&folder.read_town("", "start = 6").unwrap()), ["acd", "b"]);
    assert_eq!(ids(&folder.read_town("", "start = 6\n[[trucks]]\ncapacity = 4\nstart = 6").unwrap()), ["ac", "b", "d"]);
}

#[test]
fn a_route_is_traced_through_every_node_and_is_as_long_as_it_is_priced() {
    let input =
        Folder::town(bypass_map("oneway=yes", "", ""), &[(500.0, -3.0)]).read_town("", "arm = \"right\"").unwrap();
    let trace = input.annotations.trace(&engine(&input), &first_task());
    assert_eq!(trace.osm_nodes.unwrap(), [1, 2, 7, 3, 4, 3, 6, 5, 2, 1]);
    let metres = |line: &Vec<[f64; 2]>| {
        let degrees: f64 =
            line.windows(2).map(|pair| libm::hypot(pair[1][0] - pair[0][0], pair[1][1] - pair[0][1])).sum();
        (degrees * 111_195.08).round() as i64
    };
    assert_eq!(trace.lines.iter().map(metres).collect::<Vec<_>>(), there_and_back(&input));
    assert_eq!(input.annotations.credit.as_deref(), Some("© OpenStreetMap contributors"));
}

#[test]
fn a_depot_between_two_nodes_has_its_whole_segment_listed() {
    let map = format!("<osm>{}{}{}</osm>", node(1, -400.0, 0.0, ""), node(2, 600.0, 0.0, ""), way(10, &[1, 2], ""));
    let input = Folder::town(map, &[(500.0, -3.0)]).read_town("", "arm = \"right\"").unwrap();
    assert_eq!(there_and_back(&input), [500, 700]);
    assert_eq!(input.annotations.trace(&engine(&input), &first_task()).osm_nodes.unwrap(), [1, 2, 1]);
}

#[test]
fn streets_that_no_route_can_need_are_left_out() {
    let far = |id: u32| {
        node(id, 200.0, 3000.0 * f64::from(id - 7), "") + &way(50 + id, &[if id == 8 { 5 } else { id - 1 }, id], "")
    };
    let read = |count: u32| {
        let more: String = (8..8 + count).map(far).collect();
        let input = Folder::town(bypass_map("", "", &more), &[(500.0, -3.0)]).read_town("", "").unwrap();
        assert!(matches!(input.problem.network, Network::Graph { .. }));
        (input.problem.network.ports(), input.annotations.backdrop().len())
    };
    assert_eq!(read(20), read(1));
}

#[test]
fn annotations_survive_being_stored_and_old_ones_still_read() {
    let input = on_main_street(&[(500.0, -3.0)]).read_town("", "arm = \"right\"").unwrap();
    assert_eq!(
        serde_json::from_str::<Annotations>(&serde_json::to_string(&input.annotations).unwrap()).unwrap(),
        input.annotations
    );
    let stored: Annotations = serde_json::from_str(include_str!("fixtures/annotations-1.json")).unwrap();
    assert_eq!((stored.backdrop().len(), stored.backdrop()), (4, input.annotations.backdrop()));
    assert_eq!((stored.places, stored.positions), (input.annotations.places, input.annotations.positions));
}
