//! Cuts strings of pieces out of a patch's trips (SISR: Christiaens and Vanden Berghe, 2020).

use super::ground::View;
use super::iterate::{Draft, Iterations, MOST_LOOSE};
use super::trips::{ByGap, ByTrip, FAR, NO_TRIP, beyond, min};
use crate::simd::Instructions;

/// The paper has 10 for both. More and shorter strings did better in a patch.
const LONGEST_STRING: f32 = 6.0;
const MEAN_CUT: f32 = 10.0;
/// How far a gap's nearness to the seed is its detour, which favours trips that only pass by, and not its nearer end.
const BY_DETOUR: f32 = 0.3;
/// The noise on that nearness, in short moves: to break ties, and so that a trip is cut again only if few are near.
const BLUR: f32 = 0.2;
const BLUR_ONCE_CUT: f32 = 30.0;

impl Iterations<'_> {
    #[inline(always)]
    pub(super) fn ruin(&mut self, simd: impl Instructions, draft: &mut Draft, seed: u8) {
        let (ground, way) = (self.ground, self.ground.way(seed, 0));
        let [there, onward] = ground.distances.legs(simd, draft.trips.ends(), way.entry, way.exit);
        let apart = ByGap::from_fn(|gap| {
            let detour = beyond(there[gap] + onward[gap], draft.trips.links[gap]);
            (1.0 - BY_DETOUR) * min(there[gap], onward[gap]) + BY_DETOUR * detour
        });
        let mut blur = ByTrip::from_fn(|trip| if trip == NO_TRIP { FAR } else { BLUR * ground.short_move });
        let longest = min(LONGEST_STRING, ground.mean_trip);
        let (mut gap, mut strings) =
            (seed, (self.random.unit() as f32 * (4.0 * MEAN_CUT / (1.0 + longest) - 1.0)) as usize);
        loop {
            let length = 1 + (self.random.unit() as f32 * longest) as u8;
            blur[draft.trips.trip[gap]] = BLUR_ONCE_CUT * ground.short_move;
            draft.cut(ground, gap, length, self.random.below(usize::from(length) + 1) as u8);
            if strings == 0 {
                break;
            }
            strings -= 1;
            let (blurs, noise) = (simd.pick(&blur, &draft.trips.trip), self.noise());
            gap = ByGap::from_fn(|gap| apart[gap] + blurs[gap] * noise[usize::from(gap)]).least(|gap| gap) as u8;
        }
    }
}

impl Draft {
    /// Makes up to `length` pieces beside a gap loose, `back` of them before it where the trip allows.
    #[inline(always)]
    fn cut(&mut self, ground: View, gap: u8, length: u8, back: u8) {
        let (mut cut, mut count, mut least) = (self.trips.open(gap), self.loose_count, self.least);
        self.touched |= 1 << self.trips.trip[gap];
        for step in 0..length.min(MOST_LOOSE as u8 - count) {
            let (is_first, is_last) = (cut.before < ground.trip_count, cut.after < ground.trip_count);
            if is_first & is_last {
                break;
            }
            let piece = self.trips.take(ground, &mut cut, !is_first & ((step < back) | is_last));
            self.loose[count] = piece;
            (count, least) = (count + 1, least + ground.pieces[piece].least);
        }
        (self.loose_count, self.least) = (count, least);
        self.trips.close(ground, cut);
    }
}
