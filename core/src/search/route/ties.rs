//! What ties visits to routes in a working plan: zones, locks and the limit on moves.

use std::collections::BTreeMap;
use std::ops::Range;

use super::WorkingPlan;
use crate::bits::members;
use crate::model::{Cost, Days, Lock};
use crate::rules::crews::{Tie, zones};
use crate::rules::{Path, Rule, Scope};
use crate::travel::{Node, visit_of};

#[derive(Default)]
pub(crate) struct Ties {
    /// The visits of each zone and fraction, and for each visit which those are.
    groups: Vec<Vec<u32>>,
    group_of: Vec<Option<usize>>,
    has_locks: bool,
    /// Whether the tentative changes split a zone or break a lock. Such changes are never kept.
    pub is_torn: bool,
    /// How many more containers may move, and what each beyond that costs.
    pub moves: Option<(i64, Cost)>,
}

/// The only place for a visit on one day.
#[derive(Clone)]
pub(crate) enum Berth {
    Gaps {
        route: usize,
        gaps: Range<usize>,
    },
    /// The vehicle that it is locked to has no route yet.
    NewRoute {
        truck: usize,
    },
}

impl Ties {
    pub fn new(Scope { problem, instance, .. }: Scope) -> Self {
        let mut groups: BTreeMap<_, Vec<u32>> = BTreeMap::new();
        for (number, visit) in (0..).zip(&instance.visits).filter(|_| !problem.zones.is_empty()) {
            zones::group(&problem.tasks[visit.task as usize])
                .into_iter()
                .for_each(|group| groups.entry(group).or_default().push(number));
        }
        let mut group_of = vec![None; if groups.is_empty() { 0 } else { instance.visits.len() }];
        for (number, visits) in groups.values().enumerate() {
            visits.iter().for_each(|&visit| group_of[visit as usize] = Some(number));
        }
        Self {
            groups: groups.into_values().collect(),
            group_of,
            has_locks: problem.earlier.has_locks(),
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn any(&self) -> bool {
        self.has_locks || !self.groups.is_empty()
    }

    pub fn group_of(&self, visit: usize) -> Option<usize> {
        *self.group_of.get(visit)?
    }

    /// The visit itself is among them, if it has a zone.
    pub fn mates(&self, visit: u32) -> &[u32] {
        self.group_of(visit as usize).map_or(&[], |group| &self.groups[group])
    }

    /// For the moves beyond the limit, were so many more made.
    pub fn fine(&self, added: i64) -> Cost {
        self.moves.map_or(0, |(left, fine)| fine.saturating_mul((added - left).max(0)))
    }
}

impl<'a, R: Rule> WorkingPlan<'a, R> {
    fn lock(&self, visit: usize, day: usize) -> Option<&'a Tie> {
        self.scope.prepared.ties.lock(self.scope.instance.visits.get(visit)?.task, day)
    }

    /// Whether the visit cannot leave its route alone.
    pub fn is_tied(&self, visit: usize, day: usize) -> bool {
        self.ties.group_of(visit).is_some() || self.ties.has_locks && self.lock(visit, day).is_some()
    }

    /// The strictest among the route's stops.
    pub fn lock_on(&self, path: &Path) -> Lock {
        let locks = path
            .nodes
            .iter()
            .take_while(|_| self.ties.has_locks)
            .filter_map(|&node| self.lock(visit_of(node), path.day));
        locks.map(|tie| tie.lock).max().unwrap_or_default()
    }

    /// For those of these days on which a loose visit has no choice.
    #[inline(never)]
    pub fn berths(&self, visit: u32, days: Days) -> Vec<(usize, Berth)> {
        let by_zone = |day: usize| {
            let mut routes = self.ties.mates(visit).iter().filter_map(|&mate| self.route_with(mate));
            Some(Berth::Gaps { route: routes.find(|&route| self.path(route).day == day)?, gaps: 0..usize::MAX })
        };
        let by_lock = |day: usize| self.lock(visit as usize, day).map(|tie| self.locked_berth(tie));
        members(days.into()).filter_map(|day| Some((day, by_lock(day).or_else(|| by_zone(day))?))).collect()
    }

    fn locked_berth(&self, tie: &Tie) -> Berth {
        let is_own = |path: &Path| !path.is_empty() && path.earlier == Some(tie.route);
        let Some(route) = self.routes.iter().position(|route| is_own(&route.path)) else {
            return Berth::NewRoute { truck: self.scope.problem.earlier.routes[tie.route].truck as usize };
        };
        let mut gaps = 0..usize::MAX;
        for (position, &node) in self.path(route).nodes.iter().enumerate().filter(|_| tie.lock == Lock::Order) {
            match self.lock(visit_of(node), tie.day).filter(|other| other.lock == Lock::Order) {
                Some(other) if other.position < tie.position => gaps.start = position + 1,
                Some(_) => gaps.end = gaps.end.min(position + 1),
                None => {}
            }
        }
        Berth::Gaps { route, gaps }
    }

    /// An empty route for this visit to open, and the earlier route that it then carries on.
    pub fn spare_route_for(&mut self, node: Node, day: usize) -> (usize, Option<usize>) {
        let ties = self.scope.prepared.ties.of(self.scope.instance.visits[visit_of(node)].task);
        let locked = self.lock(visit_of(node), day).map(|tie| tie.route);
        let is_own = |earlier: usize| {
            locked.map_or(ties.iter().any(|tie| (tie.route, tie.day) == (earlier, day)), |own| own == earlier)
        };
        let holder = self
            .routes
            .iter()
            .take_while(|_| !ties.is_empty())
            .position(|route| route.path.earlier.is_some_and(is_own));
        match holder {
            Some(route) if self.path(route).is_empty() => (route, self.path(route).earlier),
            _ => (self.spare_route(), locked.filter(|_| holder.is_none())),
        }
    }

    #[inline(always)]
    pub fn check_ties(&mut self) {
        if self.ties.any() {
            self.ties.is_torn =
                self.touched().iter().any(|&route| self.splits_a_zone(route) || self.breaks_a_lock(route));
        }
    }

    fn splits_a_zone(&self, route: usize) -> bool {
        let path = self.path(route);
        let mut groups: Vec<usize> = path.nodes.iter().filter_map(|&node| self.ties.group_of(visit_of(node))).collect();
        groups.sort_unstable();
        groups.dedup();
        let mut holders =
            groups.iter().flat_map(|&group| &self.ties.groups[group]).filter_map(|&mate| self.route_with(mate));
        holders.any(|other| other != route && self.path(other).day == path.day)
    }

    fn breaks_a_lock(&self, route: usize) -> bool {
        let (path, own) = (self.path(route), self.path(route).carries_on(self.scope.problem));
        let ties = || path.nodes.iter().filter_map(|&node| self.lock(visit_of(node), path.day));
        self.ties.has_locks
            && (ties().any(|tie| Some(tie.route) != own)
                || !ties().filter(|tie| tie.lock == Lock::Order).is_sorted_by_key(|tie| tie.position))
    }

    /// By the tentative changes.
    #[inline(always)]
    pub fn moves_added(&self) -> i64 {
        self.changed_routes().map(|(before, after)| after.totals.moved - before.totals.moved).sum()
    }

    /// Counts from the plan as it is.
    pub fn limit_moves(&mut self, moves: Option<(i64, Cost)>) {
        self.ties.moves = moves;
        self.price.cost += self.ties.fine(0);
    }
}
