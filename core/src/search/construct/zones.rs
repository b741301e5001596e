//! Builds with whole zones: one that was begun on a route without room for it could never be finished.

use crate::model::TruckSet;
use crate::rules::Rule;
use crate::search::Search;
use crate::search::insert::Slot;
use crate::search::route::ABSENT;

impl<R: Rule> Search<'_, R> {
    /// Places the visit and the absent rest of its zone on one route, or nothing.
    pub(super) fn put_with_zone(&mut self, visit: u32, slot: Slot) -> bool {
        if slot == Slot::Nowhere {
            return false;
        }
        self.plan.revive(visit);
        self.put(visit, slot);
        let Some(route) = self.plan.route_with(visit).filter(|_| !self.plan.ties.mates(visit).is_empty()) else {
            return self.keep_if_feasible();
        };
        let (instance, day, mut mates) =
            (self.instance, self.plan.path(route).day, self.plan.ties.mates(visit).to_vec());
        let probe = instance.matrices(self.plan.path(route).truck).probe(instance.way(2 * visit));
        mates.sort_by_key(|&mate| probe.from[usize::from(instance.way(2 * mate).entry)]);
        for mate in mates {
            let is_required = instance.visits[mate as usize].left_out.required > 0;
            if self.plan.route_of[mate as usize] != ABSENT || !is_required || self.plan.days_for(mate) >> day & 1 == 0 {
                continue;
            }
            let slot = self.slot_on(route, mate);
            if slot == Slot::Nowhere {
                self.plan.undo();
                return false;
            }
            self.plan.revive(mate);
            self.put(mate, slot);
        }
        self.keep_if_feasible()
    }

    /// Gives the zone the first truck that holds it. If none does, it is begun anyway, on one of its own or else in `slot`.
    pub(super) fn plant_zone(&mut self, seed: u32, mut slot: Slot) -> bool {
        for truck in 0..self.instance.trucks.len() {
            let (candidate, mut best) = (self.candidate(seed), self.no_slot());
            self.try_new_route(&candidate, TruckSet::from_iter([truck]), &mut best);
            if self.put_with_zone(seed, best.slot) {
                return true;
            }
            slot = if best.slot == Slot::Nowhere { slot } else { best.slot };
        }
        self.put_if_feasible(seed, slot);
        // Its mates must come before any other visit.
        for mate in self.plan.ties.mates(seed).to_vec() {
            if let (Some(route), ABSENT) = (self.plan.route_with(seed), self.plan.route_of[mate as usize]) {
                let slot = self.slot_on(route, mate);
                self.put_if_feasible(mate, slot);
            }
        }
        false
    }

    fn slot_on(&mut self, route: usize, visit: u32) -> Slot {
        let (candidate, mut best) = (self.candidate(visit), self.no_slot());
        self.try_gaps(&candidate, route, &mut best);
        if self.instance.has_sites && best.slot == Slot::Nowhere {
            self.try_new_trip(&candidate, route, &mut best);
        }
        best.slot
    }
}
