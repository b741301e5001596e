//! The shift in the search: a limit on a route's travel, service and unloading.

use std::ops::Range;

use crate::model::{Load, Time};
use crate::rules::rule::{FREE, NO_LIMIT};
use crate::rules::{Advice, Insertion, Measure, Path, PerMeasure, RouteTotals, Rule, Scope, Splice, Weights};
use crate::travel::{Instance, Node, visit_of};

/// A time unit too many first costs this many times what driving for it does, so that a route seldom runs
/// late for a shorter way. Penalty control may lower that to the second multiple, where lateness is rare anyway.
const FIRST_WEIGHT: f64 = 4.0;
const LEAST_WEIGHT: f64 = 0.25;

/// The part of an unloading's time that depends on the load. Its summary is the volume of each fill.
#[derive(Clone, Copy)]
pub(crate) struct ByLoad<'a>(Scope<'a>);

impl<'a> ByLoad<'a> {
    pub fn new(scope: Scope<'a>) -> Option<Self> {
        scope.problem.sites.iter().any(|site| site.time_per_load > 0.0).then_some(Self(scope))
    }

    pub fn volume(&self, visit: usize) -> Load {
        self.0.problem.tasks[self.0.instance.visits[visit].task as usize].load
    }

    pub fn reset(&self, path: &Path, volumes: &mut Vec<Load>) {
        volumes.clear();
        volumes.resize(path.fill_count(), 0);
    }

    /// What is tipped at the end of a trip.
    #[inline(always)]
    pub fn tipped(path: &Path, volumes: &[Load], trip: usize) -> Load {
        volumes[path.fills(trip)].iter().sum()
    }

    pub fn time(&self, truck: usize, site: Node, volume: Load) -> Time {
        let Scope { problem, instance, .. } = self.0;
        let site = &problem.sites[instance.site_of(site)];
        site.time_to_unload(volume.min(instance.types[truck].capacity)) - site.unload_time
    }
}

/// What an insertion adds to the route's duration.
#[inline(always)]
pub(crate) fn time_added(instance: &Instance, by_load: Option<&ByLoad>, path: &Path, insertion: Insertion) -> Time {
    let (matrices, Insertion { gap, node, site, .. }) = (instance.matrices(path.truck), insertion);
    let (mut at, mut added) = (path.ends[gap].exit(), if path.is_empty() { 0 } else { -path.time_over(matrices, gap) });
    for way in [node].into_iter().chain(site).map(|node| instance.way(node)) {
        added += Time::from(matrices.time_into(at, way.entry)) + Time::from(way.time);
        at = way.exit;
    }
    added += Time::from(matrices.time(at, path.ends[gap].entry()));
    if let Some(by_load) = by_load {
        let site = site.unwrap_or_else(|| path.nodes[path.unloadings[path.trip_at(gap)]]);
        added += by_load.time(path.truck, site, by_load.volume(visit_of(node)));
    }
    added
}

/// Always in use, since it also keeps each route's duration.
#[derive(Clone)]
pub(crate) struct Shift<'a> {
    instance: &'a Instance,
    /// For each truck type: the shift shortened to the unit's target, and the shift itself.
    limits: Vec<(Time, Time)>,
    by_load: Option<ByLoad<'a>>,
}

#[derive(Clone, Default)]
pub(crate) struct Worked {
    duration: Time,
    volumes: Vec<Load>,
}

impl<'a> Shift<'a> {
    pub fn new(scope: Scope<'a>) -> Option<Self> {
        let shifts = scope.instance.types.iter().map(|truck| truck.shift.unwrap_or(NO_LIMIT));
        let limits = shifts.map(|shift| (shift.min(scope.target.longest.unwrap_or(NO_LIMIT)), shift)).collect();
        Some(Self { instance: scope.instance, limits, by_load: ByLoad::new(scope) })
    }

    #[inline(always)]
    pub fn limit(&self, truck: usize) -> Time {
        self.limits[truck].0
    }

    #[inline(always)]
    fn price_adding(&self, path: &Path, worked: &Worked, added: Time, weights: Weights) -> f64 {
        let over = worked.duration - self.limit(path.truck);
        weights[Measure::Time] * ((over + added).max(0) - over.max(0)) as f64
    }
}

impl Rule for Shift<'_> {
    type Summary = Worked;

    fn advise(&self, advice: &mut Advice) {
        let driving = self.instance.driving_rate();
        advice.first_weights[Measure::Time] = FIRST_WEIGHT * driving;
        advice.least_weights[Measure::Time] = LEAST_WEIGHT * driving;
        advice.limits.shifts = self.limits.iter().map(|&(limit, _)| limit).collect();
        advice.limits.has_shift = self.limits.iter().any(|&(limit, _)| limit < NO_LIMIT);
    }

    #[inline(always)]
    fn copy(&self, from: &Worked, to: &mut Worked) {
        to.duration = from.duration;
        if self.by_load.is_some() {
            to.volumes.clone_from(&from.volumes);
        }
    }

    #[inline(always)]
    fn reset(&self, path: &Path, worked: &mut Worked) {
        self.by_load.iter().for_each(|by_load| by_load.reset(path, &mut worked.volumes));
    }

    #[inline(always)]
    fn count(&self, worked: &mut Worked, fill: usize, visit: usize, sign: i64) {
        self.by_load.iter().for_each(|by_load| worked.volumes[fill] += sign * by_load.volume(visit));
    }

    #[inline(always)]
    fn price(&self, path: &Path, _: Range<usize>, worked: &mut Worked, totals: &mut RouteTotals) {
        worked.duration = path.driven.time;
        if let Some(by_load) = &self.by_load {
            for (trip, &end) in path.unloadings.iter().enumerate() {
                worked.duration +=
                    by_load.time(path.truck, path.nodes[end], ByLoad::tipped(path, &worked.volumes, trip));
            }
        }
        let (limit, shift) = self.limits[path.truck];
        totals.duration = worked.duration;
        totals.price.excess[Measure::Time] += (worked.duration - limit).max(0);
        totals.off_target += (worked.duration.min(shift) - limit).max(0);
    }

    #[inline(always)]
    fn price_gap(&self, path: &Path, worked: &mut Worked, insertion: Insertion, weights: Weights) -> f64 {
        if self.limit(path.truck) == NO_LIMIT {
            return FREE;
        }
        self.price_adding(path, worked, time_added(self.instance, self.by_load.as_ref(), path, insertion), weights)
    }

    #[inline(always)]
    fn least_for_gap(&self, path: &Path, worked: &Worked, visit: usize, weights: Weights) -> f64 {
        self.price_adding(path, worked, self.instance.visits[visit].least_time.into(), weights)
    }

    /// By the service alone, without the driving.
    #[inline(always)]
    fn foresee(
        &self,
        paths: [&Path; 2],
        _: [&Worked; 2],
        splice: &Splice,
        _: PerMeasure<i64>,
        excess: &mut PerMeasure<i64>,
    ) {
        if self.limit(splice.truck) < NO_LIMIT && !splice.only_reorders(paths) {
            let service = splice.sum(paths, |visit| self.instance.ways[2 * visit].time.into());
            excess[Measure::Time] += (service - self.limit(splice.truck)).max(0);
        }
    }

    fn room_to_grow(&self, path: &Path, worked: &Worked) -> f64 {
        (self.limit(path.truck) - worked.duration) as f64 / worked.duration.max(1) as f64
    }
}
