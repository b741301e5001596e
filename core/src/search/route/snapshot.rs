//! Between the working form and stored routes, and copies of a plan that cost what changed.

use super::{ABSENT, WorkingPlan, WorkingRoute};
use crate::archive::Rank;
use crate::model::{Plan, Route, Stop};
use crate::rules::{Rule, sites};
use crate::search::Search;
use crate::travel::{Node, visit_of};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Snapshot {
    /// Day, truck type and nodes of each route.
    routes: Vec<(usize, usize, Vec<Node>)>,
}

/// Follows a working plan, copying only the routes that changed since the last copy.
#[derive(Default)]
pub(crate) struct Keeper {
    snapshot: Snapshot,
    pub rank: Option<Rank>,
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl Keeper {
    /// Holds a copy already if the plan is legal.
    pub fn of<R: Rule>(plan: &WorkingPlan<R>) -> Self {
        let mut keeper = Self::default();
        keeper.note(&(0..plan.routes.len()).collect::<Vec<_>>());
        keeper.copy_if_legal(plan);
        keeper
    }

    #[inline]
    pub fn note(&mut self, changed: &[usize]) {
        for &route in changed {
            if self.is_stale.len() <= route {
                self.is_stale.resize(route + 1, false);
                self.snapshot.routes.resize(route + 1, Default::default());
            }
            if !std::mem::replace(&mut self.is_stale[route], true) {
                self.stale.push(route);
            }
        }
    }

    #[inline]
    pub fn copy_if_legal<R: Rule>(&mut self, plan: &WorkingPlan<R>) {
        if !plan.price.is_feasible() {
            return;
        }
        self.rank = Some(plan.rank());
        for route in self.stale.drain(..) {
            let (path, (day, truck, nodes)) = (plan.path(route), &mut self.snapshot.routes[route]);
            (*day, *truck) = (path.day, path.truck);
            nodes.clone_from(&path.nodes);
            self.is_stale[route] = false;
        }
    }

    pub fn snapshot(&self) -> Option<&Snapshot> {
        self.rank.map(|_| &self.snapshot)
    }
}

impl<R: Rule> WorkingPlan<'_, R> {
    pub fn snapshot(&self) -> Snapshot {
        let used = self.routes.iter().map(|route| &route.path).filter(|path| !path.is_empty());
        Snapshot { routes: used.map(|path| (path.day, path.truck, path.nodes.clone())).collect() }
    }

    pub fn export(&self, snapshot: &Snapshot) -> Plan {
        let instance = self.scope.instance;
        let stop_of = |&node: &Node| match instance.visits.get(visit_of(node)) {
            Some(visit) => Stop::Serve { task: visit.task, approach: visit.approaches[node as usize % 2] },
            None => Stop::Unload { site: instance.site_of(node) as u32 },
        };
        let routes = snapshot.routes.iter().filter(|(.., nodes)| !nodes.is_empty()).map(|(day, truck, nodes)| {
            let mut stops: Vec<Stop> = nodes.iter().map(stop_of).collect();
            let mut route = WorkingRoute::new(instance, &self.rules, *truck, nodes.clone());
            self.rules.finish(&route.path, &mut route.summary, &mut stops);
            Route {
                day: *day as u32,
                truck: instance.trucks[*truck].number,
                stops,
                stint: instance.trucks[*truck].stint,
            }
        });
        Plan { routes: routes.collect() }
    }
}

impl<R: Rule> Search<'_, R> {
    /// Takes up the routes, the longest first, as far as the unit's trucks go.
    pub(crate) fn import(&mut self, routes: &[Route]) {
        let (instance, plan) = (self.instance, &mut self.plan);
        let mut needed: Vec<u64> =
            instance.visits.iter().map(|visit| instance.accepting[usize::from(visit.fraction)]).collect();
        needed.sort_unstable();
        needed.dedup();
        for (day, open) in plan.sites.by_day.iter_mut().enumerate() {
            let sites = routes.iter().filter(|route| route.day as usize == day).flat_map(Route::sites);
            let used = sites.fold(0, |set, site| set | 1 << site);
            let drawn = sites::draw(plan.scope.problem, plan.fleet.share.sites[day], &needed, &mut self.random);
            *open = if used == 0 { drawn } else { used | drawn & !plan.candidate_sites };
        }
        let share = plan.fleet.share;
        let mut routes: Vec<(usize, &Route)> = routes.iter().enumerate().collect();
        routes.sort_by_key(|(_, route)| std::cmp::Reverse(route.stops.len()));
        for (number, route) in routes {
            let truck = if route.stint.is_some() { number } else { route.truck as usize };
            let (day, plan) = (route.day as usize, &mut self.plan);
            if !plan.fleet.allows_route(day, truck) {
                continue;
            }
            let node_of = |stop: &Stop| match *stop {
                Stop::Serve { task, approach } => {
                    let is_free = |&visit: &u32| {
                        plan.route_of[visit as usize] == ABSENT && instance.visits[visit as usize].days >> day & 1 == 1
                    };
                    let visit = instance.visits_to(task).find(is_free)?;
                    plan.revive(visit);
                    Some(2 * visit + Node::from(instance.visits[visit as usize].approaches[0] != approach))
                }
                Stop::Unload { site } => Some(instance.site_node(site as usize)),
                Stop::Break => None,
            };
            let nodes: Vec<Node> = route.stops.iter().filter_map(node_of).collect();
            let spare = plan.spare_route();
            let earlier = share.carries_on.get(number).copied().flatten();
            plan.rewrite(spare, |path| (path.day, path.truck, path.earlier, path.nodes) = (day, truck, earlier, nodes));
        }
        self.appraise();
        self.plan.keep();
        self.plan.limit_moves(share.moves.map(|left| (left, self.penalties.fine())));
    }
}
