//! The disposal sites of a working plan: which are open, what they cost, and how much more they take in.

use super::{WorkingPlan, WorkingRoute};
use crate::bits::members;
use crate::model::{Cost, Days, Load};
use crate::rules::{Rule, sites};
use crate::travel::{Node, visit_of};

#[derive(Clone)]
pub(crate) struct OpenSites {
    /// For each day, the sites that trips may end at.
    pub by_day: Vec<u64>,
    /// Of those that trips do end at.
    pub cost: Cost,
    /// Whether the tentative changes take one past its daily capacity. Such changes are never kept.
    pub is_overfull: bool,
}

impl<'a, R: Rule> WorkingPlan<'a, R> {
    /// Brings what the sites cost, and whether one is overfull, up to date.
    pub fn price_sites(&mut self) {
        if self.candidate_sites != 0 {
            let mut used = [0; Days::BITS as usize];
            for WorkingRoute { path, .. } in &self.routes {
                path.unloadings
                    .iter()
                    .for_each(|&end| used[path.day] |= 1 << self.scope.instance.site_of(path.nodes[end]));
            }
            let cost = used.into_iter().map(|used| sites::opening_cost(self.scope.problem, used)).sum();
            if cost != self.sites.cost {
                self.sites_mut().cost = cost;
            }
        }
        if self.limited_sites != 0 {
            self.sites_mut().is_overfull = self.overfull_site().is_some();
        }
    }

    pub fn open_sites(&self, day: usize) -> impl Iterator<Item = Node> + use<'a, R> {
        let instance = self.scope.instance;
        members(self.sites.by_day[day]).map(|site| instance.site_node(site))
    }

    /// The open sites that could take the place of the one that ends a trip.
    pub fn sites_for_trip(&self, route: usize, trip: usize) -> u64 {
        let (instance, path) = (self.scope.instance, self.path(route));
        let (end, fractions) = (path.unloadings[trip], |node: Node| instance.fractions[visit_of(node)]);
        let is_tipped = |&&node: &&Node| !instance.is_site(node) && fractions(node) & fractions(path.nodes[end]) != 0;
        let fraction = path.nodes[..end].iter().rfind(is_tipped).map_or(0, |&node| fractions(node).ilog2() as usize);
        self.sites.by_day[path.day] & instance.sites_for(path.truck, fraction)
    }

    pub fn tipped(&self, route: &WorkingRoute<R>, trip: usize) -> Load {
        route.path.fills(trip).filter_map(|fill| self.rules.volume(&route.summary, fill)).sum()
    }

    /// The day, the site and the volume of each unloading that the tentative changes add, or take away if negative.
    pub(super) fn intake_changes(&self) -> impl Iterator<Item = (usize, usize, Load)> {
        let routes = self.changed_routes().flat_map(|(before, after)| [(before, -1), (after, 1)]);
        routes.flat_map(move |(route, sign)| {
            let (path, instance) = (&route.path, self.scope.instance);
            let change = move |(trip, &end): (usize, &usize)| {
                (path.day, instance.site_of(path.nodes[end]), sign * self.tipped(route, trip))
            };
            path.unloadings.iter().enumerate().map(change)
        })
    }

    /// Those that could not take in so much more that day.
    pub fn full_sites(&self, day: usize, volume: Load) -> u64 {
        let is_full = |&site: &usize| {
            let added =
                self.intake_changes().filter(|change| (change.0, change.1) == (day, site)).map(|change| change.2);
            added.sum::<Load>() + volume > self.intake[day][site]
        };
        members(self.limited_sites).filter(is_full).fold(0, |set, site| set | 1 << site)
    }

    /// A day, and a site that is over its capacity then.
    pub fn overfull_site(&self) -> Option<(usize, usize)> {
        let days = self.touched().iter().fold(0, |days, &route| days | 1 << self.path(route).day);
        members(days).find_map(|day| Some((day, members(self.full_sites(day, 0)).next()?)))
    }
}
