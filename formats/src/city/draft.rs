//! A first scenario for a table of containers, with comments that say what to edit.

use std::path::Path;

use dustcart_streets::earth;
use dustcart_streets::snapping::Location;

use super::requests::{Containers, request};
use super::scenario::{DAYS_COLUMN, RULE_COLUMNS, Rules, Scenario, location};
use crate::InputError;
use crate::notation::{Fields, shortened};
use crate::table::{Row, Table};
use crate::text::{quoted, tidy};

pub struct Draft {
    pub text: String,
    /// What must be mended, in the table or in the scenario, before it can be planned.
    pub fault: Option<InputError>,
}

/// What the table tells of the scenario.
struct Findings {
    columns: String,
    choice: String,
    depot: String,
    capacity: f64,
    has_windows: bool,
}

impl Default for Findings {
    fn default() -> Self {
        Self {
            columns: "# id = \"HEADING\"\n# lat = \"HEADING\"\n# lon = \"HEADING\"\n".into(),
            choice: "status = \"active\"".into(),
            depot: "lat = 0\nlon = 0".into(),
            capacity: 100.0,
            has_windows: false,
        }
    }
}

impl Draft {
    /// `path` is where the scenario is going to be saved.
    pub fn new(path: &Path, containers: &Path, streets: Option<&Path>) -> Result<Self, InputError> {
        let map = match streets {
            Some(streets) => format!("streets = {}", named_from(path, streets)?),
            None => "# streets = \"town.osm.pbf\"  # without a map, distances are straight lines".into(),
        };
        let files = format!("containers = {}\n{map}", named_from(path, containers)?);
        let absolute = format!("containers = {}", named_from(Path::new(""), containers)?);
        let scenario = Scenario::read(Path::new(""), &Findings::default().text(&absolute), None)?;
        Ok(match Containers::open(&containers.into(), &scenario) {
            // Nothing is saved, so that the same command works once the table is filled.
            Ok(Containers { table, .. }) if table.rows().next().is_none() => {
                return Err(table.header_error("there is no container below the header; add a row for each".into()));
            }
            Ok(Containers { table, .. }) => {
                let (findings, fault) = Findings::of(&table, &scenario);
                Self { text: findings.text(&files), fault }
            }
            Err(fault) => Self { text: Findings::default().text(&files), fault: Some(fault) },
        })
    }
}

/// The file's path from the scenario's folder if it lies within that, and otherwise from the root.
fn named_from(scenario: &Path, file: &Path) -> Result<String, InputError> {
    if !file.is_file() {
        return Err(InputError::in_file(file, "is not a file; check the path"));
    }
    let absolute = |path| std::path::absolute(path).unwrap_or_else(|_| Path::to_path_buf(path));
    let (scenario, file) = (absolute(scenario), absolute(file));
    let near = scenario.parent().and_then(|folder| file.strip_prefix(folder).ok());
    Ok(quoted(&near.unwrap_or(&file).to_string_lossy()))
}

impl Findings {
    /// With the first row's fault if no row has a place.
    fn of(table: &Table, scenario: &Scenario) -> (Self, Option<InputError>) {
        let rows: Vec<Row> = table.rows().collect();
        let requests: Vec<_> = rows.iter().map(|row| request(row, table, None, scenario)).collect();
        let mut found = Self { columns: String::new(), ..Self::default() };
        for (key, heading) in table.fields() {
            let (heading, faults) = (quoted(heading), rows.iter().filter(|row| row.is_faulty(key)).count());
            let is_rule = RULE_COLUMNS.iter().any(|column| column.0 == key);
            found.columns += &match key {
                // Named here, it would be required of every row.
                "id" if rows.iter().any(|row| row.cell(key).is_none()) => format!("# id = {heading}\n"),
                "frequency" if faults > 0 => {
                    format!("{key} = false  # to use {heading}, name it here and add [period]\n")
                }
                _ if is_rule && 2 * faults > rows.len() => format!("{key} = false  # {heading} could not be read\n"),
                _ => format!("{key} = {heading}\n"),
            };
        }
        for (key, heading) in table.suggestions() {
            let need = if key == DAYS_COLUMN.0 { "  # needs [period]" } else { "" };
            found.columns += &format!("# {key} = {}{need}\n", quoted(heading));
        }
        let unused: Vec<String> = table.other_columns().map(|(_, heading)| quoted(&shortened(heading))).collect();
        if !unused.is_empty() {
            found.columns += &format!("# Not used: {}\n", unused.join(", "));
        }
        if let Some((heading, value)) = table.status() {
            found.choice = format!("{} = {}", quoted(heading), quoted(value));
        }
        let rules: Vec<Rules> = rows.iter().map(|row| scenario.defaults.overridden(row, &scenario.period)).collect();
        found.capacity *= rules.iter().map(|rules| rules.demand).reduce(f64::max).unwrap_or(1.0).max(0.01);
        found.has_windows = rules.iter().any(|rules| rules.timing.has_window());
        let depot = central(rows.iter().filter_map(location).collect());
        let cause = requests.into_iter().zip(&rows).find_map(|(request, row)| Some(row.origin().error(request.err()?)));
        let fault = cause.filter(|_| depot.is_none());
        (Self { depot: depot.unwrap_or(found.depot.clone()), ..found }, fault)
    }

    fn text(&self, files: &str) -> String {
        let Self { columns, choice, depot, capacity, has_windows } = self;
        let (capacity, start) = (tidy(*capacity), if *has_windows { "" } else { "# " });
        format!(
            r#"# Lines marked EDIT hold made-up values. Remove the # before a line to use it.
{files}
service_time = "1min"  # EDIT: to empty one container
# skip_bad_rows = true  # plan without the rows that cannot be planned

[columns]  # the heading of each field; false switches one off
{columns}
[tables]
# where = {{ {choice} }}  # only such rows
# encoding = "windows-1250"  # if the table is not Unicode
# crs = "EPSG:25830"  # if its coordinates are not degrees

[depot]  # EDIT: where the trucks start and end
{depot}

# [[disposal]]  # where they unload; without one, a route is a single trip
# lat = 0
# lon = 0
# unload_time = "10min"

[[trucks]]
capacity = {capacity}  # EDIT: in the unit of demand; without that column, in containers
shift = "8h"  # EDIT
{start}start = "06:00"  # needed with time windows
# count = 2  # otherwise as many as are needed
# arm = "right"  # if it loads from one side only
"#
        )
    }
}

/// The keys of the place nearest the middle, which stands in for the depot.
fn central(places: Vec<Location>) -> Option<String> {
    let at = |place: &Location| if let Location::At(position) = place { Some(*position) } else { None };
    let mut positions: Vec<_> = places.iter().filter_map(at).collect();
    if let (Some(Location::Node(node)), true) = (places.first(), positions.is_empty()) {
        return Some(format!("node = {}", quoted(node)));
    }
    // The median, since a stray row would pull a mean far away.
    let mut median = |axis: usize| {
        positions.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        Some(positions.get(positions.len() / 2)?[axis])
    };
    let middle = [median(0)?, median(1)?];
    let [lon, lat] =
        positions.into_iter().min_by(|a, b| earth::metres(middle, *a).total_cmp(&earth::metres(middle, *b)))?;
    Some(format!("lat = {}\nlon = {}", tidy(lat), tidy(lon)))
}
