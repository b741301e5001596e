//! Files as researchers exchange them: Solomon's, Cordeau's, `.sol`, and those with a slip in the header.

use std::path::Path;

use dustcart_core::model::Rounding;
use dustcart_formats::benchmark;

use crate::samples::*;

const SOLOMON: &str = include_str!("fixtures/solomon.txt");
const DEPOTS: &str = include_str!("fixtures/cordeau-depots.txt");
const DAYS: &str = include_str!("fixtures/cordeau-days.txt");

#[test]
fn solomons_distances_are_not_rounded_unless_dimacs_is_asked_for() {
    let (sample, plan) = (Sample::new(SOLOMON), "Route #1: 1 2\nRoute #2: 3\n");
    assert_eq!(sample.engine.problem().name, "made-up");
    assert!((sample.cost(plan) - (12.0 + 8_f64.sqrt())).abs() < 1e-6);
    let cut = Sample::of(benchmark::read(Path::new("sample"), SOLOMON, Rounding::Dimacs).unwrap());
    assert!((cut.cost(plan) - 14.8).abs() < 1e-6);
    for broken in ["Route #1: 2 1\nRoute #2: 3", "Route #1: 1 3\nRoute #2: 2", "Route #1: 1\nRoute #2: 2\nRoute #3: 3"]
    {
        assert_eq!(sample.audit(broken).broken_rules.len(), 1, "{broken}");
    }
}

#[test]
fn cordeaus_depots_each_have_their_vehicles_and_limits() {
    let sample = Sample::new(DEPOTS);
    assert_eq!(sample.cost("Route #1: 1 2\nRoute #3: 3"), 22.0);
    let trucks = &sample.engine.problem().trucks;
    let limits: Vec<_> = trucks.iter().map(|truck| (truck.count, truck.capacity, truck.shift.is_some())).collect();
    assert_eq!(limits, [(Some(2), 10, false), (Some(2), 8, true)]);
    let only_second = Sample::new(&edited(DEPOTS, "1 7 1 2 1 2", "1 7 1 1 1"));
    assert_eq!(only_second.cost("Route #1: 1 2\nRoute #3: 3"), 22.0);
    assert_eq!(only_second.audit("Route #1: 1 2\nRoute #2: 3").broken_rules.len(), 1);
}

#[test]
fn cordeaus_combinations_count_days_and_kinds_from_the_left() {
    let input = read(DAYS).unwrap();
    let patterns: Vec<_> = input.problem.tasks.iter().map(|task| task.patterns.clone()).collect();
    assert_eq!((input.problem.days, patterns), (4, vec![vec![0b1010, 0b0101], vec![0b0001]]));
    let truck = &input.problem.trucks[0];
    assert!(input.problem.tasks[1].windows.len() == 1 && truck.time_out.is_some() && truck.latest_start.is_some());
    let kinds = read("3 1 1 2\n0 5\n0 9\n0 0 0 0 0 0 0\n1 3 4 0 4 1 1 2\n").unwrap().problem;
    assert_eq!([0, 1].map(|truck| kinds.tasks[0].approaches[0].suits(truck)), [true, false]);
}

#[test]
fn their_faults_and_wild_counts_are_refused_by_line() {
    for (clean, old, new, expected) in [
        (SOLOMON, "  2         10", "9999999999 10", ":5: the number of vehicles is \"9999999999\", beyond the limit"),
        (SOLOMON, "    3      1 ", "    2      1 ", ":13: customer 2 is also given on line 12"),
        (SOLOMON, "90      2", "90", ":13: the row has 6 values"),
        (SOLOMON, "    0      0      0      0      0    100      0\n", "", ":10: a depot belongs here"),
        (DEPOTS, "2 2 3 2", "2 2 3000000000 2", ":1: the number of customers is \"3000000000\", beyond the limit"),
        (DEPOTS, "2 2 3 2", "8 2 3 2", ":1: the type is \"8\", beyond the limit of 7"),
        (DEPOTS, "5 20 0 0 0 0 0\n", "", ":7: the file ends without the 5 rows that line 1 announces"),
        (DEPOTS, "2 2 3 2", "2 2 2 2", ":8: this is one more than the 4 rows"),
        (DAYS, "2 5 10", "2 5 8", ":7: combination 8 does not make 2 visit(s)"),
        (DAYS, "2 5 10", "2 5", ":7: the row has 10 values"),
        (DAYS, "50 10\n0", "50 11\n0", ":5: limits that change from day to day"),
    ] {
        let message = read(&edited(clean, old, new)).expect_err(expected).to_string();
        assert!(message.starts_with(&format!("sample{expected}")), "{message}");
    }
}

#[test]
fn a_count_that_is_off_by_one_in_a_whole_file_gives_a_warning() {
    let no_remark = &NEARP[..NEARP.find("made up").unwrap()];
    for (clean, old, new, expected) in [
        (CARPLIB, "ARISTAS_REQ : 4", "ARISTAS_REQ : 5", ":4: ARISTAS_REQ is 5, but the file has 4"),
        (CARPLIB, "ARISTAS_REQ : 4", "ARISTAS_REQ : 3", ":4: ARISTAS_REQ is 3, but the file has 4"),
        (NEARP, "#Arcs:\t2", "#Arcs:\t3", ":8: #ARCS is 3, but the file has 2"),
        (no_remark, "#Edges:\t2", "#Edges:\t3", ":7: #EDGES is 3, but the file has 2"),
        (VRPTW, "DIMENSION : 4", "DIMENSION : 3", ":3: DIMENSION is 3, but the file has 4"),
        (VRPTW, "DIMENSION : 4", "DIMENSION : 5", ":3: DIMENSION is 5, but the file has 4"),
    ] {
        let input = read(&edited(clean, old, new)).expect(expected);
        assert_eq!(input.problem, read(clean).unwrap().problem);
        assert!(input.warnings[0].starts_with(&format!("sample{expected}")), "{:?}", input.warnings);
    }
    // Nothing tells this from a file that has lost its last row.
    assert!(read(&edited(no_remark, "#Arcs:\t2", "#Arcs:\t3")).unwrap_err().to_string().contains("cut short"));
}

#[test]
fn a_sol_file_numbers_customers_from_the_depot_and_routes_by_vehicle() {
    let points = Sample::new(VRPTW);
    assert_eq!(points.cost("Route #1: 1 2\r\nRoute #2: 3\r\nCost 18\r\n"), 18.0);
    assert_eq!(points.cost("Name: points\nRoute 1 : 0 1 2 0\nRoute 2 :\nRoute 3 : 0 3 0\nCost: 18.0\nTime 2.5"), 18.0);
    assert!(points.audit("Route #1: 1 2\nRoute #2: 3\nCost 17").broken_rules[0].contains("states a cost of 17"));
    assert!(points.audit("Route #1: 1 2\nRoute #2: 3 4").broken_rules[0].contains("customer 4"));
    assert!(points.plans("Route #1: 1 2\nRoute #2: x").unwrap_err().to_string().contains(":2: \"x\" is no customer"));
    // Vehicle 2 drives 20 at 1 and vehicle 3 drives 10 at 0.58, with fixed costs of 20 and 10.5.
    assert!((Sample::new(HFVRP).cost("Route #1:\nRoute #2: 2\nRoute #3: 1") - 56.3).abs() < 1e-6);
    assert!(Sample::new(CARPLIB).plans("Route #1: 1 2").unwrap_err().to_string().contains("give a plan.json"));
}
