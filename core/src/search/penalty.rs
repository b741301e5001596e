//! The price of breaking a soft rule, steered so that the search keeps crossing the border.

use serde::{Deserialize, Serialize};

use super::rulebook::Rulebook;
use super::tour::Standing;
use crate::random::Random;

/// Iterations between two corrections.
const PERIOD: u32 = 64;
/// The share of iterations that should keep a rule.
const FEASIBLE_SHARE: f64 = 0.2;
/// Iterations for each job on one side of the border before the price moves faster.
const PATIENCE: usize = 40;
/// The same until the border has been crossed a few times, since the first price is a guess.
const EARLY_PATIENCE: usize = 5;
/// Divided by the number of jobs, how strongly a price follows its shortfall.
const GAIN: f64 = 3.0;

/// Cost units for each load unit and each time unit too many.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
}

pub(crate) struct Steering {
    pub start: Penalties,
    /// What it costs to leave a job out: more than any route of its own.
    pub absence: f64,
    jobs: usize,
    seen: u32,
    load: Gauge,
    time: Gauge,
}

/// How often one rule has been kept.
#[derive(Default)]
struct Gauge {
    kept: u32,
    /// Iterations since the search last crossed the rule's border.
    streak: usize,
    crossings: u64,
    is_kept: bool,
}

impl Gauge {
    #[inline]
    fn observe(&mut self, is_kept: bool) {
        self.kept += u32::from(is_kept);
        self.streak = if is_kept == self.is_kept { self.streak + 1 } else { 0 };
        self.crossings += u64::from(is_kept != self.is_kept);
        self.is_kept = is_kept;
    }

    /// What to multiply the price by. A price that swings breaks a large plan up like extra heat,
    /// so it moves gently unless the search has long been on one side.
    fn correction(&mut self, jobs: usize) -> f64 {
        let shortfall = FEASIBLE_SHARE - f64::from(std::mem::take(&mut self.kept)) / f64::from(PERIOD);
        let patience = if self.crossings < 6 { EARLY_PATIENCE } else { PATIENCE };
        let haste = (1 + self.streak / (patience * jobs + 1)).min(10) as f64;
        1.0 + shortfall * (haste * (GAIN / jobs as f64).max(0.01)).min(0.5)
    }
}

impl Steering {
    pub fn new(book: &Rulebook) -> Self {
        let (instance, problem) = (book.instance, book.problem);
        let rate = book.trucks.iter().map(|truck| truck.rate).max().unwrap_or(1).max(1) as f64;
        let reach = |job: &super::instance::Job| f64::from(job.remoteness) + f64::from(job.site_remoteness);
        let mean_reach = instance.jobs.iter().map(reach).sum::<f64>() / instance.jobs.len().max(1) as f64;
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
        Self {
            start: Penalties {
                load: rate * (1.0 + mean_reach) / 4.0 / book.mean_load as f64,
                time: 4.0 * rate * distance / time,
            },
            absence: 20.0 * dearest,
            jobs: instance.jobs.len(),
            seen: 0,
            load: Gauge::default(),
            time: Gauge::default(),
        }
    }

    /// Prices from the usual up to the highest.
    pub fn any(&self, random: &mut Random) -> Penalties {
        let [load, time] =
            [self.start.load, self.start.time].map(|start| random.between_scales(start, 4.0 * self.absence.max(start)));
        Penalties { load, time }
    }

    /// Notes where the search stands after an iteration.
    #[inline]
    pub fn observe(&mut self, standing: Standing, penalties: &mut Penalties) {
        self.seen += 1;
        self.load.observe(standing.overload == 0);
        self.time.observe(standing.overtime == 0);
        if self.seen == PERIOD {
            let bounded = |price: f64, start: f64| price.max(start / 100.0).min(2.0 * self.absence);
            penalties.load = bounded(penalties.load * self.load.correction(self.jobs), self.start.load);
            penalties.time = bounded(penalties.time * self.time.correction(self.jobs), self.start.time);
            self.seen = 0;
        }
    }
}
