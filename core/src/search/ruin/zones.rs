//! Moves a whole zone to another route, which no change of a few visits can do.

use crate::rules::Rule;
use crate::search::Search;
use crate::travel::{Node, visit_of};

/// The share of moves to a truck of its own. Of the others, half take a zone back in exchange.
const ALONE: f64 = 0.1;

impl<R: Rule> Search<'_, R> {
    pub(super) fn move_zone(&mut self, seed: u32, route: usize) {
        let (instance, (day, truck)) = (self.instance, (self.plan.path(route).day, self.plan.path(route).truck));
        let is_apart = |&visit: &u32| {
            self.plan.route_with(visit).is_some_and(|other| other != route && self.plan.path(other).day == day)
        };
        let near = instance.neighbours.near(seed).iter().map(|&visit| u32::from(visit));
        let anywhere = self.random.below(instance.visits.len()) as u32;
        let host = near.chain([anywhere]).find(is_apart).filter(|_| !self.random.chance(ALONE));
        let (other, gap, returned) = match host.and_then(|host| Some((host, self.plan.route_with(host)?))) {
            Some((host, other)) if self.random.chance(0.5) => {
                (other, self.plan.path(other).position_of(host), self.zone_on(other, host))
            }
            Some((host, other)) => (other, self.plan.path(other).position_of(host), Vec::new()),
            None if self.plan.fleet.allows_route(day, truck) => {
                let spare = self.plan.spare_route();
                self.plan.rewrite(spare, |path| (path.day, path.truck) = (day, truck));
                (spare, 0, Vec::new())
            }
            None => return,
        };
        let (given, position) = (self.zone_on(route, seed), self.plan.path(route).position_of(seed));
        let exchanged = |route: usize, gap: usize, lost: &[Node], gained: &[Node]| -> Vec<Node> {
            let (head, tail) = self.plan.path(route).nodes.split_at(gap);
            let stays = |node: &&Node| !lost.contains(node);
            head.iter().filter(stays).chain(gained).chain(tail.iter().filter(stays)).copied().collect()
        };
        let mut drafts =
            [(route, exchanged(route, position, &given, &returned)), (other, exchanged(other, gap, &returned, &given))];
        if drafts.iter().all(|(route, nodes)| self.plan.can_drive(self.plan.path(*route).truck, day, nodes)) {
            drafts.iter_mut().for_each(|(route, nodes)| self.plan.adopt(*route, nodes));
            // A zone seldom fits into the trip that it lands on.
            self.improve();
        }
    }

    /// The route's nodes of the visit's zone, in order.
    fn zone_on(&self, route: usize, visit: u32) -> Vec<Node> {
        let (ties, nodes) = (&self.plan.ties, self.plan.path(route).nodes.iter().copied());
        let zone = ties.group_of(visit as usize);
        nodes.filter(|&node| zone.is_some() && ties.group_of(visit_of(node)) == zone).collect()
    }
}
