//! The papers' start: trip by trip, always on to a random one of the nearest eligible tasks.

use crate::methods::Working;
use crate::model::TruckSet;
use crate::rules::Scope;
use crate::search::insert::Slot;
use crate::travel::Node;

/// A trip ends once this many of the nearest visits have broken a rule other than capacity. Further ones
/// would be no nearer to keeping it.
const MOST_REFUSED: usize = 40;

struct Walk<'s, 'a> {
    search: &'s mut Working<'a>,
    choices: usize,
    /// Whether a heavy visit counts as nearer.
    prefers_heavy: bool,
}

/// Serves the absent visits on new routes, for as long as trucks last.
pub(super) fn complete(search: &mut Working, choices: usize, prefers_heavy: bool) {
    let mut walk = Walk { search, choices, prefers_heavy };
    while let Some(mut visit) = walk.begin_route() {
        while let Some(next) = walk.extend(visit).or_else(|| walk.begin_trip(visit)) {
            visit = next;
        }
    }
    walk.search.plan.price_sites();
    walk.search.plan.keep();
}

impl Walk<'_, '_> {
    /// Tries absent visits from near `port` outwards, each a random one of the nearest few that are left.
    fn serve_near(
        &mut self,
        port: u16,
        room: i64,
        patience: usize,
        slot: impl Fn(&mut Working, Node) -> Slot,
    ) -> Option<u32> {
        let (instance, volume) = (self.search.instance, |visit: u32| self.search.volume_of(&[2 * visit]));
        let key = |&visit: &u32| {
            let ways = [2 * visit, instance.flipped(2 * visit)]
                .map(|node| (instance.matrices(0).distance(port, instance.way(node).entry), node));
            let (distance, node) = ways[0].min(ways[1]);
            let weight = if self.prefers_heavy {
                1.0 + volume(visit) as f64 / self.search.capacity().mean_volume as f64
            } else {
                1.0
            };
            ((1024.0 * f64::from(distance + 1) / weight) as i64, node)
        };
        let mut near: Vec<(i64, Node)> =
            self.search.plan.absent.iter().filter(|&&visit| volume(visit) <= room).map(key).collect();
        let kept = patience.saturating_add(self.choices).min(near.len());
        near.select_nth_unstable(kept.checked_sub(1)?);
        near.truncate(kept);
        near.sort_unstable_by(|a, b| b.cmp(a));
        while !near.is_empty() {
            let (_, node) = near.remove(near.len() - 1 - self.search.random.below(self.choices.min(near.len())));
            let slot = slot(self.search, node);
            if self.search.put_if_feasible(node / 2, slot) {
                return Some(node / 2);
            }
        }
        None
    }

    /// A random truck on a random day, or else any that will do.
    fn begin_route(&mut self) -> Option<u32> {
        let Scope { problem, instance, .. } = self.search.plan.scope;
        let (truck, day) =
            (self.search.random.below(instance.trucks.len()), self.search.random.below(problem.days as usize));
        self.serve_near(instance.trucks[truck].depot, i64::MAX, usize::MAX, |search, node| {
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
        self.serve_near(route.ends[gap].exit(), room, MOST_REFUSED, |search, node| {
            let usable =
                [node, search.instance.flipped(node)].into_iter().find(|&node| search.instance.suits(truck, &[node]));
            let usable = usable.filter(|node| search.plan.days_for(node / 2) >> day & 1 == 1);
            usable.map_or(Slot::Nowhere, |node| Slot::Gap { route: number, gap, node })
        })
    }

    fn begin_trip(&mut self, last: u32) -> Option<u32> {
        let number = self.search.plan.route_with(last).filter(|_| self.search.instance.has_sites)?;
        let site = self.search.plan.path(number).ends.last()?.exit();
        self.serve_near(site, i64::MAX, MOST_REFUSED, |search, node| {
            let (candidate, mut best) = (search.candidate(node / 2), search.no_slot());
            search.try_new_trip(&candidate, number, &mut best);
            best.slot
        })
    }
}
