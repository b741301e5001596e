//! Clocks, fleets, days and uncertain loads, from the scenario to the model.

use dustcart_core::model::{Budget, Demand, Network, Plan, Problem, Route, Stop, Window};

use crate::folder::*;

fn hours(problem: &Problem, window: Option<Window>) -> [f64; 2] {
    let window = window.unwrap();
    [window.opens, window.closes].map(|time| (time as f64 / problem.units.time / 3600.0).min(99.0))
}

fn patterns(problem: Problem) -> Vec<Vec<u32>> {
    problem.tasks.into_iter().map(|task| task.patterns).collect()
}

#[test]
fn with_no_map_lines_are_straight_and_a_plain_shift_needs_no_clock() {
    let input = folder("demand", &["1"]).read_bins("detour = 1.5\nspeed = 36", "shift = \"7h 30min\"").unwrap();
    let problem = &input.problem;
    assert!(matches!(problem.network, Network::Geometry(_)) && !problem.has_clock());
    assert_eq!(leg(&input, 0, problem.tasks[0].approaches[0].entry), [1500, 150]);
    assert_eq!(problem.trucks[0].shift, Some(27_000 * problem.units.time as i64));
    assert_eq!((problem.units.cost, problem.trucks[0].distance_cost), (problem.units.distance, 1));
    assert_says(&input.warnings[0], &["no street map", "1.5"]);
}

#[test]
fn times_after_midnight_belong_to_the_night_shift() {
    let windows = ["23:00-01:00", "2am-3am", "before 05:00", "after 01:00", "21:00-23:00"];
    let rest = format!(
        "start = \"10pm\"\nend = 06:00:00\n[break]\nduration = \"30min\"\nwindow = \"1-2\"\n[[disposal]]\n{}hours = \"0:00-7:00\"",
        keys(0.0, 0.0)
    );
    let problem = folder("window", &windows).read_bins("", &rest).unwrap().problem;
    let read: Vec<[f64; 2]> = problem.tasks.iter().map(|task| hours(&problem, task.windows.first().copied())).collect();
    assert_eq!(read, [[23.0, 25.0], [26.0, 27.0], [0.0, 29.0], [25.0, 99.0], [21.0, 23.0]]);
    assert_eq!(hours(&problem, problem.trucks[0].hours), [22.0, 30.0]);
    assert_eq!(hours(&problem, problem.rest.map(|rest| rest.window)), [25.0, 26.0]);
    assert_eq!(hours(&problem, problem.sites[0].hours.first().copied()), [24.0, 31.0]);
}

#[test]
fn a_truck_works_within_its_depots_hours() {
    let day = |truck: &str| {
        let scenario =
            format!("containers = \"bins\"\n[depot]\n{}hours = \"06:00-15:00\"\n{TRUCK}{truck}", keys(0.0, 0.0));
        folder("demand", &["1"]).read(&scenario).map(|input| hours(&input.problem, input.problem.trucks[0].hours))
    };
    assert_eq!(day(""), Ok([6.0, 15.0]));
    assert_eq!(day("start = \"5:00\"\nshift = \"8h\""), Ok([6.0, 14.0]));
    assert_eq!(day("start = \"9:00\"\nshift = \"8h\""), Ok([9.0, 15.0]));
    assert_says(&day("hours = \"16:00-20:00\"").unwrap_err(), &["depot is closed"]);
}

#[test]
fn money_is_charged_for_distance_trucks_sites_and_lateness() {
    let top = "detour = 1\nspeed = 60\nlate_penalty = 2\nload_time = \"1min\"\ncurrency = \"EUR\"";
    let rest = format!(
        "cost_per_km = 1.25\nfixed_cost = 100\nstart = 6\n[[disposal]]\n{}opening_cost = 7.5\ntime_per_load = 24",
        keys(0.0, 0.0)
    );
    let input = folder("demand,soft_window", &["2.5,before 6:00"]).read_bins(top, &rest).unwrap();
    let stops = vec![Stop::Serve { task: 0, approach: 0 }, Stop::Unload { site: 0 }];
    let evaluation = engine(&input).evaluate(&Plan { routes: vec![Route { stops, ..Route::default() }] });
    assert!((evaluation.reported_cost - (2.5 + 100.0 + 7.5 + 2.0)).abs() < 0.01, "{}", evaluation.reported_cost);
    assert_eq!((evaluation.totals.longest as f64 / input.problem.units.time).round(), 120.0 + 150.0 + 60.0);
    assert_eq!(input.annotations.cost_unit, "EUR");
}

