//! A VRPLIB file split into its keys and sections.

use std::collections::BTreeMap;

use dustcart_core::model::limits;

use crate::InputError;
use crate::benchmark::header::{Entry, Header, Key, missing, skip_remark};
use crate::benchmark::source::{Line, Source, words};

pub const NAME: Key = &["NAME"];
pub const TYPE: Key = &["TYPE"];
pub const DIMENSION: Key = &["DIMENSION"];
pub const CAPACITY: Key = &["CAPACITY"];
pub const VEHICLES: Key = &["VEHICLES"];
pub const DISTANCE: Key = &["DISTANCE"];
pub const MAX_DURATION: Key = &["VEHICLES_MAX_DURATION"];
pub const SERVICE_TIME: Key = &["SERVICE_TIME"];
pub const EDGE_WEIGHT_TYPE: Key = &["EDGE_WEIGHT_TYPE"];
pub const EDGE_WEIGHT_FORMAT: Key = &["EDGE_WEIGHT_FORMAT"];
const KEYS: &[Key] = &[
    NAME,
    TYPE,
    DIMENSION,
    CAPACITY,
    VEHICLES,
    DISTANCE,
    MAX_DURATION,
    SERVICE_TIME,
    EDGE_WEIGHT_TYPE,
    EDGE_WEIGHT_FORMAT,
];
const NOTES: Key = &["COMMENT", "DISPLAY_DATA_TYPE", "NODE_COORD_TYPE", "BEST_KNOWN", "EOF"];

pub const COORDINATES: &str = "NODE_COORD_SECTION";
pub const DISPLAY: &str = "DISPLAY_DATA_SECTION";
pub const EDGE_WEIGHTS: &str = "EDGE_WEIGHT_SECTION";
pub const DEMANDS: &str = "DEMAND_SECTION";
pub const DEPOTS: &str = "DEPOT_SECTION";
pub const WINDOWS: &str = "TIME_WINDOW_SECTION";
pub const SERVICE_TIMES: &str = "SERVICE_TIME_SECTION";
pub const CAPACITIES: &str = "CAPACITY_SECTION";
pub const FIXED_COSTS: &str = "VEHICLES_FIXED_COST_SECTION";
pub const DISTANCE_COSTS: &str = "VEHICLES_UNIT_DISTANCE_COST_SECTION";
pub const HOMES: &str = "VEHICLES_DEPOT_SECTION";
pub const ALLOWED_CLIENTS: &str = "VEHICLES_ALLOWED_CLIENTS_SECTION";
pub const PRIZES: &str = "PRIZE_SECTION";
const SECTIONS: [&str; 13] = [
    COORDINATES,
    DISPLAY,
    EDGE_WEIGHTS,
    DEMANDS,
    DEPOTS,
    WINDOWS,
    SERVICE_TIMES,
    CAPACITIES,
    FIXED_COSTS,
    DISTANCE_COSTS,
    HOMES,
    ALLOWED_CLIENTS,
    PRIZES,
];

pub struct Document<'a> {
    source: Source<'a>,
    pub header: Header<'a>,
    /// The title and the last row of each.
    sections: BTreeMap<&'static str, [Line<'a>; 2]>,
}

#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub name: &'static str,
    pub title: Line<'a>,
    lines: Source<'a>,
}

/// How the nodes or the vehicles are numbered: `count` of them, from `first` on.
#[derive(Clone, Copy)]
pub struct Numbering {
    pub noun: &'static str,
    /// The key that gives `count`.
    pub key: &'static str,
    pub first: i64,
    pub count: usize,
}

impl<'a> Document<'a> {
    pub fn split(source: Source<'a>) -> Result<Self, InputError> {
        let mut header = Header::new(source, KEYS, NOTES);
        let mut sections: BTreeMap<&str, [Line; 2]> = BTreeMap::new();
        let mut current = None;
        for line in source.lines() {
            if line.starts_with_number() {
                let section = current.and_then(|name| sections.get_mut(name));
                section.ok_or_else(|| line.fault("the row is in no section; put a section's title above it"))?[1] =
                    line;
            } else if let Some(name) = section_titled(line) {
                if let Some([first, _]) = sections.insert(name, [line; 2]) {
                    return Err(line.fault(format!("{name} was already given on line {}; keep one", first.number)));
                }
                current = Some(name);
            } else if header.take(line)? {
                header.check_claims(&[DIMENSION, VEHICLES], limits::TASKS)?;
                current = None;
            } else {
                skip_remark(line, "VRPLIB")?;
            }
        }
        Ok(Self { source, header, sections })
    }

