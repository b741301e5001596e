//! Work that is taken from the map itself: door-to-door streets, and mapped waste points.

use std::path::PathBuf;

use super::{Intake, Target};
use crate::InputError;
use crate::city::notation::{Cell, Fields};
use crate::city::origin::Origin;
use crate::city::osm::{Extract, POINT_KINDS, road_class};
use crate::city::scenario::{Fleet, Location, Period, Rules, Section, Side};
use crate::city::streets::{Lane, Street, StreetMap};
use crate::city::table::features::Area;

const HOUSED_CLASSES: [&str; 3] = ["residential", "living_street", "unclassified"];

/// One `[[door_to_door]]`.
pub struct Zone {
    origin: Origin,
    area: Option<PathBuf>,
    classes: Vec<&'static str>,
    each_side: bool,
    speed: f64,
    /// Demand and weight are for a kilometre of street.
    rules: Rules,
}

impl Zone {
    pub fn read(section: &Section, defaults: &Rules, period: &Period) -> Self {
        Self {
            origin: section.origin(),
            area: section.file("area"),
            classes: section.list("classes", |cell| road_class(&cell.text)),
            each_side: section.get("passes", |cell| cell.one_of(&[("1", false), ("2", true)])).unwrap_or(false),
            speed: section.get("speed", Cell::speed).unwrap_or(5.0 / 3.6),
            rules: Rules {
                demand: section.require("demand_per_km", Cell::amount).unwrap_or(0.0),
                weight: section.get("weight_per_km", Cell::amount).unwrap_or(0.0),
                ..defaults.for_streets().overridden_except_load(section, period)
            },
        }
    }

    fn serves(&self, street: &Street) -> bool {
        match self.classes.as_slice() {
            [] => street.class.is_empty() || HOUSED_CLASSES.contains(&street.class),
            classes => classes.contains(&street.class),
        }
    }

    fn offer(&self, index: u32, street: &Street, fleet: &Fleet, intake: &mut Intake) {
        // Where no arm reaches the far kerb of a one-way street, all bins are put out on the near one.
        let reachable = |side| fleet.with_arm(|arm| arm != Some(side)) != 0;
        let has_two_kerbs =
            street.seconds.iter().all(Option::is_some) || (reachable(Side::Left) && reachable(Side::Right));
        let passes: &[(&str, Option<Side>)] = if self.each_side && has_two_kerbs {
            &[("R", Some(Side::Right)), ("L", Some(Side::Left))]
        } else {
            &[("", None)]
        };
        let share = |per_km: f64| (per_km * street.length / passes.len() as f64).round() / 1000.0;
        for &(suffix, side) in passes {
            let rules =
                Rules { demand: share(self.rules.demand), weight: share(self.rules.weight), ..self.rules.clone() };
            let target = Target::Street { street: index, side, speed: Some(self.speed) };
            intake.offer(format!("{}{suffix}", street.id), self.origin.clone(), Ok((rules, target)));
        }
    }
}

/// A street belongs to the first zone that holds its middle, unless it is a job already.
pub fn door_to_door(zones: &[Zone], map: &StreetMap, fleet: &Fleet, intake: &mut Intake) -> Result<(), InputError> {
    let mut taken = vec![false; map.streets.len()];
    for job in &intake.jobs {
        if let Target::Street { street, .. } = job.target {
            taken[street as usize] = true;
        }
    }
    for zone in zones {
        if zone.area.is_some() && !map.is_drawn() {
            return Err(zone
                .origin
                .error("an area needs streets with coordinates; add them to the links, or remove it"));
        }
        let (area, mut found) = (Area::read(zone.area.as_deref())?, false);
        for (index, street) in (0..).zip(&map.streets) {
            let inside = || !map.is_drawn() || area.contains(map.middle(Lane::both(index)[0]));
            if !taken[index as usize] && zone.serves(street) && inside() {
                (taken[index as usize], found) = (true, true);
                zone.offer(index, street, fleet, intake);
            }
        }
        if !found {
            let cause = "no street of these classes that trucks may use is left in the area";
            return Err(zone.origin.error(format!("{cause}; check classes, and that the area lists longitude first")));
        }
    }
    Ok(())
}

pub struct MappedPoints {
    pub origin: Origin,
    area: Option<PathBuf>,
    kinds: Vec<&'static str>,
    rules: Rules,
}

impl MappedPoints {
    pub fn read(section: &Section, defaults: &Rules, period: &Period) -> Self {
        let kinds = section.list("kinds", |cell| cell.one_of(&POINT_KINDS.map(|kind| (kind, kind))));
        Self {
            origin: section.origin(),
            area: section.file("area"),
            kinds: if kinds.is_empty() { POINT_KINDS[..2].into() } else { kinds },
            rules: defaults.overridden(section, period),
        }
    }

    pub fn collect(&self, extract: &Extract, intake: &mut Intake) -> Result<(), InputError> {
        let area = Area::read(self.area.as_deref())?;
        let mut points = extract.points(&self.kinds).filter(|&(_, position)| area.contains(position)).peekable();
        if points.peek().is_none() {
            let kinds = self.kinds.join(" or ");
            return Err(self.origin.error(format!("the map has no {kinds} point here; check kinds and area")));
        }
        for (id, position) in points {
            intake.offer(
                id.into(),
                self.origin.clone(),
                Ok((self.rules.clone(), Target::Container(Location::At(position)))),
            );
        }
        Ok(())
    }
}
