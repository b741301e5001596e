//! Capacities and daily caps in the search. A segment is a load vector, and segments join by adding.

use std::ops::Range;

use super::{ENTRY, TRIP_ENTRIES, VOLUME};
use crate::model::{Load, TruckType};
use crate::rules::rule::{FREE, NO_LIMIT};
use crate::rules::{Advice, Hold, Measure, Path, PerMeasure, RouteTotals, Rule, Scope, Splice, Weights};
use crate::travel::{Node, visit_of};

/// An overload of one mean volume counts this share more than its size. Were overloads priced in step with
/// their size, a low weight would empty whole routes into others.
const BEND: f64 = 0.15;
/// The lowest weight of an overload, relative to what hauling that load would cost.
const LEAST_OVER_HAULAGE: f64 = 1.2;
/// The overload, in mean volumes, that one ruin can be hoped to mend: it moves few visits between two routes.
const MENDABLE_VOLUMES: Load = 2;
/// The odds of inserting the bulkiest first, as in SISR (Christiaens and Vanden Berghe, 2020).
const BULKIEST_FIRST: usize = 4;
/// Keeps sums of excesses far from overflowing.
const MOST_EXCESS: f64 = 1e14;

/// For the first `N` entries of the load vector. Excess is counted in units of volume.
#[derive(Clone)]
pub(crate) struct Capacity<const N: usize> {
    /// For each stop.
    loads: Vec<[Load; N]>,
    /// For each truck type.
    limits: Vec<[Load; N]>,
    /// For each truck type and then fraction, in place of its volume; empty for a single chamber.
    compartments: Vec<Vec<Load>>,
    fractions: Vec<u8>,
    /// The volume that one unit of each entry counts as.
    rates: [f64; N],
    pub mean_volume: Load,
    /// The weight of an overload's square.
    pub bend: f64,
    first_weight: f64,
    least_weight: f64,
}

#[derive(Clone)]
pub(crate) struct Carried<const N: usize> {
    fills: Vec<[Load; N]>,
    day: [Load; N],
    /// The volume that the emptiest fill could still take, at most.
    room: Load,
}

impl<const N: usize> Default for Carried<N> {
    fn default() -> Self {
        Self { fills: Vec::new(), day: [0; N], room: 0 }
    }
}

#[inline(always)]
fn joined<const N: usize>(load: [Load; N], other: [Load; N], sign: i64) -> [Load; N] {
    std::array::from_fn(|entry| load[entry] + sign * other[entry])
}

impl<const N: usize> Capacity<N> {
    const TRIP: Range<usize> = 0..if N < TRIP_ENTRIES { N } else { TRIP_ENTRIES };
    const DAY: Range<usize> = Self::TRIP.end..N;

    /// `None` if a later entry has a limit. With one entry it knows no compartments either.
    pub fn new(Scope { problem, instance, .. }: Scope) -> Option<Self> {
        let needs_more = |truck: &TruckType| {
            N == 1 && truck.has_compartments() || ENTRY[N..].iter().any(|entry| (entry.limit)(truck).is_some())
        };
        if instance.types.iter().any(needs_more) {
            return None;
        }
        let loads =
            instance.for_each_stop(problem, |task| std::array::from_fn(|at| (ENTRY[at].amount)(task)), |_| [0; N]);
        let total = |entry: usize| loads.iter().map(|load| load[entry]).sum::<Load>();
        let mean_volume = (total(VOLUME) / instance.visits.len().max(1) as Load).max(1);
        let limits = instance.types.iter();
        let limits = limits.map(|truck| std::array::from_fn(|at| (ENTRY[at].limit)(truck).unwrap_or(NO_LIMIT)));
        // A quarter of a trip of its own, for each mean volume too many.
        let first_weight = instance.dearest_rate() * (1.0 + instance.mean_reach()) / 4.0 / mean_volume as f64;
        let mean_haul = instance.mean(|visit| visit.haul.into());
        let haulage = instance
            .types
            .iter()
            .zip(&instance.trucks)
            .map(|(truck, local)| local.full_rate * mean_haul / truck.capacity.max(1) as f64);
        Some(Self {
            rates: std::array::from_fn(|entry| {
                (mean_volume as f64 * instance.visits.len() as f64) / total(entry).max(1) as f64
            }),
            limits: limits.collect(),
            compartments: instance.types.iter().map(|truck| truck.compartments.clone()).collect(),
            fractions: instance.visits.iter().map(|visit| visit.fraction).collect(),
            loads,
            mean_volume,
            bend: BEND / mean_volume as f64,
            first_weight,
            // The floor counts where hauling is free.
            least_weight: (LEAST_OVER_HAULAGE * haulage.fold(f64::INFINITY, f64::min)).max(first_weight / 100.0),
        })
    }

    pub fn volume_of(&self, nodes: &[Node]) -> Load {
        nodes.iter().map(|&node| self.loads[visit_of(node)][VOLUME]).sum()
    }

    /// The volume that a trip could still take.
    pub fn room(&self, path: &Path, carried: &Carried<N>, trip: usize) -> Load {
        self.limits[path.truck][VOLUME] - carried.fills[trip][VOLUME]
    }

    #[inline(always)]
    fn excess(&self, (truck, fraction): (usize, u8), load: [Load; N], entries: Range<usize>) -> Load {
        let mut limits = self.limits[truck];
        if N > 1
            && let Some(&room) = self.compartments[truck].get(usize::from(fraction))
        {
            limits[VOLUME] = room;
        }
        let of_entry = |entry: usize| match (load[entry] - limits[entry]).max(0) {
            over if entry == VOLUME || over == 0 => over,
            over => 1 + (over as f64 * self.rates[entry]).min(MOST_EXCESS) as Load,
        };
        entries.map(of_entry).sum()
    }

