//! The columns of the CSV files.

use std::collections::HashSet;
use std::io;

use dustcart_formats::annotations::{NoteColumn, Surface};

use super::itinerary::{Action, Itinerary, Visit};
use super::manifest::File;
use super::omissions::Omission;
use super::priced::{Priced, Shift};
use super::spreadsheet::Cell::{Clock, Empty, Number, Text};
use super::spreadsheet::{Cell, Column, table};
use super::{Results, workbook};

#[derive(Clone, Copy)]
struct Row<'a> {
    shift: Shift<'a>,
    order: usize,
    visit: &'a Visit<'a>,
}

/// `stops.csv` and `stops.xlsx`: one row for each container, unloading and break, and for each end of a route.
///
/// Its titles and actions are among those of a table of routes, so that it can be edited and read back.
pub(super) fn stops<'a>(results: Results<'a>, itineraries: &'a [Itinerary<'a>]) -> io::Result<Vec<File>> {
    let (problem, annotations) = (results.problem(), results.annotations);
    let days: Vec<String> = (0..problem.days).map(|day| results.day(day)).collect();
    let end = |row: &Row<'a>, end: usize| row.visit.ends.map_or(Empty, |ends| Text(ends[end]));
    let coordinate = |row: &Row, part: usize| row.visit.position.map_or(Empty, |position| Number(position[part]));
    let moved = |row: &Row, amount: i64| -> Cell {
        if matches!(row.visit.action, Action::Collect | Action::Unload) { Number(results.load(amount)) } else { Empty }
    };
    let (on_earth, on_plane) = (annotations.surface == Surface::Earth, annotations.surface == Surface::Plane);
    let has_ends = !annotations.port_names.is_empty();
    let time = |time| {
        if annotations.times_are_seconds { Clock(results.time(time) as i64) } else { Number(results.time(time)) }
    };
    let own: [Column<Row<'a>>; 23] = [
        ("truck", true, &|row| Text(row.shift.vehicle)),
        ("truck_type", true, &|row| Text(&problem.trucks[row.shift.route.truck as usize].name)),
        ("day", problem.days > 1, &|row| Text(&days[row.shift.route.day as usize])),
        ("trip", true, &|row| Number(row.visit.trip as f64)),
        ("order", true, &|row| Number(row.order as f64)),
        ("action", true, &|row| Text(row.visit.action.name())),
        ("id", true, &|row| Text(row.visit.id)),
        ("street", on_earth, &|row| row.visit.street.map_or(Empty, Text)),
        ("fraction", !problem.fractions.is_empty(), &|row| row.visit.fraction.map_or(Empty, Text)),
        ("from", has_ends, &|row| end(row, 0)),
        ("to", has_ends, &|row| end(row, 1)),
        ("lat", on_earth, &|row| coordinate(row, 1)),
        ("lon", on_earth, &|row| coordinate(row, 0)),
        ("x", on_plane, &|row| coordinate(row, 0)),
        ("y", on_plane, &|row| coordinate(row, 1)),
        ("arrives", true, &|row| time(row.visit.arrives)),
        ("starts", true, &|row| time(row.visit.starts)),
        ("leaves", true, &|row| time(row.visit.leaves)),
        ("load", true, &|row| moved(row, row.visit.load)),
        ("weight", problem.tasks.iter().any(|task| task.weight > 0), &|row| moved(row, row.visit.weight)),
        ("on_board", true, &|row| Number(results.load(row.visit.aboard))),
        ("distance", true, &|row| Number(row.visit.driven as f64 / problem.units.distance)),
        ("stop", true, &|row| row.visit.stop.map_or(Empty, |stop| Number(stop as f64))),
    ];
    let titles = note_titles(&annotations.note_columns, own.iter().map(|column| column.0));
    let note = |column: usize| move |row: &Row<'a>| row.visit.notes.get(column).map_or(Empty, |note| Text(note));
    let notes: Vec<_> = (0..titles.len()).map(note).collect();
    let mut columns = own.to_vec();
    for (title, note) in titles.iter().zip(&notes) {
        columns.push((title, true, note));
    }
    let rows = itineraries.iter().flat_map(|Itinerary { shift, visits, .. }| {
        visits.iter().enumerate().map(|(order, visit)| Row { shift: *shift, order, visit })
    });
    let rows: Vec<Row> = rows.collect();
    let has_workbook = results.is_city() && rows.len() <= workbook::MOST_ROWS;
    let (xlsx, csv) = rayon::join(
        || has_workbook.then(|| workbook::table("stops", &columns, &rows)).transpose(),
        || table(&columns, rows.iter().copied()),
    );
    Ok([File::new("stops.csv", csv?)].into_iter().chain(xlsx?.map(|xlsx| File::new("stops.xlsx", xlsx))).collect())
}

