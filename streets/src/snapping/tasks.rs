//! The ways in which each task can be served from the streets.

use std::collections::HashSet;

use dustcart_core::model::TruckSet;

use super::index::Foot;
use super::roads::Roads;
use super::yards::Yards;
use super::{Location, Place, Target, Way};
use crate::Parsed;
use crate::earth::Position;
use crate::graph::{Gate, Reach, Spot};
use crate::map::{Lane, Side, Tick};

/// A container this near a street's centre line stands at its kerb: half a wide street, with its pavement.
const KERB_METRES: f64 = 9.95;
/// Beyond the kerb, a street may be this much further than the nearest and still be the container's own.
const SLACK_METRES: f64 = 5.0;

const UNREACHABLE: &str = "it is unreachable: no legal way leads there from a depot and back; \
    check the one-ways, barriers and turns around it, or open its street under [access]";

/// How a task is served from the streets.
pub struct Snapped {
    /// Of a container, if the map has coordinates.
    pub position: Option<Position>,
    pub ways: Vec<Way<Place>>,
    pub street: Option<String>,
    pub side: Option<Side>,
    /// How far it lies from its street.
    pub metres: f64,
}

impl Snapped {
    /// Whether the container is as good as at its own kerb, if another truck can stop `nearest` metres from it.
    pub fn is_about_as_near(&self, nearest: f64) -> bool {
        self.metres <= KERB_METRES.max(nearest + SLACK_METRES)
    }
}

pub struct Snapper<'a> {
    roads: &'a Roads<'a>,
    reach: &'a Reach,
}

impl<'a> Snapper<'a> {
    pub fn new(roads: &'a Roads<'a>, yards: &'a Yards) -> Self {
        Self { roads, reach: &yards.reach }
    }

    pub fn snap(&self, target: &Target) -> Parsed<Snapped> {
        let map = self.roads.map;
        let name = |street: u32| map.streets[street as usize].name.clone();
        Ok(match *target {
            Target::Container(Location::At(position)) => {
                let (Foot { street, side, metres, .. }, ways) = self.at_kerb(position)?;
                Snapped { position: Some(position), ways, street: name(street), side, metres }
            }
            Target::Container(Location::Node(ref name)) => {
                let point = self.roads.junction(name)?;
                let position = map.is_drawn().then(|| map.position(point));
                Snapped { position, ways: self.at_junction(point)?, street: None, side: None, metres: 0.0 }
            }
            Target::Street { street, side, directions, speed } => {
                let lanes =
                    Lane::both(street).into_iter().zip(directions).filter_map(|(lane, may)| may.then_some(lane));
                let ways = self.along(lanes, side, speed)?;
                Snapped { position: None, ways, street: name(street), side: None, metres: 0.0 }
            }
        })
    }

    /// The states in which a truck can drive the given ticks of each of `lanes`. A task has room for
    /// two, so a lane's copies under a restriction come after every lane's first.
    fn states(&self, lanes: impl Iterator<Item = (Lane, [Tick; 2])>) -> Vec<(Lane, u32)> {
        let mut found = Vec::new();
        for (lane, ticks) in lanes {
            let states = self.reach.states(&self.roads.turns, lane, ticks);
            found.extend(states.into_iter().enumerate().map(|(rank, state)| (rank, lane, state)));
        }
        found.sort_unstable();
        found.into_iter().take(2).map(|(_, lane, state)| (lane, state)).collect()
    }

    /// The trucks that can lift from `side` of a street while driving `lane`.
    fn trucks(&self, lane: Lane, side: Option<Side>) -> TruckSet {
        let side = side.map(|side| if lane.is_forward() { side } else { side.opposite() });
        self.roads.driving.with_arm(|arm| arm.is_none() || side.is_none() || arm == side)
    }

