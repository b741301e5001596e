//! Today's routes as a table of truck, order and container.

mod completion;
mod reading;
mod types;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use dustcart_core::Engine;
use dustcart_core::model::{Lock, Plan, Problem, Route, Stop};
pub use reading::open;
use reading::{Order, truck_key};
use unicode_normalization::UnicodeNormalization;

use super::StoredPlan;
use super::start::{Age, Roster};
use crate::InputError;
use crate::annotations::Annotations;
use crate::city::Period;
use crate::error::abridged;
use crate::notation::{Cell, Fields, folded, shortened};
use crate::origin::Origin;
use crate::table::{Row, Table};

/// What a row names.
#[derive(Clone, Copy)]
enum Entry {
    /// A task, and which of its containers.
    Task(u32, usize, Lock),
    Other(Stop),
    /// The depot, or a container that the scenario skips.
    Nothing,
}

/// One truck's day, as listed.
struct Listing {
    day: u32,
    name: String,
    /// Of its first row.
    origin: Origin,
    truck: Option<u32>,
    entries: Vec<(f64, Entry)>,
    vanished: Vec<String>,
}

/// Sides are chosen, and unloading and the break are added where the table lists none.
pub(super) fn read(
    age: Age,
    path: &Path,
    engine: &Engine,
    annotations: &Annotations,
) -> Result<StoredPlan, InputError> {
    let (table, problem) = (reading::open(path, &annotations.route_layout)?, engine.problem());
    let (order, mut warnings) = (Order::of(&table), table.warnings.clone());
    let mut listings = listings(&table, (order, age), problem, annotations, &mut warnings)?;
    if listings.iter().any(|listing| listing.entries.len() > 1) {
        for Listing { origin, name, .. } in listings.iter().filter(|listing| listing.entries.len() == 1) {
            warnings.push(format!("{origin}: truck \"{}\" has no other row; check its spelling", shortened(name)));
        }
    }
    let mut lifted = Lifted { annotations, counts: BTreeMap::new() };
    let trucks = types::guess(&listings, problem, annotations);
    let (mut routes, mut rosters) = (Vec::new(), Vec::new());
    for (listing, truck) in listings.iter_mut().zip(trucks) {
        order.sort(&mut listing.entries);
        let stops = listing.entries.iter().filter_map(|&(_, entry)| lifted.stop(listing.day, entry)).collect();
        routes.push(Route { day: listing.day, truck, stops, stint: None });
        let mut roster = Roster::of(listing.name.clone());
        roster.vanished = std::mem::take(&mut listing.vanished);
        for &(_, entry) in &listing.entries {
            if let Entry::Task(task, _, lock) = entry {
                roster.list(task, lock);
            }
        }
        rosters.push(roster);
    }
    for route in &mut routes {
        route.stops.retain(|stop| age == Age::Earlier || lifted.is_whole(route.day, stop));
        completion::complete(engine, route);
    }
    Ok(StoredPlan { plan: Plan { routes }, rosters, warnings: abridged(&warnings), ..StoredPlan::default() })
}

fn listings(
    table: &Table,
    (order, age): (Order, Age),
    problem: &Problem,
    annotations: &Annotations,
    warnings: &mut Vec<String>,
) -> Result<Vec<Listing>, InputError> {
    let entries = entries(problem, annotations);
    let numbers = (1..=problem.days).map(|day| day.to_string());
    let names = if annotations.day_names.is_empty() { numbers.collect() } else { annotations.day_names.clone() };
    let unknown_day = format!("is no day of the period; write one of {}", names.join(", "));
    let period = Period::named(names);
    let types: Vec<(&str, u32)> = problem.trucks.iter().map(|truck| truck.name.as_str()).zip(0..).collect();
    let (mut listings, mut places, mut orders, mut faults) = (Vec::new(), HashMap::new(), HashMap::new(), Vec::new());
    let mut spellings = HashSet::new();
    // A table in which most ids are unknown is the wrong one, or has lost its leading zeros.
    let ids = || table.rows().filter(|row| by_kind(row).is_none()).filter_map(|row| row.text("container"));
    let may_vanish =
        age == Age::Earlier && 2 * ids().filter(|id| named(id, &entries).is_none()).count() < ids().count();
    for row in table.rows() {
        let day = |cell: &Cell| period.day(&cell.text).map_err(|_| unknown_day.clone());
        let day = if problem.days > 1 { row.require("day", day).unwrap_or(0) } else { 0 };
        let name = row.require("truck", Cell::name).unwrap_or_default();
        let name =
            name.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(&name).to_owned();
        let place = *places.entry((day, truck_key(&name))).or_insert_with(|| {
            listings.push(Listing {
                day,
                name: name.clone(),
                origin: row.origin(),
                truck: None,
                entries: Vec::new(),
                vanished: Vec::new(),
            });
            listings.len() - 1
        });
        let listing = &mut listings[place];
        if name != listing.name && spellings.insert(name.clone()) {
            let (origin, name, first) = (row.origin(), shortened(&name), shortened(&listing.name));
            warnings.push(format!("{origin}: took \"{name}\" to be the truck \"{first}\""));
        }
        listing.truck = listing.truck.or(row.get("type", |cell| cell.one_of(&types)).filter(|_| types.len() > 1));
        let entry = match row.text("container").filter(|_| may_vanish) {
            Some(id) if by_kind(&row).or_else(|| named(&id, &entries)).is_none() => {
                listing.vanished.push(id);
                Entry::Nothing
            }
            _ => entry(age, &row, &entries, problem).unwrap_or(Entry::Nothing),
        };
        let rank = order.rank(&row);
        if let (Order::Numbers, Some(rank), Entry::Task(task, ..)) = (order, rank, entry)
            && !name.is_empty()
            && orders.insert((place, rank.to_bits()), task).is_some_and(|other| other != task)
        {
            let truck = shortened(&listing.name);
            row.fault("order", format!("this truck has order {rank} twice; number the stops of \"{truck}\" apart"));
        }
        listing.entries.extend(rank.map(|rank| (rank, entry)));
        faults.extend(row.verdict().err().map(|cause| row.origin().error(cause)));
    }
    InputError::unless_empty(faults).map(|()| listings)
}

