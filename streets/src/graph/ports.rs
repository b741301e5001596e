//! The turn-expanded graph: a port at the start of each state, at each stop on it, and in each yard.

use dustcart_core::model::{Link, Port};
use rayon::prelude::*;

use super::Turns;
use super::turns::{Price, State};
use crate::earth::Position;
use crate::map::{Lane, StreetMap, Tick};
use crate::scale;

/// A place on a state, counted in the direction of travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spot {
    pub state: State,
    pub tick: Tick,
}

/// Where a yard meets the streets. A truck may leave it in any direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Gate {
    Junction(u32),
    Street { street: u32, tick: Tick },
}

pub struct Ports {
    /// Sorted; their places are the first ports.
    pub(super) spots: Vec<Spot>,
    /// Sorted; their ports follow those of the spots.
    pub(super) gates: Vec<Gate>,
    pub(crate) links: Vec<Link>,
    /// The ports after the gates': which port each lies at, and whether it leads along the street as that does.
    pub(super) copies: Vec<(Port, bool)>,
    /// For each state, its first port; then the number of spots.
    firsts: Vec<Port>,
}

impl Gate {
    pub(crate) fn position(self, map: &StreetMap) -> Position {
        match self {
            Self::Junction(point) => map.position(point),
            Self::Street { street, tick } => map.position_at(Lane::both(street)[0], tick),
        }
    }

    /// The spots from which the yard is entered, and those to which it is left.
    fn spots(self, map: &StreetMap, turns: &Turns) -> [Vec<Spot>; 2] {
        let (entries, exits): (Vec<_>, Vec<_>) = match self {
            Self::Junction(point) => (
                turns.arriving(point).map(|lane| (lane, map.end(lane))).collect(),
                turns.leaving(point).map(|lane| (lane, 0)).collect(),
            ),
            Self::Street { street, tick } => {
                let open = Lane::both(street).into_iter().filter(|&lane| map.seconds(lane).is_some());
                open.map(|lane| (lane, map.along(lane, tick))).map(|place| (place, place)).unzip()
            }
        };
        let spots = |(lane, tick)| turns.states(lane).map(move |state| Spot { state, tick });
        let exits = exits.into_iter().map(|(lane, tick)| Spot { state: lane.0, tick });
        [entries.into_iter().flat_map(spots).collect(), exits.collect()]
    }
}

impl Ports {
    pub fn new(map: &StreetMap, turns: &Turns, mut gates: Vec<Gate>, stops: impl Iterator<Item = Spot>) -> Self {
        gates.sort_unstable();
        gates.dedup();
        let doors: Vec<[Vec<Spot>; 2]> = gates.iter().map(|gate| gate.spots(map, turns)).collect();
        let states = turns.lanes.len() as State;
        let starts = (0..states).map(|state| Spot { state, tick: 0 });
        let mut spots: Vec<Spot> = starts.chain(stops).chain(doors.iter().flatten().flatten().copied()).collect();
        spots.sort();
        spots.dedup();
        let firsts = (0..).zip(&spots).filter(|(_, spot)| spot.tick == 0).map(|(port, _)| port);
        let firsts = firsts.chain([spots.len() as Port]).collect();
        let mut ports = Self { spots, gates, links: Vec::new(), copies: Vec::new(), firsts };
        ports.link_streets(map, turns);
        for (yard, [entries, exits]) in (ports.spots.len() as Port..).zip(&doors) {
            let inward = entries.iter().map(|&spot| (ports.at(spot), yard));
            let ends: Vec<(Port, Port)> = inward.chain(exits.iter().map(|&spot| (yard, ports.at(spot)))).collect();
            ports.links.extend(ends.into_iter().map(|(from, to)| Link { from, to, distance: 0, time: 0 }));
        }
        ports
    }

    fn link_streets(&mut self, map: &StreetMap, turns: &Turns) {
        let within = (1..self.spots.len() as Port).into_par_iter().filter(|&port| self.spots[port as usize].tick > 0);
        let within = within.map(|port| (port - 1, port, Price::default()));
        let first = |state: State| self.firsts[state as usize];
        let across = turns.moves.par_iter().map(|&(from, to, price)| (first(from + 1) - 1, first(to), price));
        let link = |(from, to, price): (Port, Port, Price)| {
            let (lane, [start, end]) = self.stretch(map, turns, from);
            let [start, end] = [start, end].map(|tick| map.share_before(lane, tick));
            let length = map.street(lane).length;
            // Rounding the ends, not the piece, keeps a street's length the same however it is cut.
            let distance =
                scale::distance(end * length) - scale::distance(start * length) + scale::distance(price.metres);
            let time = scale::time_taken((end - start) * map.seconds(lane).unwrap_or(0.0) + price.seconds);
            let narrow = |value: i64| u32::try_from(value.max(0)).unwrap_or(u32::MAX);
            Link { from, to, distance: narrow(distance), time: narrow(time) }
        };
        self.links = within.chain(across).map(link).collect();
    }

    pub fn count(&self) -> usize {
        self.spots.len() + self.gates.len() + self.copies.len()
    }

    /// The port at `spot`, or the last before it.
    pub fn at(&self, spot: Spot) -> Port {
        let [first, next] = [0, 1].map(|step| self.firsts[spot.state as usize + step]);
        first + self.spots[first as usize..next as usize].partition_point(|other| other.tick <= spot.tick) as Port - 1
    }

    pub fn of_gate(&self, gate: Gate) -> Port {
        (self.spots.len() + self.gates.partition_point(|&other| other < gate)) as Port
    }

    fn copy(&self, port: Port) -> Option<(Port, bool)> {
        Some(self.copies[(port as usize).checked_sub(self.spots.len() + self.gates.len())?])
    }

    pub(super) fn original(&self, port: Port) -> Port {
        self.copy(port).map_or(port, |copy| copy.0)
    }

    /// Whether nothing is driven from it.
    pub fn is_gate(&self, port: Port) -> bool {
        self.original(port) as usize >= self.spots.len() || self.copy(port).is_some_and(|copy| !copy.1)
    }

    /// What is driven from a port on a street to the next.
    pub(super) fn stretch(&self, map: &StreetMap, turns: &Turns, port: Port) -> (Lane, [Tick; 2]) {
        let port = self.original(port);
        let spot = self.spots[port as usize];
        let lane = turns.lanes[spot.state as usize];
        let next = self.spots.get(port as usize + 1).filter(|next| next.state == spot.state);
        (lane, [spot.tick, next.map_or(map.end(lane), |next| next.tick)])
    }
}
