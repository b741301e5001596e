//! Protected capacity in the search: the room that each fill keeps free for its deviations.

use std::ops::Range;

use super::protection::{Protection, deviation_of};
use crate::model::{Load, TruckType};
use crate::rules::rule::FREE;
use crate::rules::{Advice, Hold, Measure, Path, RouteTotals, Rule, Scope, Weights};
use crate::travel::{Node, visit_of};

/// Its excess is what the reserve adds to that of the volume alone.
#[derive(Clone)]
pub(crate) struct ProtectedCapacity<'a> {
    protection: &'a Protection,
    trucks: &'a [TruckType],
    /// The volume, the deviation and the fraction of each stop.
    stops: Vec<(Load, i64, u8)>,
}

#[derive(Clone, Default)]
pub(crate) struct Reserves {
    fills: Vec<Fill>,
    /// The visits' deviations, fill by fill, each from the largest down.
    ranked: Vec<i64>,
}

#[derive(Clone, Copy, Default)]
struct Fill {
    visits: usize,
    volume: Load,
    /// Whether the rest has been worked out since the fill changed.
    is_priced: bool,
    reserve: Load,
    // These tell the reserve with any one visit more.
    /// Deviations that are held whole whatever joins.
    secure: i64,
    /// The smallest that is held whole, unless a larger one joins.
    last_whole: Option<i64>,
    next: i64,
    share: f64,
}

impl<'a> ProtectedCapacity<'a> {
    pub fn new(Scope { prepared, problem, instance, target }: Scope<'a>) -> Option<Self> {
        let protection = prepared.protection.as_ref().filter(|_| !target.nominal)?;
        let stops =
            instance.for_each_stop(problem, |task| (task.load, deviation_of(task), task.fraction), |_| (0, 0, 0));
        Some(Self { protection, trucks: &instance.types, stops })
    }

    #[inline(always)]
    fn excess(&self, path: &Path, number: usize, volume: Load, reserve: Load) -> Load {
        (volume + reserve - self.trucks[path.truck].capacity_for(path.compartment(number))).clamp(0, reserve)
    }

    fn protect(&self, fill: &mut Fill, ranked: &[i64]) {
        let (held, share) = self.protection.budget(ranked.len() + 1);
        let at = |rank: usize| ranked.get(rank).copied().unwrap_or(0);
        *fill = Fill {
            is_priced: true,
            reserve: self.protection.reserve(ranked),
            secure: ranked[..held.saturating_sub(1)].iter().sum(),
            last_whole: held.checked_sub(1).map(at),
            next: at(held),
            share,
            ..*fill
        };
    }
}

/// Adds a deviation to the part of the list at `span`, or takes one out.
fn rank(ranked: &mut Vec<i64>, span: Range<usize>, deviation: i64, sign: i64) {
    let at = span.start + ranked[span].partition_point(|&other| other > deviation);
    if sign > 0 { ranked.insert(at, deviation) } else { _ = ranked.remove(at) }
}

impl Rule for ProtectedCapacity<'_> {
    type Summary = Reserves;

    fn advise(&self, _: &mut Advice) {}

    fn copy(&self, from: &Reserves, to: &mut Reserves) {
        to.fills.clone_from(&from.fills);
        to.ranked.clone_from(&from.ranked);
    }

    fn reset(&self, path: &Path, reserves: &mut Reserves) {
        reserves.ranked.clear();
        reserves.fills.clear();
        reserves.fills.resize(path.fill_count(), Fill::default());
    }

    fn count(&self, Reserves { fills, ranked }: &mut Reserves, fill: usize, visit: usize, sign: i64) {
        let (first, (volume, deviation, _)) = (fills[..fill].iter().map(|fill| fill.visits).sum(), self.stops[visit]);
        let fill = &mut fills[fill];
        rank(ranked, first..first + fill.visits, deviation, sign);
        (fill.visits, fill.is_priced) = (fill.visits.wrapping_add_signed(sign as isize), false);
        fill.volume += sign * volume;
    }

    fn price(&self, path: &Path, _: Range<usize>, Reserves { fills, ranked }: &mut Reserves, totals: &mut RouteTotals) {
        let mut first = 0;
        for (number, fill) in fills.iter_mut().enumerate() {
            if !fill.is_priced {
                self.protect(fill, &ranked[first..][..fill.visits]);
            }
            first += fill.visits;
            totals.price.excess[Measure::Load] += self.excess(path, number, fill.volume, fill.reserve);
        }
    }

    #[inline]
    fn price_trip(&self, path: &Path, reserves: &Reserves, hold: Option<Hold>, visit: usize, weights: Weights) -> f64 {
        let Some(Hold { fill: number, .. }) = hold else { return FREE };
        let (fill, (volume, deviation, _)) = (&reserves.fills[number], self.stops[visit]);
        let (whole, next) = match fill.last_whole {
            Some(last) => (fill.secure + last.max(deviation), deviation.min(last).max(fill.next)),
            None => (0, deviation.max(fill.next)),
        };
        let with = self.excess(path, number, fill.volume + volume, Protection::round_up(whole, next, fill.share));
        weights[Measure::Load] * (with - self.excess(path, number, fill.volume, fill.reserve)) as f64
    }

    fn limit_trips(&self, truck: usize, visits: &[Node], firsts: &mut [usize]) {
        let (mut first, mut volume, mut ranked) = (0, 0, Vec::with_capacity(visits.len()));
        let mut count = |position: usize, sign: i64| {
            let ((own, deviation, fraction), all) = (self.stops[visit_of(visits[position])], 0..ranked.len());
            rank(&mut ranked, all, deviation, sign);
            volume += sign * own;
            volume + self.protection.reserve(&ranked) <= self.trucks[truck].capacity_for(fraction)
        };
        for (last, earliest) in firsts.iter_mut().enumerate() {
            let mut fits = count(last, 1);
            while first < last && !fits {
                fits = count(first, -1);
                first += 1;
            }
            *earliest = first.max(*earliest);
        }
    }
}
