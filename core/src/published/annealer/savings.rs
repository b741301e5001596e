//! Clarke and Wright's savings, then 2-opt within each trip.

use crate::published::edit::Edit;
use crate::published::{Bench, Working};
use crate::search::Search;
use crate::search::placement::{Place, Placement};
use crate::search::rulebook::AllRules;
use crate::search::tour::Tour;
use crate::unit::Grant;

/// Routes for which no truck is left stay absent.
pub(super) fn build(search: &mut Working, bench: &Bench) {
    // Savings begins with a truck for every task, so the fleet is counted only afterwards.
    let grant = bench.grant;
    let boundless = |limits: &Vec<u32>| limits.iter().map(|&limit| if limit == 0 { 0 } else { u32::MAX }).collect();
    let unlimited = Grant {
        trucks: grant.trucks.iter().map(boundless).collect(),
        routes: boundless(&grant.routes),
        ..grant.clone()
    };
    let mut draft: Working = Search::new(bench.book, &unlimited, search.random.clone());
    (draft.penalties, draft.state.fleet.open) = (search.penalties, search.state.fleet.open.clone());
    serve_each_alone(&mut draft);
    for (one, other) in pairs_by_saving(&draft) {
        merge(&mut draft, one, other);
    }
    let mut tours: Vec<&Tour> = draft.state.tours.iter().filter(|tour| !tour.is_empty()).collect();
    tours.sort_by_key(|tour| std::cmp::Reverse(tour.facts.load));
    for tour in tours {
        assign_truck(search, tour);
    }
    for tour in search.used_tours() {
        while !bench.pace.watch.is_interrupted() && two_opt(search, tour) {}
    }
}

fn serve_each_alone(draft: &mut Working) {
    let mut largest_first: Vec<usize> = (0..draft.state.book.trucks.len()).collect();
    largest_first.sort_by_key(|&truck| std::cmp::Reverse(draft.state.book.trucks[truck].capacity));
    for job in 0..draft.state.tour_of.len() as u32 {
        let (applicant, mut best) = (draft.applicant(job), Placement::none_below(draft.tariff.absence));
        for &truck in &largest_first {
            if best.place == Place::Nowhere {
                draft.try_new_route(&applicant, 1 << truck, &mut best);
            }
        }
        draft.place_if_feasible(job, best.place);
    }
}

/// Each job with its near neighbours; further pairs save too little to matter.
fn pairs_by_saving(draft: &Working) -> Vec<(u32, u32)> {
    let instance = draft.state.book.instance;
    let (depot, mut savings) = (instance.depots[0], Vec::new());
    for one in 0..instance.jobs.len() as u32 {
        for other in instance.neighbours.near(one).iter().map(|&other| u32::from(other)) {
            let ways = |job: u32| [instance.way(2 * job), instance.way(2 * job + 1)];
            let options = ways(one).into_iter().flat_map(|from| ways(other).map(|to| (from.exit, to.entry)));
            let saved = options.map(|(exit, entry)| {
                instance.distance(exit, depot) + instance.distance(depot, entry) - instance.distance(exit, entry)
            });
            savings.push((std::cmp::Reverse(saved.max()), one, other));
        }
    }
    savings.sort_unstable();
    savings.into_iter().map(|(_, one, other)| (one, other)).collect()
}

/// Joins the route that ends with one job to the route that begins with the other, turning either
/// round if need be: in one trip if that fits, else with the unloading kept between them.
fn merge(draft: &mut Working, one: u32, other: u32) {
    let Some((front, back)) =
        draft.state.tour_with(one).zip(draft.state.tour_with(other)).filter(|(front, back)| front != back)
    else {
        return;
    };
    let unloads = usize::from(draft.state.book.has_sites);
    let oriented = |tour: usize, job: u32, leads: bool| {
        let (jobs, site) = draft.state.tours[tour].visits.split_at(draft.state.tours[tour].visits.len() - unloads);
        let (wanted, opposite) = if leads { (jobs[0], jobs[jobs.len() - 1]) } else { (jobs[jobs.len() - 1], jobs[0]) };
        let jobs = if wanted / 2 == job {
            jobs.to_vec()
        } else {
            (opposite / 2 == job).then(|| draft.reversed(front, jobs))?
        };
        Some((jobs, site.to_vec()))
    };
    let Some(((head, first_site), (tail, last_site))) = oriented(front, one, false).zip(oriented(back, other, true))
    else {
        return;
    };
    for between in [&[][..], &first_site].into_iter().take(1 + unloads) {
        let whole = |tour: usize| 0..draft.state.tours[tour].visits.len();
        let edits = [
            Edit::new(back, whole(back), &[]),
            Edit::new(front, whole(front), &[&head, between, &tail, &last_site].concat()),
        ];
        if draft.edit(&edits).is_some() {
            draft.direct_whole(front);
            let change = draft.state.change().0;
            if change.is_feasible() && change.cost <= 0 {
                return draft.state.keep();
            }
        }
        draft.state.undo();
    }
}

/// Gives the route the cheapest free truck that can drive it.
fn assign_truck(search: &mut Working, route: &Tour) {
    let (day, grant, tour) = (route.facts.day, search.state.grant, search.state.spare_tour());
    let put = |search: &mut Working, truck: usize| {
        let jobs = route.visits.iter().filter(|&&code| !search.state.book.instance.is_site(code));
        jobs.collect::<Vec<_>>().into_iter().for_each(|code| search.state.revive(code / 2));
        search
            .state
            .rewrite(tour, |tour| (tour.facts.truck, tour.facts.day, tour.visits) = (truck, day, route.visits.clone()));
        search.state.tours[tour].appraise::<AllRules>(search.state.book);
        search.state.change().0
    };
    let mut best = None;
    for truck in 0..search.state.book.trucks.len() {
        if search.state.fleet.has_route(grant, day)
            && search.state.fleet.has_truck(grant, day, truck)
            && search.suits(truck, &route.visits)
        {
            let change = put(search, truck);
            best = best.into_iter().chain(change.is_feasible().then_some((change.cost, truck))).min();
            search.state.undo();
        }
    }
    if let Some((_, truck)) = best {
        put(search, truck);
        search.state.keep();
    }
}

/// Makes the first reversal that gains.
fn two_opt(search: &mut Working, number: usize) -> bool {
    let instance = search.state.book.instance;
    for trip in 0..search.state.tours[number].trips.len() {
        let span = search.state.tours[number].span::<AllRules>(trip);
        for (first, last) in span.clone().flat_map(|first| (first + 1..span.end).map(move |last| (first, last))) {
            let tour = &search.state.tours[number];
            let [lead, close] = [last, first].map(|place| instance.way(instance.flipped(tour.visits[place])));
            let seams = instance.distance(tour.ends[first].exit(), lead.entry)
                + instance.distance(close.exit, tour.ends[last + 1].entry());
            if seams < tour.links[first] + tour.links[last + 1] {
                let edit = Edit::new(number, first..last + 1, &search.reversed(number, &tour.visits[first..=last]));
                if search.edit(&[edit]).is_some_and(|change| change.is_feasible() && change.cost < 0) {
                    search.state.keep();
                    return true;
                }
                search.state.undo();
            }
        }
    }
    false
}
