//! Chooses the sides that a plan leaves open.

use dustcart_core::model::{Approach, Problem, Route, Stop, limits};
use dustcart_core::{Choice, Directions, Engine};

/// Gives the stops at `undecided`, which is ascending, the sides that make the route shortest.
pub fn choose_cheapest(engine: &Engine, route: &mut Route, undecided: &[usize]) {
    let options = |(place, &stop): (usize, &Stop)| match undecided.binary_search(&place) {
        Ok(_) => any_side(engine.problem(), stop),
        Err(_) => vec![stop],
    };
    let steps: Vec<Vec<Stop>> = route.stops.iter().enumerate().map(options).collect();
    if steps.iter().any(|step| step.len() > 1) {
        route.stops = shortest(engine, route.truck, &steps);
    }
}

/// The stop with each of its approaches.
pub fn any_side(problem: &Problem, stop: Stop) -> Vec<Stop> {
    let Stop::Serve { task, .. } = stop else { return vec![stop] };
    (0..problem.tasks[task as usize].approaches.len() as u8).map(|approach| Stop::Serve { task, approach }).collect()
}

/// One alternative of each step, such that the route is shortest. No step may be empty.
pub fn shortest(engine: &Engine, truck: u32, steps: &[Vec<Stop>]) -> Vec<Stop> {
    let (problem, mut directions) = (engine.problem(), Directions::<{ limits::SITES }>::default());
    let choice = |&stop: &Stop| {
        let way = match stop {
            Stop::Serve { task, approach } => problem.tasks[task as usize].approaches[usize::from(approach)],
            Stop::Unload { site } => Approach::point(problem.sites[site as usize].port, 0),
            Stop::Break => return None,
        };
        let distance = if way.suits(truck as usize) { way.distance } else { Choice::BARRED };
        Some(Choice { entry: way.entry, exit: way.exit, distance })
    };
    let driven_to = || (0..steps.len()).filter(|&position| steps[position][0] != Stop::Break);
    let choices = driven_to().map(|position| steps[position].iter().filter_map(choice).collect::<Vec<_>>());
    let depots = (problem.trucks[truck as usize].depot, problem.trucks[truck as usize].home());
    directions.solve(depots, choices, |from, to| {
        engine.leg(truck as usize, from, to).map_or(Choice::BARRED, |leg| leg.distance)
    });
    let mut stops = vec![Stop::Break; steps.len()];
    driven_to()
        .rev()
        .zip(directions.backwards())
        .for_each(|(position, chosen)| stops[position] = steps[position][chosen]);
    stops
}
