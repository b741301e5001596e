//! A patch's pieces, and its trips as linked lists whose gaps lie side by side in lanes.
//!
//! Figures are floats, which cannot overflow. They round the same way on every processor, and only guide the search.

use std::hint::select_unpredictable;

use super::ground::View;
use super::table::Table;
use crate::simd::{Instructions, Lanes, ROW};

/// Lanes of gaps: one after each piece. Twice as many found more in an iteration, but not in a second.
pub(super) const GAPS: usize = ROW;
/// Lanes of trips. The last is for the gaps that are not in use.
pub(super) const TRIPS: usize = 16;
pub(super) const NO_TRIP: u8 = TRIPS as u8 - 1;
pub(super) const ORDERS: usize = 5;
/// Dearer, or later, than anything real. Sums of a few are still finite.
pub(super) const FAR: f32 = 1e36;

pub(super) type ByGap<T = f32> = Lanes<T, GAPS>;
pub(super) type ByTrip<T = f32> = Lanes<T, TRIPS>;

/// A piece in one direction, in the patch's own ports.
#[derive(Clone, Copy, Default)]
pub(super) struct Way {
    pub entry: u8,
    pub exit: u8,
    /// The patch's truck types that can use it, among other bits. Zero if the piece has no such direction.
    pub trucks: u32,
    pub distance: f32,
    pub time: f32,
}

/// Consecutive visits that stay together. Piece `t` stands for both ends of trip `t`, and never moves.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Piece {
    pub ways: [Way; 2],
    pub volume: f32,
    /// What it adds to the cost even of a trip that already drives past it.
    pub least: f32,
    /// When it may begin, and what waiting and time warp within it then add to its time.
    pub window: [f32; 2],
    pub delay: f32,
    pub warp: f32,
}

/// A gap has the number of the piece before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Trips {
    pub next: ByGap<u8>,
    pub previous: ByGap<u8>,
    pub way: ByGap<u8>,
    pub trip: ByGap<u8>,
    pub exits: ByGap<u8>,
    pub entries: ByGap<u8>,
    pub links: ByGap,
    /// The distance beyond that at the start, with the affinities.
    pub driven: ByTrip,
    /// The volume beyond the capacity, or minus the room.
    pub overload: ByTrip,
    /// The same for the shift, at the first trip of each route.
    pub overtime: ByTrip,
    pub warp: ByTrip,
    pub link_times: ByGap,
    /// The earliest departure into each gap, and the latest arrival out of it.
    pub leaves: ByGap,
    pub due: ByGap,
}

/// These compile to one instruction, unlike the standard ones, which mind about NaN.
#[inline(always)]
pub(super) fn min(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}

#[inline(always)]
pub(super) fn max(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}

#[inline(always)]
pub(super) fn beyond(value: f32, limit: f32) -> f32 {
    max(value - limit, 0.0)
}

/// A gap that widens, and what has gone from it.
pub(super) struct Cut {
    pub before: u8,
    pub after: u8,
    distance: f32,
    time: f32,
    volume: f32,
}

impl Trips {
    /// The ports at the start and the end of each gap.
    #[inline(always)]
    pub fn ends(&self) -> [&ByGap<u8>; 2] {
        [&self.exits, &self.entries]
    }

    /// Makes an empty trip.
    pub fn begin(&mut self, ground: View, trip: u8) {
        let &Way { exit, entry, .. } = ground.way(trip, 0);
        (self.next[trip], self.previous[trip], self.trip[trip]) = (trip, trip, trip);
        (self.exits[trip], self.entries[trip]) = (exit, entry);
        (self.links[trip], self.link_times[trip]) = (ground.distances.at(exit, entry), ground.times().at(exit, entry));
    }

    #[inline(always)]
    pub fn open(&self, gap: u8) -> Cut {
        Cut { before: gap, after: self.next[gap], distance: 0.0, time: 0.0, volume: 0.0 }
    }

