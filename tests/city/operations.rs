//! Optional containers, profiles and closed areas, judged by the files that are written.

use super::*;

/// An example with one edit, in the scratch folder.
fn edited(scratch: &TempDir, name: &str, old: &str, new: &str) -> PathBuf {
    let text = fs::read_to_string(example(name)).unwrap();
    assert!(text.contains(old), "{old:?} is not in {name}");
    let village = format!("\"{}/", example("village").display()).replace('\\', "/");
    fs::write(scratch.path().join(name), text.replace(old, new).replace("\"village/", &village)).unwrap();
    name.into()
}

fn ids(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|entry| entry["task"].as_str().unwrap()).collect()
}

/// The truck types that pass one of these nodes of the map.
fn trucks_through(plan: &Value, nodes: &[u64]) -> Vec<String> {
    let passes = |route: &&Value| {
        route["osm_nodes"].as_array().unwrap().iter().any(|node| nodes.contains(&node.as_u64().unwrap()))
    };
    plan["routes"]
        .as_array()
        .unwrap()
        .iter()
        .filter(passes)
        .map(|route| route["truck"].as_str().unwrap().into())
        .collect()
}

#[test]
fn declined_containers_are_listed_and_paid_for_and_are_no_failure() {
    let scratch = TempDir::new().unwrap();
    solve(&scratch, &example("sensors.toml")).success();
    let (plan, table) = (plan(&scratch), written(&scratch, "left-out.csv"));
    let paid: f64 = plan["declined"].as_array().unwrap().iter().map(|entry| entry["cost"].as_f64().unwrap()).sum();
    assert!(paid > 0.0 && plan.get("unserved").is_none(), "{plan}");
    assert!((plan["cost"].as_f64().unwrap() - plan["distance"].as_f64().unwrap() - paid).abs() < 0.01);
    assert_eq!(table.lines().count(), 1 + ids(&plan["declined"]).len());
    assert!(ids(&plan["declined"]).iter().all(|id| table.contains(id)), "{table}");
}

#[test]
fn when_the_shift_is_too_short_the_containers_with_a_priority_are_served() {
    let scratch = TempDir::new().unwrap();
    solve(&scratch, &edited(&scratch, "sensors.toml", "4h", "20min")).code(3);
    let plan = plan(&scratch);
    assert!(ids(&plan["unserved"]).iter().all(|id| !["C0008", "C0023"].contains(id)), "{plan}");
}

#[test]
fn no_large_truck_drives_on_a_way_that_is_closed_to_it() {
    let scratch = TempDir::new().unwrap();
    solve(&scratch, &example("profiles.toml")).success();
    // The inner nodes of the ways with a weight limit.
    assert_eq!(trucks_through(&plan(&scratch), &Vec::from_iter(196..=208)), ["small"]);
    assert_eq!(plan(&scratch)["trucks"], 2);
}

#[test]
fn no_truck_crosses_a_closed_bridge_and_a_container_that_is_cut_off_says_so() {
    let (scratch, bridge) = (TempDir::new().unwrap(), [179, 180, 181]);
    solve(&scratch, &example("containers.toml")).success();
    assert!(!trucks_through(&plan(&scratch), &bridge).is_empty());
    solve(&scratch, &example("closed-area.toml")).success();
    assert!(trucks_through(&plan(&scratch), &bridge).is_empty());

    solve(&scratch, &edited(&scratch, "closed-area.toml", "market", "west")).code(3);
    assert!(written(&scratch, "left-out.csv").contains("a closed area keeps the trucks from it"));
}

#[test]
fn a_container_with_a_sites_name_is_told_from_it_in_a_plans_own_stops() {
    let scratch = TempDir::new().unwrap();
    let scenario = edited(&scratch, "no-map.toml", "landfill", "C0004");
    solve(&scratch, &scenario).success();
    check(&scratch, &scenario, "out/stops.csv").success();
}
