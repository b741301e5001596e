//! Each format means what the literature takes it to mean.

use std::path::Path;

use dustcart_core::model::{Network, Rounding, Window};
use dustcart_formats::benchmark;

use crate::samples::*;

#[test]
fn carplib_pays_for_every_edge_driven_and_has_no_fleet_limit() {
    let plan = r#"{"routes": [{"stops": [{"task": 1}, {"task": 2}]},
        {"stops": [{"task": 3, "from": 4, "to": 3}, {"task": 4}]}]}"#;
    assert_eq!(Sample::new(CARPLIB).cost(plan), f64::from((3 + 4 + 7) + (6 + 5 + 7 + 6)));
}

#[test]
fn carplib_may_be_in_english_with_nodes_from_zero() {
    let english = "NAME : square\nUPPER BOUND : 40\nNODES : 4\nEDGES_REQ : 4\nEDGES_NOREQ : 1\nCAPACITY : 5\n----\n\
        EDGE_REQ_LIST :\n(0,1) cost 3 demand 2\n(1,2) cost 4 demand 3\n(2,3) cost 5 demand 1\n(2,3) cost 7 demand 4\n\
        EDGE_NOREQ_LIST :\n(3,0) cost 6\nDEPOT : 0";
    let input = read(english).unwrap();
    assert_eq!(input.problem, read(CARPLIB).unwrap().problem);
    assert_eq!(input.annotations.port_names, ["0", "1", "2", "3"]);
}

#[test]
fn unused_nodes_take_no_room_and_are_mentioned() {
    let input = read(&edited(CARPLIB, "VERTICES : 4", "VERTICES : 19000000")).unwrap();
    assert_eq!(input.problem.network.ports(), 4);
    assert_eq!(input.warnings, ["sample:3: VERTICES is 19000000, but only 4 nodes are used"]);
}

#[test]
fn mcarptif_pays_for_service_and_each_unloading_within_the_shift() {
    let plan = r#"{"routes": [{"stops": [{"task": 1}, {"task": 2}, {"unload": -30}, {"task": 3}, {"unload": -40}]}]}"#;
    assert_eq!(Sample::new(MCARPTIF).cost(plan), f64::from(11 + 12 + 30 + 13 + 30 + (2 + 3)));
    let short = Sample::new(&edited(MCARPTIF, "MAX_TRIP : 200", "MAX_TRIP : 100"));
    assert_eq!(short.audit(plan).broken_rules, ["route 1 takes 101, over the shift of 100"]);
}

#[test]
fn nearp_numbers_tasks_in_file_order_and_leaves_out_service_costs() {
    let plan = r#"{"routes": [{"stops": [{"task": 2}, {"task": 3}, {"task": 1}]}]}"#;
    assert_eq!(Sample::new(NEARP).cost(plan), f64::from(4 + 5 + 6));
}

#[test]
fn vrplib_rounds_as_asked() {
    let plan = r#"{"routes": [{"stops": [{"task": 2}, {"task": 3}]}, {"stops": [{"task": 4}]}]}"#;
    for (rounding, diagonal) in [(Rounding::Nearest, 3.0), (Rounding::Dimacs, 2.8), (Rounding::None, 8_f64.sqrt())] {
        let sample = Sample::of(benchmark::read(Path::new("sample"), VRPTW, rounding).unwrap());
        assert!((sample.cost(plan) - (12.0 + 2.0 * diagonal)).abs() < 1e-9, "{rounding:?}");
    }
}

#[test]
fn vrplib_holds_windows_vehicles_and_the_length_with_service() {
    let sample = Sample::new(&edited(VRPTW, "DISTANCE : 30", "DISTANCE : 15"));
    let late = r#"{"routes": [{"stops": [{"task": 3}, {"task": 2}]}, {"stops": [{"task": 4}]}]}"#;
    assert_eq!(
        sample.audit(late).broken_rules,
        ["route 1 takes 16, over the shift of 15", "route 1 reaches task \"2\" 3 after its window closes"]
    );
    let many = r#"{"routes": [{"stops": [{"task": 2}]}, {"stops": [{"task": 3}]}, {"stops": [{"task": 4}]}]}"#;
    assert_eq!(sample.audit(many).broken_rules, ["3 routes use \"truck\" trucks, of which there are 2"]);
}

#[test]
fn decimal_times_get_a_finer_scale_than_rounded_distances() {
    let problem = read(&edited(VRPTW, "SERVICE_TIME : 2", "SERVICE_TIME : 1.1")).unwrap().problem;
    assert_eq!((problem.units.distance, problem.units.time, problem.units.load), (1.0, 10.0, 10.0));
    assert_eq!((problem.tasks[0].approaches[0].time, problem.tasks[0].load), (11, 45));
}

#[test]
fn alike_vehicles_become_one_type_and_costs_lose_their_factor_of_100() {
    let sample = Sample::new(HFVRP);
    assert_eq!(sample.annotations.vehicle_names, [vec!["1", "3"], vec!["2"]]);
    assert!(!sample.engine.problem().has_clock());
    let plan = r#"{"routes": [{"vehicle": 3, "stops": [{"task": 2}]}, {"vehicle": 2, "stops": [{"task": 3}]}]}"#;
    assert!((sample.cost(plan) - (10.5 + 0.58 * 10.0 + 20.0 + 20.0)).abs() < 1e-9);
}

