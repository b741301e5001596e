//! How trucks get from port to port.

use serde::{Deserialize, Serialize};

use super::{Distance, Port, Time};

const EARTH_RADIUS_METRES: f64 = 6_371_008.8;

/// The compact description from which travel matrices are built.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Network {
    /// Trucks take the shortest path, and of equally short ones the quickest, unless the problem says otherwise.
    Graph {
        ports: u32,
        links: Vec<Link>,
    },
    Geometry(Geometry),
    /// Row-major, `ports` squared entries.
    Matrix {
        ports: u32,
        distances: Vec<u32>,
        /// Empty if they equal the distances.
        times: Vec<u32>,
    },
}

impl Network {
    /// In a matrix, for a port that the profile cannot reach or leave.
    pub const NO_WAY: u32 = u32::MAX;

    pub fn ports(&self) -> usize {
        match self {
            Self::Graph { ports, .. } | Self::Matrix { ports, .. } => *ports as usize,
            Self::Geometry(geometry) => geometry.points.len(),
        }
    }
}

/// A one-way connection. A two-way street is two links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    pub from: Port,
    pub to: Port,
    pub distance: u32,
    pub time: u32,
}

impl Link {
    /// With distance and time exchanged, so that what finds shortest paths finds quickest ones.
    pub fn swapped(self) -> Self {
        Self { distance: self.time, time: self.distance, ..self }
    }
}

/// Ports with coordinates and no streets between them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Geometry {
    /// `[x, y]`, or `[longitude, latitude]` in degrees on the sphere.
    pub points: Vec<[f64; 2]>,
    pub metric: Metric,
    /// Multiplies the metric before rounding: a detour factor, or a change of unit.
    pub factor: f64,
    pub rounding: Rounding,
    /// Stored time units for each reported unit of distance.
    pub pace: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Metric {
    Euclidean,
    Manhattan,
    /// Metres along the surface of the Earth.
    Sphere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rounding {
    Nearest,
    None,
    /// Truncated to one decimal.
    Dimacs,
    Up,
}

impl Geometry {
    /// The distance as it is reported, before it is scaled to an integer.
    pub fn length(&self, from: Port, to: Port) -> f64 {
        self.length_between(self.position(from), self.position(to))
    }

    /// The port in space, so that a table needs trigonometry once a port and not once a pair.
    pub(crate) fn position(&self, port: Port) -> [f64; 3] {
        let [x, y] = self.points[port as usize];
        if self.metric != Metric::Sphere {
            return [x, y, 0.0];
        }
        let (east, north) = (libm::sincos(x.to_radians()), libm::sincos(y.to_radians()));
        [north.1 * east.1, north.1 * east.0, north.0]
    }

    pub(crate) fn length_between(&self, from: [f64; 3], to: [f64; 3]) -> f64 {
        let [x, y, z] = [from[0] - to[0], from[1] - to[1], from[2] - to[2]];
        let chord = (x * x + y * y + z * z).sqrt();
        let straight = match self.metric {
            Metric::Euclidean => chord,
            Metric::Manhattan => x.abs() + y.abs(),
            Metric::Sphere => 2.0 * EARTH_RADIUS_METRES * libm::asin((chord / 2.0).min(1.0)),
        };
        let length = straight * self.factor;
        match self.rounding {
            Rounding::Nearest => (length + 0.5) as i64 as f64,
            Rounding::None => length,
            Rounding::Dimacs => (length * 10.0) as i64 as f64 / 10.0,
            Rounding::Up => length.ceil(),
        }
    }

    /// Stored distance and time. Time is rounded up, so feasibility is never overstated.
    pub(crate) fn stored(&self, length: f64, scale: f64) -> (Distance, Time) {
        let [distance, time] = self.unrounded(length, scale);
        (distance as Distance, time as Time)
    }

    /// The same before they are rounded down.
    #[inline(always)]
    pub(crate) fn unrounded(&self, length: f64, scale: f64) -> [f64; 2] {
        // Keeps 0.3 * 10 from becoming 4 time units.
        const ALMOST_ONE: f64 = 1.0 - 1e-7;
        [length * scale + 0.5, length * self.pace + ALMOST_ONE]
    }
}
