//! Rows of a table between points that have no streets.

use super::UNREACHABLE;
use crate::model::{Geometry, Metric, Rounding};
use crate::simd::{Instructions, Vectorised};

/// Entries worked on at a time, which stay in the first-level cache.
const BLOCK: usize = 256;
/// Adding this to a float from 0 to 2^31 rounds it to a whole number, held in the low bits.
const SHIFT: f64 = (1u64 << 52) as f64;

/// Rounds down, up to "no way there". A cast would do, but the compiler vectorises this and not that.
#[inline(always)]
fn floor(value: f64) -> i32 {
    let value = if value < UNREACHABLE.into() { value } else { UNREACHABLE.into() };
    let nearest = value + SHIFT;
    nearest.to_bits() as i32 - i32::from(nearest - SHIFT > value)
}

/// What [`Geometry::stored`] gives from one point to others, in passes that are simple enough to be vectorised.
pub(super) struct PointRow<'a> {
    pub geometry: &'a Geometry,
    pub scale: f64,
    pub here: [f64; 3],
    pub others: &'a [[f64; 3]],
    pub distances: &'a mut [i32],
    pub times: &'a mut [i32],
}

impl Vectorised for PointRow<'_> {
    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let (Self { geometry, scale, here, others, distances, times }, mut lengths) = (self, [0.0; BLOCK]);
        for (others, (distances, times)) in
            others.chunks(BLOCK).zip(distances.chunks_mut(BLOCK).zip(times.chunks_mut(BLOCK)))
        {
            let pairs = lengths.iter_mut().zip(others);
            if (geometry.metric, geometry.rounding) == (Metric::Euclidean, Rounding::Nearest) && scale >= 1.0 {
                for (length, there) in pairs {
                    let (x, y) = (here[0] - there[0], here[1] - there[1]);
                    *length = floor((x * x + y * y).sqrt() * geometry.factor + 0.5).into();
                }
            } else {
                pairs.for_each(|(length, &there)| *length = geometry.length_between(here, there));
            }
            for ((distance, time), &length) in distances.iter_mut().zip(times).zip(&lengths) {
                let [far, long] = geometry.unrounded(length, scale);
                let (far, long) = (floor(far), floor(long));
                (*distance, *time) = if far.max(long) < UNREACHABLE { (far, long) } else { (UNREACHABLE, UNREACHABLE) };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::samples::points;
    use crate::simd::Kernel;

    #[test]
    fn every_instruction_set_fills_a_row_with_the_single_legs() {
        let kinds = [
            (Metric::Euclidean, Rounding::Nearest, 1.0),
            (Metric::Euclidean, Rounding::Dimacs, 10.0),
            (Metric::Manhattan, Rounding::Up, 1.0),
            (Metric::Sphere, Rounding::None, 10.0),
        ];
        for (metric, rounding, scale) in kinds {
            let geometry = &Geometry { metric, rounding, pace: 0.7, ..points(300, &mut Random::new(1)) };
            let others: Vec<_> = (0..300).map(|port| geometry.position(port)).collect();
            let legs: Vec<_> = (0..300).map(|port| geometry.stored(geometry.length(0, port), scale)).collect();
            for kernel in Kernel::all() {
                let (distances, times) = (&mut [0; 300], &mut [0; 300]);
                kernel.run(PointRow { geometry, scale, here: others[0], others: &others, distances, times });
                let row: Vec<_> = (0..300).map(|port| (distances[port].into(), times[port].into())).collect();
                assert_eq!(row, legs, "{metric:?}, {kernel:?}");
            }
        }
    }
}
