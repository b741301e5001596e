//! What the scenario asks to have collected, before it is put on the map.

mod containers;
mod from_map;
mod notes;
mod sorter;

use std::collections::HashMap;

pub use containers::{Containers, read_containers, request};
use dustcart_core::model::TruckSet;
use dustcart_streets::snapping::Target;
pub use from_map::door_to_door;
pub use notes::Notes;
use sorter::Sorter;

use super::scenario::{Rules, Scenario};
use crate::InputError;
use crate::annotations::Skipped;
use crate::error::abridged;
use crate::notation::shortened;
use crate::origin::Origin;

/// One container, or one pass along a street.
#[derive(Clone, Debug)]
pub struct Request {
    pub id: String,
    pub origin: Origin,
    pub rules: Rules,
    pub target: Target,
    pub fraction: u8,
    /// Those that may serve it, and carry its fraction.
    pub trucks: TruckSet,
}

/// Collects requests, and everything that must be said about those that cannot be planned.
pub struct Intake<'a> {
    pub sorter: Sorter<'a>,
    pub requests: Vec<Request>,
    pub warnings: Vec<String>,
    /// The ids of rows that are rightly not collected.
    pub unwanted: Vec<String>,
    /// For each street, if they come from a table of links.
    pub link_rows: Vec<Origin>,
    pub notes: Notes,
    rejected: Vec<(Origin, String, String)>,
    seen: HashMap<String, Origin>,
}

impl<'a> Intake<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let (requests, warnings, unwanted, link_rows, notes, rejected, seen) = Default::default();
        let sorter = Sorter::new(&scenario.fleet, scenario.names_fractions());
        Self { sorter, requests, warnings, unwanted, link_rows, notes, rejected, seen }
    }

    /// `request` holds the cause and remedy if its row is bad.
    pub fn offer(&mut self, id: String, origin: Origin, request: Result<(Rules, Target), String>) {
        let first = self.seen.get(&id).filter(|_| !id.is_empty()).cloned();
        self.seen.entry(id.clone()).or_insert_with(|| origin.clone());
        match (request, first) {
            (Err(cause), _) => self.reject(origin, id, cause),
            (Ok((_, target)), Some(first)) => {
                let is_listed = matches!(target, Target::Container(_));
                let or = if is_listed { ", or set id = false under [columns] to number the rows" } else { "" };
                self.reject(origin, id, format!("its id is a duplicate of {first}; give each its own{or}"));
            }
            (Ok((rules, target)), None) => match self.sorter.sort(&rules.handling) {
                Ok((fraction, trucks)) => self.requests.push(Request { id, origin, rules, target, fraction, trucks }),
                Err(cause) => self.reject(origin, id, cause),
            },
        }
    }

    pub fn reject(&mut self, origin: Origin, id: String, cause: String) {
        self.rejected.push((origin, id, cause));
    }

    pub fn ids_left_out(&self) -> impl Iterator<Item = &str> {
        self.rejected.iter().map(|(_, id, _)| id).chain(&self.unwanted).map(String::as_str)
    }

    /// Fails with all bad rows, unless they are to be skipped and some good one is left.
    pub fn settle(&mut self, scenario: &Origin, skip: bool, good: usize) -> Result<Vec<Skipped>, InputError> {
        self.rejected.sort_by(|a, b| a.0.cmp(&b.0));
        let count = self.rejected.len();
        let listed = self.rejected.iter().map(|(origin, id, cause)| match id.as_str() {
            "" => (origin, cause.clone()),
            id => (origin, format!("\"{}\": {cause}", shortened(id))),
        });
        if count > 0 && (!skip || good == 0) {
            let remedy = if good == 0 { "" } else { ", or add skip_bad_rows = true to plan without them" };
            let share = format!("{count} of {} containers or streets", count + good);
            let summary = scenario.error(format!("{share} cannot be planned; correct them{remedy}"));
            InputError::unless_empty(listed.clone().map(|(origin, text)| origin.error(text)).chain([summary]))?;
        }
        let notes: Vec<String> = listed.map(|(origin, text)| format!("{origin}: skipped {text}")).collect();
        self.warnings.extend(abridged(&notes));
        let skipped = |(origin, id, cause): &(Origin, String, String)| Skipped {
            id: id.clone(),
            reason: format!("{origin}: {cause}"),
        };
        Ok(self.rejected.iter().map(skipped).collect())
    }
}
