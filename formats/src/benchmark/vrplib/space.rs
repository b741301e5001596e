//! Where the nodes are, and how far apart.

use dustcart_core::model::{Distance, Geometry, Metric, Network, Rounding};

use super::document::{COORDINATES, DISPLAY, Document, EDGE_WEIGHT_TYPE, EDGE_WEIGHTS, Numbering, Section};
use super::matrix::{Matrix, Storage};
use crate::InputError;
use crate::annotations::Position;
use crate::benchmark::scale::{COMFORTABLE_LEG, Scale, diameter};
use crate::benchmark::source::{Line, quoted};

/// Keeps the distance between any two points well within what a float holds exactly.
pub const FURTHEST: i64 = 1_000_000_000;

pub struct Space {
    pub network: Network,
    pub distance: Scale,
    pub time: Scale,
    /// Empty if the file has a matrix and nothing to draw.
    pub positions: Vec<Position>,
    /// A limit on a route's length that bars the missing links of a matrix, and nothing else.
    pub range: Option<Distance>,
}

/// `times` is the scale that the file's service times and windows need.
pub fn read(document: &Document<'_>, nodes: Numbering, rounding: Rounding, times: Scale) -> Result<Space, InputError> {
    let kind = document.header.require(EDGE_WEIGHT_TYPE)?;
    let (metric, rounding) = match kind.value.to_ascii_uppercase().as_str() {
        "EXPLICIT" => return read_explicit(document, nodes, times),
        "EUC_2D" => (Metric::Euclidean, rounding),
        "MAN_2D" => (Metric::Manhattan, rounding),
        "CEIL_2D" => (Metric::Euclidean, Rounding::Up),
        "EXACT_2D" => (Metric::Euclidean, Rounding::None),
        _ => {
            let remedy = "use EUC_2D, CEIL_2D, EXACT_2D, MAN_2D or EXPLICIT";
            return Err(kind.line.fault(format!("EDGE_WEIGHT_TYPE {} is not supported; {remedy}", quoted(kind.value))));
        }
    };
    if let Some(unused) = document.section(EDGE_WEIGHTS) {
        let message = format!("{EDGE_WEIGHTS} needs EDGE_WEIGHT_TYPE : EXPLICIT; set it or remove this");
        return Err(unused.title.fault(message));
    }
    Ok(on_plane(read_positions(document.require(COORDINATES)?, nodes)?, metric, rounding, times))
}

pub fn on_plane(positions: Vec<Position>, metric: Metric, rounding: Rounding, times: Scale) -> Space {
    let finest = match rounding {
        Rounding::Nearest | Rounding::Up => Scale::ONE,
        Rounding::Dimacs => Scale(10.0),
        Rounding::None => Scale(1e4),
    };
    let longest = diameter(&positions, metric);
    let [distance, time] = [finest, Scale(finest.0.max(times.0))].map(|scale| scale.fitting(longest, COMFORTABLE_LEG));
    let geometry = Geometry { points: positions.clone(), metric, factor: 1.0, rounding, pace: time.0 };
    Space { network: Network::Geometry(geometry), distance, time, positions, range: None }
}

fn read_explicit(document: &Document<'_>, nodes: Numbering, times: Scale) -> Result<Space, InputError> {
    let (distances, Storage { scale, range }) = Matrix::find(document, nodes.count)?.read(times)?;
    let drawn = document.section(DISPLAY).or(document.section(COORDINATES));
    Ok(Space {
        network: Network::Matrix { ports: nodes.count as u32, distances, times: Vec::new() },
        distance: scale,
        time: scale,
        range,
        positions: drawn.map_or(Ok(Vec::new()), |section| read_positions(section, nodes))?,
    })
}

fn read_positions(section: Section<'_>, nodes: Numbering) -> Result<Vec<Position>, InputError> {
    section.table(nodes, |line| {
        let [_, x, y] = line.columns(["node", "x", "y"])?;
        read_position(line, x, y)
    })
}

pub fn read_position(line: Line<'_>, x: &str, y: &str) -> Result<Position, InputError> {
    Ok([line.signed("x", x, FURTHEST)?, line.signed("y", y, FURTHEST)?])
}