#[test]
fn loads_are_exact_or_rounded_on_the_safe_side() {
    let loads = |demand: &str| {
        let problem = folder("demand", &[demand]).read_bins("", "daily_load = 20.5\ndaily_stops = 3").unwrap().problem;
        (problem.tasks[0].load, problem.trucks[0].capacity, problem.trucks[0].day_load, problem.trucks[0].day_stops)
    };
    assert_eq!(loads("1.1"), (11, 100, Some(205), Some(3)));
    assert_eq!(loads("0.333333"), (3334, 100_000, Some(205_000), Some(3)));
}

#[test]
fn a_column_of_weekdays_counts_only_with_a_period() {
    let folder = folder("collection_days", &["\"LUNES, MIÉRCOLES\"", "Sat-Mon", "tue or Thursday"]);
    let week = folder.read_bins("[period]\naliases = { lunes = \"Mon\", miercoles = \"Wed\" }", "").unwrap();
    assert_eq!((week.problem.days, week.annotations.day_names[6].as_str()), (7, "Sunday"));
    assert_eq!(patterns(week.problem), [vec![0b101], vec![0b110_0001], vec![0b10, 0b1000]]);
    assert_says(&folder.read_bins("[period]", "").unwrap_err(), &["bins:2", "unknown day \"LUNES\"", "aliases"]);
    let day = folder.read_bins("", "").unwrap();
    assert_eq!(day.problem.days, 1);
    assert_says(&day.warnings[0], &["not used: collection_days"]);
}

#[test]
fn a_frequency_takes_the_periods_patterns_or_even_ones() {
    let problem =
        folder("frequency", &["2", "3", ""]).read_bins("[period]\ndays = 6\npatterns = [\"1 2\"]", "").unwrap().problem;
    assert_eq!(patterns(problem), [vec![0b11], vec![0b01_0101, 0b10_1010], vec![]]);
}

#[test]
fn uncertainty_is_read_from_keys_columns_and_a_table() {
    let folder = folder("demand,deviation,spread", &["4,0.5,25%", "2,10%,3"]).with("weeks", "id,wet,dry\n1,5,3\n");
    let read = |keys: &str| folder.read_bins(&format!("[uncertainty]\n{keys}"), "").unwrap().problem;
    let problem = read("gamma = 1.5\ndemand = \"normal\"");
    assert_eq!(
        problem.tasks.iter().map(|task| [task.deviation, task.spread]).collect::<Vec<_>>(),
        [[2.0, 1.0], [0.2, 3.0]]
    );
    assert_eq!((problem.protection, problem.demand), (Some(Budget::Gamma(1.5)), Some(Demand::Normal)));
    assert_eq!(read("service_level = \"90%\"").protection, Some(Budget::ServiceLevel(0.9)));
    assert_eq!(read("scenarios = \"weeks\"").demand, Some(Demand::Scenarios(vec![vec![5, 2], vec![3, 2]])));
}

#[test]
fn several_spans_are_put_in_order_and_joined_where_they_overlap() {
    let folder = folder("window", &["\"11:00-12:00, 06:00-07:30, 07:00-08:00\""]);
    let problem = folder.read_bins("", "hours = \"6-14\"").unwrap().problem;
    let read: Vec<_> = problem.tasks[0].windows.iter().map(|&window| hours(&problem, Some(window))).collect();
    assert_eq!(read, [[6.0, 8.0], [11.0, 12.0]]);
    assert_says(&folder.read_bins("", "hours = \"6-8, 9-14\"").unwrap_err(), &["city.toml:", "several spans"]);
}
