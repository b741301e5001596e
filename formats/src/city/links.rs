//! Streets from a table of links, as a GIS exports them, and their banned turns.

use std::collections::HashMap;
use std::path::Path;

use super::earth;
use super::jobs::{Intake, Target};
use super::notation::{Cell, Fields, Parsed, folded};
use super::osm::road_class;
use super::scenario::Scenario;
use super::streets::{Kerb, Lane, PointNames, Restriction, Street, StreetMap};
use super::table::{Column, Layout, Row, Table};
use crate::InputError;
use crate::atlas::Position;

pub const LINK_COLUMNS: &[Column] = &[
    ("from", "fromnode source fnode startnode fromid nodefrom start u"),
    ("to", "tonode target tnode endnode toid nodeto end v"),
    ("length", "distance len dist shapelength shapeleng"),
    ("time", "traveltime drivetime duration"),
    ("speed", "maxspeed"),
    ("oneway", "direction dir"),
    ("id", "linkid edgeid link gid objectid fid"),
    ("name", "street streetname"),
    ("class", "highway fclass"),
    ("geometry", "wkt geom thegeom"),
    ("from_lat", "startlat lat1"),
    ("from_lon", "fromlng startlon lon1"),
    ("to_lat", "endlat lat2"),
    ("to_lon", "tolng endlon lon2"),
];

const TURN_COLUMNS: &[Column] = &[("from", "fromnode fromlink"), ("via", "vianode at node"), ("to", "tonode tolink")];

#[derive(Default)]
struct Builder {
    map: StreetMap,
    names: Vec<String>,
    junctions: HashMap<String, u32>,
    is_drawn: bool,
}

/// Links with a demand become jobs. A bad link is never skipped, since routes would change unseen.
pub fn read(path: &Path, bytes: &[u8], scenario: &Scenario, intake: &mut Intake) -> Result<StreetMap, InputError> {
    let layout = Layout {
        columns: &scenario.columns_with(LINK_COLUMNS),
        required: &[&["from", "to", "length"], &["from", "to", "geometry"], &["from", "to", "from_lat"]],
        headings: &scenario.link_columns,
        section: Some("link_columns"),
        dialect: scenario.dialect,
        sheet: None,
    };
    let table = Table::from_bytes(path, bytes, layout)?;
    intake.warnings.extend(table.all_warnings());
    let mut builder = Builder { is_drawn: table.has("geometry") || table.has("from_lat"), ..Builder::default() };
    let (defaults, mut faults) = (scenario.defaults.for_streets(), Vec::new());
    for row in table.rows() {
        let (street, rules) = (builder.street(&row, scenario.speed), defaults.overridden(&row, &scenario.period));
        faults.extend(row.verdict().err().map(|cause| row.origin().error(cause)));
        let Some(street) = street else { continue };
        if rules.demand > 0.0 {
            let target = Target::Street { street: builder.map.streets.len() as u32, side: None, speed: None };
            intake.offer(street.id.clone(), row.origin(), Ok((rules, target)));
        }
        builder.map.streets.push(street);
    }
    InputError::unless_empty(faults)?;
    builder.map.names = PointNames::Table(builder.names);
    if let Some(path) = &scenario.banned_turns {
        builder.map.restrictions = banned_turns(path, &builder.map, scenario)?;
    }
    Ok(builder.map)
}

impl Builder {
    fn street(&mut self, row: &Row, usual_speed: f64) -> Option<Street> {
        let (from, to) = (row.require("from", Cell::name), row.require("to", Cell::name));
        let line = if self.is_drawn { line(row)? } else { Vec::new() };
        let length = match row.cell("length") {
            None if self.is_drawn => line.windows(2).map(|pair| earth::metres(pair[0], pair[1])).sum(),
            _ => row.require("length", Cell::metres)?,
        };
        let speed = row.get("speed", Cell::speed).unwrap_or(usual_speed);
        let seconds = row.get("time", Cell::duration).unwrap_or(length / speed);
        let flows = row.get("oneway", flows).unwrap_or([true; 2]);
        let mut points = vec![self.junction(from?, line.first())];
        for bend in line.iter().take(line.len().saturating_sub(1)).skip(1) {
            points.push(self.point(String::new(), Some(bend)));
        }
        points.push(self.junction(to?, line.last()));
        Some(Street {
            id: row.text("id").unwrap_or_else(|| (self.map.streets.len() + 1).to_string()),
            name: row.text("name"),
            class: row.text("class").map_or("", |class| road_class(&class).unwrap_or("road")),
            kerb: Kerb::Street,
            points,
            length,
            seconds: flows.map(|open| open.then_some(seconds)),
        })
    }

