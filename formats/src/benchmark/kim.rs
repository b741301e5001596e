//! The waste collection files of Kim, Kim and Sahoo: five settings, column titles, then a row for each stop.

use std::collections::HashMap;

use dustcart_core::model::{
    Approach, Break, Geometry, Metric, Network, Port, Problem, Rounding, Site, Task, Time, TruckType, Units, Window,
    limits,
};

use super::header::{missing, skip_remark};
use super::scale::{COMFORTABLE_LEG, Scale, diameter};
use super::source::{Line, Source, quoted, words};
use crate::annotations::{Annotations, Surface};
use crate::{Input, InputError};

const FEET_IN_A_MILE: f64 = 5280.0;
const MILLISECONDS: Scale = Scale(1000.0);
const HOUR: Time = 3_600_000;
const LUNCH_STARTS: Window = Window { opens: 11 * HOUR, closes: 12 * HOUR };
const LONGEST_SECONDS: i64 = limits::LEG / 1000;

struct Settings {
    capacity: f64,
    day_load: f64,
    day_stops: u32,
    lunch: Time,
    miles_an_hour: f64,
}

/// The settings in their usual order, each with a word by which its remark names it.
const SETTINGS: [(&str, &str); 5] = [
    ("the capacity", "capacity"),
    ("the daily load", "yardage"),
    ("the daily number of stops", "stops"),
    ("the length of lunch", "lunch"),
    ("the speed", "speed"),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Depot,
    Customer,
    Landfill,
}

struct Row<'a> {
    line: Line<'a>,
    id: i64,
    position: [f64; 2],
    window: Window,
    service: Time,
    load: f64,
    kind: Kind,
}

pub fn is_column_titles(line: Line<'_>) -> bool {
    line.text.trim_start_matches('"').get(..7).is_some_and(|start| start.eq_ignore_ascii_case("Stop_ID"))
}

pub fn is_capacity(line: Line<'_>) -> bool {
    line.starts_with_number() && line.text.contains("//") && setting_named(line) == Some(0)
}

fn setting_named(line: Line<'_>) -> Option<usize> {
    let remark = line.text.to_ascii_lowercase();
    SETTINGS.iter().position(|(_, word)| remark.contains(word))
}

pub fn read(source: Source<'_>) -> Result<Input, InputError> {
    let titles = source.lines().find(|&line| is_column_titles(line));
    let titles = titles.ok_or_else(|| missing(source, "the column titles that start with Stop_ID"))?;
    let (mut settings, mut rows, mut seen) = (Vec::new(), Vec::new(), HashMap::new());
    for line in source.lines().filter(|line| line.number != titles.number) {
        if !line.starts_with_number() {
            skip_remark(line, "Kim")?;
        } else if line.number < titles.number {
            settings.push(line);
        } else {
            let row = read_row(line)?;
            if let Some(first) = seen.insert(row.id, line.number) {
                return Err(line.fault(format!("stop {} was already given on line {first}; keep one", row.id)));
            }
            rows.push(row);
        }
    }
    let settings = read_settings(&settings, titles)?;
    let mut depots = (0..).zip(&rows).filter(|(_, row)| row.kind == Kind::Depot);
    let (depot, _) = depots.next().ok_or_else(|| missing(source, "a depot, which is a row of type 0"))?;
    if let Some((_, second)) = depots.next() {
        return Err(second.line.fault("this is a second depot; keep one row of type 0"));
    }
    if rows[depot as usize].service > 0 {
        return Err(rows[depot as usize].line.fault("a service time at the depot is not supported; make it 0"));
    }
    Ok(build(&settings, &rows, depot))
}

