//! The table of containers.

use std::path::Path;

use super::{Intake, Target};
use crate::InputError;
use crate::city::notation::{Cell, Fields};
use crate::city::origin::Origin;
use crate::city::scenario::{Location, Scenario};
use crate::city::table::{Column, Layout, Table};

pub const CONTAINER_COLUMNS: &[Column] = &[
    (
        "id",
        "containerid binid container bin idcontenedor contenedor code codigo ref identifier number no nr name objectid fid",
    ),
    ("lat", "latitude latitud latitudine breitengrad breite y pointy ycoord northing"),
    ("lon", "lng long longitude longitud longitudine langengrad x pointx xcoord easting"),
    ("node", "nodeid junction"),
];

pub fn read_containers(path: &Path, scenario: &Scenario, intake: &mut Intake) -> Result<(), InputError> {
    let layout = Layout {
        columns: &scenario.columns_with(CONTAINER_COLUMNS),
        required: &[&["id", "lat", "lon"], &["id", "node"]],
        headings: &scenario.columns,
        section: Some("columns"),
        dialect: scenario.dialect,
        sheet: scenario.sheet.as_deref(),
    };
    let table = Table::read(path, layout)?;
    intake.warnings.extend(table.all_warnings());
    for row in table.rows() {
        let (id, location) = (row.require("id", Cell::name), Location::read(&row));
        let rules = scenario.defaults.overridden(&row, &scenario.period);
        let job = row.verdict().and_then(|()| Ok((rules, Target::Container(location.ok_or("it has no place")?))));
        intake.offer(id.unwrap_or_default(), row.origin(), job);
    }
    let mut blank = table.rows().filter(|row| table.has("demand") && row.cell("demand").is_none());
    if let Some(first) = blank.next() {
        let (origin, more, demand) = (first.origin(), blank.count(), scenario.defaults.demand);
        intake.warnings.push(format!("{origin}: demand is empty here and in {more} more row(s), so {demand} is used"));
    }
    if table.rows().next().is_none() {
        intake.warnings.push(format!("{}: there is no container below the header", Origin::file(path)));
    }
    Ok(())
}
