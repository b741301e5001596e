//! Lays times of day on the working day, which may run past midnight.

use std::ops::Range;

use dustcart_core::model::{Time, Window};
use dustcart_streets::scale;

use super::scenario::{Fleet, Period, Truck};
use crate::InputError;
use crate::notation::{DAY, Hours};

/// A latest start that is further on is more likely meant to lie before the start.
const MOST_DEFERRED: f64 = 0.75 * DAY;

/// Seconds since the working day's first midnight. The end may be infinite.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    end: f64,
}

impl Span {
    /// Of the days on which `hours` could lie, the one that shares most with this span.
    fn place(self, hours: Hours) -> Self {
        let end = if self.end.is_finite() { self.end } else { self.start + DAY / 2.0 };
        let next_day = |time: f64, is_next: bool| if is_next { time + DAY } else { time };
        match (hours.opens, hours.closes) {
            (Some(opens), Some(closes)) => {
                let closes = next_day(closes, closes < opens || closes + opens == 0.0);
                if closes - opens >= DAY - 60.0 {
                    return Self { start: 0.0, end: f64::INFINITY };
                }
                let shared = |days: f64| {
                    Some(end.min(closes + days) - self.start.max(opens + days)).filter(|length| *length >= 0.0)
                };
                let better = |best: f64, days: f64| if shared(days) > shared(best) { days } else { best };
                let days = [DAY, -DAY].into_iter().fold(0.0, better);
                Self { start: (opens + days).max(0.0), end: closes + days }
            }
            (Some(opens), None) => {
                Self { start: next_day(opens, opens < self.start && opens + DAY < end), end: f64::INFINITY }
            }
            (None, Some(closes)) => {
                Self { start: 0.0, end: next_day(closes, closes == 0.0 || (closes <= self.start && end > DAY)) }
            }
            (None, None) => Self { start: 0.0, end: f64::INFINITY },
        }
    }

    fn window(self) -> Window {
        Window { opens: scale::time_taken(self.start), closes: scale::time_allowed(self.end).min(Window::NEVER) }
    }
}

pub struct Clock {
    /// For each truck type, its working time and its latest start; empty where the time of day does not matter.
    trucks: Vec<(Span, Option<f64>)>,
}

impl Clock {
    pub fn new(fleet: &Fleet, tasks_have_windows: bool) -> Result<Self, InputError> {
        let matters = tasks_have_windows
            || fleet.rest.is_some()
            || fleet.yards().any(|yard| !yard.hours.is_empty())
            || fleet.trucks.iter().any(|truck| truck.hours.is_some() || truck.latest_start.is_some());
        let trucks = fleet.trucks.iter().filter(|_| matters).map(|truck| working_day(truck, fleet));
        Ok(Self { trucks: trucks.collect::<Result<_, _>>()? })
    }

    pub fn truck(&self, index: usize) -> Option<Window> {
        self.trucks.get(index).map(|(span, _)| span.window())
    }

    pub fn latest_start(&self, index: usize) -> Option<Time> {
        let (span, latest) = *self.trucks.get(index)?;
        Some(scale::time_allowed(latest?).max(span.window().opens))
    }

    /// In order, with those that overlap joined.
    pub fn windows(&self, hours: &[Hours]) -> Vec<Window> {
        let mut windows: Vec<Window> = hours.iter().map(|&hours| self.window(hours)).collect();
        windows.sort_unstable_by_key(|window| window.opens);
        windows.dedup_by(|later, first| {
            let overlaps = later.opens <= first.closes;
            first.closes = if overlaps { first.closes.max(later.closes) } else { first.closes };
            overlaps
        });
        windows
    }

    pub fn window(&self, hours: Hours) -> Window {
        let start = self.trucks.iter().map(|(span, _)| span.start).fold(f64::INFINITY, f64::min);
        let end = self.trucks.iter().map(|(span, _)| span.end).fold(0.0, f64::max);
        Span { start, end }.place(hours).window()
    }
}

/// In seconds. Without an end, a truck that may leave late must be back one shift after it does.
pub fn time_out(truck: &Truck) -> Option<f64> {
    let has_end = truck.hours.is_some_and(|hours| hours.closes.is_some());
    truck.time_out.or(truck.shift.filter(|_| truck.latest_start.is_some() && !has_end))
}

/// When the truck may be out, and its latest start.
fn working_day(truck: &Truck, fleet: &Fleet) -> Result<(Span, Option<f64>), InputError> {
    let fault = |cause: &str| truck.origin.error(format!("truck \"{}\" {cause}", truck.name));
    let [depot, home] =
        [truck.depot, truck.end_depot.unwrap_or(truck.depot)].map(|at| fleet.depots[at].hours.first().copied());
    let start = [truck.hours, depot].into_iter().find_map(|hours| hours?.opens).ok_or_else(|| {
        fault("has no start, which windows, hours and breaks need; add one, such as start = \"06:00\"")
    })?;
    let stated_end = truck.hours.and_then(|hours| hours.closes).map(|end| if end <= start { end + DAY } else { end });
    let latest = truck.latest_start.map(|latest| if latest < start { latest + DAY } else { latest });
    if latest.is_some_and(|latest| latest > stated_end.unwrap_or(start + MOST_DEFERRED)) {
        return Err(fault("has a latest_start before its start or after its end; give a time between them"));
    }
    let longest = truck.time_out.or(truck.shift).unwrap_or(f64::INFINITY);
    let from = |start: f64| Span { start, end: stated_end.unwrap_or(start.max(latest.unwrap_or(start)) + longest) };
    let open =
        |hours: Option<Hours>| hours.map_or(Span { start, end: f64::INFINITY }, |hours| from(start).place(hours));
    let (day, closes) = (from(start.max(open(depot).start)), open(home).end);
    if day.start > day.end.min(closes).min(open(depot).end) {
        return Err(fault("works only while its depot is closed; change its start or the depot's hours"));
    }
    Ok((Span { end: day.end.min(closes), ..day }, latest.map(|latest| latest.min(open(depot).end))))
}

/// When trucks may be out, in minutes from the start of Monday. Empty if a truck has no start, or no end.
pub fn working_week(fleet: &Fleet, period: &Period) -> Vec<Range<u32>> {
    const WEEK: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    let weekday = |name: &String| WEEK.iter().position(|day| name.len() >= 2 && day.starts_with(&name.to_lowercase()));
    let named: Option<Vec<usize>> = period.names.iter().map(weekday).collect();
    let days = named.filter(|days| !days.is_empty()).unwrap_or_else(|| (0..7).collect());
    let mut week = Vec::new();
    for truck in &fleet.trucks {
        match working_day(truck, fleet) {
            Ok((Span { start, end }, _)) if end.is_finite() => week.extend(days.iter().map(|&day| {
                let minutes = |seconds: f64| (day as f64 * DAY + seconds) / 60.0;
                minutes(start) as u32..minutes(end).ceil() as u32
            })),
            _ => return Vec::new(),
        }
    }
    week
}
