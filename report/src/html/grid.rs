//! Projects positions onto the whole numbers that the report's map is drawn in.

use dustcart_formats::annotations::{Position, Surface};
use dustcart_streets::earth::{METRES_PER_DEGREE, narrowing};

use super::packed::{Packed, Point};
use crate::Results;

/// Tells the two kerbs of a street apart, and keeps the packed numbers short.
const STEP_IN_METRES: f64 = 0.5;
/// Across a map that is not of the Earth: some fifteen to a pixel, to leave room for zooming in.
const STEPS: f64 = 30_000.0;
/// Streets are kept this far around the work, in multiples of its extent, so that a wide window is filled.
const MARGIN: f64 = 0.6;
/// A few stops close together still get a neighbourhood around them.
const LEAST_MARGIN_IN_METRES: f64 = 1500.0;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    middle: Position,
    /// Steps for a unit of each coordinate.
    scale: [f64; 2],
    /// How far from the middle the backdrop reaches.
    reach: [f64; 2],
    /// The length of a step, on the Earth.
    pub metres: Option<f64>,
}

impl Grid {
    /// `None` where the input has no coordinates.
    pub fn of(results: Results<'_>) -> Option<Self> {
        let problem = results.problem();
        let ports = problem
            .trucks
            .iter()
            .flat_map(|truck| [truck.depot, truck.home()])
            .chain(problem.sites.iter().map(|site| site.port));
        let tasks = (0..problem.tasks.len() as u32).filter_map(|task| results.task_position(task));
        let corners = ports.filter_map(|port| results.position(port)).chain(tasks).map(|position| (position, position));
        let (low, high) = corners
            .reduce(|(low, high), ([x, y], _)| ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]))?;
        let middle = [0, 1].map(|part| low[part].midpoint(high[part]));
        let size = [0, 1].map(|part| high[part] - low[part]);
        let metres = (results.annotations.surface == Surface::Earth).then_some(STEP_IN_METRES);
        let scale = match metres {
            Some(step) => [narrowing(middle[1]), 1.0].map(|shrink| shrink * METRES_PER_DEGREE / step),
            None => [STEPS / size[0].max(size[1]).max(1e-9); 2],
        };
        let steps = [0, 1].map(|part| size[part] * scale[part]);
        let margin = (MARGIN * steps[0].max(steps[1])).max(LEAST_MARGIN_IN_METRES / STEP_IN_METRES);
        Some(Self { middle, scale, reach: steps.map(|steps| steps / 2.0 + margin), metres })
    }

    pub fn point(&self, [x, y]: Position) -> Point {
        [(x - self.middle[0]) * self.scale[0], (self.middle[1] - y) * self.scale[1]].map(|steps| steps.round() as i32)
    }

    pub fn line(&self, positions: &[Position]) -> Vec<Point> {
        let mut line: Vec<Point> = positions.iter().map(|&position| self.point(position)).collect();
        line.dedup();
        line
    }

    /// Each street near the work: the number of its points, then the points.
    pub fn backdrop(&self, streets: &[Vec<Position>]) -> Packed {
        let is_near = |point: &Point| (0..2).all(|part| f64::from(point[part]).abs() <= self.reach[part]);
        let mut packed = Packed::default();
        for line in streets.iter().map(|street| self.line(street)).filter(|line| line.iter().any(is_near)) {
            packed.push(line.len() as i64);
            line.into_iter().for_each(|point| packed.push_point(point));
        }
        packed
    }
}
