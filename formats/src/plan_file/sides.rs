//! Chooses the sides that a plan leaves open.

use dustcart_core::Engine;
use dustcart_core::model::{Approach, Distance, Problem, Route, Stop};

/// Dearer than any leg, so a side that cannot be used is chosen only if there is no other.
const IMPOSSIBLE: Distance = 1 << 40;

/// The shortest way to have made the stops so far, ending with `stop`.
#[derive(Clone, Copy)]
struct Label {
    stop: Stop,
    exit: u32,
    distance: Distance,
    /// Which of the labels of the stop before it continues.
    previous: usize,
}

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
    let problem = engine.problem();
    let depot = problem.trucks[truck as usize].depot;
    let best_way_to = |labels: &[Label], entry: u32| {
        let through =
            |label: &Label| label.distance + engine.leg(label.exit, entry).map_or(IMPOSSIBLE, |leg| leg.distance);
        labels.iter().map(through).zip(0..).min().unwrap_or_default()
    };
    let mut layers = vec![vec![Label { stop: Stop::Break, exit: depot, distance: 0, previous: 0 }]];
    let driven_to: Vec<usize> = (0..steps.len()).filter(|&place| steps[place][0] != Stop::Break).collect();
    for &place in &driven_to {
        let label = |&stop: &Stop| {
            let way = way_of(problem, stop)?;
            let (distance, previous) = best_way_to(&layers[layers.len() - 1], way.entry);
            let service = if way.suits(truck as usize) { way.distance } else { IMPOSSIBLE };
            Some(Label { stop, exit: way.exit, distance: distance + service, previous })
        };
        let layer = steps[place].iter().filter_map(label).collect();
        layers.push(layer);
    }
    let (mut stops, (_, mut chosen)) = (vec![Stop::Break; steps.len()], best_way_to(&layers[layers.len() - 1], depot));
    for (&place, layer) in driven_to.iter().zip(&layers[1..]).rev() {
        (stops[place], chosen) = (layer[chosen].stop, layer[chosen].previous);
    }
    stops
}

fn way_of(problem: &Problem, stop: Stop) -> Option<Approach> {
    match stop {
        Stop::Serve { task, approach } => Some(problem.tasks[task as usize].approaches[usize::from(approach)]),
        Stop::Unload { site } => Some(Approach::point(problem.sites[site as usize].port, 0)),
        Stop::Break => None,
    }
}
