//! Rounds whose districts are made of trips.

use super::*;
use crate::campaign::stints::{cut, join};

/// Several trips to a route, and whichever of the drawn rules leave them independent.
fn engine(seed: u64) -> Engine {
    let mut problem = town_with_rules(500, 0.5, &mut Random::new(seed));
    if problem.sites.is_empty() {
        problem.sites.push(Site::new("tip", 200, 10));
    }
    for truck in &mut problem.trucks {
        (truck.hours, truck.latest_start, truck.time_out, truck.range) = (None, None, None, None);
        (truck.day_load, truck.day_stops, truck.wage.premium, truck.count) = (None, None, 0.0, None);
        (truck.shift, truck.fixed_cost, truck.compartments) = (Some(1_500), 500, Vec::new());
    }
    for task in &mut problem.tasks {
        (task.windows, task.soft_window, task.skip_cost, task.zone) = (Vec::new(), None, None, None);
    }
    problem.sites.iter_mut().for_each(|site| (site.hours, site.daily_capacity) = (Vec::new(), None));
    (problem.rest, problem.protection, problem.demand, problem.shape) = Default::default();
    (problem.max_routes, problem.max_open_sites, problem.zones) = Default::default();
    problem.sites.iter_mut().for_each(|site| site.opening_cost = None);
    Engine::new(problem).unwrap()
}

/// Calls `look` with each unit of stints and its outcome.
fn run(engine: &Engine, mut look: impl FnMut(&Unit, &Outcome)) -> Campaign {
    let mut campaign = Campaign::new(engine, Settings { width: Some(3), ..effort(12_000) }, None).unwrap();
    while let Some(round) = campaign.next_round(engine, Duration::ZERO, 1) {
        let result = |unit: &Unit| {
            let outcome = engine.run(unit, &Unhurried);
            if unit.has_stints() {
                look(unit, &outcome);
            }
            engine.verify(unit, outcome).unwrap()
        };
        let results = round.units().iter().map(result).collect();
        campaign.finish_round(engine, round, results, Duration::ZERO);
    }
    campaign
}

#[test]
fn trips_that_keep_to_their_stints_make_legal_routes() {
    let mut cut_up = 0;
    for seed in 0..12 {
        let (engine, mut units) = (engine(seed), 0);
        let campaign = run(&engine, |_, _| units += 1);
        let evaluation = engine.evaluate(campaign.solution().cheapest());
        assert_eq!((&evaluation.violations[..], evaluation.totals.cost), (&[][..], campaign.status().cost), "{seed}");
        cut_up += usize::from(units > 0);
    }
    assert!(cut_up >= 8, "{cut_up}");
}

#[test]
fn stints_share_out_the_shift_and_join_to_the_same_plan() {
    let engine = engine(1);
    let plan = run(&engine, |_, _| {}).cheapest().clone();
    let trips = cut(&engine, &plan).unwrap();
    assert_eq!(trips.routes.len(), plan.trips());
    for (number, whole) in (0..).zip(&plan.routes) {
        let own = || trips.routes.iter().filter(|trip| trip.route.stint.unwrap().place.0 == number);
        let spare: Time = own().map(|trip| trip.route.stint.unwrap().time.unwrap() - trip.price.duration).sum();
        assert!((0..own().count() as Time).contains(&(1_500 - whole.price.duration - spare)), "{whole:?}");
    }
    assert_eq!(join(&engine, &trips).routes, plan.routes);
}

#[test]
fn a_result_may_not_stretch_or_repeat_a_stint() {
    let (engine, mut tried) = (engine(1), 0);
    run(&engine, |unit, outcome| {
        let changes: [fn(&mut [Route]); 3] = [
            |routes| routes[0].stint.as_mut().unwrap().time = None,
            |routes| routes[0] = Route { stops: routes[0].stops.clone(), ..routes[1].clone() },
            |routes| routes[0].stint = None,
        ];
        for change in changes {
            let mut outcome = outcome.clone();
            change(&mut outcome.last.as_mut().unwrap().routes);
            assert_eq!(engine.verify(unit, outcome).unwrap_err().to_string(), "a trip has left its stint");
            tried += 1;
        }
    });
    assert!(tried > 0);
}

#[test]
fn a_district_keeps_the_candidate_site_at_which_its_stints_end() {
    let mut problem = town(3_100, &mut Random::new(1));
    let site = |name, port| Site { opening_cost: Some(1), ..Site::new(name, port, 10) };
    (problem.sites, problem.trucks[0].shift) = (vec![site("north", 300), site("south", 3_000)], Some(2_500));
    let (engine, mut units) = (Engine::new(problem).unwrap(), 0);
    let campaign = run(&engine, |_, _| units += 1);
    assert!(units > 0 && engine.evaluate(campaign.solution().cheapest()).is_valid());
}
