//! Finds where a loose visit is cheapest on one route: in a trip, or on a trip of its own.

use std::ops::Range;

use crate::bits::members;
use crate::model::Days;
use crate::rules::{Hold, Insertion, Path, Rule, Weights};
use crate::search::route::{Berth, WorkingRoute, nearest_site};
use crate::search::work::{self, Work};
use crate::travel::{Instance, Node, Probe, Way};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slot {
    Nowhere,
    Gap { route: usize, gap: usize, node: Node },
    Trip { route: usize, gap: usize, node: Node, site: Node },
    Route { truck: usize, day: usize, node: Node, site: Option<Node> },
}

/// The cheapest slot so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cheapest {
    /// What it adds, penalties included.
    pub value: f64,
    pub slot: Slot,
    /// Spent on finding it.
    pub work: Work,
}

impl Cheapest {
    pub fn below(value: f64) -> Self {
        Self { value, slot: Slot::Nowhere, work: work::INSERTION }
    }

    #[inline(always)]
    pub(super) fn offer(&mut self, value: f64, slot: Slot) {
        if value < self.value {
            (self.value, self.slot) = (value, slot);
        }
    }
}

/// A visit to insert.
pub(crate) struct Candidate<'a> {
    pub(super) instance: &'a Instance,
    pub(super) weights: Weights,
    pub(super) visit: usize,
    pub(super) ways: [Way; 2],
    pub(super) two_way: bool,
    /// For each day, the open sites that accept it and have room for it. Empty if every open site will do.
    pub(super) sites: Vec<u64>,
    pub(super) order_matters: bool,
    pub days: Days,
    /// For the days on which a zone or a lock leaves it no choice.
    pub(super) berths: Vec<(usize, Berth)>,
    /// A route and gap to pass over.
    pub(super) blink: Option<(usize, usize)>,
}

/// The trip whose gaps are being tried.
struct Host<'r, R: Rule> {
    rules: &'r R,
    route: &'r mut WorkingRoute<R>,
    number: usize,
    weights: Weights,
    rate: i64,
    /// What the visit adds in any gap of this trip.
    carrying: f64,
}

