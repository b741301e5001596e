//! Graphs, coordinates and matrices.

use dustcart_core::model::{Geometry, Link, Metric, Network, Rounding};

use super::{Malformed, known, required};
use crate::v1;

impl From<&Network> for v1::problem::Network {
    fn from(network: &Network) -> Self {
        let link = |&Link { from, to, distance, time }| v1::Link { from_port: from, to_port: to, distance, time };
        match network {
            Network::Graph { ports, links } => {
                Self::Graph(v1::Graph { ports: *ports, links: links.iter().map(link).collect() })
            }
            Network::Geometry(geometry) => Self::Geometry(geometry.into()),
            Network::Matrix { ports, distances, times } => {
                Self::Matrix(v1::Matrix { ports: *ports, distances: distances.clone(), times: times.clone() })
            }
        }
    }
}

impl TryFrom<v1::problem::Network> for Network {
    type Error = Malformed;

    fn try_from(network: v1::problem::Network) -> Result<Self, Malformed> {
        use v1::problem::Network as Wire;
        let link = |v1::Link { from_port: from, to_port: to, distance, time }| Link { from, to, distance, time };
        Ok(match network {
            Wire::Graph(v1::Graph { ports, links }) => {
                Self::Graph { ports, links: links.into_iter().map(link).collect() }
            }
            Wire::Geometry(geometry) => Self::Geometry(geometry.try_into()?),
            Wire::Matrix(v1::Matrix { ports, distances, times }) => Self::Matrix { ports, distances, times },
        })
    }
}

impl From<&Network> for v1::Profile {
    fn from(network: &Network) -> Self {
        let network = match network.into() {
            v1::problem::Network::Graph(graph) => v1::profile::Network::Graph(graph),
            v1::problem::Network::Geometry(geometry) => v1::profile::Network::Geometry(geometry),
            v1::problem::Network::Matrix(matrix) => v1::profile::Network::Matrix(matrix),
        };
        Self { network: Some(network) }
    }
}

impl TryFrom<v1::Profile> for Network {
    type Error = Malformed;

    fn try_from(profile: v1::Profile) -> Result<Self, Malformed> {
        Self::try_from(match required(profile.network, "Profile.network")? {
            v1::profile::Network::Graph(graph) => v1::problem::Network::Graph(graph),
            v1::profile::Network::Geometry(geometry) => v1::problem::Network::Geometry(geometry),
            v1::profile::Network::Matrix(matrix) => v1::problem::Network::Matrix(matrix),
        })
    }
}

impl From<&Geometry> for v1::Geometry {
    fn from(geometry: &Geometry) -> Self {
        let Geometry { ref points, metric, factor, rounding, pace } = *geometry;
        let metric = match metric {
            Metric::Euclidean => v1::Metric::Euclidean,
            Metric::Manhattan => v1::Metric::Manhattan,
            Metric::Sphere => v1::Metric::Sphere,
        };
        let rounding = match rounding {
            Rounding::Nearest => v1::Rounding::Nearest,
            Rounding::None => v1::Rounding::None,
            Rounding::Dimacs => v1::Rounding::Dimacs,
            Rounding::Up => v1::Rounding::Up,
        };
        Self {
            points: points.iter().map(|&[x, y]| v1::Point { x: Some(x), y: Some(y) }).collect(),
            metric: metric.into(),
            factor: Some(factor),
            rounding: rounding.into(),
            pace: Some(pace),
        }
    }
}

impl TryFrom<v1::Geometry> for Geometry {
    type Error = Malformed;

    fn try_from(geometry: v1::Geometry) -> Result<Self, Malformed> {
        let point = |v1::Point { x, y }| Ok([required(x, "Point.x")?, required(y, "Point.y")?]);
        Ok(Self {
            points: geometry.points.into_iter().map(point).collect::<Result<_, Malformed>>()?,
            metric: match known(geometry.metric, "metric")? {
                v1::Metric::Euclidean => Metric::Euclidean,
                v1::Metric::Manhattan => Metric::Manhattan,
                v1::Metric::Sphere => Metric::Sphere,
            },
            factor: geometry.factor.unwrap_or(1.0),
            rounding: match known(geometry.rounding, "rounding")? {
                v1::Rounding::Nearest => Rounding::Nearest,
                v1::Rounding::None => Rounding::None,
                v1::Rounding::Dimacs => Rounding::Dimacs,
                v1::Rounding::Up => Rounding::Up,
            },
            pace: geometry.pace.unwrap_or(1.0),
        })
    }
}
