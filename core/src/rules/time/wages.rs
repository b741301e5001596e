//! Wages in the search, for a route's travel, service and unloading. The clock adds those for waiting and the break.

use std::ops::Range;

use super::shift::{ByLoad, time_added};
use crate::model::{Time, TruckType};
use crate::rules::{Advice, Insertion, Path, RouteTotals, Rule, Scope, Weights};
use crate::travel::Instance;

#[derive(Clone)]
pub(crate) struct Wages<'a> {
    instance: &'a Instance,
    trucks: &'a [TruckType],
    by_load: Option<ByLoad<'a>>,
    /// Whether work may take the place of waiting, and so cost nothing.
    may_wait: bool,
}

impl<'a> Wages<'a> {
    pub fn new(scope: Scope<'a>) -> Option<Self> {
        let Scope { problem, instance, .. } = scope;
        instance.types.iter().find(|truck| truck.wage.is_paid())?;
        Some(Self { instance, trucks: &instance.types, by_load: ByLoad::new(scope), may_wait: problem.has_clock() })
    }

    fn price_adding(&self, path: &Path, added: Time) -> f64 {
        let wage = self.trucks[path.truck].wage;
        (wage.of(path.driven.time + added) - wage.of(path.driven.time)) as f64
    }
}

impl Rule for Wages<'_> {
    type Summary = ();

    fn advise(&self, advice: &mut Advice) {
        let longest = self.instance.ways.iter().map(|way| Time::from(way.time)).max().unwrap_or(0);
        let pace = self.instance.outward.time as f64 / self.instance.outward.distance as f64;
        let lone_route = 2.0 * longest as f64 + pace * self.instance.mean_reach();
        let rates = self.trucks.iter().map(|truck| truck.wage.rate + truck.wage.premium);
        advice.dearest_surcharge += lone_route * rates.fold(0.0, f64::max);
    }

    /// The shift, which comes before it, has found the duration.
    fn price(&self, path: &Path, _: Range<usize>, _: &mut (), totals: &mut RouteTotals) {
        totals.price.cost += self.trucks[path.truck].wage.of(totals.duration);
    }

    fn price_gap(&self, path: &Path, _: &mut (), insertion: Insertion, _: Weights) -> f64 {
        self.price_adding(path, time_added(self.instance, self.by_load.as_ref(), path, insertion))
    }

    fn least_for_gap(&self, path: &Path, _: &(), visit: usize, _: Weights) -> f64 {
        if self.may_wait { 0.0 } else { self.price_adding(path, self.instance.visits[visit].least_time.into()) }
    }
}
