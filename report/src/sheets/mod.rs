//! `sheets/`: a page to print for each truck and day, with a map of each trip and the way from stop to stop.

mod labels;
mod map;
mod rows;
mod ways;

use std::fmt::Write;
use std::io;

use dustcart_core::model::Time;
use dustcart_formats::text::{counted, printable};
use map::Backdrop;
use quick_xml::escape::partial_escape;
use rayon::prelude::*;
use rows::Rows;
use ways::Way;

use super::itinerary::{Action, Itinerary, Visit};
use super::manifest::{File, SHEETS};
use super::{Results, VERSION, names};

const STYLE: &str = include_str!("style.css");

/// One line of a sheet: a stop with all its containers, an unloading, the break or the return.
struct Halt<'a> {
    visits: &'a [Visit<'a>],
    way: Way<'a>,
}

pub(super) fn files(results: Results<'_>, itineraries: &[Itinerary]) -> io::Result<Vec<File>> {
    let backdrop = Backdrop::new(results.annotations.backdrop());
    let clock = Clock { per_second: results.problem().units.time, is_time_of_day: results.problem().has_clock() };
    let file = |itinerary: &Itinerary| {
        let page = page(results, itinerary, &backdrop, clock).map_err(io::Error::other)?;
        Ok(File::new(SHEETS.file(&itinerary.stem), page))
    };
    itineraries.par_iter().map(file).collect()
}

/// For the content of an element. No user's text goes into an attribute.
fn text(text: &str) -> String {
    partial_escape(printable(text)).into_owned()
}

/// As exact as a driver can use.
fn length(metres: f64) -> String {
    match metres {
        ..995.0 => format!("{}\u{a0}m", (metres / 10.0).round().max(1.0) * 10.0),
        _ => format!("{:.1}\u{a0}km", metres / 1000.0),
    }
}

#[derive(Clone, Copy)]
struct Clock {
    per_second: f64,
    /// Found once, since that takes a look at every task.
    is_time_of_day: bool,
}

impl Clock {
    /// `hh:mm`
    fn show(self, time: Time) -> String {
        let minutes = (time as f64 / self.per_second) as i64 / 60;
        let hours = if self.is_time_of_day { minutes / 60 % 24 } else { minutes / 60 };
        format!("{hours:02}:{:02}", minutes % 60)
    }
}

fn page(
    results: Results<'_>,
    itinerary: &Itinerary,
    backdrop: &Backdrop,
    clock: Clock,
) -> Result<String, std::fmt::Error> {
    let (problem, shift) = (results.problem(), itinerary.shift);
    let places = itinerary.visits[1..].chunk_by(|one, next| one.place == next.place);
    let halts: Vec<Halt> =
        places.zip(ways::all(results, itinerary)).map(|(visits, way)| Halt { visits, way }).collect();
    let (title, rows) = (text(&names::title(results, shift)), Rows::new(results, itinerary, clock));
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
        <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
        <meta name=\"generator\" content=\"Dustcart {VERSION}\"><title>{title}</title>\n<style>{STYLE}</style>\n"
    );
    let [leaves, returns] = [shift.report.leaves, shift.report.returns].map(|time| clock.show(time));
    let hours = match clock.is_time_of_day {
        true => format!("leaves the depot at <b>{leaves}</b>, back at <b>{returns}</b>"),
        false => format!("times count from leaving the depot, back after <b>{returns}</b>"),
    };
    let (name, truck) = (text(&problem.name), text(&problem.trucks[shift.route.truck as usize].name));
    let trips: Vec<&[Halt]> = halts.chunk_by(|one, next| one.visits[0].trip == next.visits[0].trip).collect();
    let (count, distance) = (counted(trips.len(), "trip"), length(shift.report.reported_distance));
    writeln!(page, "<h1>{title}</h1><p>{name} · {truck} · {hours} · {count} · {distance}</p>{}", rows.shared_notes())?;
    for (number, &trip) in (1..).zip(&trips) {
        let stops: Vec<&Visit> =
            trip.iter().map(|halt| &halt.visits[0]).filter(|visit| visit.action == Action::Collect).collect();
        let range = match [stops.first(), stops.last()].map(|visit| visit.and_then(|visit| visit.stop)) {
            [Some(first), Some(last)] if first < last => format!("stops {first} to {last}"),
            [Some(only), _] => format!("stop {only}"),
            _ => String::new(),
        };
        writeln!(page, "<figure><h2>Trip {number} <small>{range}</small></h2>")?;
        map::draw(&mut page, results, itinerary, trip, backdrop)?;
        page.push_str("</figure>\n");
        rows.table(&mut page, &format!("{title}, trip {number}"), trip)?;
    }
    Ok(page)
}
