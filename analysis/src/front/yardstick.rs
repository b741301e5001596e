//! Puts several fronts on one scale, and measures each against all of them merged.

use super::{Point, additive_epsilon, epsilon, hypervolume, non_dominated, r2, weights};

/// Objectives are scaled to run from 1 to 2, since a factor means nothing at zero.
const BEST: f64 = 1.0;
/// A little past the worst value, so that a front's ends have a volume too.
const BOUND: f64 = 2.1;

#[derive(Clone, Debug)]
pub struct Yardstick {
    /// The least and the greatest value of each objective.
    pub ranges: Vec<[f64; 2]>,
    /// The points that none of the fronts dominates, in the objectives' own units.
    pub reference: Vec<Point>,
    scaled_reference: Vec<Point>,
    reference_volume: f64,
    weights: Vec<Point>,
}

/// A front that holds all of the reference has a difference, an additive epsilon and an R2 of 0,
/// and an epsilon of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Indicators {
    pub hypervolume: f64,
    pub hypervolume_difference: f64,
    pub epsilon: f64,
    pub additive_epsilon: f64,
    pub r2: f64,
}

impl Yardstick {
    /// `points` are those of all fronts, with two or more objectives. `None` if there is no point.
    pub fn new(points: Vec<Point>) -> Option<Self> {
        let objectives = points.first()?.len();
        let range = |objective: usize| {
            [f64::min, f64::max].map(|end| points.iter().map(|point| point[objective]).fold(f64::NAN, end))
        };
        let ranges: Vec<[f64; 2]> = (0..objectives).map(range).collect();
        let reference = non_dominated(points);
        let scaled_reference = scaled(&reference, &ranges);
        let reference_volume = hypervolume(&scaled_reference, &vec![BOUND; objectives]);
        // About 500 weight vectors, for two objectives and for three.
        let weights = weights(objectives, if objectives == 2 { 500 } else { 30 });
        Some(Self { ranges, reference, scaled_reference, reference_volume, weights })
    }

    pub fn measure(&self, front: &[Point]) -> Indicators {
        let (front, reference, objectives) = (scaled(front, &self.ranges), &self.scaled_reference, self.ranges.len());
        let volume = hypervolume(&front, &vec![BOUND; objectives]);
        Indicators {
            hypervolume: volume,
            hypervolume_difference: (self.reference_volume - volume).max(0.0),
            epsilon: epsilon(&front, reference),
            additive_epsilon: additive_epsilon(&front, reference),
            r2: r2(&front, reference, &vec![BEST; objectives], &self.weights),
        }
    }
}

/// An objective on which all points agree is at its best everywhere.
fn scaled(points: &[Point], ranges: &[[f64; 2]]) -> Vec<Point> {
    let scale =
        |(value, &[low, high]): (&f64, &[f64; 2])| if high > low { BEST + (value - low) / (high - low) } else { BEST };
    points.iter().map(|point| point.iter().zip(ranges).map(scale).collect()).collect()
}
