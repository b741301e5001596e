//! A kick: an iteration that puts some visits anywhere at all, as in iterated local search (Lourenço, Martin and
//! Stützle, 2003).
//!
//! The best plan may need a choice that no greedy step makes, such as the longer but quicker way round. Among few
//! visits, chance finds those in a few thousand tries. Among many it hardly ever does, so kicks become rare.

use super::Search;
use super::insert::Slot;
use crate::rules::Rule;

/// The chance that a kick scatters one more visit, and that it leaves directions and unloadings as they fall.
/// Improving would turn the longer but quicker way back.
const FURTHER: f64 = 0.3;
const UNIMPROVED: f64 = 0.5;
/// The share of kicks that accept almost anything. Trucks, sites and windows can cost far more than any drive.
const LEAP: f64 = 0.05;

/// Of all iterations: three in five for up to eight visits, and one in 3,000 for a hundred. The exhaustive
/// tests need the first.
pub(super) fn share(visits: usize) -> f64 {
    let few = 7.0 / visits as f64;
    (few * few * few).min(0.6)
}

impl<R: Rule> Search<'_, R> {
    /// Makes and prices a tentative change however dear it gets, and may raise the threshold for it.
    pub(super) fn kick(&mut self, threshold: &mut f64) -> bool {
        if self.random.chance(LEAP) {
            *threshold = self.penalties.absence * self.random.between_scales(0.002, 2.0);
        }
        self.disturb();
        self.random.shuffle(&mut self.plan.loose);
        self.scatter();
        while self.random.chance(FURTHER) {
            self.scatter();
        }
        let is_complete = self.recreate(f64::INFINITY);
        if self.random.chance(UNIMPROVED) {
            self.appraise()
        } else {
            self.improve()
        }
        is_complete
    }

    /// Leaves the visit loose if the slot drawn is not open to it.
    fn scatter(&mut self) {
        let Some(&visit) = self.plan.loose.last() else { return };
        if let Some(slot) = self.any_slot(visit) {
            self.plan.loose.pop();
            self.put(visit, slot);
        }
    }

    fn any_slot(&mut self, visit: u32) -> Option<Slot> {
        let (days, Self { instance, plan, random, .. }) = (self.plan.days_for(visit), self);
        let node = if random.chance(0.5) { 2 * visit } else { instance.flipped(2 * visit) };
        let route = random.below(plan.routes.len() + 1);
        let path = plan.routes.get(route).map(|route| &route.path).filter(|path| !path.is_empty());
        let (truck, day) = match path {
            Some(path) => (path.truck, path.day),
            None => (random.below(instance.trucks.len()), random.member(days.into())),
        };
        let company = [node, path.map_or(node, |path| path.nodes[0])];
        let usable = days >> day & 1 == 1 && plan.can_drive(truck, day, &company);
        let site = instance.has_sites.then(|| instance.site_node(random.member(plan.sites.by_day[day])));
        let Some(path) = path else {
            return (usable && plan.fleet.allows_route(day, truck)).then_some(Slot::Route { truck, day, node, site });
        };
        let gap = random.below(path.ends.len());
        let between_trips = gap == 0 || instance.is_site(path.nodes[gap - 1]);
        usable.then_some(match site {
            Some(site) if gap == path.nodes.len() || between_trips && random.chance(0.5) => {
                Slot::Trip { route, gap, node, site }
            }
            _ => Slot::Gap { route, gap, node },
        })
    }
}
