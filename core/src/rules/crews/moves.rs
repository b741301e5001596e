//! Moves in the search: a route pays for each container that another vehicle emptied before, or on another day.

use std::ops::Range;

use super::Tie;
use crate::model::Cost;
use crate::rules::{Advice, Hold, Path, RouteTotals, Rule, Scope, Weights};

#[derive(Clone)]
pub(crate) struct Moves<'a> {
    scope: Scope<'a>,
    /// For each visit: its ties, and the most containers that they hold on one day.
    ties: Vec<(&'a [Tie], i64)>,
    price: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Strangers {
    earlier: Option<usize>,
    containers: i64,
}

impl<'a> Moves<'a> {
    pub fn new(scope @ Scope { prepared, instance, target, .. }: Scope<'a>) -> Option<Self> {
        let price = target.move_weight? * instance.neighbours.scale.max(1.0) * instance.dearest_rate();
        let on_day =
            |ties: &[Tie], day: usize| ties.iter().filter(|tie| tie.day == day).map(|tie| tie.containers).sum();
        let ties = instance.visits.iter().map(|visit| prepared.ties.of(visit.task));
        let ties = ties.map(|ties| (ties, ties.iter().map(|tie| on_day(ties, tie.day)).max().unwrap_or(0))).collect();
        Some(Self { scope, ties, price })
    }

    #[inline(always)]
    fn moved(&self, strangers: &Strangers, visit: usize) -> i64 {
        let (ties, all) = self.ties[visit];
        all - ties.iter().find(|tie| Some(tie.route) == strangers.earlier).map_or(0, |tie| tie.containers)
    }
}

impl Rule for Moves<'_> {
    type Summary = Strangers;

    fn advise(&self, advice: &mut Advice) {
        advice.dearest_surcharge += self.price * self.ties.iter().map(|&(_, all)| all).max().unwrap_or(0) as f64;
        advice.has_affinities = true;
    }

    fn reset(&self, path: &Path, strangers: &mut Strangers) {
        *strangers = Strangers { earlier: path.carries_on(self.scope.problem), containers: 0 };
    }

    #[inline(always)]
    fn count(&self, strangers: &mut Strangers, _: usize, visit: usize, sign: i64) {
        strangers.containers += sign * self.moved(strangers, visit);
    }

    #[inline(always)]
    fn price(&self, _: &Path, _: Range<usize>, strangers: &mut Strangers, totals: &mut RouteTotals) {
        totals.moved = strangers.containers;
        totals.steer((self.price * strangers.containers as f64) as Cost);
    }

    #[inline(always)]
    fn price_trip(&self, _: &Path, strangers: &Strangers, _: Option<Hold>, visit: usize, _: Weights) -> f64 {
        self.affinity(strangers, visit)
    }

    #[inline(always)]
    fn least_for_trip(&self, strangers: &Strangers, visit: usize, _: Weights) -> f64 {
        self.affinity(strangers, visit)
    }

    #[inline(always)]
    fn affinity(&self, strangers: &Strangers, visit: usize) -> f64 {
        self.price * self.moved(strangers, visit) as f64
    }
}
