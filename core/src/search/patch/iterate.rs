//! The annealing loop within a patch. It is compiled for each instruction set, with all that it calls.

use super::ground::View;
use super::rejoin::Sides;
use super::trips::{GAPS, Trips};
use crate::bits::members;
use crate::random::Random;
use crate::simd::{Instructions, Lanes, Vectorised};

/// The most pieces that one ruin cuts: one vector of them.
pub(super) const MOST_LOOSE: usize = 16;
/// The length of the tables of [`Chance`].
const DRAWS: usize = 1024;

/// The share of ruins that follow a 2-opt or 2-opt*, and mend its seams and its overload.
const REJOINING: f64 = 0.3;
/// That overload, in mean volumes, and the noise in the choice of that move, in short moves.
const MENDABLE: f32 = 3.0;
const BLUR: f32 = 4.0;
/// The noise in the choice of a 2-opt or 2-opt* that must pass as it is, relative to the temperature.
const BARE_BLUR: f32 = 2.0;

/// Random numbers that would take too long to draw afresh.
pub(super) struct Chance {
    /// Uniform on `(0, 1]`.
    noise: [f32; DRAWS + GAPS],
    /// The quantiles of the exponential law.
    thresholds: [f32; DRAWS],
}

impl Chance {
    pub fn new(random: &mut Random) -> Self {
        Self {
            noise: std::array::from_fn(|_| 1.0 - 0.999 * random.unit() as f32),
            thresholds: std::array::from_fn(|rank| -libm::logf((rank as f32 + 0.5) / DRAWS as f32)),
        }
    }
}

/// Some iterations at one temperature.
pub(super) struct Iterations<'a> {
    pub ground: View<'a>,
    pub kept: &'a mut Trips,
    pub random: &'a mut Random,
    pub chance: &'a Chance,
    pub count: u64,
    pub temperature: f32,
}

/// A change under way.
pub(super) struct Draft {
    pub trips: Trips,
    /// The set of trips that it has changed.
    pub touched: u64,
    pub loose: Lanes<u8, MOST_LOOSE>,
    pub loose_count: u8,
    /// The least that the loose pieces will add.
    pub least: f32,
}

impl Draft {
    #[inline(always)]
    pub fn retime(&mut self, ground: View) {
        for trip in members(if ground.has_windows { self.touched } else { 0 }) {
            self.trips.retime(ground, trip as u8);
        }
    }
}

impl Vectorised for Iterations<'_> {
    #[inline(always)]
    fn run(self, simd: impl Instructions) {
        if self.ground.has_affinities || self.ground.band_price > 0.0 {
            self.iterate(simd)
        } else {
            Self { ground: View { has_affinities: false, band_price: 0.0, ..self.ground }, ..self }.iterate(simd)
        }
    }
}

impl<'a> Iterations<'a> {
    #[inline(always)]
    fn iterate(mut self, simd: impl Instructions) {
        let (ground, mut sides) = (self.ground, Sides::default());
        let mut draft = Draft { trips: *self.kept, touched: 0, loose: Lanes::default(), loose_count: 0, least: 0.0 };
        sides.count(ground, self.kept, (1 << ground.trip_count) - 1);
        for _ in 0..self.count {
            // A bare 2-opt takes a tenth of the time of a ruin.
            let (gap, threshold) = (self.random.below(ground.piece_count.into()) as u8, self.threshold());
            let rejoin = self.cheapest_rejoin(simd, &sides, gap, 0.0, BARE_BLUR * self.temperature);
            if rejoin.adds <= threshold {
                let is_served = draft.rejoin(ground, &sides, rejoin);
                draft.retime(ground);
                self.conclude(&mut draft, &mut sides, is_served, threshold);
            }

            let seed = ground.trip_count + self.random.below(usize::from(ground.piece_count - ground.trip_count)) as u8;
            let (threshold, mut is_served) = (self.threshold(), true);
            if self.random.chance(REJOINING) {
                let gap = if self.random.chance(0.5) { seed } else { self.kept.previous[seed] };
                let blur = BLUR * ground.short_move * ground.rates[self.kept.trip[gap]];
                let rejoin = self.cheapest_rejoin(simd, &sides, gap, MENDABLE * ground.mean_volume, blur);
                is_served = !rejoin.is_mendable || draft.rejoin(ground, &sides, rejoin);
            }
            self.ruin(simd, &mut draft, seed);
            draft.retime(ground);
            let is_complete = is_served && self.recreate(simd, &mut draft, threshold);
            self.conclude(&mut draft, &mut sides, is_complete, threshold);
        }
    }

    #[inline(always)]
    fn threshold(&mut self) -> f32 {
        self.temperature * self.chance.thresholds[self.random.below(DRAWS)]
    }

    /// A number on `(0, 1]` for each gap.
    #[inline(always)]
    pub fn noise(&mut self) -> &'a [f32; GAPS] {
        self.chance.noise[self.random.below(DRAWS)..].first_chunk().expect("the table is that much longer")
    }

    #[inline(always)]
    fn conclude(&mut self, draft: &mut Draft, sides: &mut Sides, is_complete: bool, threshold: f32) {
        let (kept, trips) = (&mut *self.kept, &mut draft.trips);
        let is_new = is_complete && (kept.next != trips.next || kept.way != trips.way);
        if is_new && self.ground.change(kept, trips) <= threshold {
            *kept = *trips;
            sides.count(self.ground, kept, draft.touched);
        } else {
            *trips = *kept;
        }
        (draft.touched, draft.loose_count, draft.least) = (0, 0, 0.0);
    }
}
