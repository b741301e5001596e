//! A plan driven many times with random loads.

use dustcart_core::simulate::{self, Sample, simulate};
use serde::Serialize;

use super::error::{Error, ErrorKind};
use super::plan::Plan;

/// What happens to a plan when its loads vary. A truck that overflows drives to the nearest place to unload, and back.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// With those detours.
    pub cost: Estimate,
    /// Likewise.
    pub distance: Estimate,
    /// The distance that 95% of the scenarios stay within.
    pub distance_p95: f64,
    /// The number of detours.
    pub detours: Estimate,
    /// The chance that any trip overflows.
    pub overflow_chance: Estimate,
    /// The chance that any truck works beyond its shift, or is home after its hours.
    pub overtime_chance: Estimate,
    /// For each of [`Plan::routes`], the chance that each of its trips overflows.
    pub trip_overflow_chances: Vec<Vec<f64>>,
}

/// A mean and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// Over the scenarios.
    pub mean: f64,
    /// The interval's lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

impl Plan {
    /// Draws this many sets of loads. The same seed gives every plan of a problem the same ones. The problem needs random
    /// or protected loads, from its scenario or from [`ReadOptions`](super::ReadOptions).
    pub fn simulate(&self, scenarios: u32, seed: u64) -> Result<Simulation, Error> {
        let (engine, evaluation) = (&self.loaded().engine, &self.audit().evaluation);
        let found = simulate(engine, &[(self.plan(), evaluation)], Sample { scenarios, seed });
        let found = found.map_err(|cause| ErrorKind::Options.because(cause))?.swap_remove(0);
        let estimate = |simulate::Estimate { mean, low, high }| Estimate { mean, low, high };
        let driven = found.routes.iter().zip(&evaluation.routes).filter(|(_, report)| !report.stops.is_empty());
        let chances = driven.map(|(route, _)| route.trips.iter().map(|trip| trip.overflow_chance.mean).collect());
        Ok(Simulation {
            cost: estimate(found.final_cost),
            distance: estimate(found.final_distance),
            distance_p95: found.final_distance_p95,
            detours: estimate(found.extra_routes),
            overflow_chance: estimate(found.overflow_chance),
            overtime_chance: estimate(found.overtime_chance),
            trip_overflow_chances: chances.collect(),
        })
    }
}
