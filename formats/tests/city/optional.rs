//! Skip costs, fill levels and priorities.

use dustcart_core::model::Problem;

use crate::folder::*;

/// Each task's load and skip cost.
fn asked(Problem { tasks, units, .. }: Problem) -> Vec<(f64, Option<f64>)> {
    tasks
        .iter()
        .map(|task| (task.load as f64 / units.load, task.skip_cost.map(|cost| cost as f64 / units.cost)))
        .collect()
}

#[test]
fn skip_costs_and_priorities_count_only_when_asked_for() {
    let folder = folder("skip_cost,priority", &["30,", ",7"]);
    assert_eq!(asked(folder.read_bins("", "").unwrap().problem), [(1.0, None); 2]);
    let problem = folder.read_bins("[columns]\nskip_cost = 'skip_cost'\npriority = 'priority'", "").unwrap().problem;
    assert_eq!(problem.tasks[1].priority, 7);
    assert_eq!(asked(problem), [(1.0, Some(30.0)), (1.0, None)]);
}

#[test]
fn a_fill_level_sets_the_demand_and_whether_a_container_is_due() {
    let fill = "demand = 4\n[fill]\nrequired = '75%'\noptional = 0.5\n";
    for levels in [["75%", "50%", "49%", ""], ["0.75", "0.5", "0.49", ""], ["75", "50", "1", ""]] {
        let problem = folder("fill", &levels).read_bins(&format!("{fill}skip_cost = 100"), "").unwrap().problem;
        assert_eq!(asked(problem), [(3.0, None), (2.0, Some(50.0)), (4.0, None)], "{levels:?}");
    }
    assert_says(&folder("fill", &["60%"]).read_bins(fill, "").unwrap_err(), &["bins:2", "no skip_cost"]);
    assert_says(&folder("demand", &["1"]).read_bins(fill, "").unwrap_err(), &["bins:1", "a column of fill levels"]);
}
