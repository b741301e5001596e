//! Makes one stop of the containers at one spot.

use std::collections::BTreeMap;

use dustcart_core::model::TruckSet;
use dustcart_streets::earth;
use dustcart_streets::snapping::Target;

use super::Visit;
use crate::city::scenario::{Rules, Scenario, Truck};

/// Bounds a stop's containers and the stops that each is compared with, so that merging is not quadratic.
const LOOK_BACK: usize = 64;
/// The share of a truck's limits that one stop may take. The rest leaves room for loads that turn
/// out larger, and for trips to be filled.
const SHARE: f64 = 0.5;

/// `kerb` gives the same value for places that a truck may treat as one if they are near.
pub fn merged<P: Copy, K: Ord>(singles: Vec<Visit<P>>, scenario: &Scenario, kerb: impl Fn(P) -> K) -> Vec<Visit<P>> {
    let Some(reach) = scenario.merge_distance else { return singles };
    let (mut visits, mut kerbs) = (Vec::new(), BTreeMap::<_, Vec<usize>>::new());
    for single in singles {
        if matches!(single.requests[0].0.target, Target::Container(_)) {
            let ways: Vec<(K, TruckSet)> = single.ways.iter().map(|way| (kerb(way.entry), way.trucks)).collect();
            let stops = kerbs.entry((ways, single.side, single.requests[0].0.fraction)).or_default();
            let joins = |&&stop: &&usize| can_join(&visits[stop], &single, reach, &scenario.fleet.trucks);
            if let Some(&stop) = stops.iter().rev().take(LOOK_BACK).find(joins) {
                visits[stop].requests.extend(single.requests);
                continue;
            }
            stops.push(visits.len());
        }
        visits.push(single);
    }
    visits
}

fn can_join<P>(stop: &Visit<P>, single: &Visit<P>, reach: f64, trucks: &[Truck]) -> bool {
    let ((first, here), (request, there)) = (&stop.requests[0], &single.requests[0]);
    let total = |of: fn(&Rules) -> f64| {
        stop.requests.iter().map(|(request, _)| of(&request.rules)).sum::<f64>() + of(&request.rules)
    };
    let holds = |truck: &Truck| {
        let needs = [
            (
                total(|rules| rules.demand * (1.0 + rules.deviation)),
                Some(truck.room_for(first.rules.handling.fraction.as_deref())),
            ),
            (total(|rules| rules.demand), truck.daily_load),
            (total(|rules| rules.weight), truck.weight_capacity),
            (total(Rules::seconds), truck.shift),
            (total(|rules| rules.containers().into()), truck.daily_stops.map(f64::from)),
        ];
        needs.iter().all(|(need, limit)| limit.is_none_or(|limit| *need <= SHARE * limit))
    };
    let could_serve = |index: usize| stop.ways.iter().any(|way| way.trucks.contains(index));
    stop.requests.len() < LOOK_BACK
        && here.zip(*there).is_none_or(|(here, there)| earth::metres(here, there) <= reach)
        && first.rules.timing == request.rules.timing
        && first.rules.handling.zone == request.rules.handling.zone
        && first.rules.handling.priority == request.rules.handling.priority
        && first.rules.handling.skip_cost.is_some() == request.rules.handling.skip_cost.is_some()
        && trucks.iter().enumerate().all(|(index, truck)| !could_serve(index) || holds(truck))
}