/// A setting is known by its remark, or without one by its place.
fn read_settings(lines: &[Line<'_>], titles: Line<'_>) -> Result<Settings, InputError> {
    let mut found = [None; SETTINGS.len()];
    for (place, &line) in lines.iter().enumerate() {
        let slot = found.get_mut(setting_named(line).unwrap_or(place)).filter(|slot| slot.is_none());
        *slot.ok_or_else(|| line.fault("this setting is repeated or unknown; give each of the five once"))? =
            Some(line);
    }
    let setting = |index: usize| {
        let what = SETTINGS[index].0;
        let line = found[index].ok_or_else(|| titles.fault(format!("{what} is missing; add it above this line")))?;
        let value = line.text.split("//").next().and_then(|value| words(value).next());
        Ok::<_, InputError>((line, what, value.unwrap_or_default()))
    };
    let amount =
        |index: usize, limit: i64| setting(index).and_then(|(line, what, word)| line.amount(what, word, limit));
    let settings = Settings {
        capacity: amount(0, limits::QUANTITY)?,
        day_load: amount(1, limits::QUANTITY)?,
        day_stops: setting(2).and_then(|(line, what, word)| line.count(what, word, u32::MAX as usize))? as u32,
        lunch: MILLISECONDS.up(amount(3, LONGEST_SECONDS)?),
        miles_an_hour: amount(4, 1000)?,
    };
    if settings.miles_an_hour < 0.1 {
        return Err(setting(4)?.0.fault("the speed is too low to move; give at least 0.1 miles an hour"));
    }
    Ok(settings)
}

fn read_row(line: Line<'_>) -> Result<Row<'_>, InputError> {
    let [id, x, y, opens, closes, service, load, kind] =
        line.columns(["id", "x", "y", "earliest start", "latest start", "service time", "load", "type"])?;
    // Published files hold minutes above 59, such as 1675, which count as they stand.
    let clock = |what: &str, word: &str| {
        line.count(what, word, 9999).map(|time| (time / 100 * 60 + time % 100) as Time * (HOUR / 60))
    };
    let window = Window { opens: clock("the earliest start", opens)?, closes: clock("the latest start", closes)? };
    if window.opens > window.closes {
        return Err(line.fault("the window closes before it opens; swap its ends"));
    }
    Ok(Row {
        line,
        id: line.id("the stop's id", id)?,
        position: [line.signed("x", x, 1_000_000_000)?, line.signed("y", y, 1_000_000_000)?],
        window,
        service: MILLISECONDS.up(line.amount("the service time", service, LONGEST_SECONDS)?),
        load: line.amount("the load", load, limits::QUANTITY)?,
        kind: match line.id("the stop's type", kind)? {
            0 => Kind::Depot,
            1 => Kind::Customer,
            2 => Kind::Landfill,
            _ => {
                let remedy = "give 0 for the depot, 1 for a stop or 2 for a landfill";
                return Err(line.fault(format!("the stop's type is {}; {remedy}", quoted(kind))));
            }
        },
    })
}

fn build(settings: &Settings, rows: &[Row<'_>], depot: Port) -> Input {
    let of_kind = |kind: Kind| (0..).zip(rows).filter(move |(_, row): &(Port, _)| row.kind == kind);
    let loads = of_kind(Kind::Customer).map(|(_, row)| row.load);
    let load = Scale::exact(loads.chain([settings.capacity, settings.day_load]), limits::QUANTITY);
    let points: Vec<[f64; 2]> = rows.iter().map(|row| row.position).collect();
    let length = Scale(1e5).fitting(diameter(&points, Metric::Manhattan) / FEET_IN_A_MILE, COMFORTABLE_LEG);

    let network = Network::Geometry(Geometry {
        points: points.clone(),
        metric: Metric::Manhattan,
        factor: 1.0 / FEET_IN_A_MILE,
        rounding: Rounding::None,
        pace: HOUR as f64 / settings.miles_an_hour,
    });
    let tasks = of_kind(Kind::Customer).map(|(port, row)| Task {
        windows: vec![row.window],
        ..Task::new(row.id.to_string(), vec![Approach::point(port, row.service)], load.up(row.load))
    });
    let truck = TruckType {
        hours: Some(rows[depot as usize].window),
        day_load: Some(load.down(settings.day_load)),
        day_stops: Some(settings.day_stops),
        ..TruckType::new("truck", depot, load.down(settings.capacity))
    };
    let mut problem = Problem::new("", network, tasks.collect(), vec![truck]);
    problem.units = Units { distance: length.0, cost: length.0, time: MILLISECONDS.0, load: load.0 };
    problem.rest = (settings.lunch > 0).then_some(Break { window: LUNCH_STARTS, duration: settings.lunch });
    problem.sites = of_kind(Kind::Landfill)
        .map(|(port, row)| Site { hours: vec![row.window], ..Site::new(row.id.to_string(), port, row.service) })
        .collect();
    let annotations = Annotations {
        surface: Surface::Plane,
        positions: points,
        distance_unit: "miles".into(),
        cost_unit: "miles".into(),
        times_are_seconds: true,
        ..Annotations::default()
    };
    Input { problem, annotations, warnings: Vec::new() }
}
