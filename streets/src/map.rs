//! Streets and their lanes, whether from OpenStreetMap or from a list of links.

use std::collections::HashSet;

use crate::earth::{self, Position};

/// A place along a street, counted in parts of its segments.
pub type Tick = u64;
/// Places a stop to 2 cm even on a segment of a kilometre.
pub const TICKS_PER_SEGMENT: Tick = 1 << 16;

/// As one truck profile sees it. The maps of several profiles have the same points and streets.
#[derive(Clone, Debug, Default)]
pub struct StreetMap {
    /// Of junctions and bends; empty where a table gives no coordinates.
    pub positions: Vec<Position>,
    pub names: PointNames,
    pub streets: Vec<Street>,
    /// Points that cannot be passed.
    pub barriers: HashSet<u32>,
    pub restrictions: Vec<Restriction>,
    /// Lanes at whose end a truck may turn round, although it is no dead end.
    pub turning: HashSet<Lane>,
    pub closed: Vec<ClosedWay>,
}

/// A way or link that the truck may not use, kept so that the user can be told.
#[derive(Clone, Debug)]
pub struct ClosedWay {
    pub id: String,
    pub name: Option<String>,
    pub classes: Vec<&'static str>,
    pub reason: Closure,
    /// Whether it is still open in the other direction.
    pub one_way_only: bool,
    /// Empty where a table gives no coordinates.
    pub line: Vec<Position>,
}

/// Why a way is closed to the truck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closure {
    Access,
    Weight,
    Size,
    Hours,
    Class,
    Avoided,
    Area,
}

impl Closure {
    /// Follows "closed".
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Access => "by access rules",
            Self::Weight => "by a weight limit",
            Self::Size => "by height, width or length",
            Self::Hours => "at times when trucks may be working",
            Self::Class => "as a track or path",
            Self::Avoided => "by the scenario",
            Self::Area => "by a closed area",
        }
    }
}

#[derive(Clone, Debug)]
pub enum PointNames {
    Osm(Vec<i64>),
    /// Bends have an empty name.
    Table(Vec<String>),
}

impl Default for PointNames {
    fn default() -> Self {
        Self::Table(Vec::new())
    }
}

/// From one junction to the next.
#[derive(Clone, Debug)]
pub struct Street {
    pub id: String,
    pub name: Option<String>,
    /// A table may give none, or several for a link that was joined from several ways.
    pub classes: Vec<&'static str>,
    pub kerb: Kerb,
    pub points: Vec<u32>,
    pub length: f64,
    /// To drive it forwards and backwards; `None` where that is not allowed.
    pub seconds: [Option<f64>; 2],
    /// Whether each direction is closed to through traffic.
    pub local: [bool; 2],
    pub is_roundabout: bool,
}

impl Street {
    pub fn is_open(&self) -> bool {
        self.seconds != [None; 2]
    }
}

/// How likely a street is to be the one that a container beside it is served from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kerb {
    Street,
    Minor,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

/// A street in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lane(pub(crate) u32);

impl Lane {
    /// Forwards, then backwards.
    pub fn both(street: u32) -> [Self; 2] {
        [Self(2 * street), Self(2 * street + 1)]
    }

    pub fn street(self) -> u32 {
        self.0 / 2
    }

