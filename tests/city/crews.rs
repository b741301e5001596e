//! Areas, balance and planning again, judged by the files that are written.

use std::collections::{HashMap, HashSet};

use super::*;

/// The vehicle and the place in its day of each container.
fn places(plan: &Value) -> HashMap<String, (String, usize)> {
    let text = |value: &Value| value.as_str().map(String::from);
    let of_route = |route: &Value| -> Vec<_> {
        let stops = route["stops"].as_array().unwrap().iter().enumerate();
        stops.filter_map(|(place, stop)| Some((text(&stop["task"])?, (text(&route["vehicle"])?, place)))).collect()
    };
    plan["routes"].as_array().unwrap().iter().flat_map(of_route).collect()
}

/// Plans the village again from today's routes, whose trucks are named `West` and `East`. `row` edits each row.
fn again(scratch: &TempDir, options: &[&str], row: impl Fn(usize, String) -> String) -> Assert {
    let today = fs::read_to_string(example("village/today.csv")).unwrap();
    let named = |(number, line): (usize, &str)| {
        row(number, format!("{}{},", if line.starts_with('1') { "West" } else { "East" }, &line[1..])) + "\n"
    };
    let rows: String = today.lines().enumerate().skip(1).map(named).collect();
    fs::write(scratch.path().join("today.csv"), format!("truck,order,container,lock\n{rows}")).unwrap();
    command(scratch, "solve")
        .arg(example("containers.toml"))
        .args(EFFORT)
        .args(["--start", "today.csv"])
        .args(options)
        .assert()
}

#[test]
fn a_zone_stays_on_one_truck_and_each_truck_has_an_area() {
    let scratch = TempDir::new().unwrap();
    let said = printed(solve(&scratch, &example("areas.toml")).success());
    assert!(said.contains("% overlap") && said.contains("routes differ by up to"), "{said}");
    let (places, table) = (places(&plan(&scratch)), fs::read_to_string(example("village/zones.csv")).unwrap());
    let rows = table.lines().skip(1).map(|line| (line.rsplit(',').next().unwrap(), &places[&line[..5]].0));
    let (zones, pairs): (HashSet<_>, HashSet<_>) = rows.map(|pair| (pair.0, pair)).unzip();
    let trucks = plan(&scratch)["routes"].as_array().unwrap().len();
    assert!(trucks > 1 && zones.len() == pairs.len(), "{pairs:?}");
    assert_eq!(written(&scratch, "routes.geojson").matches("\"kind\":\"area\"").count(), trucks);
    let said = printed(check(&scratch, &example("areas.toml"), example("village/today.csv")).code(1));
    assert!(said.contains("is split between trucks"), "{said}");
}

#[test]
fn a_balance_that_cannot_be_met_is_a_warning_and_no_failure() {
    let scratch = TempDir::new().unwrap();
    let said = printed(
        command(&scratch, "solve").arg(example("areas.toml")).args(EFFORT).args(["--balance", "0%"]).assert().success(),
    );
    assert!(said.contains("warning: no plan was found with a balance of 0.0%"), "{said}");
}

#[test]
fn trucks_keep_their_names_and_containers_come_and_go_without_breaking_a_rule() {
    let scratch = TempDir::new().unwrap();
    let said = printed(again(&scratch, &["--max-moved", "10%"], |_, row| row.replace("C0007", "C9999")).success());
    assert!(said.contains("dropped 1 stop that the input no longer has") && !said.contains("broken"), "{said}");
    let places = places(&plan(&scratch));
    let usual = |id: &str| if id <= "C0020" { "West" } else { "East" };
    let moved = places.iter().filter(|(id, (truck, _))| *id != "C0007" && truck != usual(id)).count();
    assert!(places.len() == 40 && moved <= 3 && said.contains(&format!("({moved} of 39)")), "{said}");
    assert!(written(&scratch, "report.html").contains("\"vanished\":[\"C9999\"]"));
}

#[test]
fn locked_rows_keep_their_truck_or_their_order() {
    let scratch = TempDir::new().unwrap();
    let lock = |number: usize| {
        if number <= 12 {
            "order"
        } else if number == 40 {
            "truck"
        } else {
            ""
        }
    };
    again(&scratch, &[], |number, row| row + lock(number)).success();
    let places = places(&plan(&scratch));
    let locked: Vec<_> = (1..=12).map(|number| &places[&format!("C{number:04}")]).collect();
    assert!(locked.is_sorted() && locked.iter().all(|(truck, _)| truck == "West"), "{locked:?}");
    assert_eq!(places["C0040"].0, "East");
    let said = printed(again(&scratch, &[], |_, row| row + "fast").code(2));
    assert!(said.contains("today.csv:2") && said.contains("order"), "{said}");
}

#[test]
fn what_cannot_honour_these_rules_says_so() {
    let scratch = TempDir::new().unwrap();
    let said = printed(again(&scratch, &["--max-moved", "5%", "--method", "sa1"], |_, row| row).code(2));
    assert!(said.contains("sa1 cannot honour locks or a limit on moves"), "{said}");
    command(&scratch, "generate").args(["carp", "--out", "streets.dat"]).assert().success();
    let said = printed(command(&scratch, "solve").args(["streets.dat", "--compact"]).assert().code(2));
    assert!(said.contains("give an input with coordinates"), "{said}");
}
