//! The data that the page draws. `scripts/check-report.mjs` checks the drawing in a browser.

use dustcart_core::model::{Break, Demand, Stop, Window};
use dustcart_formats::annotations::Annotations;
use serde_json::{Value, json};

use crate::town::{TIP, Town, plan, serve, two_trucks};

pub fn data(town: &Town) -> Value {
    let page = town.write().text("report.html");
    let (_, rest) = page.split_once(r#"<script id="data" type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

pub fn unpack(packed: &Value) -> Vec<i64> {
    let numbers = packed.as_str().unwrap().as_bytes().split_inclusive(|byte| byte - b'?' < 32);
    let folded =
        numbers.map(|digits| digits.iter().rfold(0, |value, digit| value * 32 + i64::from((digit - b'?') % 32)));
    folded.map(|value| if value % 2 == 0 { value / 2 } else { -(value + 1) / 2 }).collect()
}

#[test]
fn no_name_can_become_markup() {
    let tags = |name: &str| Town::named(name).write().text("report.html").matches('<').count();
    for name in ["</script><script>alert(1)</script>", "<!--<script>", "</title><img src=x>", "{{ script }}", "=1+1"] {
        assert_eq!(tags(name), tags("plain"), "{name}");
        let data = data(&Town::named(name));
        assert_eq!([&data["tasks"]["names"][0], &data["sites"][0]["name"], &data["warnings"][0]], [name; 3]);
    }
}

#[test]
fn the_page_parses_no_text_as_markup_and_fetches_nothing() {
    let page = Town::new().write().text("report.html");
    for forbidden in
        ["innerHTML", "outerHTML", "insertAdjacentHTML", "document.write", "eval(", " src=", "url(", "@import"]
    {
        assert!(!page.contains(forbidden), "{forbidden}");
    }
    assert!(page.contains("default-src 'none'"));
    assert!(page.contains(r#"<div id="map-credit">© OpenStreetMap contributors</div>"#));
}

#[test]
fn the_timeline_tells_driving_waiting_and_work_apart() {
    let mut town = Town::new();
    town.problem.tasks[0].windows = vec![Window { opens: 21_700, closes: 30_000 }];
    town.problem.rest = Some(Break { window: Window { opens: 21_800, closes: 22_000 }, duration: 900 });
    town.solution.plans = vec![plan(&[&[serve(0), Stop::Break, serve(1), TIP]])];
    let data = data(&town);
    let calls = unpack(&data["routes"][0]["calls"]);
    let times: Vec<&[i64]> = calls.chunks(4).map(|call| &call[1..]).collect();
    assert_eq!(times, [[20, 80, 60], [20, 20, 900], [0, 0, 60], [40, 0, 300], [80, 0, 0]]);
    assert_eq!(data["tasks"]["windows"], json!([[0, [[21_700, 30_000]], null]]));
}

/// The length in metres of the line drawn for each leg.
fn leg_lengths(data: &Value) -> Vec<f64> {
    let steps: Vec<i64> = unpack(&data["map"]["points"]).chunks(2).map(|step| step[0].abs()).collect();
    let mut numbers = unpack(&data["legs"]).into_iter().map(|number| number as usize);
    let mut lengths = Vec::new();
    while numbers.nth(1).is_some() {
        let mut next = || numbers.next().unwrap();
        let mut length = 0;
        for _way_or_service in 0..2 {
            for _run in 0..next() {
                length += steps[next()..][1..next()].iter().sum::<i64>();
            }
        }
        lengths.push(length as f64 * data["map"]["metres"].as_f64().unwrap());
    }
    lengths
}

#[test]
fn plans_of_a_front_share_routes_and_legs_and_each_is_drawn_in_full() {
    let mut town = Town::with_front();
    town.solution.plans.push(plan(&[&[serve(2), TIP], &[serve(1), TIP, serve(0), TIP]]));
    let data = data(&town);
    let (routes, lengths) = (data["routes"].as_array().unwrap(), leg_lengths(&data));
    assert_eq!((routes.len(), lengths.len()), (4, 10));
    for route in routes {
        let mut leg = 0;
        let calls = unpack(&route["calls"]);
        let drawn = calls.chunks(4).map(|call| {
            leg += call[0];
            lengths[leg as usize]
        });
        let ratio = drawn.sum::<f64>() / route["distance"].as_f64().unwrap();
        assert!((ratio - 1.0).abs() < 0.01, "{route}: {ratio}");
    }
}

#[test]
fn the_start_plan_and_the_reasons_for_tasks_left_out_are_given() {
    let mut town = Town { start: Some(two_trucks()), ..Town::new() };
    town.problem.tasks[2].load = 11;
    town.solution.plans = vec![plan(&[&[serve(0), serve(1), TIP]])];
    let data = data(&town);
    assert_eq!([&data["start"]["cost"], &data["plans"][0]["cost"]], [1600.0, 800.0]);
    assert!(data["start"]["violations"][0].as_str().unwrap().contains("over the capacity"));
    assert_eq!(data["plans"][0]["leftOut"], json!([[2, 0]]));
    assert!(data["reasons"][0].as_str().unwrap().contains("its load of 11 is over the largest capacity of 10"));
}

#[test]
fn uncertain_loads_are_simulated_for_every_plan() {
    let mut town = Town::with_front();
    assert_eq!(data(&town)["plans"][0]["simulation"], Value::Null);
    (town.problem.demand, town.solution.baseline) = (Some(Demand::Poisson), Some(two_trucks()));
    let data = data(&town);
    assert_eq!(data["baseline"]["simulation"], data["plans"][1]["simulation"]);
    let chance = |plan: usize| {
        data["plans"][plan]["simulation"]["routes"][0]["trips"][0]["overflow_chance"]["mean"].as_f64().unwrap()
    };
    // Both plans start with the same trip, and a Poisson load with mean 9 exceeds 10 with chance 0.294.
    assert!(chance(0) == chance(1) && (chance(0) - 0.294).abs() < 0.02, "{}", chance(0));
}

#[test]
fn without_coordinates_there_is_a_timeline_and_no_map() {
    let data = data(&Town { annotations: Annotations::default(), ..Town::new() });
    assert_eq!(data["map"], Value::Null);
    assert_eq!(unpack(&data["routes"][0]["calls"]).len(), 6 * 4);
}
