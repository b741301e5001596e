//! The table of containers.

use std::collections::HashSet;

use dustcart_streets::snapping::{Location, Target};

use super::{Intake, Notes};
use crate::InputError;
use crate::city::scenario::{
    CONTAINER_COLUMNS, COUNT_COLUMN, DAYS_COLUMN, FILL_COLUMN, Fill, HANDLING_COLUMNS, RULE_COLUMNS, Rules, Scenario,
    location,
};
use crate::file::File;
use crate::notation::{Cell, Fields, Parsed, folded, shortened};
use crate::origin::Origin;
use crate::table::{Layout, POSITION, Row, Table};
use crate::text::quoted;

/// Headings of ids that may as well stand for a street, a house number or a kind of container.
const LOOSE_IDS: [&str; 7] = ["name", "number", "no", "nr", "container", "bin", "contenedor"];
/// The most containers that one row stands for.
const MAX_COUNT: u32 = 10_000;

pub struct Containers {
    pub table: Table,
    /// For each row.
    wanted: Vec<bool>,
    /// Whether a row without an id goes by its number.
    has_loose_ids: bool,
}

impl Containers {
    pub fn open(path: &File, scenario: &Scenario) -> Result<Self, InputError> {
        let [columns, dormant] =
            scenario.columns_with([CONTAINER_COLUMNS, &[COUNT_COLUMN, FILL_COLUMN]], &scenario.columns);
        // In a matrix, an id is enough to find a container by.
        let required: &[&[&str]] = &[&["id", "lat", "lon"], &["id", "node"], &["id", POSITION], &["id"]];
        let layout = Layout {
            columns: &columns,
            required: &required[..3 + usize::from(scenario.has_matrix())],
            headings: &scenario.columns,
            section: Some("columns"),
            dialect: scenario.dialect,
            sheet: scenario.sheet.as_deref(),
        };
        // A header or a sheet with ids is preferred to one without.
        let (bytes, without_ids) =
            (path.bytes()?, Layout { required: &[&["lat", "lon"], &["node"], &[POSITION]], ..layout });
        let table = match Table::from_bytes(path, &bytes, layout) {
            Err(error) if error.lacks_header => Table::from_bytes(path, &bytes, without_ids)?,
            table => table?,
        };
        let mut table = scenario.in_degrees(table)?;
        table.vacant.extend(dormant);
        let wanted = table.choose_rows(&scenario.wanted)?;
        let guessed = table.heading("id").filter(|_| layout.chosen("id").is_none());
        let loose = guessed.filter(|heading| LOOSE_IDS.contains(&folded(heading).as_str())).map(String::from);
        let mut containers = Self { table, wanted, has_loose_ids: loose.is_some() };
        loose.map_or(Ok(()), |heading| containers.replace_repeated_ids(&heading))?;
        Ok(containers)
    }

    fn replace_repeated_ids(&mut self, heading: &str) -> Result<(), InputError> {
        let mut seen = HashSet::new();
        let rows = self.table.rows().zip(&self.wanted).filter(|(_, wanted)| **wanted);
        let mut ids = rows.filter_map(|(row, _)| Some((row.text("id")?, row.origin())));
        let Some((id, origin)) = ids.find(|(id, _)| !seen.insert(id.clone())) else { return Ok(()) };
        drop(ids);
        self.table
            .warnings
            .push(format!("{origin}: \"{}\" is repeated, so \"{heading}\" is not the id", shortened(&id)));
        self.table.reassign(CONTAINER_COLUMNS[0], |ids| {
            !ids.contains(&"") && ids.iter().collect::<HashSet<_>>().len() == ids.len()
        })
    }

    /// `number` counts from one.
    fn id(&self, row: &Row, number: usize) -> Option<String> {
        match row.text("id") {
            None if !self.table.has("id") => Some(number.to_string()),
            None if self.has_loose_ids => Some(format!("row {number}")),
            _ => row.require("id", Cell::name),
        }
    }
}

