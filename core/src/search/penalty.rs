//! The price of breaking a soft rule.

use serde::{Deserialize, Serialize};

use super::instance::Job;
use super::rulebook::Rulebook;
use super::tour::{Facts, Standing};
use crate::random::Random;

/// The lowest price of an overload, relative to what hauling that load would cost.
const LEAST_OVER_HAULAGE: f64 = 1.2;

/// Cost units for each load unit and each time unit too many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Penalties {
    pub load: f64,
    pub time: f64,
}

impl Penalties {
    /// No gain pays for the least excess.
    pub const FORBIDDING: Self = Self { load: 1e30, time: 1e30 };

    #[inline(always)]
    pub fn value(&self, standing: Standing) -> f64 {
        standing.cost as f64 + self.load * standing.overload as f64 + self.time * standing.overtime as f64
    }

    /// What one tour pays.
    #[inline(always)]
    pub fn of(&self, tour: &Facts) -> Self {
        Self { load: self.load * (1.0 + tour.markup.load), time: self.time * (1.0 + tour.markup.time) }
    }
}

/// The prices that a problem's own figures suggest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tariff {
    pub start: Penalties,
    /// What it costs to leave a job out: more than any route of its own.
    pub absence: f64,
    /// At lower prices, breaking a rule would pay for whole trips.
    least: Penalties,
}

impl Tariff {
    pub fn new(book: &Rulebook) -> Self {
        let (instance, problem) = (book.instance, book.problem);
        let rate = book.trucks.iter().map(|truck| truck.rate).max().unwrap_or(1).max(1) as f64;
        let reach = |job: &Job| f64::from(job.remoteness) + f64::from(job.site_remoteness);
        let mean_reach = instance.mean(reach);
        let depot = instance.depots[0];
        let (distance, time) =
            instance.ways[..2 * instance.jobs.len()].iter().fold((1.0, 1.0), |(distance, time), way| {
                (
                    distance + f64::from(instance.distance(depot, way.entry)),
                    time + f64::from(instance.time(depot, way.entry)),
                )
            });
        let outlay = problem.trucks.iter().map(|truck| truck.fixed_cost).max().unwrap_or(0)
            + problem.sites.iter().filter_map(|site| site.opening_cost).max().unwrap_or(0);
        let horizon = instance.details.iter().filter_map(|detail| detail.soft).map(|soft| {
            soft.penalty(0).max(
                soft.late_rate * (time + book.trucks.iter().map(|truck| truck.hours.opens).max().unwrap_or(0) as f64),
            )
        });
        let overflow = book.overflow_costs.iter().flatten().copied().fold(0.0, f64::max);
        let dearest = rate * (instance.jobs.iter().map(reach).fold(1.0, f64::max) + 2.0 * instance.yard_span)
            + outlay as f64
            + horizon.fold(0.0, f64::max)
            + overflow;
        let haul = |job: &Job| if book.has_sites { job.site_remoteness } else { job.remoteness };
        let mean_haul = instance.mean(|job| haul(job).into());
        let haulage = book.trucks.iter().map(|truck| truck.rate as f64 * mean_haul / truck.capacity.max(1) as f64);
        let start = Penalties {
            load: rate * (1.0 + mean_reach) / 4.0 / book.mean_load as f64,
            time: 4.0 * rate * distance / time,
        };
        let least = Penalties {
            load: (LEAST_OVER_HAULAGE * haulage.fold(f64::INFINITY, f64::min)).max(start.load / 100.0),
            time: start.time / 16.0,
        };
        Self { start, absence: 20.0 * dearest, least }
    }

    pub fn bounded(&self, prices: Penalties) -> Penalties {
        let [load, time] = [(prices.load, self.least.load), (prices.time, self.least.time)]
            .map(|(price, least)| price.max(least).min(2.0 * self.absence));
        Penalties { load, time }
    }

    /// Prices from the usual up to the highest.
    pub fn any(&self, random: &mut Random) -> Penalties {
        let [load, time] =
            [self.start.load, self.start.time].map(|start| random.between_scales(start, 4.0 * self.absence.max(start)));
        Penalties { load, time }
    }
}
