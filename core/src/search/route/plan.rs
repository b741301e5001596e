//! A plan in its working form. Changes are tentative until they are kept or undone.

use std::ops::Range;

use super::WorkingRoute;
use super::sites::OpenSites;
use super::ties::Ties;
use super::unloadings::{can_unload, mend};
use crate::archive::Rank;
use crate::model::{Cost, Days, LeftOut, Load};
use crate::rules::fleet::{Fleet, FleetShare};
use crate::rules::{Measure, Path, PenalisedCost, Rule, Scope, days, intake, sites};
use crate::travel::{Node, visit_of};

/// In place of a route's number: the visit is left out of the plan.
pub(crate) const ABSENT: u32 = u32::MAX;
/// In place of a route's number: the visit is waiting in [`WorkingPlan::loose`].
const LOOSE: u32 = u32::MAX - 64;
/// The excess of a change that is never kept: more than any route sheds.
const BARRED: i64 = 1 << 58;

pub(crate) struct WorkingPlan<'a, R: Rule> {
    pub scope: Scope<'a>,
    pub rules: R,
    /// Empty ones are spare.
    pub routes: Vec<WorkingRoute<R>>,
    pub route_of: Vec<u32>,
    pub fleet: Fleet<'a>,
    pub sites: OpenSites,
    pub ties: Ties,
    /// Those with an opening cost, and those with a daily capacity.
    pub candidate_sites: u64,
    pub limited_sites: u64,
    /// For each visit, what leaving it out means.
    pub losses: Vec<LeftOut>,
    /// Visits taken out and not yet put back.
    pub loose: Vec<u32>,
    /// The rest describes the plan as it was last kept.
    pub absent: Vec<u32>,
    pub left_out: LeftOut,
    /// What each site could still take in, by day and then site.
    pub(super) intake: Vec<Vec<Load>>,
    pub price: PenalisedCost,
    pub trips: usize,
    /// For trucks and sites.
    outlay: Cost,
    journal: Journal,
    /// Copies of the touched routes, then spare buffers.
    saved: Vec<WorkingRoute<R>>,
}

/// What is needed to undo, beside the copies of routes.
#[derive(Default)]
struct Journal {
    touched: Vec<usize>,
    is_touched: Vec<bool>,
    moved: Vec<(u32, u32)>,
    revived: Vec<u32>,
    dropped: Vec<u32>,
    /// By those dropped, less those revived.
    left_out: LeftOut,
    /// Day, truck type and change in the number of routes.
    counted: Vec<(usize, usize, i32)>,
    sites: Option<OpenSites>,
}

