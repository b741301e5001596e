//! Finds where depots and disposal sites meet the streets.

use super::roads::Roads;
use crate::InputError;
use crate::atlas::Position;
use crate::city::earth;
use crate::city::notation::Parsed;
use crate::city::scenario::{Location, Yard};
use crate::city::streets::{Foot, Gate, Lane, Reach, TICKS_PER_SEGMENT};

/// A yard's coordinates are often those of its middle, well off the street.
const YARD_METRES: f64 = 500.0;
/// A yard this near one of the map's nodes has its gate there, where a truck has room to turn.
const NODE_METRES: f64 = 100.0;

/// The gates of the depots and then the sites, and what can be reached from the depots.
pub fn gates(roads: &Roads) -> Result<(Vec<Gate>, Reach), InputError> {
    let fleet = &roads.scenario.fleet;
    let fault = |yard: &Yard, cause: String| yard.origin.error(format!("\"{}\": {cause}", yard.name));
    let parts = roads.turns.loose_components(roads.map);
    let mut sizes: Vec<usize> = vec![0; parts.len()];
    for &part in &parts {
        sizes[part as usize] += 1;
    }
    let part_of = |foot: &Foot| {
        let [one, other] = Lane::both(foot.street).map(|lane| parts[roads.map.tail(lane) as usize]);
        (one == other).then_some(one)
    };
    let (mut gates, mut homes, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    for (index, yard) in fleet.yards().enumerate() {
        // A depot is not put on a scrap of street that leads nowhere, nor a site where no depot is.
        let choose = |feet: Vec<Foot>| {
            let size = |foot: &Foot| part_of(foot).map_or(0, |part| sizes[part as usize]);
            let largest = feet.iter().map(size).max().unwrap_or(0).max(1);
            let is_depot = index < fleet.depots.len();
            let fits =
                |foot: &&Foot| if is_depot { 10 * size(foot) >= largest } else { homes.contains(&part_of(foot)) };
            let foot = *feet.iter().find(fits).or(feet.first())?;
            homes.extend(is_depot.then(|| part_of(&foot)));
            Some(foot)
        };
        match gate(roads, &yard.location, choose) {
            Ok(gate) => gates.push(gate),
            Err(cause) => faults.push(fault(yard, cause)),
        }
    }
    InputError::unless_empty(faults)?;
    let reach = Reach::new(roads.map, &roads.turns, &gates, fleet.depots.len());
    let cut_off = fleet.yards().zip(&gates).filter(|(_, gate)| !reach.includes(**gate));
    let cause =
        "it is unreachable: no legal way leads there from a depot and back; move it, or open its street under [access]";
    InputError::unless_empty(cut_off.map(|(yard, _)| fault(yard, cause.into())))?;
    Ok((gates, reach))
}

fn gate(roads: &Roads, location: &Location, choose: impl FnOnce(Vec<Foot>) -> Option<Foot>) -> Parsed<Gate> {
    match location {
        Location::Node(name) => roads.junction(name).map(Gate::Junction),
        &Location::At(position) => {
            let reach = YARD_METRES.max(roads.scenario.snap_distance);
            let foot = choose(roads.index.near(position, reach)).ok_or_else(|| roads.why_too_far(position, reach))?;
            Ok(gate_at(roads, foot, position))
        }
    }
}

fn gate_at(roads: &Roads, foot: Foot, position: Position) -> Gate {
    let (street, [lane, _]) = (foot.street, Lane::both(foot.street));
    let tick = (foot.tick + TICKS_PER_SEGMENT / 2) / TICKS_PER_SEGMENT * TICKS_PER_SEGMENT;
    let point = roads.map.point(lane, (tick / TICKS_PER_SEGMENT) as usize);
    if earth::metres(position, roads.map.position(point)) > NODE_METRES.max(foot.metres + 1.0) {
        Gate::Street { street, tick: foot.tick }
    } else if (tick == 0 || tick == roads.map.end(lane)) && !roads.turns.has_rules_at(point) {
        Gate::Junction(point)
    } else {
        Gate::Street { street, tick }
    }
}