    fn stops_at(&self, foot: Foot) -> Vec<Way<Place>> {
        let tick = |lane| self.roads.map.along(lane, foot.tick);
        let lanes = Lane::both(foot.street).into_iter().filter(|&lane| !self.trucks(lane, foot.side).is_empty());
        let stop =
            |(lane, state)| Way::stop(Place::Spot(Spot { state, tick: tick(lane) }), self.trucks(lane, foot.side));
        self.states(lanes.map(|lane| (lane, [tick(lane); 2]))).into_iter().map(stop).collect()
    }

    fn at_kerb(&self, position: Position) -> Parsed<(Foot, Vec<Way<Place>>)> {
        let reach = self.roads.driving.snap_distance;
        let mut feet = self.roads.index.near(position, reach);
        if feet.is_empty() {
            return Err(self.roads.why_too_far(position, reach));
        }
        let nearest = feet.iter().find(|&&foot| !self.stops_at(Foot { side: None, ..foot }).is_empty());
        let furthest = nearest.ok_or(UNREACHABLE)?.metres + SLACK_METRES;
        // Only a street's nearest segment tells the side: round a bend, another can show the opposite.
        let mut streets = HashSet::new();
        feet.retain(|foot| foot.metres <= furthest.max(KERB_METRES) && streets.insert(foot.street));
        feet.sort_by_key(|foot| (foot.metres > KERB_METRES, self.roads.map.streets[foot.street as usize].kerb));
        let served = feet.into_iter().map(|foot| (foot, self.stops_at(foot))).find(|(_, ways)| !ways.is_empty());
        served.ok_or_else(|| {
            "its street can be driven one way only, and no truck has an arm on its side; move it across, or add such a truck".into()
        })
    }

    fn at_junction(&self, point: u32) -> Parsed<Vec<Way<Place>>> {
        let Roads { map, turns, driving, .. } = self.roads;
        let arriving = |local: bool| {
            let lanes = turns.arriving(point).filter(|&lane| map.is_local(lane) == local);
            self.states(lanes.map(|lane| (lane, [map.end(lane); 2])))
        };
        let states = [false, true].into_iter().map(arriving).find(|states| !states.is_empty()).ok_or(UNREACHABLE)?;
        if driving.turn_prices.are_free() && !turns.has_rules_at(point) {
            return Ok(vec![Way::stop(Place::Gate(Gate::Junction(point)), TruckSet::ALL)]);
        }
        let stop = |(lane, state)| Way::stop(Place::Spot(Spot { state, tick: map.end(lane) }), TruckSet::ALL);
        Ok(states.into_iter().map(stop).collect())
    }

    fn along(
        &self,
        lanes: impl Iterator<Item = Lane>,
        side: Option<Side>,
        speed: Option<f64>,
    ) -> Parsed<Vec<Way<Place>>> {
        let Roads { map, driving, .. } = self.roads;
        let whole = |lane: Lane| (lane, [0, map.end(lane)]);
        // A crew that loads from both sides still keeps to the near kerb where traffic allows.
        let trucks = |lane: Lane| {
            let near = if lane.is_forward() { driving.side } else { driving.side.opposite() };
            let crosses =
                side == Some(near.opposite()) && !self.states([whole(lane.reversed())].into_iter()).is_empty();
            self.trucks(lane, side) & if crosses { driving.with_arm(|arm| arm.is_some()) } else { TruckSet::ALL }
        };
        let way = |(lane, state): (Lane, u32)| {
            let (metres, [entry, exit]) =
                (map.street(lane).length, whole(lane).1.map(|tick| Place::Spot(Spot { state, tick })));
            let seconds = map.seconds(lane).unwrap_or(0.0).max(speed.map_or(0.0, |speed| metres / speed));
            Way { entry, exit, metres, seconds, trucks: trucks(lane) }
        };
        let states = self.states(lanes.filter(|&lane| !trucks(lane).is_empty()).map(whole));
        if states.is_empty() { Err(UNREACHABLE.into()) } else { Ok(states.into_iter().map(way).collect()) }
    }
}
