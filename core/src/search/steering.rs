//! Steers the penalties during an annealing.
//!
//! A plan whose every tour must keep every rule at once is stiff, and a price that swings breaks it up
//! like extra heat. So the common prices move slowly, and leave some tours a little over their limits
//! while the plan is hot. A tour that stays over pays a markup of its own. Towards the end of a unit
//! the markups rise fast, until the plan is legal.

use super::penalty::{Penalties, Tariff};
use super::rulebook::Rules;
use super::state::State;
use super::tour::Facts;

/// The share of tours that may break each rule in a hot plan. It falls to nothing as the plan cools.
const LOOSE_SHARE: f64 = 0.2;
const HOT: f64 = 1.0;
const COLD: f64 = 0.05;
/// Tours that may break each rule, on average, at any heat.
const ALWAYS_LOOSE: f64 = 0.7;

// Rates are shares for each sweep, which is as many iterations as there are jobs.
const GAIN: f64 = 0.03;
/// Until a price has been both too low and too high, since the first is a guess.
const EARLY_GAIN: f64 = 0.2;
const MARKUP_RISE: f64 = 0.1;
const MARKUP_FALL: f64 = 0.1;
const MENDING_RISE: f64 = 1.0;
const MENDING_FALL: f64 = 0.02;
const MENDING_SWEEPS: f64 = 15.0;

pub(super) struct Steering {
    tariff: Tariff,
    load: Gauge,
    time: Gauge,
    /// The iteration of the last correction.
    corrected: u64,
    /// What a markup is multiplied by when its tour is found over the limit, and when within it.
    rise: f64,
    fall: f64,
}

#[derive(Clone, Copy)]
struct Gauge {
    was_low: bool,
    was_high: bool,
}

impl Gauge {
    /// What to multiply the price by.
    fn correction(&mut self, broken: usize, wanted: f64, sweeps: f64) -> f64 {
        let error = (broken as f64 / wanted - 1.0).min(1.0);
        *(if error > 0.0 { &mut self.was_low } else { &mut self.was_high }) = true;
        let gain = if self.was_low && self.was_high { GAIN } else { EARLY_GAIN };
        1.0 + error * (gain * sweeps).min(0.1)
    }
}

impl Steering {
    pub fn new(tariff: Tariff, is_settled: bool) -> Self {
        let gauge = Gauge { was_low: is_settled, was_high: is_settled };
        Self { tariff, load: gauge, time: gauge, corrected: 0, rise: 1.0, fall: 1.0 }
    }

    /// Corrects the common prices and the pace of the markups, `progress` of the way through a unit.
    pub fn steer<R: Rules>(
        &mut self,
        state: &State<R>,
        prices: &mut Penalties,
        heat: f64,
        iterations: u64,
        progress: f64,
    ) {
        let count = |holds: fn(&Facts) -> bool| state.tours.iter().filter(|tour| holds(&tour.facts)).count();
        let (jobs, tours) =
            (state.tour_of.len() as f64, state.tours.iter().filter(|tour| !tour.is_empty()).count() as f64);
        // An iteration touches about three tours.
        let looks = 3.0 * jobs / tours.max(3.0);
        let sweeps = (iterations - std::mem::replace(&mut self.corrected, iterations)) as f64 / jobs;
        let mending = (MENDING_SWEEPS * jobs * progress / iterations.max(1) as f64).clamp(0.05, 0.5);
        if progress > 1.0 - mending {
            (self.rise, self.fall) = (1.0 + MENDING_RISE / looks, 1.0 - MENDING_FALL / looks);
            return;
        }
        let looseness = (libm::log(heat / COLD) / libm::log(HOT / COLD)).clamp(0.0, 1.0);
        (self.rise, self.fall) = (1.0 + MARKUP_RISE / looks, 1.0 - MARKUP_FALL * looseness.max(0.2) / looks);
        let wanted = ALWAYS_LOOSE + LOOSE_SHARE * looseness * tours;
        *prices = self.tariff.bounded(Penalties {
            load: prices.load * self.load.correction(count(|tour| tour.standing.overload > 0), wanted, sweeps),
            time: prices.time * self.time.correction(count(|tour| tour.standing.overtime > 0), wanted, sweeps),
        });
    }

    /// Adjusts the markups of a tour that the last iteration touched.
    #[inline(always)]
    pub fn mark_up(&self, tour: &mut Facts) {
        let moved = |markup: f64, excess: i64| {
            if excess > 0 { ((1.0 + markup) * self.rise - 1.0).min(1e9) } else { (markup * self.fall).max(1e-9) }
        };
        let (markup, standing) = (tour.markup, tour.standing);
        tour.markup =
            Penalties { load: moved(markup.load, standing.overload), time: moved(markup.time, standing.overtime) };
    }
}