    /// The excess without the visit, and with it.
    #[inline(always)]
    fn without_and_with(
        &self,
        chamber: (usize, u8),
        visit: usize,
        load: [Load; N],
        entries: Range<usize>,
    ) -> (Load, Load) {
        (self.excess(chamber, load, entries.clone()), self.excess(chamber, joined(load, self.loads[visit], 1), entries))
    }

    /// What a trip's excess counts as.
    #[inline(always)]
    fn bent(&self, excess: Load) -> Load {
        if excess == 0 { 0 } else { excess + (self.bend * excess as f64 * excess as f64).min(MOST_EXCESS) as Load }
    }
}

impl<const N: usize> Rule for Capacity<N> {
    type Summary = Carried<N>;

    fn advise(&self, advice: &mut Advice) {
        advice.first_weights[Measure::Load] = self.first_weight;
        advice.least_weights[Measure::Load] = self.least_weight;
        // With a choice of trucks, a larger one may mend any overload.
        let sizes_differ = self.limits.iter().any(|limits| *limits != self.limits[0]);
        let mendable = if sizes_differ { NO_LIMIT } else { MENDABLE_VOLUMES * self.mean_volume };
        advice.mendable[Measure::Load] = Some(mendable);
        let [volumes, capacities] =
            [&self.loads, &self.limits].map(|all| all.iter().map(|load| load[VOLUME]).collect::<Vec<_>>());
        advice.difficulties.push((BULKIEST_FIRST, volumes.clone()));
        (advice.limits.volumes, advice.limits.capacities) = (volumes, capacities);
        (advice.limits.mean_volume, advice.limits.bend) = (self.mean_volume, self.bend);
    }

    #[inline(always)]
    fn copy(&self, from: &Carried<N>, to: &mut Carried<N>) {
        to.fills.clone_from(&from.fills);
        (to.day, to.room) = (from.day, from.room);
    }

    #[inline(always)]
    fn reset(&self, path: &Path, carried: &mut Carried<N>) {
        carried.fills.clear();
        carried.fills.resize(path.fill_count(), [0; N]);
        carried.day = [0; N];
    }

    #[inline(always)]
    fn count(&self, carried: &mut Carried<N>, fill: usize, visit: usize, sign: i64) {
        carried.fills[fill] = joined(carried.fills[fill], self.loads[visit], sign);
        if !Self::DAY.is_empty() {
            carried.day = joined(carried.day, self.loads[visit], sign);
        }
    }

    #[inline(always)]
    fn price(&self, path: &Path, _: Range<usize>, carried: &mut Carried<N>, totals: &mut RouteTotals) {
        let (mut excess, mut lightest) = (self.excess((path.truck, 0), carried.day, Self::DAY), Load::MAX);
        for (fill, &load) in carried.fills.iter().enumerate() {
            excess += self.bent(self.excess((path.truck, path.compartment(fill)), load, Self::TRIP));
            lightest = lightest.min(load[VOLUME]);
        }
        carried.room = (self.limits[path.truck][VOLUME] - lightest).max(0);
        totals.price.excess[Measure::Load] += excess;
    }

    #[inline(always)]
    fn price_trip(&self, path: &Path, carried: &Carried<N>, hold: Option<Hold>, visit: usize, weights: Weights) -> f64 {
        let chamber = (path.truck, hold.map_or(0, |hold| path.compartment(hold.fill)));
        let mut added = FREE;
        if !Self::DAY.is_empty() {
            let (before, after) = self.without_and_with(chamber, visit, carried.day, Self::DAY);
            added += (after - before) as f64;
        }
        if let Some(hold) = hold {
            // The step in `bent`, without its rounding.
            let (before, after) = self.without_and_with(chamber, visit, carried.fills[hold.fill], Self::TRIP);
            added += (after - before) as f64 * (1.0 + self.bend * (after + before) as f64);
        }
        weights[Measure::Load] * added
    }

    #[inline(always)]
    fn least_for_trip(&self, carried: &Carried<N>, visit: usize, weights: Weights) -> f64 {
        weights[Measure::Load] * (self.loads[visit][VOLUME] - carried.room) as f64
    }

    #[inline(always)]
    fn volume(&self, carried: &Carried<N>, fill: usize) -> Option<Load> {
        Some(carried.fills[fill][VOLUME])
    }

    /// By volume alone, as if the unloadings were then chosen anew.
    #[inline(always)]
    fn foresee(
        &self,
        paths: [&Path; 2],
        _: [&Carried<N>; 2],
        splice: &Splice,
        enough: PerMeasure<i64>,
        excess: &mut PerMeasure<i64>,
    ) {
        if enough[Measure::Load] < NO_LIMIT && !splice.only_reorders(paths) {
            let trips = paths[0].trip_count().max(paths[1].trip_count()) as Load;
            let volume = splice.sum(paths, |visit| self.loads[visit][VOLUME]);
            excess[Measure::Load] += (volume - trips * self.limits[splice.truck][VOLUME]).max(0);
        }
    }

    fn limit_trips(&self, truck: usize, visits: &[Node], firsts: &mut [usize]) {
        let (chamber, mut first, mut load) = ((truck, self.fractions[visit_of(visits[0])]), 0, [0; N]);
        for (last, &node) in visits.iter().enumerate() {
            load = joined(load, self.loads[visit_of(node)], 1);
            while first < last && self.excess(chamber, load, Self::TRIP) > 0 {
                load = joined(load, self.loads[visit_of(visits[first])], -1);
                first += 1;
            }
            firsts[last] = firsts[last].max(first);
        }
    }
}
