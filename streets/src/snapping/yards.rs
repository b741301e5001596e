//! Finds where depots and disposal sites meet the streets.

use super::index::Foot;
use super::roads::Roads;
use super::{Location, Place};
use crate::Parsed;
use crate::earth::{self, Position};
use crate::graph::{Gate, Reach};
use crate::map::{Lane, TICKS_PER_SEGMENT};

/// A yard's coordinates are often those of its middle, well off the street.
const YARD_METRES: f64 = 500.0;
/// A yard this near one of the map's nodes has its gate there, where a truck has room to turn.
const NODE_METRES: f64 = 100.0;

const UNREACHABLE: &str =
    "it is unreachable: no legal way leads there from a depot and back; move it, or open its street under [access]";

pub struct Yards {
    /// Each yard's gate, or what is wrong with it.
    pub places: Vec<Parsed<Place>>,
    /// What can be reached from the depots.
    pub(super) reach: Reach,
}

impl Yards {
    /// `locations` starts with the `depots`.
    pub fn new(roads: &Roads, locations: &[&Location], depots: usize) -> Self {
        let found = gates(roads, locations, depots);
        let (gates, homes): (Vec<Gate>, _) =
            (found.iter().flatten().copied().collect(), found[..depots].iter().flatten().count());
        let reach = Reach::new(roads.map, &roads.turns, &gates, homes);
        // While a depot is wrong, there is no telling what can be reached.
        let place = |gate: Gate| {
            if homes < depots || reach.includes(gate) { Ok(Place::Gate(gate)) } else { Err(UNREACHABLE.into()) }
        };
        Self { places: found.into_iter().map(|gate| gate.and_then(place)).collect(), reach }
    }
}

fn gates(roads: &Roads, locations: &[&Location], depots: usize) -> Vec<Parsed<Gate>> {
    let parts = roads.turns.loose_components(roads.map);
    let mut sizes: Vec<usize> = vec![0; parts.len()];
    for &part in &parts {
        sizes[part as usize] += 1;
    }
    let part_of = |foot: &Foot| {
        let [one, other] = Lane::both(foot.street).map(|lane| parts[roads.map.tail(lane) as usize]);
        (one == other).then_some(one)
    };
    let (mut gates, mut homes) = (Vec::new(), Vec::new());
    for (index, location) in locations.iter().enumerate() {
        // A depot is not put on a scrap of street that leads nowhere, nor a site where no depot is.
        let choose = |feet: Vec<Foot>| {
            let size = |foot: &Foot| part_of(foot).map_or(0, |part| sizes[part as usize]);
            let largest = feet.iter().map(size).max().unwrap_or(0).max(1);
            let is_depot = index < depots;
            let fits =
                |foot: &&Foot| if is_depot { 10 * size(foot) >= largest } else { homes.contains(&part_of(foot)) };
            let foot = *feet.iter().find(fits).or(feet.first())?;
            homes.extend(is_depot.then(|| part_of(&foot)));
            Some(foot)
        };
        gates.push(gate(roads, location, choose));
    }
    gates
}

fn gate(roads: &Roads, location: &Location, choose: impl FnOnce(Vec<Foot>) -> Option<Foot>) -> Parsed<Gate> {
    match location {
        Location::Node(name) => roads.junction(name).map(Gate::Junction),
        &Location::At(position) => {
            let reach = YARD_METRES.max(roads.driving.snap_distance);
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
