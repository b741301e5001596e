//! Records where each port lies and what is driven from it.

use std::collections::{HashMap, HashSet};

use dustcart_core::model::Port;

use super::reduction::Reduced;
use super::{Ports, Turns};
use crate::directions::{Entry, TURN, angle, bearing};
use crate::earth::{self, METRES_PER_DEGREE, Position};
use crate::map::{Lane, PointNames, StreetMap, TICKS_PER_SEGMENT, Tick};
use crate::shapes::{Shapes, Sign};

/// Metres drawn around the stops: a few blocks to find one's way by, and not the whole extract.
const SURROUNDINGS: f64 = 500.0;

struct Pen<'a> {
    map: &'a StreetMap,
    shapes: Shapes,
    /// For each of the map's points, its number in `shapes`.
    numbers: Vec<Option<u32>>,
    /// Each street name's number in `shapes`.
    names: HashMap<&'a str, u32>,
}

impl Pen<'_> {
    fn point(&mut self, point: u32) -> u32 {
        let node = self.osm_id(point);
        *self.numbers[point as usize].get_or_insert_with(|| self.shapes.add_node(self.map.position(point), node))
    }

    fn osm_id(&self, point: u32) -> Option<i64> {
        match &self.map.names {
            PointNames::Osm(ids) => Some(ids[point as usize]),
            PointNames::Table(_) => None,
        }
    }

    fn place(&mut self, lane: Lane, tick: Tick) -> u32 {
        if tick.is_multiple_of(TICKS_PER_SEGMENT) {
            return self.point(self.map.point(lane, (tick / TICKS_PER_SEGMENT) as usize));
        }
        let [behind, ahead] = self.map.segment_at(lane, tick).0.map(|point| self.osm_id(point));
        self.shapes.add_stop(self.map.position_at(lane, tick), behind.zip(ahead))
    }

    fn line(&mut self, lane: Lane, [start, end]: [Tick; 2]) -> Vec<u32> {
        let bends =
            (start / TICKS_PER_SEGMENT + 1..end.div_ceil(TICKS_PER_SEGMENT)).map(|bend| bend * TICKS_PER_SEGMENT);
        [start].into_iter().chain(bends).chain([end]).map(|tick| self.place(lane, tick)).collect()
    }

    /// The same, with a sign for the step to each point.
    fn signed_line(&mut self, turns: &Turns, lane: Lane, ticks: [Tick; 2]) -> Vec<(u32, Sign)> {
        let street = self.map.street(lane);
        let name =
            street.name.as_deref().map(|name| *self.names.entry(name).or_insert_with(|| self.shapes.add_name(name)));
        let entry = if ticks[0] == 0 { self.entry(turns, lane) } else { Entry::Nothing };
        let sign = |index| {
            Sign::new(name, if index == 1 { entry } else { Entry::Nothing }, lane.is_forward(), street.is_roundabout)
        };
        self.line(lane, ticks).into_iter().enumerate().map(|(index, point)| (point, sign(index))).collect()
    }

    fn entry(&self, turns: &Turns, lane: Lane) -> Entry {
        let map = self.map;
        let heading = |lane: Lane| bearing(map.position(map.tail(lane)), map.position(map.point(lane, 1)));
        let others = turns.leaving(map.tail(lane)).filter(|&other| other != lane);
        match others.map(|other| angle(heading(lane), heading(other))).find(|angle| angle.abs() < TURN) {
            Some(0.0..) => Entry::LeftFork,
            Some(_) => Entry::RightFork,
            None => Entry::Junction,
        }
    }
}

/// Each port's position, and the shapes with a backdrop around the ports `around`. The map must be drawn.
pub fn draw(
    map: &StreetMap,
    turns: &Turns,
    ports: &Ports,
    reduced: &Reduced,
    around: &[Port],
) -> (Vec<Position>, Shapes) {
    let mut positions = Vec::new();
    let mut pen = Pen { map, shapes: Shapes::default(), numbers: vec![None; map.point_count()], names: HashMap::new() };
    for chain in &reduced.chains {
        let stretches = chain.iter().filter(|&&port| !ports.is_gate(port)).map(|&port| ports.stretch(map, turns, port));
        let mut shape: Vec<_> = stretches.flat_map(|(lane, ticks)| pen.signed_line(turns, lane, ticks)).collect();
        shape.dedup_by_key(|(point, _)| *point);
        pen.shapes.add_port(&shape);
        positions.push(ports.position(map, turns, chain[0]).map(|degrees| (degrees * 1e7).round() / 1e7));
    }
    let is_near = surroundings(around.iter().map(|&port| positions[port as usize]).collect());
    for (index, street) in (0..).zip(&map.streets) {
        if street.points.iter().any(|&point| is_near(map.position(point))) {
            let [lane, _] = Lane::both(index);
            let line = pen.line(lane, [0, map.end(lane)]);
            pen.shapes.backdrop.push(&line);
        }
    }
    (positions, pen.shapes)
}

/// Tells whether a position lies in a grid cell that holds or touches one of `centres`.
fn surroundings(centres: Vec<Position>) -> impl Fn(Position) -> bool {
    let narrowing = centres.first().map_or(1.0, |centre| earth::narrowing(centre[1]));
    let cell = move |[x, y]: Position| {
        [x * narrowing, y].map(|value| (value * METRES_PER_DEGREE / SURROUNDINGS).floor() as i32)
    };
    let block = |[x, y]: [i32; 2]| (0..9).map(move |step| [x + step % 3 - 1, y + step / 3 - 1]);
    let held: HashSet<[i32; 2]> = centres.into_iter().map(cell).collect();
    let cells: HashSet<[i32; 2]> = held.into_iter().flat_map(block).collect();
    move |position| cells.contains(&cell(position))
}

impl Ports {
    pub fn position(&self, map: &StreetMap, turns: &Turns, port: Port) -> Position {
        match (self.original(port) as usize).checked_sub(self.spots.len()).map(|gate| self.gates[gate]) {
            Some(gate) => gate.position(map),
            None => {
                let (lane, [start, _]) = self.stretch(map, turns, port);
                map.position_at(lane, start)
            }
        }
    }
}
