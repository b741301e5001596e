//! Work that is taken from the map itself: door-to-door streets, and mapped waste points.

use std::collections::BTreeMap;

use dustcart_streets::earth;
use dustcart_streets::map::{ClosedWay, Lane, Side, Street, StreetMap};
use dustcart_streets::osm::Extract;
use dustcart_streets::snapping::{Location, Target};

use super::Intake;
use crate::InputError;
use crate::city::scenario::{Fleet, MappedPoints, Rules, Zone};
use crate::gis::Area;
use crate::notation::{caseless, shortened};

impl Zone {
    /// `label` tells its tasks from those of other fractions on the same street.
    fn offer(&self, (index, street): (u32, &Street), label: &str, fleet: &Fleet, intake: &mut Intake) {
        // Where no arm reaches the far kerb of a one-way street, all bins are put out on the near one.
        let reachable = |side| fleet.trucks.iter().any(|truck| truck.arm != Some(side));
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
            let target = Target::Street { street: index, side, directions: [true; 2], speed: Some(self.speed) };
            let origin = intake.link_rows.get(index as usize).unwrap_or(&self.origin).clone();
            intake.offer(format!("{}{suffix}{label}", street.id), origin, Ok((rules, target)));
        }
    }

    /// Names each of `closed` that it would collect from, in a line for each reason, and takes them off the list.
    fn closed_streets(&self, area: &Area, closed: &mut Vec<&ClosedWay>) -> Vec<String> {
        let inside =
            |way: &ClosedWay| way.line.is_empty() || way.line.windows(2).any(|pair| area.contains(earth::middle(pair)));
        let mut reasons = BTreeMap::<_, Vec<String>>::new();
        for way in closed.extract_if(.., |way| self.serves(&way.classes) && inside(way)) {
            let name = way.name.as_ref().map_or(String::new(), |name| format!(" ({})", shortened(name)));
            reasons.entry(way.reason).or_default().push(format!("{}{name}", way.id));
        }
        let lines = reasons.iter().map(|(reason, ways)| format!("closed {}: {}", reason.phrase(), ways.join(", ")));
        lines.collect()
    }
}

pub fn door_to_door(zones: &[Zone], map: &StreetMap, fleet: &Fleet, intake: &mut Intake) -> Result<(), InputError> {
    let mut by_fraction = BTreeMap::<_, Vec<&Zone>>::new();
    zones.iter().for_each(|zone| by_fraction.entry(fraction_of(&zone.rules)).or_default().push(zone));
    let mut listed = intake.requests.iter().filter(|request| matches!(request.target, Target::Street { .. }));
    let is_mixed =
        by_fraction.len() > 1 || listed.any(|request| !by_fraction.contains_key(&fraction_of(&request.rules)));
    by_fraction.into_iter().try_for_each(|(fraction, zones)| {
        let label = fraction.filter(|_| is_mixed).map_or(String::new(), |name| format!("/{name}"));
        one_fraction(&zones, &label, map, fleet, intake)
    })
}

fn fraction_of(rules: &Rules) -> Option<String> {
    rules.handling.fraction.as_deref().map(caseless)
}

/// A street belongs to the first zone that holds its middle, unless it is a request already.
fn one_fraction(
    zones: &[&Zone],
    label: &str,
    map: &StreetMap,
    fleet: &Fleet,
    intake: &mut Intake,
) -> Result<(), InputError> {
    let mut taken: Vec<bool> = map.streets.iter().map(|street| !street.is_open()).collect();
    let mut closed: Vec<&ClosedWay> = map.closed.iter().filter(|way| !way.one_way_only).collect();
    // For each street of a class that is passed over by default, the first zone that does so.
    let mut passed_over = BTreeMap::new();
    for request in intake.requests.iter().filter(|request| fraction_of(&request.rules) == fraction_of(&zones[0].rules))
    {
        if let Target::Street { street, .. } = request.target {
            taken[street as usize] = true;
        }
    }
    for zone in zones {
        if zone.area.is_some() && !map.is_drawn() {
            let cause = "an area needs streets with coordinates; add them to the links, or remove it";
            return Err(zone.origin.error(cause));
        }
        let (area, mut found) = (Area::read(zone.area.as_ref())?, false);
        for (index, street) in (0..).zip(&map.streets) {
            let inside = || !map.is_drawn() || area.contains(map.middle(Lane::both(index)[0]));
            let serves = zone.serves(&street.classes);
            if taken[index as usize] || !(serves || zone.classes.is_empty()) || !inside() {
                continue;
            }
            if serves {
                (taken[index as usize], found) = (true, true);
                zone.offer((index, street), label, fleet, intake);
            } else {
                passed_over.entry(index as usize).or_insert(&zone.origin);
            }
        }
        let left_out = zone.closed_streets(&area, &mut closed);
        if !found {
            let cause = "no street of these classes that trucks may use is left in the area";
            let closed: String = left_out.iter().map(|line| format!(" ({line})")).collect();
            return Err(zone
                .origin
                .error(format!("{cause}{closed}; check classes, and that the area lists longitude first")));
        }
        let warning = |line| {
            format!("{}: these streets are left out, since they are {line}; [access] can open them", zone.origin)
        };
        intake.warnings.extend(left_out.into_iter().map(warning));
    }
    let mut counts = BTreeMap::<_, BTreeMap<&str, usize>>::new();
    for (index, origin) in passed_over.into_iter().filter(|&(index, _)| !taken[index]) {
        *counts.entry(origin).or_default().entry(map.streets[index].classes[0]).or_default() += 1;
    }
    for (origin, classes) in counts {
        let classes: Vec<String> = classes.iter().map(|(class, count)| format!("{count} {class}")).collect();
        intake.warnings.push(format!(
            "{origin}: streets of other classes are left out ({}); list those to collect under classes",
            classes.join(", ")
        ));
    }
    Ok(())
}

impl MappedPoints {
    pub fn collect(&self, extract: &Extract, intake: &mut Intake) -> Result<(), InputError> {
        let area = Area::read(self.area.as_ref())?;
        let mut points = extract.points(&self.kinds).filter(|&(_, position)| area.contains(position)).peekable();
        if points.peek().is_none() {
            let kinds = self.kinds.join(" or ");
            return Err(self.origin.error(format!("the map has no {kinds} point here; check kinds and area")));
        }
        for (id, position) in points {
            let target = Target::Container(Location::At(position));
            intake.offer(id.into(), self.origin.clone(), Ok((self.rules.clone(), target)));
        }
        Ok(())
    }
}
