//! Fractions, compartments, optional containers and the like, in each output.

use dustcart_core::model::{Site, Stop};
use serde_json::json;

use crate::report::{data, unpack};
use crate::tables::column;
use crate::town::{TIP, Town, plan, serve};

#[test]
fn a_trip_with_compartments_unloads_each_at_its_own_site() {
    let mut town = Town::new();
    let problem = &mut town.problem;
    problem.fractions = vec!["paper".into(), "glass".into()];
    problem.tasks[1].fraction = 1;
    (problem.trucks[0].compartments, problem.trucks[0].capacity) = (vec![10, 6], 16);
    (problem.sites[0].accepts, problem.sites[0].daily_capacity) = (Some(0b01), Some(50));
    problem.sites.push(Site { accepts: Some(0b10), ..Site::new("kiln", 3, 60) });
    town.solution.plans = vec![plan(&[&[serve(0), serve(1), serve(2), TIP, Stop::Unload { site: 1 }]])];

    let data = data(&town);
    assert_eq!(data["routes"][0]["trips"][0]["unloadings"], json!([[0, 8], [1, 6]]));
    assert_eq!(data["trucks"][0]["carries"], json!([["paper", 10], ["glass", 6]]));
    assert_eq!([&data["sites"][0]["accepts"], &data["sites"][0]["dailyCapacity"]], [&json!(["paper"]), &json!(50)]);
    let written = town.write();
    assert_eq!(column(&written, "stops.csv", "on_board")[4..], ["14", "6", "0", "0"]);
    let sheet = written.text("sheets/truck-1.html");
    assert!(sheet.contains("Unload paper at tip") && sheet.contains("Unload glass at kiln"));
    assert_eq!(sheet.matches("<svg").count(), 1);
}

#[test]
fn a_declined_stop_shares_its_cost_among_its_containers() {
    let mut town = Town::new();
    town.problem.tasks[1].skip_cost = Some(40);
    let containers = &mut town.annotations.places[1].containers;
    (containers[0].skip_cost, containers[1].skip_cost) = (1.0, 3.0);
    town.solution.plans = vec![plan(&[&[serve(0), TIP]])];
    let written = town.write();
    let [id, status, cost] = ["id", "status", "cost"].map(|title| column(&written, "left-out.csv", title).join(" "));
    assert_eq!([id, status, cost], ["c b1 b2", "unserved declined declined", " 10 30"]);
    let plan = &data(&town)["plans"][0];
    assert_eq!([&plan["leftOut"][0][0], &plan["declined"][0][0]], [2, 1]);
}

#[test]
fn a_row_that_stands_for_several_containers_counts_as_many() {
    let mut town = Town::new();
    town.problem.tasks[0].stops = 4;
    let data = data(&town);
    assert_eq!((unpack(&data["tasks"]["facts"])[1], &data["routes"][0]["served"]), (4, &json!(7)));
}

#[test]
fn a_day_may_end_at_another_depot() {
    let mut town = Town::new();
    town.problem.trucks[0].end_depot = Some(4);
    let data = data(&town);
    assert_eq!(data["trucks"][0]["home"], data["sites"][0]["at"]);
    assert_eq!(column(&town.write(), "stops.csv", "lon")[7], "-8.5952");
}
