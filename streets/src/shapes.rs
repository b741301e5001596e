//! The shapes of a city's streets, held compactly since they travel with cluster jobs.

use dustcart_core::model::Port;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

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

    fn line(&self, index: i64) -> &[i64] {
        let [start, end] = [index - 1, index].map(|index| self.ends.at(index).unwrap_or(0) as usize);
        self.points.0.get(start..end).unwrap_or_default()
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

    /// The points passed along a path of ports.
    fn points<'a>(&'a self, path: &'a [Port]) -> impl Iterator<Item = i64> + 'a {
        path.windows(2).flat_map(|pair| {
            let [here, next] = [pair[0], pair[1]].map(|port| self.ports.line(port.into()));
            // A truck turns into a yard from where it stands.
            if next.is_empty() { next } else { here }.iter().copied()
        })
    }

    fn positions(&self, points: impl Iterator<Item = i64>) -> Vec<Position> {
        let position = |point| {
            Some([self.longitudes.at(point)?, self.latitudes.at(point)?].map(|units| units as f64 / UNITS_PER_DEGREE))
        };
        let mut positions: Vec<Position> = points.filter_map(position).collect();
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
