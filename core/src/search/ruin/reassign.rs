//! Changes of a route's truck, day and sites, and of the sites that are open.

use crate::rules::{Measure, Rule, sites};
use crate::search::Search;
use crate::travel::Node;

/// The share of changes of truck that take it from another route although one is free, which keeps the fleet's
/// mix as it is.
const EXCHANGING: f64 = 0.3;
/// The most visits that a smaller truck, or another day, makes loose. More would seldom all find a good slot.
const MOST_SHED: usize = 30;
const MOST_STAYING: usize = 10;
/// One change seldom sends more trips than this to a site.
const MOST_DIVERTED: usize = 3;

impl<R: Rule> Search<'_, R> {
    /// Gives the route another type of truck, by exchange with a route that has one if need be.
    pub(super) fn change_truck(&mut self, route: usize) {
        let (day, before, types) = (self.plan.path(route).day, self.plan.path(route).truck, self.instance.trucks.len());
        let truck = (before + 1 + self.random.below(types - 1)) % types;
        let is_hopeless =
            |search: &Self, route: usize, truck: usize| search.misfits(route, truck, day).len() > MOST_SHED;
        if self.instance.trucks[truck].kind == self.instance.trucks[before].kind || is_hopeless(self, route, truck) {
            return;
        }
        if !self.plan.fleet.has_truck(day, truck) || self.random.chance(EXCHANGING) {
            let (count, offset) = (self.plan.routes.len(), self.random.below(self.plan.routes.len()));
            let has_one = |&other: &usize| {
                let other = self.plan.path(other);
                !other.is_empty() && (other.truck, other.day) == (truck, day)
            };
            let Some(other) = (offset..count).chain(0..offset).find(has_one) else { return };
            if is_hopeless(self, other, before) {
                return;
            }
            self.hand_over(other, before);
        }
        self.hand_over(route, truck);
    }

    /// The route's visits that this truck could not serve, or unload on this day, from the last.
    fn misfits(&self, route: usize, truck: usize, day: usize) -> Vec<u32> {
        let nodes = &self.plan.path(route).nodes;
        if self.plan.can_drive(truck, day, nodes) {
            return Vec::new();
        }
        let visits = || nodes.iter().copied().filter(|&node| !self.instance.is_site(node));
        let first: Option<Node> = visits().find(|&node| self.plan.can_drive(truck, day, &[node]));
        let fits = |node: Node| first.is_some_and(|first| self.plan.can_drive(truck, day, &[first, node]));
        visits().rev().filter(|&node| !fits(node)).map(|node| node / 2).collect()
    }

    fn shed(&mut self, route: usize, truck: usize, day: usize) {
        self.misfits(route, truck, day).into_iter().for_each(|visit| self.plan.cut_visit(visit));
    }

    /// Visits that the new truck cannot serve or hold become loose.
    fn hand_over(&mut self, route: usize, truck: usize) {
        self.shed(route, truck, self.plan.path(route).day);
        let (instance, plan) = (self.instance, &mut self.plan);
        plan.rewrite(route, |path| path.truck = truck);
        let from_front = self.random.chance(0.5);
        while !instance.has_sites
            && plan.routes[route].totals.price.excess[Measure::Load] > 0
            && plan.loose.len() < MOST_SHED
        {
            let position = if from_front { 0 } else { plan.path(route).nodes.len() - 1 };
            plan.cut(route, position..position + 1);
        }
    }

    /// Moves the route to another day, without the visits that cannot follow.
    pub(super) fn change_day(&mut self, route: usize) {
        let (path, day) = (self.plan.path(route), self.random.below(self.plan.sites.by_day.len()));
        let visits = path.nodes.iter().filter(|&&node| !self.instance.is_site(node)).map(|node| node / 2);
        let staying: Vec<u32> =
            visits.filter(|&visit| self.plan.days_for(visit) >> day & 1 == 0).take(MOST_STAYING + 1).collect();
        if day != path.day && staying.len() <= MOST_STAYING && self.plan.fleet.allows_route(day, path.truck) {
            let truck = path.truck;
            staying.into_iter().for_each(|visit| self.plan.cut_visit(visit));
            self.shed(route, truck, day);
            self.plan.rewrite(route, |path| path.day = day);
        }
    }

    /// Sends one trip to a site at random, since the nearest may be shut or slow.
    pub(super) fn change_site(&mut self, route: usize) {
        let trip = self.random.below(self.plan.path(route).unloadings.len());
        let site = self.instance.site_node(self.random.member(self.plan.sites_for_trip(route, trip)));
        self.send(route, trip, site);
    }

    fn send(&mut self, route: usize, trip: usize, site: Node) {
        self.plan.rewrite(route, |path| path.nodes[path.unloadings[trip]] = site);
    }

    /// Sends a few trips from a site that has become overfull to the nearest with room. So trips can exchange their sites.
    pub(super) fn relieve_sites(&mut self) {
        for _ in 0..MOST_DIVERTED {
            let Some((day, site)) = self.plan.overfull_site() else { return };
            let routes = self.plan.routes.iter().enumerate().filter(|(_, route)| route.path.day == day);
            let trips = routes.flat_map(|(number, route)| {
                let ends_there =
                    |&trip: &usize| route.path.nodes[route.path.unloadings[trip]] == self.instance.site_node(site);
                (0..route.path.unloadings.len()).filter(ends_there).map(|trip| (number, trip)).collect::<Vec<_>>()
            });
            let trips: Vec<(usize, usize)> = trips.collect();
            let (route, trip) = self.random.pick(&trips);
            let full = self.plan.full_sites(day, self.plan.tipped(&self.plan.routes[route], trip));
            if let others @ 1.. = self.plan.sites_for_trip(route, trip) & !full {
                self.send(route, trip, self.nearest_site(route, trip, others));
            }
        }
    }

    /// Ends a trip early at the visit, since the clock may favour that over the shortest way.
    pub(super) fn split_trip(&mut self, route: usize, visit: u32) {
        let (path, mut nodes) = (self.plan.path(route), std::mem::take(&mut self.drafts[0]));
        nodes.clone_from(&path.nodes);
        let position = path.position_of(visit);
        if self.random.chance(0.5) {
            nodes.remove(path.unloadings[path.trip_at(position)]);
        }
        nodes.insert(position + 1, self.instance.site_node(self.random.member(self.plan.sites.by_day[path.day])));
        self.plan.adopt(route, &mut nodes);
        self.drafts[0] = nodes;
    }

    /// Opens a candidate site, closes one, or both, and sends the day's trips accordingly.
    pub(super) fn change_open_sites(&mut self, day: usize) {
        let (before, offered) = (self.plan.sites.by_day[day], self.plan.fleet.share.sites[day]);
        let Some(open) = sites::exchange(self.plan.scope.problem, offered, before, &mut self.random) else { return };
        self.plan.sites_mut().by_day[day] = open;
        for route in 0..self.plan.routes.len() {
            if self.plan.path(route).day == day && !self.plan.path(route).is_empty() {
                self.shed(route, self.plan.path(route).truck, day);
                self.move_unloadings(route, open & !before);
            }
        }
    }

    /// Replaces unloadings at closed sites, and those for which one of `opened` is nearer.
    fn move_unloadings(&mut self, route: usize, opened: u64) {
        let (instance, path) = (self.instance, self.plan.path(route));
        let open = self.plan.sites.by_day[path.day];
        if path.unloadings.iter().any(|&end| open >> instance.site_of(path.nodes[end]) & 1 == 0) {
            self.plan.rewrite(route, |_| ());
        }
        // Mending may drop later unloadings.
        for trip in (0..self.plan.path(route).unloadings.len()).rev() {
            let nearest = self.nearest_site(route, trip, self.plan.sites_for_trip(route, trip));
            if opened >> instance.site_of(nearest) & 1 == 1 {
                self.send(route, trip, nearest);
            }
        }
    }
}