impl Candidate<'_> {
    /// Bit 0 and bit 1 tell which of the visit's ways the truck can use.
    #[inline(always)]
    fn ways(&self, truck: usize) -> u64 {
        let admits = |way: usize| self.instance.admits(self.ways[way].access, truck);
        u64::from(admits(0)) | u64::from(self.two_way && admits(1)) << 1
    }

    #[inline(always)]
    fn probe(&self, truck: usize, way: usize) -> Probe<'_> {
        self.instance.matrices(truck).probe(self.ways[way])
    }

    pub(super) fn berth(&self, day: usize) -> Option<&Berth> {
        self.berths.iter().find(|(own, _)| *own == day).map(|(_, berth)| berth)
    }

    /// Those of a route that its ties leave open.
    #[inline(always)]
    pub(super) fn open_gaps(&self, number: usize, day: usize) -> Range<usize> {
        match self.berth(day) {
            None => 0..usize::MAX,
            Some(Berth::Gaps { route, gaps }) if *route == number => gaps.clone(),
            Some(_) => 0..0,
        }
    }

    /// Where the truck could unload it.
    pub(super) fn sites(&self, truck: usize, day: usize, open: u64) -> impl Iterator<Item = Node> {
        let sites = self.sites.get(day).unwrap_or(&open) & self.instance.trucks[truck].sites;
        members(sites).map(|site| self.instance.site_node(site))
    }

    /// Its fill on a trip, or else the way to a further site at the end of the day. `None` if the trip cannot take it.
    #[inline(never)]
    fn fill_on(&self, path: &Path, trip: usize) -> Option<Result<usize, i64>> {
        let (instance, sites) = (self.instance, self.sites[path.day] & self.instance.trucks[path.truck].sites);
        let Some(fill) = path.fill(instance, trip, self.visit) else {
            let (ends, link) = (path.ends[path.nodes.len()], path.links[path.nodes.len()]);
            return (sites != 0).then(|| Err(nearest_site(instance, path.truck, sites, ends).0 - i64::from(link)));
        };
        let emptied = path.unloadings.get(fill >> path.compartment_bits);
        let has_room = emptied.is_none_or(|&end| sites >> instance.site_of(path.nodes[end]) & 1 == 1);
        (has_room && path.takes(instance, trip, self.visit)).then_some(Ok(fill))
    }

    #[inline(always)]
    fn node(&self, way: usize) -> Node {
        (2 * self.visit + way) as Node
    }

    pub(super) fn nodes(&self, truck: usize) -> impl Iterator<Item = Node> {
        members(self.ways(truck)).map(|way| self.node(way))
    }

    /// Offers the best gap of each of the route's trips.
    #[inline(always)]
    pub(super) fn try_gaps<R: Rule>(
        &self,
        rules: &R,
        (route, number): (&mut WorkingRoute<R>, usize),
        best: &mut Cheapest,
    ) {
        let (path, weights) = (&route.path, route.weights(self.weights));
        let open = self.open_gaps(number, path.day);
        if path.is_empty() || self.days >> path.day & 1 == 0 || self.ways(path.truck) == 0 || open.is_empty() {
            return;
        }
        let (trips, rate) = (path.trip_count(), self.instance.trucks[path.truck].rate);
        best.work += work::TRIP * trips as Work;
        let floor = (rate * i64::from(self.instance.visits[self.visit].least_distance)) as f64
            + rules.least_for_gap(path, &route.summary, self.visit, weights);
        for trip in 0..trips {
            let (hold, detour) =
                match if self.sites.is_empty() { Some(Ok(trip)) } else { self.fill_on(&route.path, trip) } {
                    Some(Ok(fill)) => (Some(Hold { trip, fill }), 0.0),
                    Some(Err(detour)) => (None, self.instance.trucks[route.path.truck].full_rate * detour as f64),
                    None => continue,
                };
            let carrying = detour + rules.price_trip(&route.path, &route.summary, hold, self.visit, weights);
            if floor + carrying >= best.value {
                continue;
            }
            let span = route.path.span(trip);
            let mut gaps = span.start.max(open.start)..(span.end + 1).min(open.end);
            if let Some((_, gap)) = self.blink.filter(|(blinked, gap)| *blinked == number && gaps.contains(gap)) {
                self.scan_aside(Host { rules, route, number, weights, rate, carrying }, gaps.start..gap, best);
                gaps.start = gap + 1;
            }
            self.scan(Host { rules, route, number, weights, rate, carrying }, gaps, best);
        }
    }

    /// Keeps a second copy of the scan out of the hot loop.
    #[cold]
    fn scan_aside<R: Rule>(&self, host: Host<R>, gaps: Range<usize>, best: &mut Cheapest) {
        self.scan(host, gaps, best);
    }

    #[inline(always)]
    fn scan<R: Rule>(&self, mut host: Host<R>, gaps: Range<usize>, best: &mut Cheapest) {
        if gaps.is_empty() {
            return;
        }
        best.work += (work::GAP << u32::from(self.two_way)) * gaps.len() as Work;
        let (ways, path) = (self.ways(host.route.path.truck), &host.route.path);
        let (ends, links) = (&path.ends[gaps.clone()], &path.links[gaps.clone()]);
        // Each detour carries its gap and its way in its low half, so that the loop needs no branch.
        let mut shortest = i64::MAX;
        for way in members(ways) {
            let probe = self.probe(path.truck, way);
            for ((&ends, &link), gap) in ends.iter().zip(links).zip(gaps.start..) {
                shortest = shortest.min(i64::from(probe.added(ends, link)) << 32 | (2 * gap + way) as i64);
            }
        }
        let (added, slot) = ((shortest >> 32) as i32, shortest as u32 as usize);
        let least = host.carrying + (host.rate * i64::from(added)) as f64;
        if least >= best.value {
            return;
        }
        self.offer(&mut host, (slot / 2, slot % 2), added, best);
        if self.order_matters && best.value > least {
            self.try_each(host, gaps, best);
        }
    }

    /// The shortest detour may be the wrong one by the clock; then every gap gets a look.
    #[inline(never)]
    fn try_each<R: Rule>(&self, mut host: Host<R>, gaps: Range<usize>, best: &mut Cheapest) {
        for way in members(self.ways(host.route.path.truck)) {
            let probe = self.probe(host.route.path.truck, way);
            for gap in gaps.clone() {
                let added = probe.added(host.route.path.ends[gap], host.route.path.links[gap]);
                if host.carrying + ((host.rate * i64::from(added)) as f64) < best.value {
                    self.offer(&mut host, (gap, way), added, best);
                }
            }
        }
    }

    #[inline(always)]
    fn offer<R: Rule>(&self, host: &mut Host<R>, (gap, way): (usize, usize), added: i32, best: &mut Cheapest) {
        let insertion = Insertion { gap, node: self.node(way), site: None, distance: added.into() };
        let penalty = host.rules.price_gap(&host.route.path, &mut host.route.summary, insertion, host.weights);
        let value = host.carrying + (host.rate * insertion.distance) as f64 + penalty;
        best.offer(value, Slot::Gap { route: host.number, gap, node: insertion.node });
    }

    /// What a trip for this visit alone would add at a gap between trips, if less than `bound`.
    pub(super) fn lone_trip<R: Rule>(
        &self,
        rules: &R,
        route: &mut WorkingRoute<R>,
        (gap, node, site): (usize, Node, Option<Node>),
        bound: f64,
    ) -> Option<f64> {
        let (instance, path, weights) = (self.instance, &route.path, route.weights(self.weights));
        let (ends, probe) = (path.ends[gap], self.probe(path.truck, node as usize % 2));
        let onward = match site.map(|site| instance.way(site)) {
            Some(site) => {
                i64::from(probe.from[usize::from(site.entry)] + site.distance)
                    + i64::from(instance.matrices(path.truck).distance(site.exit, ends.entry()))
            }
            None => probe.from[usize::from(ends.entry())].into(),
        };
        let distance = i64::from(probe.to[usize::from(ends.exit())] + probe.service - path.links[gap]) + onward;
        let value = (instance.trucks[path.truck].rate * distance) as f64
            + rules.price_trip(path, &route.summary, None, self.visit, weights);
        let insertion = Insertion { gap, node, site, distance };
        (value < bound).then(|| value + rules.price_gap(path, &mut route.summary, insertion, weights))
    }
}
