//! Chooses where to unload for a given order of visits, exactly: Split (Beasley, 1983) in linear time, by a
//! sliding-window minimum (Vidal, 2016).

use std::collections::VecDeque;

use crate::model::Cost;
use crate::rules::{Path, Rule};
use crate::search::route::nearest_site;
use crate::travel::{Ends, Instance, Node, visit_of};

#[derive(Default)]
pub(in crate::search) struct Unloading {
    pub(super) visits: Vec<Node>,
    /// For each visit, the first at which a trip that ends with it may begin.
    firsts: Vec<usize>,
    /// For each number of visits made, the least cost of the detours to sites, having just unloaded.
    pub(super) costs: Vec<Cost>,
    /// For each visit, the start and the site of the best trip that ends with it.
    trips: Vec<(usize, Node)>,
    window: VecDeque<usize>,
    surcharged: Vec<Cost>,
}

/// The sites at which to unload a fraction: of those open, the ones that are not full, if there are any.
pub(super) fn sites_for(instance: &Instance, truck: usize, fraction: u8, [open, full]: [u64; 2]) -> u64 {
    let sites = open & instance.sites_for(truck, fraction.into());
    if sites & !full == 0 { sites } else { sites & !full }
}

impl Unloading {
    /// Writes the path's visits with the best unloadings into `nodes`. No trip is overloaded.
    pub fn solve<R: Rule>(
        &mut self,
        instance: &Instance,
        (rules, prices_trips): (&R, bool),
        path: &Path,
        sites: [u64; 2],
        nodes: &mut Vec<Node>,
    ) {
        let (truck, matrices) = (&instance.trucks[path.truck], instance.matrices(path.truck));
        self.visits.clear();
        self.visits.extend(path.nodes.iter().filter(|&&node| !instance.is_site(node)));
        self.begin(rules, path.truck);
        self.trips.clear();
        let (mut fraction, mut first, mut open) = (u8::MAX, 0, 0);
        for last in 0..self.visits.len() {
            if last == 0 || instance.sorts && instance.visits[visit_of(self.visits[last])].fraction != fraction {
                (fraction, first) = (instance.visits[visit_of(self.visits[last])].fraction, last);
                open = sites_for(instance, path.truck, fraction, sites);
            }
            self.firsts[last] = self.firsts[last].max(first);
            let (cost, start) =
                if prices_trips { self.cheapest_surcharged(rules, path.truck, last) } else { self.cheapest(last) };
            let exit = instance.way(self.visits[last]).exit;
            let entry = self.visits.get(last + 1).map_or(truck.home, |&next| instance.way(next).entry);
            let (through, site) = nearest_site(instance, path.truck, open, Ends::new(exit, entry));
            self.costs.push(cost + truck.rate.max(1) * (through - i64::from(matrices.distance(exit, entry))));
            self.trips.push((start, site));
        }
        nodes.clear();
        let mut made = self.visits.len();
        while made > 0 {
            let (start, site) = self.trips[made - 1];
            nodes.push(site);
            nodes.extend(self.visits[start..made].iter().rev());
            made = start;
        }
        nodes.reverse();
    }

    /// Gets ready to cut up the visits.
    pub(super) fn begin(&mut self, rules: &impl Rule, truck: usize) {
        self.firsts.clear();
        self.firsts.resize(self.visits.len(), 0);
        rules.limit_trips(truck, &self.visits, &mut self.firsts);
        self.costs.splice(.., [0]);
        self.window.clear();
    }

    /// The best start of a trip that ends with visit `last`, and the cost up to there.
    #[inline(always)]
    pub(super) fn cheapest(&mut self, last: usize) -> (Cost, usize) {
        while self.window.back().is_some_and(|&start| self.costs[start] > self.costs[last]) {
            self.window.pop_back();
        }
        self.window.push_back(last);
        while self.window[0] < self.firsts[last] {
            self.window.pop_front();
        }
        (self.costs[self.window[0]], self.window[0])
    }

    /// The same where a trip has a price of its own, so that every start needs a look.
    fn cheapest_surcharged<R: Rule>(&mut self, rules: &R, truck: usize, last: usize) -> (Cost, usize) {
        let starts = self.firsts[last]..last + 1;
        self.surcharged.clear();
        self.surcharged.extend(&self.costs[starts.clone()]);
        rules.price_trips(truck, &self.visits[starts.clone()], &mut self.surcharged);
        self.surcharged.iter().copied().zip(starts).min().unwrap_or((0, last))
    }
}
