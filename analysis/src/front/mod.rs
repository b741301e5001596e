//! Quality indicators for fronts. Every objective is minimised.

mod indicators;
mod yardstick;

pub use indicators::{additive_epsilon, coverage, epsilon, hypervolume, r2, weights};
pub use yardstick::{Indicators, Yardstick};

/// One finite value for each objective.
pub type Point = Vec<f64>;

fn weakly_dominates(one: &[f64], other: &[f64]) -> bool {
    one.iter().zip(other).all(|(own, others)| own <= others)
}

/// The distinct points that no other dominates, in ascending order.
pub fn non_dominated(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|one, other| one.partial_cmp(other).expect("values are finite"));
    let mut kept: Vec<Point> = Vec::new();
    for point in points {
        if !kept.iter().rev().any(|earlier| weakly_dominates(earlier, &point)) {
            kept.push(point);
        }
    }
    kept
}
