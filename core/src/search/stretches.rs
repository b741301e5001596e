//! The stretches of a long tour that pass near a job, so that a scan need not cover it all.

use std::ops::Range;

use super::rulebook::Rules;
use super::state::State;

/// A tour with fewer visits in a trip is scanned whole.
pub(super) const LONG_TRIP: usize = 96;
/// How far cuts and insertions are taken to have moved a job from its seat, forwards and back.
const DRIFT: (usize, usize) = (8, 3);

/// Where a job stood when the plan was last kept. Up to date only on long tours.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seat {
    pub tour: u16,
    pub place: u16,
}

/// A set of equal blocks of gaps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretches {
    blocks: u64,
    /// The logarithm of a block's length.
    shift: u32,
}

impl Stretches {
    pub const ALL: Self = Self { blocks: 1, shift: 31 };

    /// Each run of blocks, cut to fit `gaps`.
    #[inline(always)]
    pub fn within(self, gaps: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut blocks = self.blocks & u64::MAX << (gaps.start >> self.shift);
        std::iter::from_fn(move || {
            let first = blocks.trailing_zeros() as usize;
            (first << self.shift < gaps.end && blocks != 0).then(|| {
                let carried = blocks.wrapping_add(1 << first);
                blocks &= carried;
                (first << self.shift).max(gaps.start)..((carried.trailing_zeros() as usize) << self.shift).min(gaps.end)
            })
        })
    }
}

impl<R: Rules> State<'_, R> {
    /// Where the tour passes the job's own seat, or that of one of `near`.
    #[inline(always)]
    pub(super) fn stretches(&self, number: usize, job: u32, near: &[u16]) -> Stretches {
        let tour = &self.tours[number];
        let last = tour.visits.len();
        if !tour.facts.is_seated {
            return Stretches::ALL;
        }
        let shift = (last / 64).checked_ilog2().map_or(0, |bits| bits + 1).max(3);
        let (forwards, back) = if self.is_touched(number) { DRIFT } else { (0, 1) };
        let blocks_of = |job: usize| {
            let Seat { tour, place } = self.seats[job];
            let block = |gap: usize| 1 << (gap.min(last) >> shift);
            let blocks: u64 = block(usize::from(place).saturating_sub(forwards))
                | block(place.into())
                | block(usize::from(place) + back);
            if usize::from(tour) == number { blocks } else { 0 }
        };
        Stretches {
            blocks: near.iter().fold(blocks_of(job as usize), |blocks, &other| blocks | blocks_of(other.into())),
            shift,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Stretches;

    #[test]
    fn runs_of_blocks_are_joined_and_cut_to_the_trip() {
        let runs = |stretches: Stretches, gaps| stretches.within(gaps).collect::<Vec<_>>();
        let some = Stretches { blocks: 0b1100_1101 | 1 << 63, shift: 3 };
        assert_eq!(runs(some, 0..510), [0..8, 16..32, 48..64, 504..510]);
        assert_eq!(runs(some, 20..50), [20..32, 48..50]);
        assert_eq!(runs(some, 33..48), []);
        assert_eq!(Stretches::ALL.within(5..9_000).flatten().count(), 8_995);
    }
}
