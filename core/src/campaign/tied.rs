//! Keeps what zones and locks tie together within one district, so that the districts' results fit together.

use std::collections::{HashMap, HashSet};

use super::priced::Priced;
use crate::engine::Engine;
use crate::rules::crews::zones::{self, Group};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bond {
    Zone(Group, usize),
    Vehicle(usize),
}

/// The district that has each zone on each day, and each earlier vehicle.
pub(super) struct Holders<'a> {
    engine: &'a Engine,
    districts: HashMap<Bond, usize>,
}

impl<'a> Holders<'a> {
    /// `groups` are each district's routes.
    pub fn new(engine: &'a Engine, plan: &Priced, groups: &[Vec<usize>]) -> Self {
        let (problem, mut districts) = (engine.problem(), HashMap::new());
        let has_locks = problem.earlier.has_locks();
        let vehicles =
            if has_locks { engine.prepared.ties.follow(problem, plan.routes()).carries_on } else { Vec::new() };
        for (district, routes) in groups.iter().enumerate().filter(|_| has_locks || !problem.zones.is_empty()) {
            for &index in routes {
                let route = &plan.routes[index].route;
                let zones = route.tasks().filter_map(|task| zones::group(&problem.tasks[task as usize]));
                districts.extend(zones.map(|group| (Bond::Zone(group, route.day as usize), district)));
                districts
                    .extend(vehicles.get(index).copied().flatten().map(|earlier| (Bond::Vehicle(earlier), district)));
            }
        }
        Self { engine, districts }
    }

    /// The district that must take a visit that is left out. It is `free` unless a tie says otherwise.
    /// `None` if two of them disagree.
    pub fn adopt(&mut self, task: u32, day: usize, free: usize) -> Option<usize> {
        let zone = zones::group(&self.engine.problem().tasks[task as usize]).map(|group| Bond::Zone(group, day));
        let bonds = [self.engine.prepared.ties.lock(task, day).map(|tie| Bond::Vehicle(tie.route)), zone];
        let district = bonds.iter().flatten().find_map(|bond| self.districts.get(bond).copied()).unwrap_or(free);
        bonds
            .into_iter()
            .flatten()
            .all(|bond| *self.districts.entry(bond).or_insert(district) == district)
            .then_some(district)
    }

    /// The zones that lie in several districts. Their tasks must keep their days, or they could meet on one.
    pub fn scattered(&self) -> HashSet<Group> {
        let mut first = HashMap::new();
        let zones = self.districts.iter().filter_map(|(bond, district)| {
            if let Bond::Zone(group, _) = *bond { Some((group, district)) } else { None }
        });
        zones
            .filter(|&(group, district)| *first.entry(group).or_insert(district) != district)
            .map(|(group, _)| group)
            .collect()
    }
}