    /// Takes out the piece before the cut, or after it.
    #[inline(always)]
    pub fn take(&mut self, ground: View, cut: &mut Cut, is_back: bool) -> u8 {
        let piece = select_unpredictable(is_back, cut.before, cut.after);
        (cut.before, cut.after) =
            select_unpredictable(is_back, (self.previous[cut.before], cut.after), (cut.before, self.next[cut.after]));
        let way = ground.way(piece, self.way[piece]);
        cut.distance += self.links[piece] + way.distance;
        cut.time += self.link_times[piece] + way.time;
        cut.volume += ground.pieces[piece].volume;
        if ground.has_affinities {
            cut.distance += ground.affinities[piece][self.trip[piece]];
        }
        self.trip[piece] = NO_TRIP;
        piece
    }

    /// Times of day are left to [`Self::retime`].
    #[inline(always)]
    pub fn close(&mut self, ground: View, Cut { before: gap, after, distance, time, volume }: Cut) {
        let (trip, exit, entry) = (self.trip[gap], self.exits[gap], ground.way(after, self.way[after]).entry);
        let link = ground.distances.at(exit, entry);
        self.driven[trip] -= self.links[gap] - link + distance;
        self.overload[trip] -= volume;
        (self.next[gap], self.previous[after], self.entries[gap], self.links[gap]) = (after, gap, entry, link);
        if ground.has_shift | ground.has_windows {
            let link = ground.times().at(exit, entry);
            self.overtime[ground.routes[trip]] -= self.link_times[gap] - link + time;
            self.link_times[gap] = link;
        }
    }

    /// Puts a piece into a gap. Times of day are left to [`Self::retime`].
    #[inline(always)]
    pub fn link(&mut self, simd: impl Instructions, ground: View, piece: u8, direction: u8, gap: u8) {
        let (next, trip, way) = (self.next[gap], self.trip[gap], ground.way(piece, direction));
        let (exit, entry) = (self.exits[gap], self.entries[gap]);
        let legs = |table: &Table| (table.towards(exit, way.entry), table.at(way.exit, entry));
        let (there, onward) = legs(&ground.distances);
        simd.add(&mut self.overload, trip, ground.pieces[piece].volume);
        simd.set(&mut self.trip, piece, trip);
        simd.set(&mut self.exits, piece, way.exit);
        simd.set(&mut self.entries, gap, way.entry);
        simd.set(&mut self.entries, piece, entry);
        self.driven[trip] += there + onward - self.links[gap] + way.distance;
        if ground.has_affinities {
            self.driven[trip] += ground.affinities[piece][trip];
        }
        simd.set(&mut self.links, gap, there);
        simd.set(&mut self.links, piece, onward);
        (self.next[gap], self.previous[piece], self.next[piece], self.previous[next]) = (piece, gap, next, piece);
        self.way[piece] = direction;
        if ground.has_shift | ground.has_windows {
            let (there, onward) = legs(ground.times());
            simd.add(&mut self.overtime, ground.routes[trip], there + onward - self.link_times[gap] + way.time);
            simd.set(&mut self.link_times, gap, there);
            simd.set(&mut self.link_times, piece, onward);
        }
    }

    /// Works out a trip's departures, due times and time warp, from both ends at once.
    #[inline(always)]
    pub fn retime(&mut self, ground: View, trip: u8) {
        if !ground.has_windows {
            return;
        }
        let [mut leaves, mut due] = ground.pieces[trip].window;
        let (mut ahead, mut behind, mut warp) = (trip, self.previous[trip], 0.0);
        loop {
            (self.leaves[ahead], self.due[behind]) = (leaves, due);
            let arrives = leaves + self.link_times[ahead];
            ahead = self.next[ahead];
            let (first, last) = (&ground.pieces[ahead], &ground.pieces[behind]);
            warp += beyond(arrives, first.window[1]) + first.warp;
            if ahead == trip {
                break;
            }
            let stay = |piece: u8| ground.way(piece, self.way[piece]).time + ground.pieces[piece].delay;
            leaves = min(max(arrives, first.window[0]), first.window[1]) + stay(ahead);
            due = min(max(due - (self.link_times[behind] + stay(behind)), last.window[0]), last.window[1]);
            behind = self.previous[behind];
        }
        self.warp[trip] = warp;
    }

    /// A trip's pieces in order, each with its way.
    pub fn pieces(&self, trip: u8) -> impl Iterator<Item = (u8, u8)> {
        let round = std::iter::successors(Some(self.next[trip]), |&piece| Some(self.next[piece]));
        round.take_while(move |&piece| piece != trip).map(|piece| (piece, self.way[piece]))
    }
}
