//! The scenario file, checked key by key but not yet joined to its map and tables.

mod areas;
mod columns;
mod fill;
mod fleet;
mod given;
mod period;
mod roads;
mod rules;
mod section;
mod truck;

use std::path::{Path, PathBuf};

pub use areas::{MappedPoints, Zone};
pub use columns::{
    ARRIVAL_COLUMN, CONTAINER_COLUMNS, COUNT_COLUMN, DAYS_COLUMN, FILL_COLUMN, HANDLING_COLUMNS, LINK_COLUMNS,
    ROUTE_COLUMNS, RULE_COLUMNS,
};
use dustcart_core::model::Budget;
use dustcart_streets::TurnPrices;
use dustcart_streets::map::Side;
use dustcart_streets::snapping::Location;
pub use fill::Fill;
pub use fleet::{Fleet, location};
pub use given::{Given, Written};
pub use period::Period;
pub use roads::{Travel, road_class};
pub use rules::{Handling, Rules, Timing};
use section::Section;
pub use truck::Truck;

use crate::InputError;
use crate::annotations::RouteLayout;
use crate::file::File;
use crate::gis::Crs;
use crate::notation::{Cell, Decimal, Fields};
use crate::origin::Origin;
use crate::table::{Column, Dialect, Table};

pub struct Scenario {
    pub path: PathBuf,
    pub name: String,
    pub credit: Option<String>,
    pub currency: Option<String>,
    pub streets: Option<File>,
    pub banned_turns: Option<File>,
    /// The files of areas that no truck enters, and where each is named.
    pub closed: Vec<(File, Origin)>,
    pub containers: Option<File>,
    pub fill: Option<Fill>,
    pub zones: Vec<Zone>,
    pub mapped_points: Option<MappedPoints>,
    pub dialect: Dialect,
    /// For tables that do not state their own.
    crs: Option<Crs>,
    /// The workbook's sheet that holds the containers.
    pub sheet: Option<String>,
    pub columns: Vec<(&'static str, String)>,
    pub link_columns: Vec<(&'static str, String)>,
    route_columns: Vec<(&'static str, String)>,
    /// Headings of the containers' table, each with the values that a row must have one of.
    pub wanted: Vec<(String, Vec<String>)>,
    pub skip_bad_rows: bool,
    pub detour: f64,
    pub snap_distance: f64,
    /// `None` keeps every container a stop of its own.
    pub merge_distance: Option<f64>,
    pub driving_side: Side,
    pub quickest_paths: bool,
    pub compact: bool,
    pub balance: Option<f64>,
    pub turn_prices: TurnPrices,
    pub defaults: Rules,
    pub period: Period,
    pub fleet: Fleet,
    pub uncertainty: Uncertainty,
}

#[derive(Default)]
pub struct Uncertainty {
    pub protection: Option<Budget>,
    pub demand: Option<RandomDemand>,
}

#[derive(Clone, PartialEq)]
pub enum RandomDemand {
    Poisson,
    Normal,
    Scenarios(File),
}

impl Scenario {
    /// `written` is what else there is to a text that was written from a program's keys.
    pub fn read(path: &Path, text: &str, written: Option<&Written>) -> Result<Self, InputError> {
        section::read_document(path, text, written, |top| {
            check_combinations(top);
            Self::from_keys(path, top)
        })
    }

    fn from_keys(path: &Path, top: &Section) -> Self {
        let period = top.section("period", Period::read).unwrap_or_default();
        let defaults = Rules { demand: 1.0, ..Rules::default() }.overridden(top, &period);
        let tables = |section: &Section| (dialect(section), wanted(section, top), crs(section));
        let ((dialect, sheet), wanted, crs) = top.section("tables", tables).unwrap_or_default();
        let within = |limit: f64| {
            move |cell: &Cell| match cell.metres()? {
                metres if metres <= limit => Ok(metres),
                _ => Err(format!("is too far; give at most {limit} m")),
            }
        };
        let detour = |cell: &Cell| match cell.number()? {
            factor if (1.0..=10.0).contains(&factor) => Ok(factor),
            _ => Err("is not from 1 to 10; give a factor such as 1.3".into()),
        };
        let balance = |cell: &Cell| match cell.percentage().unwrap_or_else(|| cell.number())? {
            share if (0.0..=1.0).contains(&share) => Ok(share),
            _ => Err("is not from 0 to 100%; write it like \"10%\"".into()),
        };
        let sides = [("right", Side::Right), ("left", Side::Left)];
        let merge_distance = top.get("merge_distance", within(100.0)).unwrap_or(8.0);
        Self {
            path: path.into(),
            name: top.text("name").unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into()),
            credit: top.text("credit"),
            currency: top.text("currency"),
            streets: top.file("streets"),
            banned_turns: top.file("banned_turns"),
            closed: top.sections("closed", closed).into_iter().flatten().collect(),
            containers: top.file("containers"),
            fill: top.section("fill", Fill::read),
            zones: top.sections("door_to_door", |section| Zone::read(section, &defaults, &period)),
            mapped_points: top.section("mapped_points", |section| MappedPoints::read(section, &defaults, &period)),
            dialect,
            crs,
            sheet,
            columns: headings(
                top,
                "columns",
                &[CONTAINER_COLUMNS, RULE_COLUMNS, HANDLING_COLUMNS, &[DAYS_COLUMN, COUNT_COLUMN, FILL_COLUMN]],
            ),
            link_columns: headings(
                top,
                "link_columns",
                &[LINK_COLUMNS, RULE_COLUMNS, HANDLING_COLUMNS, &[DAYS_COLUMN]],
            ),
            route_columns: headings(top, "route_columns", &[ROUTE_COLUMNS, &[ARRIVAL_COLUMN]]),
            wanted,
            skip_bad_rows: top.get("skip_bad_rows", Cell::flag).unwrap_or(false),
            detour: top.get("detour", detour).unwrap_or(1.3),
            snap_distance: top.get("snap_distance", within(2000.0)).unwrap_or(50.0),
            merge_distance: top.get("merge", Cell::flag).unwrap_or(true).then_some(merge_distance),
            driving_side: top.get("driving_side", |cell| cell.one_of(&sides)).unwrap_or(Side::Right),
            quickest_paths: top
                .get("paths", |cell| cell.one_of(&[("shortest", false), ("quickest", true)]))
                .unwrap_or(false),
            compact: top.get("compact", Cell::flag).unwrap_or(false),
            balance: top.get("balance", balance),
            turn_prices: top.section("turns", roads::turn_prices).unwrap_or_default(),
            fleet: Fleet::read(top),
            uncertainty: top.section("uncertainty", uncertainty).unwrap_or_default(),
            defaults,
            period,
        }
    }

    pub fn route_layout(&self) -> RouteLayout {
        RouteLayout { headings: self.route_columns.clone(), encoding: self.dialect.encoding }
    }

    pub fn in_degrees(&self, table: Table) -> Result<Table, InputError> {
        let depot =
            self.fleet.yards().find_map(|yard| if let Location::At(at) = yard.location { Some(at) } else { None });
        // Zeros stand for a depot that has not been filled in.
        table.in_degrees(self.crs.as_ref(), depot.filter(|&at| at != [0.0; 2]))
    }

    /// Whether it speaks of fractions anywhere.
    pub fn names_fractions(&self) -> bool {
        let sections =
            self.zones.iter().map(|zone| &zone.rules).chain(self.mapped_points.iter().map(|points| &points.rules));
        self.fleet.sorts()
            || sections.chain([&self.defaults]).any(|rules| rules.handling.fraction.is_some())
            || self
                .columns
                .iter()
                .chain(&self.link_columns)
                .any(|(key, heading)| *key == "fraction" && !heading.is_empty())
    }

    pub fn has_matrix(&self) -> bool {
        self.fleet.profiles.iter().any(|travel| travel.matrix.is_some())
    }

    /// The columns of a table of containers or links, and those that are not read since nothing asks for them. `own` are
    /// the table's columns beside the rules', of both kinds.
    pub fn columns_with(&self, [own, optional]: [&[Column]; 2], headings: &[(&str, String)]) -> [Vec<Column>; 2] {
        let is_asked = |&(key, _): &Column| match key {
            "days" if !self.period.names.is_empty() => true,
            "fraction" if self.fleet.sorts() => true,
            "fill" if self.fill.is_some() => true,
            _ => headings.iter().any(|(named, _)| *named == key),
        };
        let others = optional.iter().chain(&[DAYS_COLUMN]).chain(HANDLING_COLUMNS).copied();
        let (asked, dormant): (Vec<Column>, _) = others.partition(is_asked);
        [[own, RULE_COLUMNS, &asked].concat(), dormant]
    }
}

fn closed(section: &Section) -> Option<(File, Origin)> {
    if !section.has("area") {
        section.fault("area", "area is missing; add the file of its polygons".into());
    }
    Some((section.file("area")?, section.origin()))
}

/// Refuses keys that would otherwise be ignored in silence.
fn check_combinations(top: &Section) {
    if top.has("streets") && top.has("matrix") {
        top.fault("matrix", "both streets and matrix are given; keep one".into());
    }
    if top.has("fill") && !top.has("containers") {
        top.fault("fill", "fill goes with a table of containers; add containers = \"FILE\" or remove it".into());
    }
    if !top.has("streets") {
        let need_streets = [
            "banned_turns",
            "door_to_door",
            "mapped_points",
            "link_columns",
            "access",
            "speeds",
            "turns",
            "paths",
            "closed",
        ];
        for key in need_streets.into_iter().filter(|key| top.has(key)) {
            top.fault(key, format!("{key} needs a street map; add streets = \"FILE\" or remove it"));
        }
        if !top.has("containers") {
            top.fault("containers", "there is nothing to collect; add containers = \"FILE\"".into());
        }
    }
}

fn dialect(section: &Section) -> (Dialect, Option<String>) {
    let encoding = section.get("encoding", |cell| {
        encoding_rs::Encoding::for_label_no_replacement(cell.text.as_bytes())
            .ok_or_else(|| "is not known; write one such as utf-8, windows-1250 or shift_jis".into())
    });
    let marks = [(".", Decimal::Declared('.')), (",", Decimal::Declared(','))];
    (Dialect { encoding, decimal: section.get("decimal", |cell| cell.one_of(&marks)) }, section.text("sheet"))
}

fn crs(section: &Section) -> Option<Crs> {
    let remedy = "give a code such as \"EPSG:25830\", or export the tables as WGS 84 (EPSG:4326)";
    section.get("crs", |cell| Crs::parse(&cell.text).map_err(|cause| format!("{cause}; {remedy}")))
}

fn wanted(tables: &Section, top: &Section) -> Vec<(String, Vec<String>)> {
    if tables.has("where") && !top.has("containers") {
        tables.fault("where", "where chooses rows of the containers; add containers = \"FILE\" or remove it".into());
    }
    tables.lists("where")
}

/// The headings that the scenario gives to a table's columns. That of a column switched off is empty.
fn headings(top: &Section, key: &'static str, columns: &[&[Column]]) -> Vec<(&'static str, String)> {
    let read = |section: &Section| {
        let heading = |key| if section.is_off(key) { Some(String::new()) } else { section.text(key) };
        let chosen: Vec<_> = columns.concat().into_iter().filter_map(|(key, _)| Some((key, heading(key)?))).collect();
        let needs = [
            ("days", "period", "a column of days needs a period; add [period] with the days' names"),
            ("fill", "fill", "a column of fill levels needs thresholds; add [fill] with required = \"75%\""),
        ];
        for (column, _, message) in needs.into_iter().filter(|(_, needed, _)| !top.has(needed)) {
            if chosen.iter().any(|(key, heading)| *key == column && !heading.is_empty()) {
                section.fault(column, message.into());
            }
        }
        chosen
    };
    top.section(key, read).unwrap_or_default()
}

fn uncertainty(section: &Section) -> Uncertainty {
    let level = section.get("service_level", |cell| match cell.percentage().unwrap_or_else(|| cell.number())? {
        level if level > 0.0 && level < 1.0 => Ok(Budget::ServiceLevel(level)),
        _ => Err("is not between 0 and 1; give one such as 0.95".into()),
    });
    let gamma = section.get("gamma", Cell::amount).map(Budget::Gamma);
    let drawn = section
        .get("demand", |cell| cell.one_of(&[("poisson", &RandomDemand::Poisson), ("normal", &RandomDemand::Normal)]));
    let given = section.file("scenarios").map(RandomDemand::Scenarios);
    for [one, other] in [["service_level", "gamma"], ["demand", "scenarios"]] {
        if section.has(one) && section.has(other) {
            section.fault(other, format!("both {one} and {other} are given; keep one"));
        }
    }
    Uncertainty { protection: level.or(gamma), demand: drawn.cloned().or(given) }
}
