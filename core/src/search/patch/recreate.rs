//! Puts loose pieces back, each in the cheapest of all the patch's gaps, which are priced at once.

use super::ground::{Ground, View};
use super::iterate::{Draft, Iterations, MOST_LOOSE};
use super::trips::{ByGap, ByTrip, FAR, ORDERS, Piece, Trips, Way, beyond, max, min};
use crate::simd::{Instructions, Lanes};

/// The orders of [`rank`], as often as the search outside a patch draws them. The last two are for windows.
const LOTS: [u8; 13] = [0, 0, 0, 0, 1, 1, 2, 3, 3, 3, 3, 4, 4];
/// One insertion in so many passes over its best gap.
const BLINK: usize = 50;
/// Short moves added to every value, so that those below nothing sort too. Where distances break the triangle
/// inequality, a visit can shorten a trip.
const LIFT: f32 = 16.0;

#[inline(always)]
pub(super) fn lift(ground: View) -> f32 {
    LIFT * ground.short_move * ground.rates[0]
}

/// Notes how soon a piece goes in: at random, or if it is far, near or bulky, or its window narrow.
pub(super) fn rank(ground: &mut Ground, number: u8, remoteness: f32) {
    let Piece { volume, window: [opens, closes], .. } = ground.pieces[number];
    let turns: [f32; ORDERS] = [0.0, 1.0 / (1.0 + remoteness), remoteness, 1.0 / (1.0 + volume), closes - opens];
    ground.orders.iter_mut().zip(turns).for_each(|(order, turn)| order[number] = turn);
}

impl Iterations<'_> {
    /// Gives up, and returns false, once the change is sure to add more than `threshold`.
    #[inline(always)]
    pub(super) fn recreate(&mut self, simd: impl Instructions, draft: &mut Draft, threshold: f32) -> bool {
        let (ground, ordered) = (self.ground, self.order(simd, draft));
        let mut budget = threshold - ground.change(self.kept, &draft.trips) - draft.least;
        // Streets often tie. The salt decides among them.
        let (blink, mut salt) = (self.random.below(BLINK), self.random.below(256) as i32);
        for turn in 0..draft.loose_count {
            let (number, trips) = (ordered[turn], &mut draft.trips);
            let (piece, blinks) = (&ground.pieces[number], usize::from(turn) == blink);
            // In a loop over the ways, the compiler would work out beforehand what most patches never need.
            let mut best = cheapest_gap(simd, ground, trips, number, 0, (salt, blinks));
            if piece.ways[1].trucks != 0 {
                best = best.min(cheapest_gap(simd, ground, trips, number, 1, (salt, blinks)));
            }
            budget -= f32::from_bits(best as u32 & !0xFF) - (lift(ground) + piece.least);
            if budget < 0.0 {
                return false;
            }
            let slot = (best ^ salt) as u8;
            let trip = trips.trip[slot / 2];
            trips.link(simd, ground, number, slot % 2, slot / 2);
            trips.retime(ground, trip);
            draft.touched |= 1 << trip;
            salt = (5 * salt + 77) % 256;
        }
        true
    }

    /// Sorts the loose pieces by counting the keys below each, which takes no branch.
    #[inline(always)]
    fn order(&mut self, simd: impl Instructions, draft: &Draft) -> Lanes<u8, MOST_LOOSE> {
        let order = self.random.pick(&LOTS[..LOTS.len() - if self.ground.has_windows { 0 } else { 2 }]);
        let (turns, noise, count) =
            (simd.pick(&self.ground.orders[usize::from(order)], &draft.loose), self.noise(), draft.loose_count);
        let keys = Lanes::<i32, MOST_LOOSE>::from_fn(|at| {
            let key =
                turns[at].to_bits() & 0x7FFF_0000 | noise[usize::from(at)].to_bits() >> 8 & 0xFF00 | u32::from(at);
            key as i32 | (i32::from(at >= count) * i32::MAX)
        });
        let (mut ranks, mut ordered) = (Lanes::<i32, MOST_LOOSE>::default(), Lanes::default());
        for other in 0..MOST_LOOSE as u8 {
            ranks = Lanes::from_fn(|at| ranks[at] + i32::from(keys[other] < keys[at]));
        }
        for at in 0..MOST_LOOSE as u8 {
            ordered[ranks[at] as u8] = draft.loose[at];
        }
        ordered
    }
}

