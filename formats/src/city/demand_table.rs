//! Given demand scenarios: a row for each container or street, and a column for each scenario.

use std::collections::{HashMap, HashSet};

use super::placing::Visit;
use super::requests::Intake;
use super::scenario::CONTAINER_COLUMNS;
use crate::InputError;
use crate::file::File;
use crate::notation::{Cell, Fields, shortened};
use crate::table::{Dialect, Layout, Table};

pub fn open(path: &File, dialect: Dialect) -> Result<Table, InputError> {
    Table::read(path, Layout { columns: &CONTAINER_COLUMNS[..1], required: &[&["id"]], dialect, ..Layout::default() })
}

/// For each scenario, the load of each visit. A request with no row keeps its own demand.
pub fn read(table: Table, visits: &[Visit], intake: &mut Intake) -> Result<Vec<Vec<f64>>, InputError> {
    /// They take 400 MB.
    const MOST_LOADS: usize = 50_000_000;
    let file = table.origin();
    let columns: Vec<(usize, &str)> = table.other_columns().collect();
    if columns.is_empty() || columns.len() * visits.len() > MOST_LOADS {
        let count = columns.len();
        return Err(file.error(format!(
            "has {count} scenarios; give one or more columns beside id, and at most {MOST_LOADS} loads"
        )));
    }
    let requests = (0..).zip(visits).flat_map(|(index, visit)| {
        visit.requests.iter().map(move |(request, _)| (request.id.as_str(), (index, request.rules.demand)))
    });
    let mut unlisted: HashMap<&str, (usize, f64)> = requests.collect();
    let skipped: HashSet<&str> = intake.ids_left_out().collect();
    let (mut scenarios, mut faults) = (vec![vec![0.0; visits.len()]; columns.len()], Vec::new());
    for row in table.rows() {
        let id = row.require("id", Cell::name).unwrap_or_default();
        match unlisted.remove(id.as_str()) {
            Some((visit, _)) => {
                for (loads, &(column, heading)) in scenarios.iter_mut().zip(&columns) {
                    match row.at(column).map_or(Err("is empty; give a load".into()), |cell| cell.amount()) {
                        Ok(load) => loads[visit] += load,
                        Err(cause) => row.fault("id", format!("the load under \"{}\" {cause}", shortened(heading))),
                    }
                }
            }
            None if skipped.contains(id.as_str()) => {}
            None => {
                row.fault("id", format!("\"{}\" is not collected, or is listed twice; remove the row", shortened(&id)))
            }
        }
        faults.extend(row.verdict().err().map(|cause| row.origin().error(cause)));
    }
    InputError::unless_empty(faults)?;
    let mut unlisted: Vec<(&str, (usize, f64))> = unlisted.into_iter().collect();
    unlisted.sort_by_key(|&(id, _)| id);
    for &(_, (visit, demand)) in &unlisted {
        scenarios.iter_mut().for_each(|loads| loads[visit] += demand);
    }
    if let Some((id, _)) = unlisted.first() {
        let (id, more) = (shortened(id), unlisted.len() - 1);
        intake.warnings.push(format!("{file}: \"{id}\" and {more} more have no row, so their loads do not vary"));
    }
    intake.warnings.extend(table.warnings);
    Ok(scenarios)
}
