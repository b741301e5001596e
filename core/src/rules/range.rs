//! The range: the most that a truck may drive in a day, from leaving to returning, as on one charge.

use std::ops::Range;

use super::rule::NO_LIMIT;
use super::{
    Advice, Breach, Drive, Family, Insertion, Kind, Measure, Path, RouteReport, RouteTotals, Rule, Scope, Stage,
    Weights,
};
use crate::model::validate::{Checked, quantity};
use crate::model::{Distance, Problem};

/// A distance unit too many first costs this many times what driving it does, and never less than the
/// second multiple. Both are those of the shift, which it is much like.
const FIRST_WEIGHT: f64 = 4.0;
const LEAST_WEIGHT: f64 = 0.25;

static OUT_OF_RANGE: Kind = Kind {
    describe: |problem, breach| {
        let (distance, range) = (problem.distance(breach.amount), problem.distance(breach.limit));
        format!("drives {distance}, over the range of {range}")
    },
    alone: Some((Stage::Driving(0), |problem, _, breach| {
        let (distance, range) = (problem.distance(breach.amount), problem.distance(breach.limit));
        format!(
            "it is beyond the range of every truck that can carry it: serving it alone is a drive of {distance}, over the range of {range}; add a truck that goes further"
        )
    })),
};

pub(super) struct Ranges;

impl Family for Ranges {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_truck(|truck| quantity("its range", truck.range))
    }

    fn check_route(&self, drive: &Drive, report: &mut RouteReport, breaches: &mut Vec<Breach>) {
        breaches.extend(OUT_OF_RANGE.exceeded(0, report.price.distance, drive.truck.range));
    }
}

#[derive(Clone)]
pub(crate) struct DailyRange {
    /// For each truck type.
    limits: Vec<Distance>,
    rate: f64,
}

impl DailyRange {
    pub fn new(Scope { instance, .. }: Scope) -> Option<Self> {
        let limits: Vec<Distance> = instance.types.iter().map(|truck| truck.range.unwrap_or(NO_LIMIT)).collect();
        limits.iter().any(|&limit| limit < NO_LIMIT).then(|| Self { limits, rate: instance.dearest_rate() })
    }

    fn excess(&self, path: &Path, added: Distance) -> Distance {
        (path.driven.distance + added - self.limits[path.truck]).max(0)
    }
}

impl Rule for DailyRange {
    /// A segment is its distance, which the path adds up already.
    type Summary = ();

    fn advise(&self, advice: &mut Advice) {
        advice.first_weights[Measure::Distance] = FIRST_WEIGHT * self.rate;
        advice.least_weights[Measure::Distance] = LEAST_WEIGHT * self.rate;
    }

    fn price(&self, path: &Path, _: Range<usize>, _: &mut (), totals: &mut RouteTotals) {
        totals.price.excess[Measure::Distance] += self.excess(path, 0);
    }

    fn price_gap(&self, path: &Path, _: &mut (), insertion: Insertion, weights: Weights) -> f64 {
        weights[Measure::Distance] * (self.excess(path, insertion.distance) - self.excess(path, 0)) as f64
    }

    fn room_to_grow(&self, path: &Path, _: &()) -> f64 {
        (self.limits[path.truck] - path.driven.distance) as f64 / path.driven.distance.max(1) as f64
    }
}
