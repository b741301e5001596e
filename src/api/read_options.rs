//! Changes to a problem that are asked for beside its input.

use std::path::Path;

use dustcart_core::model::{self, Budget};
use dustcart_planner::{Overrides, Source};

/// How distances between VRPLIB coordinates are rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest whole number.
    #[default]
    Nearest,
    /// Not at all.
    None,
    /// Truncated to one decimal.
    Dimacs,
}

/// How loads vary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Demand {
    /// With the variance of their mean.
    Poisson,
    /// With the input's spread, or that of [`ReadOptions::spread`].
    Normal,
}

/// Options for making a [`Problem`](super::Problem). Each is the command's option of that name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    rounding: Rounding,
    overrides: Overrides,
}

impl ReadOptions {
    /// Sets how distances between VRPLIB coordinates are rounded.
    pub fn rounding(self, rounding: Rounding) -> Self {
        Self { rounding, ..self }
    }

    /// Allows at most this many routes a day.
    pub fn vehicles(mut self, vehicles: u32) -> Self {
        self.overrides.vehicles = Some(vehicles);
        self
    }

    /// Protects capacity: each load may exceed its value by this share.
    pub fn deviation(mut self, share: f64) -> Self {
        self.overrides.deviation = Some(share);
        self
    }

    /// Sets the chance that a protected trip does not overflow, which is otherwise 0.95.
    pub fn service_level(mut self, chance: f64) -> Self {
        self.overrides.budget = Some(Budget::ServiceLevel(chance));
        self
    }

    /// Protects each trip against this many deviations, in place of a service level.
    pub fn gamma(mut self, deviations: f64) -> Self {
        self.overrides.budget = Some(Budget::Gamma(deviations));
        self
    }

    /// Plans for random loads.
    pub fn demand(mut self, demand: Demand) -> Self {
        self.overrides.demand = Some(match demand {
            Demand::Poisson => model::Demand::Poisson,
            Demand::Normal => model::Demand::Normal,
        });
        self
    }

    /// Sets the standard deviation of a normal load, as a share of its mean.
    pub fn spread(mut self, share: f64) -> Self {
        self.overrides.spread = Some(share);
        self
    }

    /// Keeps each truck to an area of its own.
    pub fn compact(mut self, is_compact: bool) -> Self {
        self.overrides.compact = is_compact;
        self
    }

    /// Keeps a day's longest and shortest route within this share of the mean duration.
    pub fn balance(mut self, share: f64) -> Self {
        self.overrides.balance = Some(share);
        self
    }

    pub(super) fn source(&self, path: &Path) -> Source {
        let rounding = match self.rounding {
            Rounding::Nearest => model::Rounding::Nearest,
            Rounding::None => model::Rounding::None,
            Rounding::Dimacs => model::Rounding::Dimacs,
        };
        Source { path: path.into(), rounding, overrides: self.overrides.clone() }
    }
}