/// The user's headings, marked where they would be taken for another column.
fn note_titles<'a>(columns: &[NoteColumn], own: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken: HashSet<String> = own.map(String::from).collect();
    let title = |NoteColumn { heading, is_reserved, .. }: &NoteColumn| {
        if !is_reserved && taken.insert(heading.to_lowercase()) {
            return heading.clone();
        }
        let (mut title, mut count) = (format!("input_{heading}"), 1);
        while !taken.insert(title.to_lowercase()) {
            count += 1;
            title = format!("input_{heading}_{count}");
        }
        title
    };
    columns.iter().map(title).collect()
}

/// `left-out.csv`: one row for each container that is not emptied.
pub(super) fn left_out<'a>(results: Results<'a>, omissions: &'a [Omission<'a>]) -> io::Result<Vec<u8>> {
    let (problem, on_earth) = (results.problem(), results.annotations.surface == Surface::Earth);
    let coordinate = |row: &Omission, part: usize| row.position.map_or(Empty, |position| Number(position[part]));
    let priority = |row: &Omission| problem.tasks[row.task as usize].priority;
    let columns: [Column<&'a Omission<'a>>; 9] = [
        ("id", true, &|row| Text(row.id)),
        ("status", true, &|row| Text(if row.cost.is_some() { "declined" } else { "unserved" })),
        ("street", on_earth, &|row| results.street(row.task).map_or(Empty, Text)),
        ("fraction", !problem.fractions.is_empty(), &|row| results.fraction(row.task).map_or(Empty, Text)),
        ("lat", on_earth, &|row| coordinate(row, 1)),
        ("lon", on_earth, &|row| coordinate(row, 0)),
        ("priority", problem.tasks.iter().any(|task| task.priority > 0), &|row| Number(priority(row).into())),
        ("cost", omissions.iter().any(|row| row.cost.is_some()), &|row| row.cost.map_or(Empty, Number)),
        ("reason", true, &|row| Text(&row.reason)),
    ];
    table(&columns, omissions.iter())
}

/// `front.csv`: one row for each plan of `front.json`.
pub(super) fn front(results: Results<'_>, plans: &[Priced]) -> io::Result<Vec<u8>> {
    let (units, is_random) = (results.problem().units, results.problem().demand.is_some());
    let has_optional = results.problem().tasks.iter().any(|task| task.skip_cost.is_some());
    let pays_wages = results.problem().trucks.iter().any(|truck| truck.wage.is_paid());
    let expected = |plan: &Priced| plan.evaluation.expected_cost(units);
    let columns: [Column<(u32, &Priced)>; 11] = [
        ("plan", true, &|&(number, _)| Number(number.into())),
        ("cost", true, &|(_, plan)| Number(plan.evaluation.reported_cost)),
        ("longest", true, &|(_, plan)| Number(results.time(plan.evaluation.totals.longest))),
        ("trucks", true, &|(_, plan)| Number(plan.evaluation.totals.trucks.into())),
        ("distance", true, &|(_, plan)| Number(plan.distance())),
        ("unserved", true, &|(_, plan)| Number(plan.evaluation.unserved.len() as f64)),
        ("declined", has_optional, &|(_, plan)| Number(plan.evaluation.declined.len() as f64)),
        ("wages", pays_wages, &|(_, plan)| Number(plan.evaluation.totals.wages as f64 / units.cost)),
        ("compactness", results.shows_areas(), &|(_, plan)| {
            Number(plan.evaluation.totals.scatter as f64 / units.distance)
        }),
        ("risk", is_random, &|(_, plan)| Number(plan.evaluation.totals.risk)),
        ("expected_cost", is_random, &|(_, plan)| Number(expected(plan))),
    ];
    table(&columns, (1..).zip(plans))
}
