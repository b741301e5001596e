//! What the report knows of the problem. Quantities are in stored units.

use dustcart_core::model::{Cost, Load, Task, Time, Units, Window};
use dustcart_core::simulate::Law;
use dustcart_formats::annotations::{Skipped, Surface};
use indexmap::IndexSet;
use serde::Serialize;

use super::grid::Grid;
use super::packed::{Packed, Point};
use crate::Results;

/// From when, and until when if it ever closes.
type Span = (Time, Option<Time>);

#[derive(Serialize)]
pub(super) struct ProblemData<'a> {
    units: Units,
    labels: Labels<'a>,
    days: Vec<String>,
    fractions: &'a [String],
    /// The rings of each closed area.
    closed: Vec<Vec<Vec<Point>>>,
    trucks: Vec<Truck<'a>>,
    sites: Vec<Site<'a>>,
    tasks: Tasks<'a>,
    skipped: &'a [Skipped],
    warnings: &'a [String],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Labels<'a> {
    distance: &'a str,
    cost: &'a str,
    cost_is_distance: bool,
    /// Whether times are seconds, and whether they are times of day.
    seconds: bool,
    clock: bool,
    /// What to call one task.
    task: &'a str,
    law: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Truck<'a> {
    name: &'a str,
    count: Option<u32>,
    capacity: Load,
    /// The fractions that it may take, each with its compartment's room if it has one.
    carries: Vec<(&'a str, Option<Load>)>,
    shift: Option<Time>,
    time_out: Option<Time>,
    depot: Option<Point>,
    home: Option<Point>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Site<'a> {
    name: &'a str,
    at: Option<Point>,
    hours: Vec<Span>,
    accepts: Vec<&'a str>,
    daily_capacity: Option<Load>,
    opening_cost: Option<Cost>,
}

#[derive(Default, Serialize)]
struct Tasks<'a> {
    names: Vec<String>,
    streets: Vec<Option<&'a str>>,
    /// For each task: its street, its number of containers, its load, its fraction and its point.
    facts: Packed,
    /// The tasks that have a hard or a soft window.
    windows: Vec<(u32, Vec<Span>, Option<Span>)>,
}

fn span(window: Window) -> Span {
    (window.opens, (window.closes < Window::NEVER).then_some(window.closes))
}

impl<'a> ProblemData<'a> {
    pub fn new(results: Results<'a>, grid: Option<Grid>) -> Self {
        let (problem, annotations) = (results.problem(), results.annotations);
        let point = |port| Some(grid?.point(results.position(port)?));
        let day = |day: usize| annotations.day_names.get(day).cloned().unwrap_or_else(|| format!("Day {}", day + 1));
        let fractions = || (0..).zip(problem.fractions.iter().map(String::as_str));
        let rings = |rings: &Vec<Vec<_>>| rings.iter().filter_map(|ring| Some(grid?.line(ring))).collect();
        let trucks = problem.trucks.iter().map(|truck| Truck {
            name: &truck.name,
            count: truck.count,
            capacity: truck.capacity,
            shift: truck.shift,
            time_out: truck.time_out,
            carries: (fractions().filter(|&(fraction, _)| truck.carries(fraction)))
                .map(|(fraction, name)| (name, truck.compartments.get(usize::from(fraction)).copied()))
                .collect(),
            depot: point(truck.depot),
            home: point(truck.home()),
        });
        let sites = problem.sites.iter().map(|site| Site {
            name: &site.id,
            at: point(site.port),
            hours: site.hours.iter().copied().map(span).collect(),
            accepts: fractions().filter_map(|(fraction, name)| site.accepts(fraction).then_some(name)).collect(),
            daily_capacity: site.daily_capacity,
            opening_cost: site.opening_cost,
        });
        Self {
            units: problem.units,
            labels: labels(results),
            days: (0..problem.days as usize).map(day).collect(),
            fractions: &problem.fractions,
            closed: annotations.closed_areas.iter().map(rings).collect(),
            trucks: trucks.collect(),
            sites: sites.collect(),
            tasks: tasks(results, grid),
            skipped: &annotations.skipped,
            warnings: results.warnings,
        }
    }
}

fn labels(results: Results<'_>) -> Labels<'_> {
    let (problem, annotations) = (results.problem(), results.annotations);
    let units = problem.units;
    let cost_is_distance = annotations.cost_unit == annotations.distance_unit
        && (problem.trucks.iter()).all(|truck| {
            truck.fixed_cost == 0 && !truck.wage.is_paid() && truck.distance_cost as f64 * units.distance == units.cost
        })
        && problem.sites.iter().all(|site| site.opening_cost.unwrap_or(0) == 0)
        && problem.tasks.iter().all(|task| task.soft_window.is_none() && task.skip_cost.is_none());
    let is_street = |task: &Task| task.approaches[0].distance > 0;
    let all_containers = (0..problem.tasks.len() as u32).all(|task| !results.annotations.containers(task).is_empty());
    Labels {
        distance: &annotations.distance_unit,
        cost: &annotations.cost_unit,
        cost_is_distance,
        seconds: annotations.times_are_seconds,
        clock: problem.has_clock(),
        task: match (all_containers, problem.tasks.iter().all(is_street), annotations.surface) {
            (true, ..) => "container",
            (_, true, Surface::Earth) => "street section",
            (_, true, _) => "street",
            _ => "stop",
        },
        law: Law::of(problem).map(Law::describe),
    }
}

fn tasks(results: Results<'_>, grid: Option<Grid>) -> Tasks<'_> {
    let (mut tasks, mut streets) = (Tasks::default(), IndexSet::new());
    for (number, task) in (0..).zip(&results.problem().tasks) {
        let ids: Vec<&str> =
            results.annotations.containers(number).iter().map(|container| container.id.as_str()).collect();
        tasks.names.push(if ids.is_empty() { task.id.clone() } else { ids.join(", ") });
        tasks.facts.extend([
            streets.insert_full(results.street(number)).0 as i64,
            results.annotations.lifted(results.problem(), number).max(1) as i64,
            task.load,
            task.fraction.into(),
        ]);
        let point = grid.zip(results.task_position(number)).map(|(grid, position)| grid.point(position));
        tasks.facts.push_point(point.unwrap_or_default());
        if !task.windows.is_empty() || task.soft_window.is_some() {
            tasks.windows.push((
                number,
                task.windows.iter().copied().map(span).collect(),
                task.soft_window.map(|soft| span(soft.window)),
            ));
        }
    }
    Tasks { streets: streets.into_iter().collect(), ..tasks }
}
