//! A count of work that is the same on every machine, and follows time better than iterations do.
//!
//! Districts differ by a third in the time of an iteration. Units of equal toil end together, so a round
//! does not wait long for its slowest. The weights are rough nanoseconds, fitted to the times of units.

pub(crate) type Toil = u64;

/// Toil is checked only between strides, so a shorter unit would overshoot.
pub(crate) const FEWEST_ITERATIONS: u64 = 256;

pub(super) const ITERATION: Toil = 200;
/// For each tour that an iteration changes.
pub(super) const TOUR: Toil = 1_600;
pub(super) const INSERTION: Toil = 50;
/// For each trip of a tour that an insertion tries.
pub(super) const TRIP: Toil = 45;
/// Finding which stretches of a long tour to scan.
pub(super) const STRETCHES: Toil = 300;
/// One gap in one direction.
pub(super) const POSITION: Toil = 3;
/// For each visit of a tour whose unloadings are chosen anew.
pub(super) const UNLOADING: Toil = 75;
/// For each row, and each entry, of a district's matrices.
const ROW: Toil = 65_000;
const PAIR: Toil = 42;

/// What districts of these sizes may each spend on searching, for a mean of `mean`. A larger one takes
/// longer to build its matrices, and so gets less, but never less than half.
pub(crate) fn shares(mean: Toil, visits: &[usize]) -> Vec<Toil> {
    let building = || visits.iter().map(|&visits| visits as Toil * (ROW + PAIR * visits as Toil));
    let usual = building().sum::<Toil>() / visits.len().max(1) as Toil;
    let share = |own: Toil| {
        mean.saturating_add(usual.saturating_sub(own).min(mean / 2)) - own.saturating_sub(usual).min(mean / 2)
    };
    building().map(share).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_larger_district_searches_less_but_always_some() {
        let [small, large] = shares(1_000_000_000, &[300, 600])[..] else { panic!() };
        assert_eq!((small + large, small - large), (2_000_000_000, 300 * ROW + 270_000 * PAIR));
        assert_eq!(shares(1_000, &[300, 600]), [1_500, 500]);
    }
}
