//! The table of a trip. Each row reads from left to right: the way there, then what to do.

use std::fmt::{Result, Write};

use dustcart_core::model::{Stop, Window};
use dustcart_formats::annotations::NoteColumn;
use dustcart_streets::directions::Direction;

use super::ways::Way;
use super::{Clock, Halt, length, text};
use crate::Results;
use crate::itinerary::{Action, Itinerary, Visit};

/// A truck that moves less has as good as stayed.
const LEAST_METRES: f64 = 5.0;

pub(super) struct Rows<'a> {
    results: Results<'a>,
    clock: Clock,
    stops: &'a [Stop],
    /// For each of the user's columns, its value if every container of the day has the same.
    shared: Vec<Option<&'a str>>,
}

impl<'a> Rows<'a> {
    pub fn new(results: Results<'a>, itinerary: &'a Itinerary, clock: Clock) -> Self {
        let noted: Vec<&[String]> =
            itinerary.visits.iter().filter(|visit| visit.action == Action::Collect).map(|visit| visit.notes).collect();
        let shared = |(column, details): (usize, &NoteColumn)| {
            let first = noted.first()?.get(column)?;
            let is_shared = noted.len() > 1 && noted.iter().all(|notes| notes.get(column) == Some(first));
            (is_shared && !details.is_address).then_some(first.as_str())
        };
        let shared = results.annotations.note_columns.iter().enumerate().map(shared).collect();
        Self { results, clock, stops: &itinerary.shift.route.stops, shared }
    }

    /// Said once at the top, and not in every row.
    pub fn shared_notes(&self) -> String {
        let shared = self.results.annotations.note_columns.iter().zip(&self.shared);
        let notes: Vec<String> = shared.filter_map(|(column, &value)| note(column, value?)).collect();
        if notes.is_empty() { String::new() } else { format!("<p>At every stop: {}</p>", notes.join(" · ")) }
    }

    /// `title` is repeated on each page, in case they get mixed up.
    pub fn table(&self, page: &mut String, title: &str, trip: &[Halt]) -> Result {
        writeln!(
            page,
            "<table><thead><tr><th style=\"width:39%\">{title}: the way there<th style=\"width:6%\">Stop\
            <th style=\"width:6%\">Time<th>Where<th style=\"width:5%\">Side<th style=\"width:6%\">Count<tbody>"
        )?;
        for halt in trip {
            let visit = &halt.visits[0];
            let (way, [starts, leaves]) =
                (way(&halt.way), [visit.starts, visit.leaves].map(|time| self.clock.show(time)));
            let (class, what) = match self.stops.get(visit.place) {
                Some(&Stop::Serve { task, .. }) => {
                    let staying = if halt.way.served > 0.0 { "straight on" } else { "same place" };
                    let way = if way.is_empty() { staying } else { &way };
                    write!(page, "<tr><td>{way}<td>{}<td>{starts}<td>", visit.stop.unwrap_or(0))?;
                    self.stop(page, task, halt)?;
                    continue;
                }
                Some(&Stop::Unload { site }) => {
                    let (tipped, site) = (self.tipped(visit.place, site), text(visit.id));
                    ("yard", format!("<b>Unload {tipped} at {site}</b>, until {leaves}"))
                }
                Some(Stop::Break) => ("break", format!("<b>Break</b>, until {leaves}")),
                None => ("yard", "<b>End of the day at the depot</b>".into()),
            };
            writeln!(page, "<tr class=\"{class}\"><td>{way}<td><td>{starts}<td colspan=\"3\">{what}")?;
        }
        writeln!(page, "</table>")
    }

    /// The fractions on board that the site takes. Other compartments stay full.
    fn tipped(&self, place: usize, site: u32) -> String {
        let problem = self.results.problem();
        let is_tipped = |&(fraction, _): &(u8, &String)| {
            let is_aboard = self.stops[..place].iter().rev().find_map(|stop| match *stop {
                Stop::Serve { task, .. } if problem.tasks[task as usize].fraction == fraction => Some(true),
                Stop::Unload { site } if problem.sites[site as usize].accepts(fraction) => Some(false),
                _ => None,
            });
            is_aboard == Some(true) && problem.sites[site as usize].accepts(fraction)
        };
        (0..).zip(&problem.fractions).filter(is_tipped).map(|(_, name)| text(name)).collect::<Vec<_>>().join(" and ")
    }