    pub fn section(&self, name: &'static str) -> Option<Section<'a>> {
        let &[title, last] = self.sections.get(name)?;
        Some(Section { name, title, lines: self.source.span(title, last) })
    }

    /// Whether it has its `EOF`, and so was not cut short.
    pub fn is_whole(&self) -> bool {
        self.source.lines().any(|line| line.key_and_value().0 == "EOF")
    }

    pub fn require(&self, name: &'static str) -> Result<Section<'a>, InputError> {
        self.section(name).ok_or_else(|| missing(self.source, name))
    }

    /// The one value in each row of a section that may be left out.
    pub fn amounts(
        &self,
        name: &'static str,
        numbering: Numbering,
        what: &str,
        limit: i64,
    ) -> Result<Option<Vec<f64>>, InputError> {
        let amount = |line: Line<'a>| line.amount(what, line.columns([numbering.noun, what])?[1], limit);
        self.section(name).map(|section| section.table(numbering, amount)).transpose()
    }
}

fn section_titled(line: Line<'_>) -> Option<&'static str> {
    let (key, value) = line.key_and_value();
    SECTIONS.into_iter().find(|&name| value.is_empty() && name == key)
}

impl<'a> Section<'a> {
    pub fn rows(self) -> impl Iterator<Item = Line<'a>> {
        self.lines.lines().filter(|line| line.starts_with_number())
    }

    /// Every word, for sections that break their lines anywhere.
    pub fn words(self) -> impl Iterator<Item = (Line<'a>, &'a str)> {
        self.rows().flat_map(|line| words(line.text).map(move |word| (line, word)))
    }

    /// Numbers run from 1, unless this section has a row for 0.
    pub fn numbering(self, noun: &'static str, claim: Entry<'_>) -> Result<Numbering, InputError> {
        let from_zero = self.rows().any(|line| words(line.text).next() == Some("0"));
        Ok(Numbering { noun, key: claim.key, first: i64::from(!from_zero), count: claim.count(limits::TASKS)? })
    }

    /// One value for each node or vehicle, whatever the order of the rows.
    pub fn table<T: Clone>(
        self,
        numbering: Numbering,
        read: impl Fn(Line<'a>) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let Numbering { noun, key, count, .. } = numbering;
        let mut table = vec![None; count];
        for line in self.rows() {
            let index = numbering.index(line, words(line.text).next().unwrap_or_default())?;
            if table[index].replace(read(line)?).is_some() {
                return Err(line.fault(format!("{noun} {} has a second row; keep one", numbering.name(index))));
            }
        }
        match table.iter().position(Option::is_none) {
            None => Ok(table.into_iter().flatten().collect()),
            Some(absent) => Err(self.lines.last_line().fault(format!(
                "{key} is {count}, but {} has {} rows and lacks {noun} {}; restore the missing rows if the file is cut \
                 short, or correct the count",
                self.name,
                self.rows().count(),
                numbering.name(absent)
            ))),
        }
    }
}

impl Numbering {
    pub fn index(self, line: Line<'_>, word: &str) -> Result<usize, InputError> {
        let Self { noun, key, first, count } = self;
        let id = line.id(&format!("the {noun}"), word)?;
        usize::try_from(id - first).ok().filter(|&index| index < count).ok_or_else(|| {
            line.fault(format!(
                "{noun} {id} is unknown: {key} is {count}, so {noun}s run from {first} to {}; correct the {noun} or \
                 the count",
                first + count as i64 - 1
            ))
        })
    }

    pub fn name(self, index: usize) -> String {
        (self.first + index as i64).to_string()
    }
}