pub fn read_containers(path: &File, scenario: &Scenario, intake: &mut Intake) -> Result<(), InputError> {
    let containers = Containers::open(path, scenario)?;
    let (table, file) = (&containers.table, Origin::file(path));
    intake.warnings.extend(table.all_warnings());
    if !table.has("id") {
        intake.warnings.push(format!("{file}: no column is the id, so the rows are numbered from 1"));
    }
    if let Some((heading, value)) = table.status() {
        let choice = format!("where = {{ {} = {} }}", quoted(heading), quoted(&shortened(value)));
        intake.warnings.push(format!("{file}: every row is planned; to choose some, add {choice} under [tables]"));
    }
    intake.notes = Notes::new(table, scenario);
    intake.unwanted.resize(table.passed_over, String::new());
    if scenario.fill.is_some() && !table.has("fill") {
        return Err(table.header_error("[fill] needs a column of fill levels; name it as fill under [columns]".into()));
    }
    let (mut blank, are_percentages) =
        (Vec::new(), Fill::are_percentages(table.rows().filter_map(|row| row.cell("fill"))));
    for ((number, row), &is_wanted) in (1..).zip(table.rows()).zip(&containers.wanted) {
        let (id, count) = (containers.id(&row, number).unwrap_or_default(), row.get("count", count));
        let fill = scenario.fill.as_ref().zip(row.get("fill", |cell| Fill::level(cell, are_percentages)));
        if !is_wanted || count == Some(0) || fill.is_some_and(|(fill, level)| !fill.is_due(level)) {
            intake.unwanted.push(id);
            continue;
        }
        blank.extend((table.has("demand") && row.cell("demand").is_none()).then(|| row.origin()));
        let filled = |(rules, target): (Rules, Target)| match fill {
            Some((fill, level)) => Ok((fill.apply(rules, level)?, target)),
            None => Ok((rules, target)),
        };
        intake.notes.keep(&id, &row);
        intake.offer(id, row.origin(), request(&row, table, count, scenario).and_then(filled));
    }
    if let Some(origin) = blank.first() {
        let (more, demand) = (blank.len() - 1, scenario.defaults.demand);
        intake.warnings.push(format!("{origin}: demand is empty here and in {more} more row(s), so {demand} is used"));
    }
    if table.rows().next().is_none() {
        intake.warnings.push(format!("{file}: there is no container below the header"));
    }
    Ok(())
}

fn count(cell: &Cell) -> Parsed<u32> {
    let count = cell.count()?;
    if count <= MAX_COUNT { Ok(count) } else { Err(format!("is over the limit of {MAX_COUNT}; check the column")) }
}

pub fn request(row: &Row, table: &Table, count: Option<u32>, scenario: &Scenario) -> Parsed<(Rules, Target)> {
    let is_named = scenario.has_matrix() && ["lat", "lon", "node", POSITION].iter().all(|key| row.cell(key).is_none());
    let is_legible = is_named
        || !table.has(POSITION)
        || (row.cell(POSITION).is_none() && row.cell("node").is_some())
        || row.require(POSITION, |cell| cell.point().map(drop)).is_some();
    let location =
        if is_named { row.text("id").map(Location::Node) } else { is_legible.then(|| location(row)).flatten() };
    let mut rules = scenario.defaults.overridden(row, &scenario.period);
    if let Some(count) = count {
        rules = rules.times(count);
    }
    let mut misread = RULE_COLUMNS
        .iter()
        .chain(HANDLING_COLUMNS)
        .chain([&DAYS_COLUMN])
        .filter(|(key, _)| row.is_faulty(key) && table.has(key));
    row.verdict().map_err(|cause| match misread.next() {
        Some((key, _)) => format!("{cause}. If the column means something else, set {key} = false under [columns]"),
        None => cause,
    })?;
    Ok((rules, Target::Container(location.ok_or("it has no place")?)))
}
