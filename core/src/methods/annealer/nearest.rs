//! The papers' start: trip by trip, always on to a random one of the nearest eligible tasks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Start;
use crate::methods::Working;
use crate::model::TruckSet;
use crate::rules::Scope;
use crate::search::insert::Slot;
use crate::travel::Node;

struct Walk<'s, 'a> {
    search: &'s mut Working<'a>,
    choices: usize,
    start: Start,
}

/// Serves the absent visits on new routes, for as long as trucks last.
pub(super) fn complete(search: &mut Working, choices: usize, start: Start) {
    let mut walk = Walk { search, choices, start };
    while let Some(mut visit) = walk.begin_route() {
        while let Some(next) = walk.extend(visit).or_else(|| walk.begin_trip(visit)) {
            visit = next;
        }
    }
    walk.search.plan.price_sites();
    walk.search.plan.keep();
}

impl Walk<'_, '_> {
    /// Tries absent visits in the start's order, each a random one of the first few that are left.
    fn serve_near(
        &mut self,
        port: u16,
        room: i64,
        is_first: bool,
        slot: impl Fn(&mut Working, Node) -> Slot,
    ) -> Option<u32> {
        let Scope { problem, instance, .. } = self.search.plan.scope;
        let volume = |visit: u32| self.search.volume_of(&[2 * visit]);
        let by_load = self.start == Start::NearestThenHeavy && !is_first;
        let key = |&visit: &u32| {
            let ways = [2 * visit, instance.flipped(2 * visit)]
                .map(|node| (i64::from(instance.matrices(0).distance(port, instance.way(node).entry)), node));
            let (distance, node) = ways[0].min(ways[1]);
            let windows = &problem.tasks[instance.visits[visit as usize].task as usize].windows;
            Reverse(match self.start {
                Start::UrgentThenNearest if is_first => {
                    (windows.last().map_or(i64::MAX, |window| window.closes), distance, node)
                }
                _ => (distance, if by_load { -volume(visit) } else { 0 }, node),
            })
        };
        let mut waiting: BinaryHeap<_> =
            self.search.plan.absent.iter().filter(|&&visit| volume(visit) <= room).map(key).collect();
        let mut listed: Vec<(i64, i64, Node)> = Vec::new();
        loop {
            // By load, only those that are as near as the nearest adjoin.
            while listed.len() < self.choices
                && waiting.peek().is_some_and(|next| !by_load || listed.first().is_none_or(|first| first.0 == next.0.0))
            {
                listed.extend(waiting.pop().map(|next| next.0));
            }
            if listed.is_empty() {
                return None;
            }
            let (_, _, node) = listed.remove(self.search.random.below(listed.len()));
            let slot = slot(self.search, node);
            if self.search.put_if_feasible(node / 2, slot) {
                return Some(node / 2);
            }
        }
    }

    /// A random truck on a random day, or else any that will do.
    fn begin_route(&mut self) -> Option<u32> {
        let Scope { problem, instance, .. } = self.search.plan.scope;
        let (truck, day) =
            (self.search.random.below(instance.trucks.len()), self.search.random.below(problem.days as usize));
        self.serve_near(instance.trucks[truck].depot, i64::MAX, true, |search, node| {
            let mut best = search.no_slot();
            for (trucks, days) in [(TruckSet::from_iter([truck]), 1 << day), (TruckSet::ALL, u32::MAX)] {
                let mut candidate = search.candidate(node / 2);
                candidate.days &= days;
                if best.slot == Slot::Nowhere {
                    search.try_new_route(&candidate, trucks, &mut best);
                }
            }
            best.slot
        })
    }

    /// Adds a visit to the end of the trip that `last` ends.
    fn extend(&mut self, last: u32) -> Option<u32> {
        let number = self.search.plan.route_with(last)?;
        let route = self.search.plan.path(number);
        let (gap, truck, day) = (route.position_of(last) + 1, route.truck, route.day);
        let room = self.search.room(number, route.trip_at(gap));
        self.serve_near(route.ends[gap].exit(), room, false, |search, node| {
            let usable =
                [node, search.instance.flipped(node)].into_iter().find(|&node| search.instance.suits(truck, &[node]));
            let usable = usable.filter(|node| search.plan.days_for(node / 2) >> day & 1 == 1);
            usable.map_or(Slot::Nowhere, |node| Slot::Gap { route: number, gap, node })
        })
    }

    fn begin_trip(&mut self, last: u32) -> Option<u32> {
        let number = self.search.plan.route_with(last).filter(|_| self.search.instance.has_sites)?;
        let site = self.search.plan.path(number).ends.last()?.exit();
        self.serve_near(site, i64::MAX, false, |search, node| {
            let (candidate, mut best) = (search.candidate(node / 2), search.no_slot());
            search.try_new_trip(&candidate, number, &mut best);
            best.slot
        })
    }
}