/// The least of the [`insertions`], with its gap and way in its lowest byte. One that blinks gives the second least.
#[inline(always)]
fn cheapest_gap(
    simd: impl Instructions,
    ground: View,
    trips: &Trips,
    piece: u8,
    way: u8,
    (salt, blinks): (i32, bool),
) -> i32 {
    let values = insertions(simd, ground, trips, piece, *ground.way(piece, way));
    let tag = |gap: i32| (2 * gap + i32::from(way)) ^ salt;
    let least = values.least(tag);
    let passed = (least ^ salt) as u8 / 2;
    if blinks { ByGap::from_fn(|gap| if gap == passed { FAR } else { values[gap] }).least(tag) } else { least }
}

/// What a piece would add in each gap, with penalties and the [`lift`].
#[inline(always)]
pub(super) fn insertions(simd: impl Instructions, ground: View, trips: &Trips, number: u8, way: Way) -> ByGap {
    let (lift, piece) = (lift(ground), ground.pieces[number]);
    let mut carrying = ByTrip::from_fn(|trip| {
        let (overload, barred) = (trips.overload[trip], if ground.trucks[trip] & way.trucks == 0 { FAR } else { lift });
        ground.overloading(ground.load_weights[trip], overload, overload + piece.volume)
            + (ground.rates[trip] * way.distance + barred)
    });
    if ground.has_affinities {
        carrying = ByTrip::from_fn(|trip| carrying[trip] + ground.rates[trip] * ground.affinities[number][trip]);
    }
    let [mut there, mut onward] = ground.distances.legs(simd, trips.ends(), way.entry, way.exit);
    let rates =
        if ground.has_rates { simd.pick(&ground.rates, &trips.trip) } else { ByGap::from_fn(|_| ground.rates[0]) };
    let carrying = simd.pick(&carrying, &trips.trip);
    let mut values = ByGap::from_fn(|gap| rates[gap] * (there[gap] + onward[gap] - trips.links[gap]) + carrying[gap]);
    if !(ground.has_shift | ground.has_windows) {
        return values;
    }
    if ground.has_times {
        [there, onward] = ground.times.legs(simd, trips.ends(), way.entry, way.exit);
    }
    let mut late = ByGap::default();
    if ground.has_shift {
        let overtime = simd.pick(&simd.pick(&trips.overtime, &ground.routes), &trips.trip);
        let added = |gap: u8| there[gap] + onward[gap] + way.time - trips.link_times[gap];
        late = ByGap::from_fn(|gap| max(added(gap) + min(overtime[gap], 0.0), 0.0));
        if ground.band_price > 0.0 {
            let [low, high] = [simd.pick(&ground.bands[0], &trips.trip), simd.pick(&ground.bands[1], &trips.trip)];
            let paid = |gap: u8, end: f32| max(added(gap) + min(overtime[gap] - end, 0.0), 0.0);
            values =
                ByGap::from_fn(|gap| values[gap] + ground.band_price * (paid(gap, low[gap]) + paid(gap, high[gap])));
        }
    }
    if ground.has_windows {
        let ([opens, closes], stay) = (piece.window, way.time + piece.delay);
        late = ByGap::from_fn(|gap| {
            let (arrives, due) = (trips.leaves[gap] + there[gap], trips.due[gap]);
            let warp = beyond(arrives, closes) + beyond(min(max(arrives, opens), closes) + stay + onward[gap], due);
            late[gap] + beyond(warp, beyond(trips.leaves[gap] + trips.link_times[gap], due))
        });
    }
    let weights = simd.pick(&ground.time_weights, &trips.trip);
    ByGap::from_fn(|gap| values[gap] + weights[gap] * late[gap])
}
