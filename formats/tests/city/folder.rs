//! A folder to write scenarios in, and small street maps laid out in metres.

use dustcart_core::Engine;
use dustcart_core::model::{Port, Rounding};
use dustcart_formats::Input;
use tempfile::TempDir;

pub const TRUCK: &str = "[[trucks]]\ncapacity = 10\n";

/// `lat,lon` of a place so many metres east and north of where the equator meets 10° east.
pub fn at(east: f64, north: f64) -> String {
    format!("{:.7},{:.7}", north / 111_195.08, 10.0 + east / 111_195.08)
}

/// The same place as a scenario's keys.
pub fn keys(east: f64, north: f64) -> String {
    format!("lat = {}\n", at(east, north).replace(',', "\nlon = "))
}

/// From `key=value key=value`; a tilde stands for a space.
fn tags(pairs: &str) -> String {
    let tag = |(key, value): (&str, &str)| format!("<tag k=\"{key}\" v=\"{}\"/>", value.replace('~', " "));
    pairs.split_whitespace().filter_map(|pair| pair.split_once('=')).map(tag).collect()
}

pub fn node(id: u32, east: f64, north: f64, pairs: &str) -> String {
    format!("<node id=\"{id}\" lat=\"{}\">{}</node>\n", at(east, north).replace(',', "\" lon=\""), tags(pairs))
}

/// Residential unless `pairs` says otherwise.
pub fn way(id: u32, nodes: &[u32], pairs: &str) -> String {
    let nodes: String = nodes.iter().map(|node| format!("<nd ref=\"{node}\"/>")).collect();
    let class = if pairs.contains("highway=") { "" } else { "highway=residential" };
    format!("<way id=\"{id}\">{nodes}{}{}</way>\n", tags(class), tags(pairs))
}

/// `members` is like `w10 n2 w20`: from, any vias, to.
pub fn restriction(members: &str, pairs: &str) -> String {
    let members: Vec<&str> = members.split(' ').collect();
    let member = |(index, name): (usize, &&str)| {
        let role =
            [(0, "from"), (members.len() - 1, "to")].iter().find(|end| end.0 == index).map_or("via", |end| end.1);
        let kind = if name.starts_with('n') { "node" } else { "way" };
        format!("<member type=\"{kind}\" ref=\"{}\" role=\"{role}\"/>", &name[1..])
    };
    let listed: String = members.iter().enumerate().map(member).collect();
    format!("<relation id=\"1\">{listed}{}{}</relation>\n", tags("type=restriction"), tags(pairs))
}

/// A main street with a bypass, 200 m from node to node. Node 7 lies halfway along way 20.
///
/// ```text
///          5 --40-- 6
///          |        |
///          40       40
///          |        |
/// 1 --10-- 2 --20-- 3 --30-- 4
/// ```
pub fn bypass_map(way_20: &str, node_7: &str, more: &str) -> String {
    let places =
        [(1, 0.0, 0.0), (2, 200.0, 0.0), (3, 400.0, 0.0), (4, 600.0, 0.0), (5, 200.0, 200.0), (6, 400.0, 200.0)];
    let nodes: String = places.iter().map(|&(id, east, north)| node(id, east, north, "")).collect();
    let ways = [
        way(10, &[1, 2], ""),
        way(20, &[2, 7, 3], way_20),
        way(30, &[3, 4], "name=End~&amp;~Co"),
        way(40, &[2, 5, 6, 3], ""),
    ];
    format!("<osm>\n{nodes}{}{}{more}</osm>\n", node(7, 300.0, 0.0, node_7), ways.concat())
}

pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    /// A map, and containers named `a`, `b` and so on.
    pub fn town(map: impl AsRef<[u8]>, containers: &[(f64, f64)]) -> Self {
        let rows: String =
            ('a'..).zip(containers).map(|(id, &(east, north))| format!("{id},{}\n", at(east, north))).collect();
        Self::new().with("map", map).with("bins", format!("id,lat,lon\n{rows}"))
    }

    /// The error is given without the folder's name.
    pub fn read(&self, scenario: &str) -> Result<Input, String> {
        let path = self.0.path().join("city.toml");
        std::fs::write(&path, scenario).unwrap();
        let folder = format!("{}{}", self.0.path().display(), std::path::MAIN_SEPARATOR);
        dustcart_formats::read(&path, Rounding::Nearest).map_err(|error| error.to_string().replace(&folder, ""))
    }

    /// With `bins`, and the depot at the origin. `top` and `rest` stand before and after the first truck.
    pub fn read_bins(&self, top: &str, rest: &str) -> Result<Input, String> {
        self.read(&format!("containers = \"bins\"\n{top}\n[depot]\n{}{TRUCK}{rest}", keys(0.0, 0.0)))
    }

    pub fn read_town(&self, top: &str, rest: &str) -> Result<Input, String> {
        self.read_bins(&format!("streets = \"map\"\n{top}"), rest)
    }
}

/// One container for each of `cells`, 1 km apart, under the heading `column`.
pub fn folder(column: &str, cells: &[&str]) -> Folder {
    let rows: String =
        (1..).zip(cells).map(|(id, cell)| format!("{id},{},{cell}\n", at(1000.0 * f64::from(id), 0.0))).collect();
    Folder::new().with("bins", format!("id,lat,lon,{column}\n{rows}"))
}

pub fn engine(input: &Input) -> Engine {
    Engine::new(input.problem.clone()).unwrap()
}

/// Whole metres and seconds.
pub fn leg(input: &Input, from: Port, to: Port) -> [i64; 2] {
    let (leg, units) = (engine(input).leg(0, from, to).unwrap(), input.problem.units);
    [leg.distance as f64 / units.distance, leg.time as f64 / units.time].map(|value| value.round() as i64)
}

/// Metres from the depot to the first task's first approach, and back.
pub fn there_and_back(input: &Input) -> [i64; 2] {
    let (depot, approach) = (input.problem.trucks[0].depot, input.problem.tasks[0].approaches[0]);
    [leg(input, depot, approach.entry)[0], leg(input, approach.exit, depot)[0]]
}

#[track_caller]
pub fn assert_says(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in:\n{message}");
    }
}
