//! A street map from a list of links between named junctions.

use std::collections::{HashMap, VecDeque};

use crate::earth::{self, Position};
use crate::map::{Kerb, Lane, PointNames, Restriction, Street, StreetMap};

/// The rows for the two directions of one street agree to this many metres, in length and in shape.
const SAME_METRES: f64 = 0.1;
/// How many links between two junctions a new one is compared with, so that pairing is not quadratic.
const LOOK_BACK: usize = 16;

#[derive(Default)]
pub struct Links {
    streets: Vec<Street>,
    positions: Vec<Option<Position>>,
    names: Vec<String>,
    junctions: HashMap<String, u32>,
    /// By their ends, the streets that have not been listed the other way round.
    unpaired: HashMap<[u32; 2], Vec<u32>>,
    /// The lanes that each link's id stands for.
    ids: HashMap<String, Vec<Lane>>,
}

impl Links {
    /// Gives `link` its points; `line` is its shape, or is empty. Returns its lane from `from` to `to`,
    /// which runs backwards if the link is the other direction of an earlier one. `flows` are its directions that
    /// some profile may drive, so that all profiles get the same streets.
    pub fn add(&mut self, mut link: Street, flows: [bool; 2], [from, to]: [String; 2], line: &[Position]) -> Lane {
        let [from, to] = [self.junction(from, line.first()), self.junction(to, line.last())];
        let bends = line.get(1..line.len().saturating_sub(1)).unwrap_or_default();
        let is_open = flows != [false; 2];
        let (id, open) = (link.id.clone(), flows.map(|flows| flows || !is_open));
        let lane = if let Some(twin) = is_open.then(|| self.take_twin(&link, [to, from], bends)).flatten() {
            let street = &mut self.streets[twin as usize];
            street.kerb = street.kerb.min(link.kerb);
            // Each row speaks first for its own direction.
            for (own, other) in [(0, 1), (1, 0)] {
                if link.seconds[own].is_some() && (own == 0 || street.seconds[other].is_none()) {
                    (street.seconds[other], street.local[other]) = (link.seconds[own], link.local[own]);
                }
            }
            Lane::both(twin)[1]
        } else {
            let (index, bends) =
                (self.streets.len() as u32, bends.iter().map(|&bend| self.point(String::new(), Some(bend))));
            link.points = [from].into_iter().chain(bends).chain([to]).collect();
            self.unpaired.entry([from, to]).or_default().extend(is_open.then_some(index));
            self.streets.push(link);
            Lane::both(index)[0]
        };
        let lanes = [lane, lane.reversed()].into_iter().zip(open).filter_map(|(lane, open)| open.then_some(lane));
        self.ids.entry(id).or_default().extend(lanes);
        lane
    }

    fn take_twin(&mut self, link: &Street, ends: [u32; 2], bends: &[Position]) -> Option<u32> {
        let is_twin = |&index: &u32| {
            let street = &self.streets[index as usize];
            let own = street.points[1..street.points.len() - 1].iter().rev();
            let agrees = |(&point, &bend): (&u32, &Position)| {
                self.positions[point as usize].is_some_and(|own| earth::metres(own, bend) <= SAME_METRES)
            };
            // The names of a link that was joined from several ways come in any order.
            let name = |street: &Street| {
                let mut parts = Vec::from_iter(street.name.iter().flat_map(|name| name.split(" / ")).map(String::from));
                parts.sort_unstable();
                parts
            };
            (street.length - link.length).abs() <= SAME_METRES
                && street.classes == link.classes
                && (street.name.is_none() || link.name.is_none() || name(street) == name(link))
                && own.len() == bends.len()
                && own.zip(bends).all(agrees)
        };
        let candidates = self.unpaired.get_mut(&ends)?;
        let first = candidates.len().saturating_sub(LOOK_BACK);
        Some(candidates.remove(first + candidates[first..].iter().position(is_twin)?))
    }

    /// If only some links have shapes, a junction that none of them touches is drawn at the nearest that one does.
    /// No truck stops along its streets, whose numbers are returned too.
    pub fn finish(self) -> (StreetMap, LaneNames, Vec<u32>) {
        let Self { mut streets, mut positions, names, ids, .. } = self;
        let mut lanes: HashMap<_, _> = ids.into_iter().map(|(id, lanes)| ([id, String::new()], lanes)).collect();
        let any = positions.iter().flatten().next().copied();
        let (mut unplaced, mut neighbours) = (Vec::new(), HashMap::<u32, Vec<u32>>::new());
        for (index, street) in (0..).zip(&mut streets).filter(|_| any.is_some()) {
            if let [from, to] = street.points[..]
                && [from, to].iter().any(|&end| positions[end as usize].is_none())
            {
                street.kerb = Kerb::None;
                unplaced.push(index);
                neighbours.entry(from).or_default().push(to);
                neighbours.entry(to).or_default().push(from);
            }
        }
        let mut placed: VecDeque<u32> =
            (0..names.len() as u32).filter(|&point| positions[point as usize].is_some()).collect();
        while let Some(point) = placed.pop_front() {
            for next in neighbours.remove(&point).unwrap_or_default() {
                positions[next as usize] = positions[next as usize].or(positions[point as usize]);
                placed.push_back(next);
            }
        }
        let positions = positions.into_iter().filter_map(|position| position.or(any)).collect();
        let map = StreetMap { streets, positions, names: PointNames::Table(names), ..StreetMap::default() };
        for lane in (0..map.streets.len() as u32).flat_map(Lane::both) {
            lanes.entry([map.tail(lane), map.head(lane)].map(|point| map.point_name(point))).or_default().push(lane);
        }
        (map, LaneNames(lanes), unplaced)
    }

    fn junction(&mut self, name: String, position: Option<&Position>) -> u32 {
        let point = self.junctions.get(&name).copied().unwrap_or_else(|| self.point(name.clone(), None));
        self.junctions.insert(name, point);
        self.positions[point as usize] = self.positions[point as usize].or(position.copied());
        point
    }

    fn point(&mut self, name: String, position: Option<Position>) -> u32 {
        self.positions.push(position);
        self.names.push(name);
        self.names.len() as u32 - 1
    }
}

/// Finds lanes by the names of their two ends, or by their link's id and an empty name.
pub struct LaneNames(HashMap<[String; 2], Vec<Lane>>);

impl LaneNames {
    /// Bans the turn through three junctions, or from one link into another. Empty if there is no such turn.
    pub fn ban(&self, map: &StreetMap, from: String, via: Option<String>, to: String) -> Vec<Restriction> {
        let keys = match via {
            Some(via) => [[from, via.clone()], [via, to]],
            None => [[from, String::new()], [to, String::new()]],
        };
        let [before, after] = keys.map(|key| self.0.get(&key).map_or(&[][..], Vec::as_slice));
        let restriction = |&lane: &Lane| {
            let to: Vec<Lane> = after.iter().copied().filter(|&next| map.tail(next) == map.head(lane)).collect();
            (!to.is_empty()).then(|| Restriction { only: false, path: vec![lane], to })
        };
        before.iter().filter_map(restriction).collect()
    }
}