fn matrix(layout: &str, entries: &str) -> Vec<u32> {
    let text = format!(
        "DIMENSION : 4\nCAPACITY : 5\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\n\
         EDGE_WEIGHT_SECTION\n{entries}\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\nDEPOT_SECTION\n1\n-1\n"
    );
    let Network::Matrix { distances, .. } = read(&text).unwrap().problem.network else { panic!("no matrix") };
    distances
}

#[test]
fn every_matrix_layout_gives_the_same_distances_and_a_zero_diagonal() {
    let expected = [0, 12, 13, 14, 12, 0, 23, 24, 13, 23, 0, 34, 14, 24, 34, 0];
    for (layout, entries) in [
        ("FULL_MATRIX", "9999999999 12 13 14 12 -1\n23 24 13 23 7 34 14 24 34 7"),
        ("UPPER_ROW", "12 13 14\n23 24\n34"),
        ("LOWER_ROW", "12\n13 23\n14 24 34"),
        ("UPPER_DIAG_ROW", "7 12 13 14 7 23 24 7 34 7"),
        ("LOWER_DIAG_ROW", "7 12 7 13 23 7 14 24 34 7"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_COL", "7 12 7 13 23 7 14 24 34 7"),
        ("LOWER_DIAG_COL", "7 12 13 14 7 23 24 7 34 7"),
    ] {
        assert_eq!(matrix(layout, entries), expected, "{layout}");
    }
    assert_eq!(matrix("FULL_MATRIX", "0 1.5 1 1 9 0 1 1 1 1 0 1 1 1 1 0")[..5], [0, 15, 10, 10, 90]);
}

#[test]
fn kim_counts_manhattan_miles_and_needs_a_break_after_noon() {
    let sample = Sample::new(&edited(KIM, "600 9999 2", "1800 9999 2"));
    let rested = r#"{"routes": [{"stops": [{"task": 8}, {"task": 7}, {"break": true}, {"unload": 1}]}]}"#;
    assert!((sample.cost(rested) - 6.0).abs() < 1e-9);
    let unrested = edited(rested, r#"{"break": true}, "#, "");
    assert_eq!(sample.audit(&unrested).broken_rules, ["route 1 is out too late to go without a break"]);

    let problem = sample.engine.problem();
    let minute = 60_000;
    assert_eq!(problem.sites[0].hours, [Window { opens: (6 * 60 + 50) * minute, closes: (16 * 60 + 75) * minute }]);
    assert_eq!((problem.trucks[0].day_load, problem.trucks[0].day_stops), (Some(155), Some(2)));
}

#[test]
fn the_way_a_file_is_typed_does_not_matter() {
    for clean in ALL {
        let expected = read(clean).unwrap().problem;
        let mut lines: Vec<&str> = clean.lines().collect();
        lines[..5].reverse();
        for text in [
            format!("\u{feff}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', " \n\n  "),
            clean.replace(' ', "\t"),
            clean.replace(" : ", ":"),
            clean.replace("_SECTION", "_SECTION :"),
            clean.replace(" :\n", "\n"),
            clean.to_lowercase(),
            lines.join("\n"),
            format!("#DISTANCE : 1\n{clean}This file was typed by hand.\n"),
        ] {
            assert_eq!(read(&text).unwrap().problem, expected, "{text}");
        }
    }
}

#[test]
fn a_vehicle_has_its_own_depot_and_may_leave_late_but_its_waiting_counts() {
    let sample = Sample::new(DEPOTS);
    assert_eq!(sample.cost("Route #1: 2\nRoute #2: 3\n"), f64::from(2 * 4 + 2 * 3));
    let broken = sample.audit("Route #1: 2 3\n").broken_rules;
    assert!(broken.len() == 1 && broken[0].contains("30"), "{broken:?}");
}

#[test]
fn a_vehicle_serves_only_its_own_clients_and_a_cost_may_be_in_thousandths() {
    let sample = Sample::of(benchmark::read(Path::new("sample"), BARRED, Rounding::None).unwrap());
    let broken = |plan| sample.audit(plan).broken_rules;
    assert_eq!(broken("Route #1: 1\nRoute #2: 2\nCost: 22828\n"), [""; 0]);
    assert!(broken("Route #1: 1\nRoute #2: 2\nCost: 22900\n")[0].contains("states a cost"));
    assert!(broken("Route #1: 2\nRoute #2: 1\n")[0].contains("task \"3\""));
}

#[test]
fn a_prize_is_paid_for_each_client_left_out() {
    assert_eq!(Sample::new(PRIZES).cost("Route #1: 1\n"), 2.0 + 7.5);
}

#[test]
fn periodic_visits_are_evenly_spread_and_service_takes_time_but_costs_nothing() {
    let plan = |days: [u32; 2]| {
        let routes = days.map(|day| serde_json::json!({"day": day, "stops": [{"task": 1}, {"unload": 2}]}));
        serde_json::json!({"routes": routes}).to_string()
    };
    assert_eq!(Sample::new(PERIODIC).cost(&plan([2, 4])), f64::from(2 * (2 + 3 + 5)));
    assert_eq!(Sample::new(PERIODIC).audit(&plan([1, 2])).broken_rules.len(), 1);
    let short = Sample::new(&edited(PERIODIC, "20", "13")).audit(&plan([1, 3]));
    assert_eq!(short.broken_rules[0], "route 1 takes 14, over the shift of 13");
}
