//! The shapes of a city's streets, held compactly since they travel with cluster jobs.

use std::ops::Range;

use dustcart_core::model::Port;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::directions::{Entry, Step};
use crate::earth::Position;

/// OpenStreetMap's own precision, about a centimetre.
const UNITS_PER_DEGREE: f64 = 1e7;

/// Reading it never panics, even if it was stored wrongly: what is missing is left undrawn.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Shapes {
    /// For each point.
    longitudes: Deltas,
    latitudes: Deltas,
    /// For each point of an OpenStreetMap map: its node, or the node behind it if it is a stop.
    nodes: Deltas,
    /// The points that lie between two nodes, ascending, and the node ahead of each.
    stops: Deltas,
    nodes_ahead: Deltas,
    /// For each port, the way to the next. A yard's is empty.
    pub(crate) ports: Lines,
    pub(crate) backdrop: Lines,
    /// For each of the points of `ports`, the [`Sign`] of the step to it.
    signs: Deltas,
    names: Vec<String>,
}

/// What a driver is told of a step. From the lowest bit: forward, roundabout, two for the entry, and the name from one.
#[derive(Clone, Copy)]
pub(crate) struct Sign(i64);

impl Sign {
    pub(crate) fn new(name: Option<u32>, entry: Entry, is_forward: bool, is_roundabout: bool) -> Self {
        let name = name.map_or(0, |name| i64::from(name) + 1);
        Self(name << 4 | (entry as i64) << 2 | i64::from(is_roundabout) << 1 | i64::from(is_forward))
    }

    fn step(self, ends: [Position; 2], names: &[String]) -> Step<'_> {
        let street = usize::try_from((self.0 >> 4) - 1).ok().and_then(|name| names.get(name)).map(String::as_str);
        let entry = [Entry::Nothing, Entry::Junction, Entry::LeftFork, Entry::RightFork][(self.0 >> 2 & 3) as usize];
        Step { ends, street, entry, is_forward: self.0 & 1 != 0, is_roundabout: self.0 & 2 != 0 }
    }
}

/// Lists of points, laid end to end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lines {
    ends: Deltas,
    points: Deltas,
}

/// Numbers that are stored as the differences between neighbours, which are short.
#[derive(Clone, Debug, Default, PartialEq)]
struct Deltas(Vec<i64>);

impl Serialize for Deltas {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut last = 0;
        serializer.collect_seq(self.0.iter().map(|&value| value.wrapping_sub(std::mem::replace(&mut last, value))))
    }
}

impl<'de> Deserialize<'de> for Deltas {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut values = Vec::<i64>::deserialize(deserializer)?;
        for index in 1..values.len() {
            values[index] = values[index].wrapping_add(values[index - 1]);
        }
        Ok(Self(values))
    }
}

impl Deltas {
    fn at(&self, index: i64) -> Option<i64> {
        self.0.get(usize::try_from(index).ok()?).copied()
    }
}

impl Lines {
    pub(crate) fn push(&mut self, line: &[u32]) {
        self.points.0.extend(line.iter().map(|&point| i64::from(point)));
        self.ends.0.push(self.points.0.len() as i64);
    }

    pub(crate) fn push_empty_in_front(&mut self, count: usize) {
        self.ends.0.splice(..0, std::iter::repeat_n(0, count));
    }

    fn range(&self, index: i64) -> Range<usize> {
        let [start, end] = [index - 1, index].map(|index| self.ends.at(index).unwrap_or(0) as usize);
        start..end
    }

    fn line(&self, index: i64) -> &[i64] {
        self.points.0.get(self.range(index)).unwrap_or_default()
    }
}

impl Shapes {
    /// Returns the point's number.
    pub(crate) fn add_node(&mut self, position: Position, node: Option<i64>) -> u32 {
        let [longitude, latitude] = position.map(|degrees| (degrees * UNITS_PER_DEGREE).round() as i64);
        self.longitudes.0.push(longitude);
        self.latitudes.0.push(latitude);
        self.nodes.0.extend(node);
        self.longitudes.0.len() as u32 - 1
    }

    /// Adds a point on the way from one node to the next.
    pub(crate) fn add_stop(&mut self, position: Position, segment: Option<(i64, i64)>) -> u32 {
        let (behind, ahead) = segment.unzip();
        let point = self.add_node(position, behind);
        self.stops.0.extend(ahead.map(|_| i64::from(point)));
        self.nodes_ahead.0.extend(ahead);
        point
    }

    pub(crate) fn add_name(&mut self, name: &str) -> u32 {
        self.names.push(name.into());
        self.names.len() as u32 - 1
    }

    pub(crate) fn add_port(&mut self, line: &[(u32, Sign)]) {
        self.ports.push(&line.iter().map(|&(point, _)| point).collect::<Vec<_>>());
        self.signs.0.extend(line.iter().map(|(_, sign)| sign.0));
    }

    /// The ports of a path whose lines are driven. A truck turns into a yard from where it stands.
    fn driven<'a>(&'a self, path: &'a [Port]) -> impl Iterator<Item = i64> + 'a {
        path.windows(2).filter(|pair| !self.ports.line(pair[1].into()).is_empty()).map(|pair| pair[0].into())
    }

    /// The points passed along a path of ports.
    fn points<'a>(&'a self, path: &'a [Port]) -> impl Iterator<Item = i64> + 'a {
        self.driven(path).flat_map(|port| self.ports.line(port)).copied()
    }

    fn position(&self, point: i64) -> Option<Position> {
        Some([self.longitudes.at(point)?, self.latitudes.at(point)?].map(|units| units as f64 / UNITS_PER_DEGREE))
    }

    /// Empty for shapes that were stored without signs.
    pub fn steps(&self, path: &[Port]) -> Vec<Step<'_>> {
        let steps = self.driven(path).flat_map(|port| {
            let signs = self.signs.0.get(self.ports.range(port)).unwrap_or_default();
            self.ports.line(port).windows(2).zip(signs.iter().skip(1))
        });
        let step = |(pair, &sign): (&[i64], &i64)| {
            let ends = [self.position(pair[0])?, self.position(pair[1])?];
            (ends[0] != ends[1]).then(|| Sign(sign).step(ends, &self.names))
        };
        steps.filter_map(step).collect()
    }

    fn positions(&self, points: impl Iterator<Item = i64>) -> Vec<Position> {
        let mut positions: Vec<Position> = points.filter_map(|point| self.position(point)).collect();
        positions.dedup();
        positions
    }

    pub fn line(&self, path: &[Port]) -> Vec<Position> {
        self.positions(self.points(path))
    }

    /// Both ends of every segment that is driven, even in part. `None` on other maps.
    pub fn osm_nodes(&self, paths: &[Vec<Port>]) -> Option<Vec<i64>> {
        let mut nodes: Vec<i64> = Vec::new();
        for point in paths.iter().flat_map(|path| self.points(path)) {
            let node = self.nodes.at(point)?;
            let ahead = self.stops.0.binary_search(&point).ok().and_then(|stop| self.nodes_ahead.at(stop as i64));
            if ahead.is_none_or(|ahead| !nodes.ends_with(&[node, ahead])) {
                nodes.extend((nodes.last() != Some(&node)).then_some(node));
                nodes.extend(ahead);
            }
        }
        (!self.nodes.0.is_empty()).then_some(nodes)
    }

    pub fn backdrop(&self) -> Vec<Vec<Position>> {
        (0..self.backdrop.ends.0.len() as i64)
            .map(|index| self.positions(self.backdrop.line(index).iter().copied()))
            .collect()
    }
}