    fn stop(&self, page: &mut String, task: u32, Halt { visits, way }: &Halt) -> Result {
        let (problem, annotations) = (self.results.problem(), self.results.annotations);
        let (first, columns) = (&visits[0], &annotations.note_columns);
        let address = columns.iter().position(|column| column.is_address);
        let address_of = |visit: &Visit<'_>| visit.notes.get(address?).filter(|found| !found.is_empty()).cloned();
        let heading = visits.iter().find_map(address_of);
        let coordinates = || first.position.map(|[lon, lat]| format!("{lat:.5}, {lon:.5}"));
        let place = heading.clone().or(first.street.map(String::from)).or_else(coordinates).unwrap_or_default();
        write!(page, "<b>{}</b>", text(&place))?;

        let details = &problem.tasks[task as usize];
        let span = |window: &Window| match [window.opens, window.closes].map(|time| self.clock.show(time)) {
            [opens, _] if window.closes >= Window::NEVER => format!("from {opens}"),
            [opens, closes] => format!("<time>{opens}–{closes}</time>"),
        };
        let windows: Vec<String> = details.windows.iter().map(span).collect();
        let facts = [
            (way.served > 0.0).then(|| format!("collect along {}", length(way.served))),
            first.fraction.map(text),
            (!windows.is_empty()).then(|| format!("only {}", windows.join(", "))),
            details.soft_window.map(|soft| format!("best {}", span(&soft.window))),
        ];
        facts.iter().flatten().try_for_each(|fact| write!(page, " · {fact}"))?;

        // Containers with the same notes share a line.
        let notes = |visit: &Visit| -> Vec<String> {
            let is_told = |column: usize| {
                self.shared[column].is_some() || (Some(column) == address && address_of(visit) == heading)
            };
            let own = columns.iter().zip(visit.notes).enumerate().filter(|&(column, _)| !is_told(column));
            own.filter_map(|(_, (column, value))| note(column, value)).collect()
        };
        for alike in visits.chunk_by(|one, next| one.notes == next.notes) {
            let ids: Vec<String> = alike.iter().map(|visit| text(visit.id)).collect();
            write!(page, "<small>{}</small>", [vec![ids.join(", ")], notes(&alike[0])].concat().join(" · "))?;
        }
        let count = annotations.lifted(problem, task);
        writeln!(
            page,
            "<td>{}<td>{}",
            way.side.unwrap_or(""),
            if count > 0 { count.to_string() } else { String::new() }
        )
    }
}

fn note(column: &NoteColumn, value: &str) -> Option<String> {
    (!value.is_empty()).then(|| format!("{}: {}", text(&column.heading), text(value)))
}

fn way(way: &Way) -> String {
    if way.directions.is_empty() {
        return if way.metres < LEAST_METRES { String::new() } else { length(way.metres) };
    }
    way.directions.iter().filter_map(direction).collect::<Vec<_>>().join("<br>")
}

fn direction(&Direction { turn, at_roundabout, street, metres }: &Direction) -> Option<String> {
    let distance = (metres >= LEAST_METRES).then(|| length(metres));
    let Some(turn) = turn else { return distance.map(|distance| format!("on for {distance}")) };
    let link = if turn.starts_with("head") || turn == "turn round" { "on" } else { "into" };
    let street = street.map(|street| format!(" {link} {}", text(street))).unwrap_or_default();
    let circle = if at_roundabout { "at the roundabout " } else { "" };
    Some(format!(
        "{circle}<b>{turn}</b>{street}{}",
        distance.map(|distance| format!(", {distance}")).unwrap_or_default()
    ))
}
