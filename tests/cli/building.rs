//! A problem that is built in memory is the problem of its file.

use dustcart::{ErrorKind, Keys, Points, Problem, ReadOptions, SolveOptions, Table, Value};

use crate::scratch::*;

const PLACES: [[f64; 2]; 4] = [[0.0, 0.0], [30.0, 40.0], [-30.0, 40.0], [0.0, -12.0]];
const DEMANDS: [f64; 4] = [0.0, 2.0, 3.5, 4.0];

fn solved(problem: Result<Problem, dustcart::Error>) -> dustcart::Plan {
    problem.unwrap().solve(&SolveOptions::effort(500)).unwrap().cheapest().clone()
}

fn refusal(problem: Result<Problem, dustcart::Error>) -> String {
    let error = problem.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    error.to_string()
}

fn of_points(points: Points) -> Result<Problem, dustcart::Error> {
    Problem::from_points(points, &ReadOptions::default())
}

fn of_keys(keys: &Keys) -> Result<Problem, dustcart::Error> {
    Problem::from_scenario(keys, &ReadOptions::default())
}

/// Its nodes are numbered from zero.
fn vrplib(demand: &str) -> Scratch {
    Scratch::with(format!(
        "DIMENSION : 4\nCAPACITY : 6\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n0 0 0\n1 30 40\n2 -30 40\n3 0 -12\n\
         DEMAND_SECTION\n0 0\n1 {demand}\n2 3.5\n3 4\nTIME_WINDOW_SECTION\n0 0 500\n1 0 60\n2 0 60\n3 0 99\n\
         PRIZE_SECTION\n0 0\n1 900\n2 900\n3 5\nDEPOT_SECTION\n0\n-1\nEOF\n"
    ))
}

fn town(demands: [&str; 2]) -> Keys {
    let containers = Table::new().column("id", ["a", "b"]).column("lat", [45.001, 45.002]).column("lon", [9.0, 9.001]);
    Keys::new()
        .set("containers", containers.column("demand", demands))
        .set("depot", Keys::new().set("lat", 45.0).set("lon", 9))
        .set("trucks", [Keys::new().set("name", "small \"one\"\nof two").set("capacity", 3)])
}

#[test]
fn points_give_the_plan_and_the_message_of_their_file() {
    let windows = [[0.0, 500.0], [0.0, 60.0], [0.0, 60.0], [0.0, 99.0]];
    let points = Points::from_coordinates(&PLACES, &DEMANDS, 6.0).windows(&windows).prizes(&[0.0, 900.0, 900.0, 5.0]);
    let plan = solved(of_points(points));
    assert_eq!((plan.cost(), plan.declined()), (205.0, vec!["3"]));
    assert_eq!(plan.to_json(), solved(Problem::read(vrplib("2").path("input"))).to_json());

    let built = refusal(of_points(Points::from_coordinates(&PLACES, &[0.0, -2.0, 1.0, 1.0], 6.0)));
    let cause = built.strip_prefix("demands[1]: ").unwrap();
    assert!(refusal(Problem::read(vrplib("-2").path("input"))).ends_with(&format!(":11: {cause}")), "{built}");
}

#[test]
fn a_matrix_may_lack_links_and_have_times_of_its_own() {
    let (demands, none) = ([0.0, 1.0, 1.0], f64::INFINITY);
    let ring = [f64::NAN, 1.0, 9.0, 9.0, 0.0, 1.5, 1.0, none, 0.0];
    let points = Points::from_matrix(&ring, &demands, 2.0);
    assert_eq!(solved(of_points(points)).routes()[0].tasks, ["1", "2"]);
    let slow = [0.0, 1.0, 1.0, 1.0, 0.0, 50.0, 1.0, none, 0.0];
    assert_eq!(solved(of_points(points.durations(&slow).max_duration(10.0))).cost(), 20.0);

    let faults = [
        (points.durations(&[0.0, f64::INFINITY, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0]), "durations[0][1]: has no link"),
        (
            points.durations(&[0.0, 1.0, 1.0, f64::NAN, 0.0, 1.0, 1.0, 1.0, 0.0]),
            "durations[1][0]: a duration is \"NaN\"",
        ),
        (Points::from_matrix(&ring[1..], &demands, 2.0), "distances: has 8 entries for 3 demands"),
        (points.service_times(&[0.0, 1.0]), "service_times: has 2 rows for 3 demands"),
        (Points::from_matrix(&[], &[], 2.0), "demands: has 0 rows"),
    ];
    for (points, beginning) in faults {
        assert!(refusal(of_points(points)).starts_with(beginning), "{}", refusal(of_points(points)));
    }
}

#[test]
fn keys_give_the_plan_and_the_message_of_their_file() {
    let scratch = Scratch::with(
        "containers = \"bins.csv\"\n[depot]\nlat = 45.0\nlon = 9\n[[trucks]]\nname = \"small \\\"one\\\"\\nof two\"\ncapacity = 3",
    );
    let from_file = |demand: &str| {
        let table = format!("id,lat,lon,demand\na,45.001,9,2\nb,45.002,9.001,{demand}\n");
        std::fs::write(scratch.path("bins.csv"), table).unwrap();
        Problem::read(scratch.path("input"))
    };
    assert_eq!(solved(of_keys(&town(["2", "1.125"]))).to_json(), solved(from_file("1.125")).to_json());
    let built = refusal(of_keys(&town(["2", "lots"])));
    let cause = built.lines().next().unwrap().strip_prefix("containers[1]").unwrap();
    assert!(refusal(from_file("lots")).contains(&format!("bins.csv:3{cause}\n")), "{built}");
}

#[test]
fn a_fault_names_its_section() {
    let truck = |key: &str| Keys::new().set("name", format!("two\nlines {key}")).set("capacity", 3).set(key, "1h");
    let faults = [
        ("trucks", Value::from([truck("shift"), truck("shfit")]), "trucks[1]: unknown key \"shfit\""),
        ("depot", Keys::new().set("lat", 45.0).into(), "depot: "),
        ("service_time", "soon".into(), "scenario: service_time"),
        ("containers", Table::new().column("lat", [1, 2]).column("lon", [1]).into(), "containers: \"lon\" has 1 cells"),
        ("containers", Value::matrix(vec![0.0], None), "containers: is a matrix"),
        ("matrix", Value::matrix(vec![0.0; 4], None), "matrix: has 4 entries for 3 depots, sites and containers"),
    ];
    for (key, value, beginning) in faults {
        let message = refusal(of_keys(&town(["1", "1"]).set(key, value)));
        assert!(message.starts_with(beginning), "{message}");
    }
}
