//! 2-opt and 2-opt* within a patch: opens two gaps, and joins their ends the other way.

use super::ground::View;
use super::iterate::{Draft, Iterations};
use super::trips::{ByGap, FAR, GAPS, NO_TRIP, Trips, beyond, max};
use crate::bits::members;
use crate::simd::{Instructions, Portable};

/// The most that a ruin can be hoped to win back, in short moves: about one for each piece cut.
const WON_BACK: f32 = 10.0;
/// The share of the lateness at the new seams that counts, since the old seams may have been late too.
const LATENESS: f32 = 0.3;
/// More short moves than a 2-opt is likely to save. It is added to make values positive, so that they sort.
const MOST_SAVED: f32 = 64.0;

/// What lies before each gap on its trip, and what after it.
#[derive(Default)]
pub(super) struct Sides {
    volumes: [ByGap; 2],
    pieces: [ByGap<i32>; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Rejoin {
    gaps: [u8; 2],
    /// Whether head is joined to head, and tail to tail.
    turns: bool,
    /// An estimate, which leaves out the shift and the trips' far ends.
    pub adds: f32,
    pub is_mendable: bool,
}

impl Sides {
    /// For a set of trips.
    #[inline(always)]
    pub fn count(&mut self, ground: View, trips: &Trips, set: u64) {
        for trip in members(set) {
            let trip = trip as u8;
            let (mut ahead, mut behind, mut volumes) = (trip, trips.previous[trip], [0.0; 2]);
            for pieces in 0.. {
                [self.volumes[0][ahead], self.volumes[1][behind]] = volumes;
                [self.pieces[0][ahead], self.pieces[1][behind]] = [pieces; 2];
                ahead = trips.next[ahead];
                if ahead == trip {
                    break;
                }
                volumes = [volumes[0] + ground.pieces[ahead].volume, volumes[1] + ground.pieces[behind].volume];
                behind = trips.previous[behind];
            }
        }
    }
}

impl Iterations<'_> {
    /// The best for the gap `own`. An overload of `mendable` is free, and noise up to `blur` gives others a turn.
    #[inline(always)]
    pub(super) fn cheapest_rejoin(
        &mut self,
        simd: impl Instructions,
        sides: &Sides,
        own: u8,
        mendable: f32,
        blur: f32,
    ) -> Rejoin {
        let (noise, turns) = (self.noise(), self.ground.turns && self.random.chance(0.5));
        let (ground, trips) = (self.ground, &*self.kept);
        let (trip, exit, entry) = (trips.trip[own], trips.exits[own], trips.entries[own]);
        let (entry, exit) = if turns { (exit, entry) } else { (entry, exit) };
        // The side of the other gap that comes in exchange for the tail, and the one that stays.
        let (coming, staying) = (usize::from(!turns), usize::from(turns));
        let [mut there, mut onward] = ground.distances.legs(simd, trips.ends(), entry, exit);
        let (overloads, weights) =
            (simd.pick(&trips.overload, &trips.trip), simd.pick(&ground.load_weights, &trips.trip));
        let (own_overload, own_weight) = (trips.overload[trip], ground.load_weights[trip]);
        let (rate, link, tail) = (ground.rates[trip], trips.links[own], sides.volumes[1][own]);
        let (before, after) = (sides.pieces[0][own], sides.pieces[1][own]);
        let mut values = ByGap::from_fn(
            #[inline(always)]
            |gap| {
                let is_within = trips.trip[gap] == trip;
                let taken = if is_within { 0.0 } else { sides.volumes[coming][gap] - tail };
                let overloading = |weight: f32, overload: f32, added: f32| {
                    ground.overloading(weight, overload - mendable, overload - mendable + added)
                };
                // Insertion alone can move one piece.
                let is_slight = if is_within {
                    !turns | ((sides.pieces[0][gap] - before).abs() < 2)
                } else {
                    (sides.pieces[coming][gap] + after < 2) | (sides.pieces[staying][gap] + before < 2)
                };
                let value = rate * (there[gap] + onward[gap] - trips.links[gap] - link)
                    + overloading(own_weight, own_overload, taken)
                    + overloading(weights[gap], overloads[gap], -taken);
                if is_slight | (trips.trip[gap] == NO_TRIP) { FAR } else { value }
            },
        );
        if ground.has_windows {
            if ground.has_times {
                [there, onward] = ground.times.legs(simd, trips.ends(), entry, exit);
            }
            let (leaves, due, weight) = (trips.leaves[own], trips.due[own], LATENESS * ground.time_weights[trip]);
            values = ByGap::from_fn(|gap| {
                values[gap]
                    + weight
                        * (beyond(leaves + onward[gap], trips.due[gap]) + beyond(trips.leaves[gap] + there[gap], due))
            });
        }
        let short_move = rate * ground.short_move;
        let blurred =
            ByGap::from_fn(|gap| max(values[gap] + blur * noise[usize::from(gap)] + MOST_SAVED * short_move, 0.0));
        let other = blurred.least(|gap| gap) as u8;
        Rejoin { gaps: [own, other], turns, adds: values[other], is_mendable: values[other] < WON_BACK * short_move }
    }
}

impl Draft {
    /// False if a truck cannot serve what it gets.
    #[inline(always)]
    pub(super) fn rejoin(
        &mut self,
        ground: View,
        sides: &Sides,
        Rejoin { gaps: [one, other], turns, .. }: Rejoin,
    ) -> bool {
        let (trips, [before, after]) = (&mut self.trips, &sides.pieces);
        let (own, theirs) = (trips.trip[one], trips.trip[other]);
        let are_alike = ground.trucks[own] == ground.trucks[theirs];
        self.touched |= 1 << own | 1 << theirs;
        // Each run of so many pieces is taken from one gap and put in another. Between like trucks, exchanging
        // the other two halves comes to the same, and may be less work.
        let runs = match turns {
            _ if own == theirs => {
                let first = if before[one] < before[other] { one } else { other };
                [(first, (before[one] - before[other]).abs(), first), (first, 0, first)]
            }
            false if are_alike && before[one] + before[other] < after[one] + after[other] => {
                [(own, before[one], theirs), (theirs, before[other], own)]
            }
            false => [(one, after[one], other), (other, after[other], one)],
            true if are_alike && before[one] + after[other] < after[one] + before[other] => {
                [(own, before[one], other), (other, after[other], own)]
            }
            true => [(one, after[one], theirs), (theirs, before[other], one)],
        };
        let (mut taken, mut is_served) = ([[0; GAPS]; 2], true);
        for (taken, (gap, count, _)) in taken.iter_mut().zip(runs) {
            let mut cut = trips.open(gap);
            for piece in &mut taken[..count as usize] {
                *piece = trips.take(ground, &mut cut, false);
            }
            trips.close(ground, cut);
        }
        for (taken, (_, count, mut gap)) in taken.iter().zip(runs) {
            let truck = ground.trucks[trips.trip[gap]];
            for &piece in &taken[..count as usize] {
                let way = trips.way[piece] ^ u8::from(turns && ground.pieces[piece].ways[1].trucks != 0);
                is_served &= ground.way(piece, way).trucks & truck != 0;
                trips.link(Portable, ground, piece, way, gap);
                gap = if turns { gap } else { piece };
            }
        }
        is_served
    }
}
