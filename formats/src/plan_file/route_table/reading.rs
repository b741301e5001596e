//! Finds the columns of a table of routes, and makes sense of its trucks' names and its order.

use std::path::Path;

use crate::InputError;
use crate::annotations::RouteLayout;
use crate::city::{ARRIVAL_COLUMN, ROUTE_COLUMNS};
use crate::file::read_bytes;
use crate::notation::{Cell, DAY, Fields, caseless, shortened};
use crate::table::{Dialect, Layout, Row, Table};

pub fn open(path: &Path, RouteLayout { headings, encoding }: &RouteLayout) -> Result<Table, InputError> {
    let bytes = read_bytes(path)?;
    let dialect = Dialect { encoding: encoding.filter(|_| std::str::from_utf8(&bytes).is_err()), ..Dialect::default() };
    let (required, section): (&[&[&str]], _) = (&[&["truck", "container"]], Some("route_columns"));
    let usual = Layout { columns: ROUTE_COLUMNS, required, section, dialect, ..Layout::default() };
    let (columns, mut chosen) = ([ROUTE_COLUMNS, &[ARRIVAL_COLUMN]].concat(), Layout { headings, ..usual });
    if chosen.chosen("arrival").is_some() {
        chosen.columns = &columns;
    }
    let (mut table, layout) = match Table::from_bytes(&path.into(), &bytes, chosen) {
        Ok(table) => (table, chosen),
        // A plan's own stops.csv has the usual headings, whatever the scenario says.
        Err(error) => {
            let is_own = |table: &Table| table.heading("kind") == Some("action") && table.has("order");
            (Table::from_bytes(&path.into(), &bytes, usual).ok().filter(is_own).ok_or(error)?, usual)
        }
    };
    if table.has("order") || table.has("arrival") || layout.is_off("order") {
        return Ok(table);
    }
    if !layout.is_off("arrival") {
        table.reassign(ARRIVAL_COLUMN, |cells| cells.is_empty() || cells.into_iter().any(is_time))?;
    }
    if let Some(heading) = table.heading("arrival") {
        table.warnings.push(format!("{}: stops are put in order by the times under \"{heading}\"", table.origin()));
    } else if let Some((_, heading)) = table.other_columns().next() {
        let cause = format!("there is no order column, and \"{}\" has no meaning here", shortened(heading));
        let remedy = "name the column of order or arrival under [route_columns] in the scenario";
        return Err(table.header_error(format!("{cause}; {remedy}, or set order = false there to go by the rows")));
    }
    Ok(table)
}

fn is_time(text: &str) -> bool {
    text.contains([':', 'h', 'm', 'M']) && Cell::new(text).logged_clock().is_ok()
}

/// How the stops of a route are put in order.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Rows,
    Numbers,
    /// Under this key.
    Times(&'static str),
}

impl Order {
    pub fn of(table: &Table) -> Self {
        match table.rows().find_map(|row| row.text("order")) {
            _ if table.has("arrival") => Self::Times("arrival"),
            Some(first) if is_time(&first) => Self::Times("order"),
            _ if table.has("order") => Self::Numbers,
            _ => Self::Rows,
        }
    }

    pub fn rank(self, row: &Row) -> Option<f64> {
        match self {
            Self::Rows => Some(0.0),
            Self::Numbers => row.require("order", Cell::number),
            Self::Times(key) => row.require(key, Cell::logged_clock),
        }
    }

    /// Equal ranks keep their order. A route may run past midnight, so by the clock it starts after its longest pause.
    pub fn sort<T>(self, ranked: &mut [(f64, T)]) {
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let (Self::Times(_), Some(&(last, _))) = (self, ranked.last()) {
            let pause = |stop: usize| ranked[stop].0 - if stop == 0 { last - DAY } else { ranked[stop - 1].0 };
            let first = (0..ranked.len()).rev().max_by(|&a, &b| pause(a).total_cmp(&pause(b)));
            ranked.rotate_left(first.unwrap_or(0));
        }
    }
}

/// The same for all spellings of one truck's name, such as `North 1`, `north-1` and `NORTH 1.`
pub fn truck_key(name: &str) -> String {
    let is_gap = |letter| " .,;:-–_'’\u{ad}\u{200b}\u{200e}\u{2060}\u{feff}".contains(letter);
    let mut key = String::new();
    for part in caseless(name).split(is_gap).filter(|part| !part.is_empty()) {
        // "1-12" is not "11-2".
        if key.ends_with(char::is_numeric) && part.starts_with(char::is_numeric) {
            key.push(' ');
        }
        key += part;
    }
    key
}