fn entries<'a>(problem: &'a Problem, annotations: &'a Annotations) -> HashMap<&'a str, Entry> {
    let left_out = annotations.skipped.iter().map(|row| &row.id).chain(&annotations.unwanted);
    let mut entries: HashMap<&str, Entry> = left_out.map(|id| (id.as_str(), Entry::Nothing)).collect();
    for (site, details) in (0..).zip(&problem.sites) {
        entries.insert(&details.id, Entry::Other(Stop::Unload { site }));
    }
    entries.extend(
        (0..).zip(&problem.tasks).map(|(task, details)| (details.id.as_str(), Entry::Task(task, 0, Lock::Free))),
    );
    for (task, place) in (0..).zip(&annotations.places) {
        let containers = place.containers.iter().enumerate();
        entries
            .extend(containers.map(|(index, container)| (container.id.as_str(), Entry::Task(task, index, Lock::Free))));
    }
    entries
}

fn by_word(word: &str) -> Option<Entry> {
    match folded(word).as_str() {
        "break" => Some(Entry::Other(Stop::Break)),
        "depot" | "start" | "end" | "leave" | "return" => Some(Entry::Nothing),
        _ => None,
    }
}

fn by_kind(row: &Row) -> Option<Entry> {
    by_word(&row.text("kind")?)
}

fn named(id: &str, entries: &HashMap<&str, Entry>) -> Option<Entry> {
    // Spreadsheets keep text that looks like a formula behind an apostrophe.
    let known = entries.get(id).or_else(|| entries.get(id.strip_prefix('\'')?));
    let known = known.or_else(|| {
        let forms: [String; 2] = [id.nfc().collect(), id.nfd().collect()];
        forms.iter().find_map(|form| entries.get(form.as_str()))
    });
    known.copied().or_else(|| by_word(id))
}

fn entry(age: Age, row: &Row, entries: &HashMap<&str, Entry>, problem: &Problem) -> Option<Entry> {
    let unknown = "is no container, street or disposal site of the scenario; correct it, minding any leading zeros";
    let locks = [("truck", Lock::Truck), ("order", Lock::Order), ("no", Lock::Free)];
    // A container may have a site's name.
    let site = || {
        let name = row.text("container").filter(|_| row.text("kind").is_some_and(|kind| folded(&kind) == "unload"))?;
        Some(Entry::Other(Stop::Unload { site: problem.sites.iter().position(|site| site.id == name)? as u32 }))
    };
    match by_kind(row)
        .or_else(site)
        .or_else(|| row.require("container", |cell| named(&cell.text, entries).ok_or(unknown.into())))?
    {
        Entry::Task(task, container, _) if age == Age::Earlier => {
            Some(Entry::Task(task, container, row.get("lock", |cell| cell.one_of(&locks)).unwrap_or_default()))
        }
        other => Some(other),
    }
}

/// How often each container of each spot has been listed, by day. A spot is served where the first of
/// its containers is listed, and counts as left out unless all of them are.
struct Lifted<'a> {
    annotations: &'a Annotations,
    counts: BTreeMap<(u32, u32), Vec<u32>>,
}

impl Lifted<'_> {
    fn stop(&mut self, day: u32, entry: Entry) -> Option<Stop> {
        match entry {
            Entry::Task(task, container, _) => {
                let containers = self.annotations.containers(task).len();
                let counts = self.counts.entry((day, task)).or_insert_with(|| vec![0; containers.max(1)]);
                let is_first = counts.iter().all(|&count| count <= counts[container]);
                counts[container] += 1;
                is_first.then_some(Stop::Serve { task, approach: 0 })
            }
            Entry::Other(stop) => Some(stop),
            Entry::Nothing => None,
        }
    }

    fn is_whole(&self, day: u32, stop: &Stop) -> bool {
        !matches!(*stop, Stop::Serve { task, .. } if self.counts[&(day, task)].contains(&0))
    }
}