impl<'a, R: Rule> WorkingPlan<'a, R> {
    /// Starts with every visit absent.
    pub fn new(scope: Scope<'a>, rules: R, share: &'a FleetShare, dearer_declines: &[Cost]) -> Self {
        let (visits, fleet) = (scope.instance.visits.len(), Fleet::new(&scope.instance.types, share));
        let mut losses: Vec<LeftOut> = scope.instance.visits.iter().map(|visit| visit.left_out).collect();
        losses.iter_mut().zip(dearer_declines).for_each(|(loss, dearer)| loss.cost += dearer);
        let left_out: LeftOut = losses.iter().copied().sum();
        Self {
            scope,
            rules,
            routes: Vec::new(),
            route_of: vec![ABSENT; visits],
            sites: OpenSites { by_day: share.sites.clone(), cost: 0, is_overfull: false },
            ties: Ties::new(scope),
            candidate_sites: sites::candidates(scope.problem),
            limited_sites: intake::limited(scope.problem),
            loose: Vec::new(),
            absent: (0..visits as u32).collect(),
            losses,
            left_out,
            intake: share.intake.clone(),
            price: PenalisedCost::of(fleet.cost + left_out.cost),
            trips: 0,
            outlay: fleet.cost,
            fleet,
            journal: Journal::default(),
            saved: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn path(&self, route: usize) -> &Path {
        &self.routes[route].path
    }

    #[inline(always)]
    pub fn route_with(&self, visit: u32) -> Option<usize> {
        Some(self.route_of[visit as usize]).filter(|&route| route < LOOSE).map(|route| route as usize)
    }

    #[inline(always)]
    pub fn touched(&self) -> &[usize] {
        &self.journal.touched
    }

    /// The route at this index of [`Self::touched`], as it was last kept.
    #[inline(always)]
    pub fn before(&self, index: usize) -> &WorkingRoute<R> {
        &self.saved[index]
    }

    /// If that route has come back to what it was, gives it back its figures, which spares appraising it.
    #[inline]
    pub fn restore_if_unchanged(&mut self, index: usize) -> bool {
        let (before, after) = (&self.saved[index], &mut self.routes[self.journal.touched[index]]);
        let key = |route: &WorkingRoute<R>| (route.path.driven.distance, route.path.truck, route.path.day);
        let is_unchanged = key(before) == key(after) && before.path.nodes == after.path.nodes;
        if is_unchanged {
            self.rules.copy(&before.summary, &mut after.summary);
            after.take_figures(before);
        }
        is_unchanged
    }

    /// Must precede any change to the route.
    #[inline(always)]
    pub fn touch(&mut self, route: usize) {
        let journal = &mut self.journal;
        if !std::mem::replace(&mut journal.is_touched[route], true) {
            if self.saved.len() == journal.touched.len() {
                self.saved.push(WorkingRoute::default());
            }
            self.saved[journal.touched.len()].copy_from(&self.rules, &self.routes[route]);
            journal.touched.push(route);
        }
    }

    /// The sites, saved first so that a change to them can be undone.
    pub fn sites_mut(&mut self) -> &mut OpenSites {
        self.journal.sites.get_or_insert_with(|| self.sites.clone());
        &mut self.sites
    }

    fn count_route(&mut self, (day, truck): (usize, usize), change: i32) {
        self.journal.counted.push((day, truck, change));
        self.fleet.count(day, truck, change);
    }

    #[inline(always)]
    fn assign(&mut self, visit: u32, route: u32) {
        self.journal.moved.push((visit, std::mem::replace(&mut self.route_of[visit as usize], route)));
    }

    /// Gives an absent visit another try.
    pub fn revive(&mut self, visit: u32) {
        if self.route_of[visit as usize] == ABSENT {
            self.assign(visit, LOOSE);
            self.journal.revived.push(visit);
            self.journal.left_out = self.journal.left_out - self.losses[visit as usize];
            self.loose.push(visit);
        }
    }

    /// Leaves out a visit that was loose.
    pub fn leave_out(&mut self, visit: u32) {
        self.assign(visit, ABSENT);
        self.journal.dropped.push(visit);
        self.journal.left_out = self.journal.left_out + self.losses[visit as usize];
    }

    /// Makes visits of one trip loose.
    #[inline]
    pub fn cut(&mut self, route: usize, positions: Range<usize>) {
        if positions.is_empty() {
            return;
        }
        self.touch(route);
        for position in positions.clone() {
            let visit = self.path(route).nodes[position] / 2;
            self.assign(visit, LOOSE);
            self.loose.push(visit);
        }
        self.routes[route].remove(self.scope.instance, &self.rules, positions);
        if self.path(route).is_empty() {
            self.count_route((self.path(route).day, self.path(route).truck), -1);
        }
    }

    pub fn cut_visit(&mut self, visit: u32) {
        if let Some(route) = self.route_with(visit) {
            let position = self.path(route).position_of(visit);
            self.cut(route, position..position + 1);
        }
    }

    #[inline]
    pub fn insert(&mut self, route: usize, gap: usize, node: Node) {
        let (instance, path) = (self.scope.instance, self.path(route));
        if instance.sorts && !path.takes(instance, path.trip_at(gap), visit_of(node)) {
            return self.rewrite(route, |path| path.nodes.insert(gap, node));
        }
        self.touch(route);
        self.assign(node / 2, route as u32);
        self.routes[route].insert(self.scope.instance, &self.rules, gap, node);
    }

    /// The number of an empty route.
    pub fn spare_route(&mut self) -> usize {
        self.routes.iter().position(|route| route.path.is_empty()).unwrap_or_else(|| {
            self.routes.push(WorkingRoute::new(self.scope.instance, &self.rules, 0, Vec::new()));
            self.journal.is_touched.push(false);
            self.routes.len() - 1
        })
    }

    /// Whether a truck can serve these nodes from the sides that they are approached, and unload them that day.
    pub fn can_drive(&self, truck: usize, day: usize, nodes: &[Node]) -> bool {
        let instance = self.scope.instance;
        instance.suits(truck, nodes) && (!instance.sorts || can_unload(instance, truck, self.sites.by_day[day], nodes))
    }

    /// Changes a route's nodes, truck or day, and mends its unloadings. Visits that it loses must be given to another
    /// route.
    #[inline]
    pub fn rewrite(&mut self, route: usize, change: impl FnOnce(&mut Path)) {
        self.touch(route);
        let before = occupation(self.path(route));
        let path = &mut self.routes[route].path;
        change(path);
        if self.scope.instance.has_sites {
            mend(self.scope.instance, path.truck, self.sites.by_day[path.day], &mut path.nodes);
        }
        self.settle(route, before);
    }

    /// Gives the route these nodes, in exchange for its own.
    pub fn adopt(&mut self, route: usize, nodes: &mut Vec<Node>) {
        self.rewrite(route, |path| std::mem::swap(&mut path.nodes, nodes));
    }

    fn settle(&mut self, route: usize, before: Option<(usize, usize)>) {
        self.routes[route].rebuild(self.scope.instance, &self.rules);
        let after = occupation(self.path(route));
        if before != after {
            before.into_iter().for_each(|slot| self.count_route(slot, -1));
            after.into_iter().for_each(|slot| self.count_route(slot, 1));
        }
        for position in 0..self.path(route).nodes.len() {
            let visit = self.path(route).nodes[position] / 2;
            if self.route_of.get(visit as usize).is_some_and(|&owner| owner != route as u32) {
                self.assign(visit, route as u32);
            }
        }
    }

    #[inline]
    pub fn appraise(&mut self, route: usize) {
        self.routes[route].appraise(&self.rules);
    }

    #[inline(always)]
    pub fn days_for(&self, visit: u32) -> Days {
        days::open_to(self.scope.problem, self.scope.instance, visit, |other| {
            Some(self.path(self.route_with(other)?).day)
        })
    }

    /// Each touched route as it was last kept, and as it is.
    #[inline(always)]
    pub fn changed_routes(&self) -> impl Iterator<Item = (&WorkingRoute<R>, &WorkingRoute<R>)> {
        self.saved.iter().zip(&self.journal.touched).map(|(saved, &route)| (saved, &self.routes[route]))
    }

    #[inline(always)]
    pub fn is_barred(&self) -> bool {
        self.sites.is_overfull | self.ties.is_torn
    }

    /// What the tentative changes add for trucks, sites, fines and declined visits, and to the urgency of what is left out.
    #[inline(always)]
    pub fn change_beside_routes(&self) -> (Cost, i64) {
        let fine = if self.ties.moves.is_some() { self.ties.fine(self.moves_added()) - self.ties.fine(0) } else { 0 };
        (
            self.fleet.cost + self.sites.cost - self.outlay + self.journal.left_out.cost + fine,
            self.journal.left_out.urgency,
        )
    }

    /// The visits on a mean trip. Optional ones that are left out do not count.
    pub fn mean_trip(&self) -> f64 {
        (self.route_of.len() - self.absent.len() + self.left_out.required as usize).max(1) as f64
            / self.trips.max(1) as f64
    }

    /// By the tentative changes.
    #[inline(always)]
    pub fn routes_added(&self) -> i32 {
        self.journal.counted.iter().map(|&(.., change)| change).sum()
    }

    /// What the tentative changes add in all.
    #[inline]
    pub fn change(&self) -> PenalisedCost {
        let mut outlay = PenalisedCost::of(self.change_beside_routes().0);
        outlay.excess[Measure::Load] = if self.is_barred() { BARRED } else { 0 };
        self.changed_routes().fold(outlay, |sum, (before, after)| sum + after.totals.price - before.totals.price)
    }

    /// The plan's price and rank, were the tentative changes kept.
    #[inline]
    pub fn prospect(&self) -> (PenalisedCost, Rank) {
        let (price, unserved) = (self.price + self.change(), self.left_out.urgency + self.change_beside_routes().1);
        (price, Rank { unserved: unserved as u32, cost: price.cost })
    }

    #[inline]
    pub fn rank(&self) -> Rank {
        Rank { unserved: self.left_out.urgency as u32, cost: self.price.cost }
    }

    pub fn keep(&mut self) {
        (self.price, self.outlay) = (self.price + self.change(), self.fleet.cost + self.sites.cost);
        self.left_out = self.left_out + self.journal.left_out;
        self.ties.moves = self.ties.moves.map(|(left, fine)| (left - self.moves_added(), fine));
        if self.limited_sites != 0 {
            let changes: Vec<_> = self.intake_changes().collect();
            changes.into_iter().for_each(|(day, site, volume)| self.intake[day][site] -= volume);
        }
        if cfg!(debug_assertions) {
            self.check_against_full_pricing();
        }
        let journal = &mut self.journal;
        let trips = |path: &Path| if path.is_empty() { 0 } else { path.trip_count() };
        for (&number, saved) in journal.touched.iter().zip(&self.saved) {
            self.trips = self.trips + trips(&self.routes[number].path) - trips(&saved.path);
            self.routes[number].settled = WorkingRoute::<R>::UNTOUCHED;
        }
        if !(journal.revived.is_empty() && journal.dropped.is_empty()) {
            journal.dropped.iter().for_each(|&visit| self.route_of[visit as usize] = LOOSE);
            self.absent.retain(|&visit| self.route_of[visit as usize] == ABSENT);
            journal.dropped.iter().for_each(|&visit| self.route_of[visit as usize] = ABSENT);
            self.absent.extend(&journal.dropped);
        }
        self.close_journal();
    }

    /// Routes that the change did not touch were checked when they were last kept.
    fn check_against_full_pricing(&self) {
        for (_, route) in self.changed_routes() {
            let mut fresh = WorkingRoute::along(self.scope.instance, &self.rules, route.path.clone());
            fresh.appraise(&self.rules);
            assert_eq!(route.totals, fresh.totals, "the running totals have drifted on {:?}", route.path);
        }
        let beside = PenalisedCost::of(self.outlay + self.left_out.cost + self.ties.fine(0));
        let all = self.routes.iter().fold(beside, |sum, route| sum + route.totals.price);
        assert_eq!(self.price, all, "the accepted deltas do not add up to the plan's price");
    }

    pub fn undo(&mut self) {
        let journal = &mut self.journal;
        for (&route, saved) in journal.touched.iter().zip(&mut self.saved) {
            std::mem::swap(&mut self.routes[route], saved);
        }
        for &(visit, route) in journal.moved.iter().rev() {
            self.route_of[visit as usize] = route;
        }
        for &(day, truck, change) in journal.counted.iter().rev() {
            self.fleet.count(day, truck, -change);
        }
        if let Some(sites) = journal.sites.take() {
            self.sites = sites;
        }
        self.close_journal();
    }

    #[inline]
    fn close_journal(&mut self) {
        let journal = &mut self.journal;
        for route in journal.touched.drain(..) {
            journal.is_touched[route] = false;
        }
        journal.moved.clear();
        journal.revived.clear();
        journal.dropped.clear();
        journal.counted.clear();
        (journal.sites, journal.left_out) = (None, LeftOut::default());
        self.loose.clear();
        self.ties.is_torn = false;
    }
}

/// The day and the truck type that a route takes up.
fn occupation(path: &Path) -> Option<(usize, usize)> {
    (!path.is_empty()).then_some((path.day, path.truck))
}
