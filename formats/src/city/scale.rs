//! From loads and money to the model's integers. Loads are rounded up and capacities down.

use dustcart_core::model::{Cost, Load, Units, limits};
use dustcart_streets::scale::{PER_METRE, PER_SECOND, down, up};

#[derive(Clone, Copy)]
pub struct Scale {
    pub units: Units,
    /// Whether some cost for distance has more digits than can be kept.
    pub rounds_rates: bool,
}

/// The least power of ten in `powers` that makes all `values` whole without passing `limit`; failing
/// that, the greatest that does not pass it.
fn power_for(values: &[f64], powers: std::ops::RangeInclusive<i32>, limit: f64) -> (f64, bool) {
    let largest = values.iter().copied().fold(0.0, f64::max);
    let fitting =
        (-12..=*powers.end()).rev().find(|&power| largest * libm::exp10(power.into()) <= limit).unwrap_or(-12);
    let is_exact = |factor: &f64| values.iter().all(|value| up(value * factor) == down(value * factor));
    let exact = (fitting.min(*powers.start())..=fitting).map(|power| libm::exp10(power.into())).find(is_exact);
    (exact.unwrap_or(libm::exp10(fitting.into())), exact.is_some())
}

impl Scale {
    /// Unless it `is_money`, cost is metres.
    pub fn new(loads: &[f64], costs_per_km: &[f64], is_money: bool) -> Self {
        let (load, _) = power_for(loads, 0..=4, (limits::QUANTITY >> 10) as f64);
        let (per_rate, exact) =
            power_for(costs_per_km, if costs_per_km.is_empty() { 3 } else { 0 }..=6, limits::RATE as f64);
        let cost = if is_money { per_rate * 1000.0 * PER_METRE } else { PER_METRE };
        Self { units: Units { distance: PER_METRE, cost, time: PER_SECOND, load: load.max(1.0) }, rounds_rates: !exact }
    }

    pub fn load(self, amount: f64) -> Load {
        up(amount * self.units.load)
    }

    pub fn capacity(self, amount: f64) -> Load {
        down(amount * self.units.load)
    }

    pub fn cost(self, amount: f64) -> Cost {
        (amount * self.units.cost).round() as Cost
    }

    pub fn distance_cost(self, per_km: f64) -> Cost {
        self.cost(per_km / 1000.0 / PER_METRE).max(1)
    }

    pub fn time_cost(self, per_minute: f64) -> f64 {
        per_minute * self.units.cost / (60.0 * PER_SECOND)
    }

    pub fn time_per_load(self, seconds: f64) -> f64 {
        seconds * PER_SECOND / self.units.load
    }
}
