//! Clarke and Wright's savings (1964), then 2-opt within each trip.

use crate::methods::edit::Edit;
use crate::methods::{Runs, Working};
use crate::model::TruckSet;
use crate::rules::Path;
use crate::rules::fleet::FleetShare;
use crate::search::Search;
use crate::search::insert::Slot;

/// Routes for which no truck is left stay absent.
pub(super) fn build(search: &mut Working, runs: &Runs) {
    // Savings begins with a truck for every task, so the fleet is counted only afterwards.
    let share = runs.share;
    let boundless = |limits: &Vec<u32>| limits.iter().map(|&limit| if limit == 0 { 0 } else { u32::MAX }).collect();
    let unlimited = FleetShare {
        trucks: share.trucks.iter().map(boundless).collect(),
        routes: boundless(&share.routes),
        ..share.clone()
    };
    let mut draft: Working = Search::new(runs.scope, runs.rules.clone(), &unlimited, search.random.clone());
    (draft.weights, draft.plan.sites) = (search.weights, search.plan.sites.clone());
    serve_each_alone(&mut draft);
    for (one, other) in pairs_by_saving(&draft) {
        merge(&mut draft, one, other);
    }
    let mut routes: Vec<&Path> =
        draft.plan.routes.iter().map(|route| &route.path).filter(|route| !route.is_empty()).collect();
    routes.sort_by_key(|route| std::cmp::Reverse(draft.volume_of(&route.nodes)));
    for route in routes {
        assign_truck(search, route);
    }
    for route in search.used_routes() {
        while !runs.pace.watch.is_interrupted() && two_opt(search, route) {}
    }
}

fn serve_each_alone(draft: &mut Working) {
    let mut largest_first: Vec<usize> = (0..draft.instance.trucks.len()).collect();
    largest_first.sort_by_key(|&truck| std::cmp::Reverse(draft.plan.scope.problem.trucks[truck].capacity));
    for visit in 0..draft.plan.route_of.len() as u32 {
        let (candidate, mut best) = (draft.candidate(visit), draft.no_slot());
        for &truck in &largest_first {
            if best.slot == Slot::Nowhere {
                draft.try_new_route(&candidate, TruckSet::from_iter([truck]), &mut best);
            }
        }
        draft.put_if_feasible(visit, best.slot);
    }
}

/// Each visit with its near neighbours; further pairs save too little to matter.
fn pairs_by_saving(draft: &Working) -> Vec<(u32, u32)> {
    let instance = draft.instance;
    let (depot, mut savings) = (instance.trucks[0].depot, Vec::new());
    for one in 0..instance.visits.len() as u32 {
        for other in instance.neighbours.near(one).iter().map(|&other| u32::from(other)) {
            let ways = |visit: u32| [instance.way(2 * visit), instance.way(2 * visit + 1)];
            let options = ways(one).into_iter().flat_map(|from| ways(other).map(|to| (from.exit, to.entry)));
            let saved = options.map(|(exit, entry)| {
                instance.matrices(0).distance(exit, depot) + instance.matrices(0).distance(depot, entry)
                    - instance.matrices(0).distance(exit, entry)
            });
            savings.push((std::cmp::Reverse(saved.max()), one, other));
        }
    }
    savings.sort_unstable();
    savings.into_iter().map(|(_, one, other)| (one, other)).collect()
}

/// Joins the route that ends with one visit to the route that begins with the other, turning either
/// round if need be: in one trip if that fits, else with the unloading kept between them.
fn merge(draft: &mut Working, one: u32, other: u32) {
    let Some((front, back)) =
        draft.plan.route_with(one).zip(draft.plan.route_with(other)).filter(|(front, back)| front != back)
    else {
        return;
    };
    let unloads = usize::from(draft.instance.has_sites);
    let oriented = |route: usize, visit: u32, leads: bool| {
        let (visits, site) = draft.plan.path(route).nodes.split_at(draft.plan.path(route).nodes.len() - unloads);
        let (wanted, opposite) =
            if leads { (visits[0], visits[visits.len() - 1]) } else { (visits[visits.len() - 1], visits[0]) };
        let visits = if wanted / 2 == visit {
            visits.to_vec()
        } else {
            (opposite / 2 == visit).then(|| draft.reversed(front, visits))?
        };
        Some((visits, site.to_vec()))
    };
    let Some(((head, first_site), (tail, last_site))) = oriented(front, one, false).zip(oriented(back, other, true))
    else {
        return;
    };
    for between in [&[][..], &first_site].into_iter().take(1 + unloads) {
        let whole = |route: usize| 0..draft.plan.path(route).nodes.len();
        let edits = [
            Edit::new(back, whole(back), &[]),
            Edit::new(front, whole(front), &[&head, between, &tail, &last_site].concat()),
        ];
        if draft.edit(&edits).is_some() {
            draft.direct_whole(front);
            let change = draft.plan.change();
            if change.is_feasible() && change.cost <= 0 {
                return draft.plan.keep();
            }
        }
        draft.plan.undo();
    }
}

/// Gives the route the cheapest free truck that can drive it.
fn assign_truck(search: &mut Working, route: &Path) {
    let (day, spare) = (route.day, search.plan.spare_route());
    let put = |search: &mut Working, truck: usize| {
        let visits = route.nodes.iter().filter(|&&node| !search.instance.is_site(node));
        visits.collect::<Vec<_>>().into_iter().for_each(|node| search.plan.revive(node / 2));
        search.plan.rewrite(spare, |path| (path.truck, path.day, path.nodes) = (truck, day, route.nodes.clone()));
        search.plan.appraise(spare);
        search.plan.change()
    };
    let mut best = None;
    for truck in 0..search.instance.trucks.len() {
        if search.plan.fleet.allows_route(day, truck) && search.instance.suits(truck, &route.nodes) {
            let change = put(search, truck);
            best = best.into_iter().chain(change.is_feasible().then_some((change.cost, truck))).min();
            search.plan.undo();
        }
    }
    if let Some((_, truck)) = best {
        put(search, truck);
        search.plan.keep();
    }
}

/// Makes the first reversal that gains.
fn two_opt(search: &mut Working, number: usize) -> bool {
    let instance = search.instance;
    for trip in 0..search.plan.path(number).trip_count() {
        let span = search.plan.path(number).span(trip);
        for (first, last) in span.clone().flat_map(|first| (first + 1..span.end).map(move |last| (first, last))) {
            let route = search.plan.path(number);
            let [lead, close] = [last, first].map(|position| instance.way(instance.flipped(route.nodes[position])));
            let seams = instance.matrices(0).distance(route.ends[first].exit(), lead.entry)
                + instance.matrices(0).distance(close.exit, route.ends[last + 1].entry());
            if seams < route.links[first] + route.links[last + 1] {
                let edit = Edit::new(number, first..last + 1, &search.reversed(number, &route.nodes[first..=last]));
                if search.edit(&[edit]).is_some_and(|change| change.is_feasible() && change.cost < 0) {
                    search.plan.keep();
                    return true;
                }
                search.plan.undo();
            }
        }
    }
    false
}
