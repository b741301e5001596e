//! Names the vehicle that drives each route.

use std::collections::HashSet;

use dustcart_core::evaluate::Evaluation;
use dustcart_core::model::{EarlierRoute, Plan, Problem};
use dustcart_formats::annotations::Annotations;
use indexmap::IndexSet;

/// For each route; `None` for one that is not driven. A name is unique within a day, and of one truck type on all days.
/// A route that carries on one of the earlier plan keeps its name, and the others first take that plan's idle vehicles.
pub fn vehicles(
    problem: &Problem,
    annotations: &Annotations,
    plan: &Plan,
    evaluation: &Evaluation,
) -> Vec<Option<String>> {
    let (earlier, mut names) = (&problem.earlier.routes, vec![None; plan.routes.len()]);
    let mut fleets: Vec<IndexSet<String>> = vec![IndexSet::new(); problem.trucks.len()];
    // An input that lists its vehicles allows no other names.
    let may_stay = |route: &&EarlierRoute| {
        annotations.vehicle_names.get(route.truck as usize).is_none_or(|listed| listed.contains(&route.vehicle))
    };
    for route in earlier.iter().filter(|route| !route.stops.is_empty()).filter(may_stay) {
        fleets[route.truck as usize].insert(route.vehicle.clone());
    }
    fleets.iter_mut().zip(&annotations.vehicle_names).for_each(|(fleet, listed)| fleet.extend(listed.iter().cloned()));
    let mut known: HashSet<String> = fleets.iter().flatten().cloned().collect();

    let mut driven: Vec<usize> =
        (0..plan.routes.len()).filter(|&place| !evaluation.routes[place].stops.is_empty()).collect();
    let carries_on = &evaluation.continuity.carries_on;
    driven.sort_by_key(|&place| (carries_on[place].is_none(), plan.routes[place].truck));
    let (mut busy, mut last_number) = (HashSet::new(), 0);
    let mut turns = vec![vec![0; problem.days as usize]; problem.trucks.len()];
    for place in driven {
        let (day, truck) = (plan.routes[place].day, plan.routes[place].truck as usize);
        let mut name = carries_on[place].map(|own| &earlier[own]).filter(may_stay).map(|route| route.vehicle.clone());
        while !name.clone().is_some_and(|name| busy.insert((day, name))) {
            let (fleet, turn) = (&mut fleets[truck], &mut turns[truck][day as usize]);
            while *turn == fleet.len() {
                last_number += 1;
                let is_listed = annotations.vehicle_names.get(truck).is_some_and(|listed| !listed.is_empty());
                let new = if is_listed {
                    format!("{} {last_number}", problem.trucks[truck].name)
                } else {
                    last_number.to_string()
                };
                fleet.extend(known.insert(new.clone()).then_some(new));
            }
            name = Some(fleet[*turn].clone());
            *turn += 1;
        }
        names[place] = name;
    }
    names
}
