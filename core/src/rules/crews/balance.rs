//! Balance: a day's routes take about as long as each other.
//!
//! The search pays each crew for its route's duration, for the lower end of a band at least, and double beyond the upper.
//! Work then flows to the short routes, and since a longer day is never cheaper, no truck gains by a detour.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::model::validate::{Checked, require};
use crate::model::{Cost, Problem, Time, limits};
use crate::rules::time::{ByLoad, time_added};
use crate::rules::{Advice, Family, Insertion, Path, RouteTotals, Rule, Scope, Weights};
use crate::travel::{Instance, LocalVisit};

/// The band's share of the limit. The rest allows for the mean to move within a round.
const NARROWED: f64 = 0.9;

/// For each day.
type Means = [f32; limits::DAYS as usize];

/// Where a unit's routes should end up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Band {
    pub means: Means,
    /// What a time unit costs, as a multiple of driving for it.
    pub weight: f64,
}

pub(crate) struct Spreads;

impl Family for Spreads {
    fn validate(&self, problem: &Problem) -> Checked {
        require(problem.shape.balance.is_none_or(|share| (0.0..=1.0).contains(&share)), || {
            "the balance must be from 0 to 100%".into()
        })
    }
}

fn by_day(routes: impl Iterator<Item = (u32, Time)>) -> Vec<Vec<f64>> {
    let mut days = vec![Vec::new(); limits::DAYS as usize];
    routes.for_each(|(day, duration)| days[day as usize].push(duration as f64));
    days
}

fn mean(durations: &[f64]) -> f64 {
    durations.iter().sum::<f64>() / durations.len().max(1) as f64
}

/// From each route's day and duration.
pub(crate) fn mean_durations(routes: impl Iterator<Item = (u32, Time)>) -> Means {
    let days = by_day(routes);
    std::array::from_fn(|day| mean(&days[day]) as f32)
}

/// The longest route less the shortest, as a share of the mean, on the worst day.
pub(crate) fn spread(routes: impl Iterator<Item = (u32, Time)>) -> f64 {
    let of_day = |durations: &Vec<f64>| {
        let extreme = |pick| durations.iter().copied().reduce(pick).unwrap_or(0.0);
        (extreme(f64::max as fn(f64, f64) -> f64) - extreme(f64::min)) / mean(durations).max(1.0)
    };
    by_day(routes).iter().map(of_day).fold(0.0, f64::max)
}

#[derive(Clone)]
pub(crate) struct Balance<'a> {
    instance: &'a Instance,
    by_load: Option<ByLoad<'a>>,
    /// For each day.
    bands: Vec<[Time; 2]>,
    price: f64,
}

impl<'a> Balance<'a> {
    pub fn new(scope @ Scope { problem, instance, target, .. }: Scope<'a>) -> Option<Self> {
        let (Band { means, weight }, half) = (target.band?, NARROWED * problem.shape.balance? / 2.0);
        let band = |&mean: &f32| [1.0 - half, 1.0 + half].map(|share| (share * f64::from(mean)) as Time);
        let (bands, price) =
            (means[..problem.days as usize].iter().map(band).collect(), weight * instance.driving_rate());
        Some(Self { instance, by_load: ByLoad::new(scope), bands, price })
    }

    #[inline(always)]
    fn pay(&self, day: usize, duration: Time) -> f64 {
        let [low, high] = self.bands[day];
        self.price * (duration.max(low) + (duration - high).max(0)) as f64
    }
}

impl Rule for Balance<'_> {
    /// The route's duration.
    type Summary = Time;

    fn advise(&self, advice: &mut Advice) {
        let longest = self.bands.iter().map(|&[_, high]| high).max().unwrap_or(0);
        advice.dearest_surcharge += 2.0 * self.price * longest as f64;
        // Or declining a visit would look cheap beside the price of its time.
        let weight = self.price / self.instance.driving_rate().max(f64::MIN_POSITIVE);
        let dearer = |visit: &LocalVisit| match visit.left_out.required {
            0 => (weight * visit.left_out.cost as f64 + self.price * f64::from(visit.least_time)) as Cost,
            _ => 0,
        };
        advice.dearer_declines = self.instance.visits.iter().map(dearer).collect();
        advice.dearest_surcharge += advice.dearer_declines.iter().copied().max().unwrap_or(0) as f64;
        // A patch counts time from the end of the shift, so it needs one within sight.
        advice.limits.shifts.iter_mut().for_each(|shift| *shift = (*shift).min(8 * longest.max(1)));
        (advice.limits.has_shift, advice.limits.band_price) = (true, self.price);
        advice.limits.bands.clone_from(&self.bands);
    }

    /// The shift, which comes before it, has found the duration.
    #[inline(always)]
    fn price(&self, path: &Path, _: Range<usize>, duration: &mut Time, totals: &mut RouteTotals) {
        *duration = totals.duration;
        totals.steer(if path.is_empty() { 0 } else { self.pay(path.day, *duration) as Cost });
    }

    #[inline(always)]
    fn price_gap(&self, path: &Path, duration: &mut Time, insertion: Insertion, _: Weights) -> f64 {
        let after = *duration + time_added(self.instance, self.by_load.as_ref(), path, insertion);
        self.pay(path.day, after) - if path.is_empty() { 0.0 } else { self.pay(path.day, *duration) }
    }
}
