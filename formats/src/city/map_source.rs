//! A scenario's streets, from OpenStreetMap or from a table of links, as each truck profile sees them.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use dustcart_streets::map::{Closure, StreetMap};
use dustcart_streets::osm::{Extract, Profile};

#[cfg(feature = "maps")]
use super::osm::read as extract;
use super::requests::Intake;
use super::scenario::Scenario;
use super::{clock, links};
use crate::InputError;
use crate::annotations::Position;
use crate::file::File;
use crate::gis::Area;
use crate::notation::shortened;
use crate::origin::Origin;

pub struct Maps {
    /// For each profile.
    pub driven: Vec<StreetMap>,
    /// The same before any area was closed; empty if none is.
    pub unclosed: Vec<StreetMap>,
    pub closed_areas: Vec<Vec<Vec<Position>>>,
}

impl Maps {
    pub fn read(path: &File, scenario: &Scenario, intake: &mut Intake) -> Result<Self, InputError> {
        let areas = scenario.closed.iter().map(|(path, origin)| Ok((Area::read(Some(path))?, origin)));
        let areas = areas.collect::<Result<Vec<_>, InputError>>()?;
        let (bytes, work) = (path.bytes()?, clock::working_week(&scenario.fleet, &scenario.period));
        let profiles =
            scenario.fleet.profiles.iter().map(|travel| Profile { work: work.clone(), ..travel.profile.clone() });
        let extract = extract(path, &bytes, &profiles.collect::<Vec<_>>())?;
        let mut driven = street_maps(path, &bytes, extract, scenario, intake)?;
        if scenario.turn_prices.prices_sides() && !driven[0].is_drawn() {
            let cause =
                "left and right turns need streets with coordinates; add them to the links, or remove the prices";
            return Err(Origin::file(&scenario.path).error(cause));
        }
        let unclosed = if areas.is_empty() { Vec::new() } else { driven.clone() };
        for (area, origin) in &areas {
            if !driven[0].is_drawn() {
                return Err(origin.error("an area needs streets with coordinates; add them to the links, or remove it"));
            }
            let (meets, closed) =
                (area.meets(), |maps: &[StreetMap]| maps.iter().map(|map| map.closed.len()).sum::<usize>());
            let before = closed(&driven);
            driven.iter_mut().for_each(|map| map.close(&meets));
            if closed(&driven) == before {
                intake.warnings.push(format!(
                    "{origin}: this area closes no street that was open; check that it lists longitude first"
                ));
            }
        }
        for (profile, map) in driven.iter().enumerate() {
            check(path, map, &trucks_of(scenario, profile), intake)?;
        }
        Ok(Self { driven, unclosed, closed_areas: areas.iter().flat_map(|(area, _)| area.outlines()).collect() })
    }

    /// With the streets that any profile may drive, closed areas aside.
    pub fn together(&self) -> Cow<'_, StreetMap> {
        let maps = if self.unclosed.is_empty() { &self.driven } else { &self.unclosed };
        let mut together = Cow::Borrowed(&maps[0]);
        for map in &maps[1..] {
            let closed: HashSet<&str> =
                map.closed.iter().filter(|way| !way.one_way_only).map(|way| way.id.as_str()).collect();
            together.to_mut().closed.retain(|way| closed.contains(way.id.as_str()));
            for (street, other) in together.to_mut().streets.iter_mut().zip(&map.streets) {
                street.seconds = [0, 1].map(|direction| street.seconds[direction].or(other.seconds[direction]));
            }
        }
        together
    }
}

/// The reader of links then refuses a map.
#[cfg(not(feature = "maps"))]
fn extract(_: &Path, _: &[u8], _: &[Profile]) -> Result<Option<Extract>, InputError> {
    Ok(None)
}

fn street_maps(
    path: &File,
    bytes: &[u8],
    extract: Option<Extract>,
    scenario: &Scenario,
    intake: &mut Intake,
) -> Result<Vec<StreetMap>, InputError> {
    let (refuse, profiles) = (|cause: &str| Err(Origin::file(&scenario.path).error(cause)), &scenario.fleet.profiles);
    match (extract, &scenario.mapped_points) {
        (Some(_), _) if scenario.banned_turns.is_some() => {
            refuse("banned_turns goes with a table of links; an OpenStreetMap map has its own, so remove it")
        }
        (Some(extract), points) => {
            if let Some(truck) = scenario.fleet.trucks.iter().find(|truck| truck.has_speed) {
                let cause = "a truck's speed goes with links or straight lines; on this map, give it speeds by class";
                return Err(truck.origin.error(cause));
            }
            points.iter().try_for_each(|points| points.collect(&extract, intake))?;
            Ok((0..profiles.len()).map(|profile| extract.street_map(profile)).collect())
        }
        (None, Some(points)) => {
            Err(points.origin.error("a table of links has no mapped points; use an OpenStreetMap map"))
        }
        (None, _) if profiles.iter().any(|travel| travel.profile.speeds.len() + travel.profile.barriers.len() > 0) => {
            refuse("barriers and [speeds] go with an OpenStreetMap map; put them in the links' own columns")
        }
        (None, None) => links::read(path, bytes, scenario, intake),
    }
}

/// Names a profile by its first truck type.
pub fn trucks_of(scenario: &Scenario, profile: usize) -> String {
    let first = scenario.fleet.trucks.iter().find(|truck| truck.profile == profile);
    let name = first.filter(|_| scenario.fleet.profiles.len() > 1).map(|truck| shortened(&truck.name));
    name.map_or("the trucks".into(), |name| format!("trucks like \"{name}\""))
}

/// Says how many ways are closed for which reason, and refuses a map with no other.
fn check(path: &Path, map: &StreetMap, trucks: &str, intake: &mut Intake) -> Result<(), InputError> {
    let mut counts = BTreeMap::<Closure, usize>::new();
    map.closed.iter().for_each(|way| *counts.entry(way.reason).or_default() += 1);
    let reasons: Vec<String> = counts.iter().map(|(reason, count)| format!("{count} {}", reason.phrase())).collect();
    let ways = if map.closed.len() == 1 { "way is" } else { "ways are" };
    let closures =
        (!counts.is_empty()).then(|| format!("{} {ways} closed to {trucks}: {}", map.closed.len(), reasons.join(", ")));
    if map.open_lanes().next().is_none() {
        let closures = closures.map_or(String::new(), |closures| format!(" ({closures})"));
        let cause = format!("has no street that a truck may use{closures}; check the extract, and [access]");
        return Err(InputError::in_file(path, cause));
    }
    intake.warnings.extend(closures.map(|closures| format!("{}: {closures}", Origin::file(path))));
    Ok(())
}