    fn junction(&mut self, name: String, position: Option<&Position>) -> u32 {
        let point = self.junctions.get(&name).copied().unwrap_or_else(|| self.point(name.clone(), position));
        self.junctions.insert(name, point);
        point
    }

    fn point(&mut self, name: String, position: Option<&Position>) -> u32 {
        self.map.positions.extend(position);
        self.names.push(name);
        self.names.len() as u32 - 1
    }
}

/// Whether traffic flows from `from` to `to`, and back.
fn flows(cell: &Cell) -> Parsed<[bool; 2]> {
    match (cell.text.as_str(), folded(&cell.text).as_str()) {
        ("-1", _) | (_, "reverse" | "backward" | "tf") => Ok([false, true]),
        (_, "forward" | "ft" | "oneway") => Ok([true, false]),
        (_, "both" | "b" | "twoway") => Ok([true, true]),
        (_, "closed") => Ok([false, false]),
        // Some systems mean "from-to only" by F and "closed" by N, and others "no".
        (_, "f" | "t" | "n") => Err("is ambiguous; write yes, no, -1 or closed".into()),
        _ => {
            cell.flag().map(|one_way| [true, !one_way]).map_err(|_| "is not known; write yes, no, -1 or closed".into())
        }
    }
}

/// At least two positions.
fn line(row: &Row) -> Option<Vec<Position>> {
    let end = |lat, lon| {
        let (lat, lon) =
            (row.require(lat, |cell| cell.degrees(['N', 'S'])), row.require(lon, |cell| cell.degrees(['E', 'W'])));
        Some([lon?, lat?])
    };
    let line = match row.cell("from_lat") {
        Some(_) => vec![end("from_lat", "from_lon")?, end("to_lat", "to_lon")?],
        None => row.require("geometry", well_known_text)?,
    };
    if line.iter().all(|&position| earth::is_on_earth(position)) {
        return Some(line);
    }
    row.fault(
        "geometry",
        "its coordinates are not degrees; export them as WGS 84 (EPSG:4326), or leave them out".into(),
    );
    None
}

fn well_known_text(cell: &Cell) -> Parsed<Vec<Position>> {
    let position = |pair: &str| {
        let mut numbers = pair.split_whitespace().map(str::parse::<f64>);
        Some([numbers.next()?.ok()?, numbers.next()?.ok()?])
    };
    let inner = cell.text.split_once('(').filter(|(kind, _)| kind.to_uppercase().contains("LINESTRING"));
    let line = inner.and_then(|(_, inner)| inner.trim_matches(['(', ')', ' ']).split(',').map(position).collect());
    line.filter(|line: &Vec<Position>| line.len() > 1)
        .ok_or_else(|| "is not one line; write LINESTRING (lon lat, lon lat)".into())
}

/// Each row names three nodes, or two links.
fn banned_turns(path: &Path, map: &StreetMap, scenario: &Scenario) -> Result<Vec<Restriction>, InputError> {
    let layout =
        Layout { columns: TURN_COLUMNS, required: &[&["from", "to"]], dialect: scenario.dialect, ..Layout::default() };
    let table = Table::read(path, layout)?;
    let mut lanes: HashMap<[String; 2], Vec<Lane>> = HashMap::new();
    for lane in (0..map.streets.len() as u32).flat_map(Lane::both) {
        let ends = [map.tail(lane), map.head(lane)].map(|point| map.point_name(point));
        lanes.entry(ends).or_default().push(lane);
        lanes.entry([map.street(lane).id.clone(), String::new()]).or_default().push(lane);
    }
    let (mut restrictions, mut faults) = (Vec::new(), Vec::new());
    for row in table.rows() {
        let [from, to] = ["from", "to"].map(|key| row.require(key, Cell::name).unwrap_or_default());
        let keys = match row.text("via") {
            Some(via) => [[from, via.clone()], [via, to]],
            None => [[from, String::new()], [to, String::new()]],
        };
        let [before, after] = keys.map(|key| lanes.get(&key).map_or(&[][..], Vec::as_slice));
        let known = restrictions.len();
        for &lane in before {
            let to: Vec<Lane> = after.iter().copied().filter(|&next| map.tail(next) == map.head(lane)).collect();
            restrictions.extend((!to.is_empty()).then(|| Restriction { only: false, path: vec![lane], to }));
        }
        if restrictions.len() == known {
            row.fault(
                "via",
                "there is no such turn; name three nodes in a row (from, via, to), or two links that meet".into(),
            );
        }
        faults.extend(row.verdict().err().map(|cause| row.origin().error(cause)));
    }
    InputError::unless_empty(faults).map(|()| restrictions)
}
