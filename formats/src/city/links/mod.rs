//! Streets from a table of links, as a GIS exports them, and their banned turns.

mod row;
mod shape;
mod traffic;

use std::collections::BTreeSet;

use dustcart_streets::earth;
use dustcart_streets::links::{LaneNames, Links};
use dustcart_streets::map::{ClosedWay, Closure, Kerb, Restriction, Street, StreetMap};
use dustcart_streets::osm::{Entry, speed_limit};
use dustcart_streets::snapping::Target;
use row::LinkRow;
use shape::Measured;

use super::requests::Intake;
use super::scenario::{LINK_COLUMNS, Scenario};
use crate::InputError;
use crate::file::File;
use crate::notation::{Cell, Fields, Parsed, shortened};
use crate::origin::Origin;
use crate::table::{Column, Layout, Table};

const TURN_COLUMNS: &[Column] = &[("from", "fromnode fromlink"), ("via", "vianode at node"), ("to", "tonode tolink")];

/// What has been gathered from the rows so far.
#[derive(Default)]
struct Gathered {
    /// For each profile.
    links: Vec<(Links, Vec<ClosedWay>)>,
    measured: Vec<Measured>,
    unknown: BTreeSet<(&'static str, String)>,
    /// The streets that have a demand.
    collected: BTreeSet<u32>,
    /// How many streets have one in each of two rows.
    collected_twice: usize,
}

/// A map for each profile. Links with a demand become requests. A bad link is never skipped, since routes would change unseen.
pub fn read(path: &File, bytes: &[u8], scenario: &Scenario, intake: &mut Intake) -> Result<Vec<StreetMap>, InputError> {
    let layout = Layout {
        columns: &scenario.columns_with([LINK_COLUMNS, &[]], &scenario.link_columns)[0],
        required: &[
            &["from", "to", "length"],
            &["from", "to", "geometry"],
            &["from", "to", "from_lat"],
            &["from", "to", "cost", "reverse_cost"],
        ],
        headings: &scenario.link_columns,
        section: Some("link_columns"),
        dialect: scenario.dialect,
        sheet: None,
    };
    let table = scenario.in_degrees(Table::from_bytes(path, bytes, layout)?)?;
    intake.warnings.extend(table.all_warnings());
    let (mut gathered, mut faults) = (Gathered::default(), Vec::new());
    gathered.links.resize_with(scenario.fleet.profiles.len(), Default::default);
    for (number, row) in (1..).zip(table.rows().map(LinkRow)) {
        gathered.add(&row, number, &table, scenario, intake);
        faults.extend(row.0.verdict().err().map(|cause| row.0.origin().error(cause)));
    }
    InputError::unless_empty(faults)?;
    let Gathered { links, measured, unknown, collected_twice, .. } = gathered;
    intake.warnings.extend(shape::compare(measured)?);
    let (mut maps, mut unplaced) = (Vec::new(), Vec::new());
    for (links, closed) in links {
        let (mut map, names);
        (map, names, unplaced) = links.finish();
        if let Some(path) = &scenario.banned_turns {
            map.restrictions = banned_turns(path, &map, &names, scenario)?;
        }
        maps.push(StreetMap { closed, ..map });
    }
    let mut warn = |text: String| intake.warnings.push(format!("{}: {text}", Origin::file(path)));
    if !["length", "geometry", "from_lat"].iter().any(|key| table.has(key)) {
        warn("there is no length, so the cost of a link's first open direction is taken as metres".into());
    }
    if !unknown.is_empty() {
        let values: Vec<String> =
            unknown.iter().take(10).map(|(key, value)| format!("{key} \"{}\"", shortened(value))).collect();
        warn(format!("these values close no link: {}; write yes, no, private or destination", values.join(", ")));
    }
    if collected_twice > 0 {
        warn(format!(
            "{collected_twice} street(s) have a demand in the row of each direction, and are collected twice"
        ));
    }
    if let Some(&first) = unplaced.first() {
        intake.warnings.push(format!(
            "{}: this link has no shape, nor has any other at one of its ends; {} such link(s) are driven, \
             but are not drawn and take no container by its coordinates",
            intake.link_rows[first as usize],
            unplaced.len()
        ));
    }
    Ok(maps)
}

impl Gathered {
    /// `None` if the row is too faulty to give a link.
    fn add(
        &mut self,
        row: &LinkRow,
        number: usize,
        table: &Table,
        scenario: &Scenario,
        intake: &mut Intake,
    ) -> Option<()> {
        let (from, to) = (row.require("from", Cell::name), row.require("to", Cell::name));
        let rules = scenario.defaults.for_streets().overridden(row, &scenario.period);
        let (id, origin) = (row.text("id").unwrap_or_else(|| number.to_string()), row.0.origin());
        let profiles = scenario.fleet.profiles.iter();
        let entries: Vec<Entry> =
            profiles.map(|travel| traffic::entry(row, &id, &travel.profile, &mut self.unknown)).collect();
        let flows = traffic::flows(row);
        let is_drawn = row.cell("geometry").or(row.cell("from_lat")).is_some()
            || (!table.has("length") && (table.has("geometry") || table.has("from_lat")));
        let line = if is_drawn { shape::line(row)? } else { Vec::new() };
        let drawn = line.windows(2).map(|pair| earth::metres(pair[0], pair[1])).sum();
        let length = match row.cell("length") {
            None if is_drawn => drawn,
            None if !table.has("length") => {
                row.require(if flows[0] { "cost" } else { "reverse_cost" }, Cell::number)?.abs()
            }
            _ => row.require("length", |cell| open_cost(row, cell).metres())?,
        };
        if let Some(cell) = row.cell("length") {
            let has_unit = !cell.unit.is_empty() || cell.number().is_err();
            self.measured.push(Measured { origin: origin.clone(), given: length, drawn, has_unit });
        }
        let (speed, time) =
            (row.get("speed", speed).flatten(), row.get("time", |cell| open_cost(row, cell).duration()));
        let closure_for = |entry: Entry| match entry {
            Entry::Closed(reason) => Some(reason),
            _ => (flows == [false; 2]).then_some(Closure::Access),
        };
        let (name, classes, ends) = (row.name(), traffic::classes(row, "class"), [from?, to?]);
        let (closure, mut lane) = (entries.iter().copied().min().and_then(closure_for), None);
        for ((links, closed), (entry, travel)) in
            self.links.iter_mut().zip(entries.into_iter().zip(&scenario.fleet.profiles))
        {
            let (own, seconds) = (closure_for(entry), time.unwrap_or(length / speed.unwrap_or(travel.speed)));
            let (id, name, classes) = (id.clone(), name.clone(), classes.clone());
            if let Some(reason) = own {
                let (id, name, classes, line) = (id.clone(), name.clone(), classes.clone(), line.clone());
                closed.push(ClosedWay { id, name, classes, reason, one_way_only: false, line });
            }
            let (kerb, local) = (if own.is_some() { Kerb::None } else { Kerb::Street }, [entry == Entry::Local; 2]);
            let seconds = flows.map(|open| (open && own.is_none()).then_some(seconds));
            let street =
                Street { id, name, classes, kerb, points: Vec::new(), length, seconds, local, is_roundabout: false };
            lane = Some(links.add(street, flows.map(|open| open && closure.is_none()), ends.clone(), &line));
        }
        let lane = lane?;
        intake.link_rows.extend(lane.is_forward().then(|| origin.clone()));
        if rules.demand > 0.0 {
            let directions = if lane.is_forward() { flows } else { [flows[1], flows[0]] };
            let target = Target::Street { street: lane.street(), side: None, directions, speed: None };
            self.collected_twice += usize::from(!self.collected.insert(lane.street()) && flows == [true; 2]);
            match closure {
                Some(reason) => intake.reject(origin, id, format!(
                    "it is unreachable: it is closed {}; open it in its row or under [access], or remove its demand",
                    reason.phrase()
                )),
                None => intake.offer(id, origin, Ok((rules, target))),
            }
        }
        Some(())
    }
}

/// Where `cell` is a cost that closes the way forwards, the cost of the way back in the same unit.
fn open_cost(row: &LinkRow, cell: &Cell) -> Cell {
    let reverse = row.cell("reverse_cost").filter(|_| cell.number().is_ok_and(|cost| cost < 0.0));
    reverse.map_or(cell.clone(), |reverse| Cell {
        text: reverse.text.trim_start_matches('-').into(),
        unit: cell.unit,
        ..reverse
    })
}

/// A speed, or the lowest that a cell of OpenStreetMap's `maxspeed` gives, which may be none.
fn speed(cell: &Cell) -> Parsed<Option<f64>> {
    cell.speed().map(Some).or_else(|cause| {
        let values = row::values(&cell.text);
        let lowest = values.iter().flat_map(|value| value.split(';')).filter_map(speed_limit).reduce(f64::min);
        let is_unlimited =
            |value: &String| value.contains(':') || ["none", "signals", "variable"].contains(&value.as_str());
        if lowest.is_some() || values.iter().all(is_unlimited) { Ok(lowest) } else { Err(cause) }
    })
}

/// Each row names three nodes, or two links.
fn banned_turns(
    path: &File,
    map: &StreetMap,
    names: &LaneNames,
    scenario: &Scenario,
) -> Result<Vec<Restriction>, InputError> {
    let layout =
        Layout { columns: TURN_COLUMNS, required: &[&["from", "to"]], dialect: scenario.dialect, ..Layout::default() };
    let table = Table::read(path, layout)?;
    let (mut restrictions, mut faults) = (Vec::new(), Vec::new());
    for row in table.rows() {
        let [from, to] = ["from", "to"].map(|key| row.require(key, Cell::name).unwrap_or_default());
        let banned = names.ban(map, from, row.text("via"), to);
        if banned.is_empty() {
            let cause = "there is no such turn; name three nodes in a row (from, via, to), or two links that meet";
            row.fault("via", cause.into());
        }
        restrictions.extend(banned);
        faults.extend(row.verdict().err().map(|cause| row.origin().error(cause)));
    }
    InputError::unless_empty(faults).map(|()| restrictions)
}
