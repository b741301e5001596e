//! What stays the same while a patch is annealed, and what its changes cost.

use std::ops::Deref;

use super::table::Table;
use super::trips::{ByGap, ByTrip, ORDERS, Piece, Trips, Way, max};

/// What no iteration changes.
#[derive(Default)]
pub(super) struct Ground {
    pub pieces: ByGap<Piece>,
    pub piece_count: u8,
    pub trip_count: u8,
    pub distances: Table,
    /// Unused where they equal the distances.
    pub times: Table,
    pub has_times: bool,
    pub has_shift: bool,
    pub has_windows: bool,
    pub has_rates: bool,
    /// Whether a piece's cost depends on its route. It then counts as so much distance on each trip.
    pub has_affinities: bool,
    pub affinities: ByGap<ByTrip>,
    /// For each trip, the overtime at both ends of a balanced day, and the price of a time unit beyond either.
    pub bands: [ByTrip; 2],
    pub band_price: f32,
    /// Whether stretches may be driven backwards.
    pub turns: bool,
    /// For each trip, the bit of its truck type.
    pub trucks: ByTrip<u32>,
    /// For each trip, the first of the same route.
    pub routes: ByTrip<u8>,
    pub rates: ByTrip,
    pub load_weights: ByTrip,
    pub time_weights: ByTrip,
    /// The weight of an overload's square.
    pub bend: f32,
    pub mean_volume: f32,
    /// In visits, over the whole plan.
    pub mean_trip: f32,
    /// A distance.
    pub short_move: f32,
    /// For each order of insertion and each piece: the lowest goes in first.
    pub orders: [ByGap; ORDERS],
}

impl Ground {
    #[inline(always)]
    pub fn times(&self) -> &Table {
        if self.has_times { &self.times } else { &self.distances }
    }

    #[inline(always)]
    pub fn way(&self, piece: u8, way: u8) -> &Way {
        &self.pieces[piece].ways[usize::from(way) % 2]
    }

    /// What a change of a trip's overload adds to its penalty.
    #[inline(always)]
    pub fn overloading(&self, weight: f32, before: f32, after: f32) -> f32 {
        let (before, after) = (max(before, 0.0), max(after, 0.0));
        weight * (after - before) * (1.0 + self.bend * (after + before))
    }

    pub fn view(&self) -> View<'_> {
        View { ground: self, has_affinities: self.has_affinities, band_price: self.band_price }
    }
}

/// The ground, with its own copy of the fields that few problems use. A loop that clears them is compiled without
/// that work.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub ground: &'a Ground,
    pub has_affinities: bool,
    pub band_price: f32,
}

impl Deref for View<'_> {
    type Target = Ground;

    #[inline(always)]
    fn deref(&self) -> &Ground {
        self.ground
    }
}

impl View<'_> {
    /// What `after` adds to `before`, penalties included.
    #[inline(always)]
    pub fn change(self, before: &Trips, after: &Trips) -> f32 {
        let change = |trip: u8| {
            let late = |trips: &Trips| max(trips.overtime[trip], 0.0) + trips.warp[trip];
            self.rates[trip] * (after.driven[trip] - before.driven[trip])
                + self.overloading(self.load_weights[trip], before.overload[trip], after.overload[trip])
                + self.time_weights[trip] * (late(after) - late(before))
        };
        if self.band_price == 0.0 {
            return ByTrip::from_fn(change).sum();
        }
        let paid = |trips: &Trips, trip: u8, end: usize| max(trips.overtime[trip], self.bands[end][trip]);
        let added = |trip: u8, end: usize| paid(after, trip, end) - paid(before, trip, end);
        ByTrip::from_fn(|trip| change(trip) + self.band_price * (added(trip, 0) + added(trip, 1))).sum()
    }
}