    pub fn is_forward(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A truck that has driven `path` may not go on to any of `to`. With `only`, one that has driven
/// its first lane must follow it and then take one of `to`.
#[derive(Clone, Debug)]
pub struct Restriction {
    pub only: bool,
    pub path: Vec<Lane>,
    pub to: Vec<Lane>,
}

impl StreetMap {
    pub fn is_drawn(&self) -> bool {
        !self.positions.is_empty()
    }

    /// Closes each street that has a segment for which `is_closed` holds, from junction to junction.
    pub fn close(&mut self, is_closed: impl Fn([Position; 2]) -> bool) {
        for street in self.streets.iter_mut().filter(|street| street.is_open()) {
            let line = || street.points.iter().map(|&point| self.positions[point as usize]);
            if line().zip(line().skip(1)).any(|(from, to)| is_closed([from, to])) {
                let (id, name, classes) = (street.id.clone(), street.name.clone(), street.classes.clone());
                self.closed.push(ClosedWay {
                    id,
                    name,
                    classes,
                    reason: Closure::Area,
                    one_way_only: false,
                    line: line().collect(),
                });
                (street.seconds, street.kerb) = ([None; 2], Kerb::None);
            }
        }
    }

    pub fn point_count(&self) -> usize {
        match &self.names {
            PointNames::Osm(ids) => ids.len(),
            PointNames::Table(names) => names.len(),
        }
    }

    pub fn point_name(&self, point: u32) -> String {
        match &self.names {
            PointNames::Osm(ids) => ids[point as usize].to_string(),
            PointNames::Table(names) => names[point as usize].clone(),
        }
    }

    pub fn position(&self, point: u32) -> Position {
        self.positions[point as usize]
    }

    pub fn street(&self, lane: Lane) -> &Street {
        &self.streets[lane.street() as usize]
    }

    /// `None` if the lane may not be driven.
    pub fn seconds(&self, lane: Lane) -> Option<f64> {
        self.street(lane).seconds[usize::from(!lane.is_forward())]
    }

    pub fn is_local(&self, lane: Lane) -> bool {
        self.street(lane).local[usize::from(!lane.is_forward())]
    }

    pub fn open_lanes(&self) -> impl Iterator<Item = Lane> {
        (0..self.streets.len() as u32).flat_map(Lane::both).filter(|&lane| self.seconds(lane).is_some())
    }

    /// The lane's points are counted in its own direction.
    pub fn point(&self, lane: Lane, index: usize) -> u32 {
        let points = &self.street(lane).points;
        points[if lane.is_forward() { index } else { points.len() - 1 - index }]
    }

    pub fn tail(&self, lane: Lane) -> u32 {
        self.point(lane, 0)
    }

    pub fn head(&self, lane: Lane) -> u32 {
        self.tail(lane.reversed())
    }

    pub fn end(&self, lane: Lane) -> Tick {
        (self.street(lane).points.len() as Tick - 1) * TICKS_PER_SEGMENT
    }

    /// A place along the street, as counted along `lane`.
    pub fn along(&self, lane: Lane, tick: Tick) -> Tick {
        if lane.is_forward() { tick } else { self.end(lane) - tick }
    }

    /// The points on either side of a place on a lane, and how far it is from the first to the second.
    pub fn segment_at(&self, lane: Lane, tick: Tick) -> ([u32; 2], f64) {
        let segment = tick.min(self.end(lane) - 1) / TICKS_PER_SEGMENT;
        let share = (tick - segment * TICKS_PER_SEGMENT) as f64 / TICKS_PER_SEGMENT as f64;
        ([0, 1].map(|step| self.point(lane, segment as usize + step)), share)
    }

    pub fn position_at(&self, lane: Lane, tick: Tick) -> Position {
        let ([from, to], share) = self.segment_at(lane, tick);
        earth::between(self.position(from), self.position(to), share)
    }

    /// Halfway along the lane, by length.
    pub fn middle(&self, lane: Lane) -> Position {
        let (mut before, mut after) = (0, self.end(lane));
        while after - before > TICKS_PER_SEGMENT / 256 {
            let tick = (before + after) / 2;
            *(if self.share_before(lane, tick) < 0.5 { &mut before } else { &mut after }) = tick;
        }
        self.position_at(lane, before)
    }

    /// The share of the lane's length that lies before `tick`.
    pub fn share_before(&self, lane: Lane, tick: Tick) -> f64 {
        let by_count = tick as f64 / self.end(lane) as f64;
        if tick == 0 || tick == self.end(lane) || !self.is_drawn() {
            return by_count;
        }
        let (mut before, mut total) = (0.0, 0.0);
        for segment in 0..self.street(lane).points.len() - 1 {
            let [from, to] = [segment, segment + 1].map(|index| self.position(self.point(lane, index)));
            let length = earth::metres(from, to);
            before += length * (tick as f64 / TICKS_PER_SEGMENT as f64 - segment as f64).clamp(0.0, 1.0);
            total += length;
        }
        if total > 0.0 { before / total } else { by_count }
    }
}
