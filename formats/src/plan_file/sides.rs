//! Chooses the sides that a plan leaves open.

use dustcart_core::Engine;
use dustcart_core::model::{Approach, Distance, Route, Stop};

/// Dearer than any leg, so a side that cannot be used is chosen only if there is no other.
const IMPOSSIBLE: Distance = 1 << 36;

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
    let problem = engine.problem();
    let has_choice = |&place: &usize| ways(engine, route.stops[place], true).len() > 1;
    if !undecided.iter().any(has_choice) {
        return;
    }
    let depot = problem.trucks[route.truck as usize].depot;
    let best_way_to = |labels: &[Label], entry: u32| {
        let through =
            |label: &Label| label.distance + engine.leg(label.exit, entry).map_or(IMPOSSIBLE, |leg| leg.distance);
        labels.iter().map(through).zip(0..).min().unwrap_or_default()
    };
    let mut layers = vec![vec![Label { stop: Stop::Break, exit: depot, distance: 0, previous: 0 }]];
    let driven_to: Vec<usize> = (0..route.stops.len()).filter(|&place| route.stops[place] != Stop::Break).collect();
    for &place in &driven_to {
        let label = |(stop, way): (Stop, Approach)| {
            let (distance, previous) = best_way_to(&layers[layers.len() - 1], way.entry);
            let service = if way.suits(route.truck as usize) { way.distance } else { IMPOSSIBLE };
            Label { stop, exit: way.exit, distance: distance + service, previous }
        };
        let is_open = undecided.binary_search(&place).is_ok();
        let layer = ways(engine, route.stops[place], is_open).into_iter().map(label).collect();
        layers.push(layer);
    }
    let (_, mut chosen) = best_way_to(&layers[layers.len() - 1], depot);
    for (&place, layer) in driven_to.iter().zip(&layers[1..]).rev() {
        route.stops[place] = layer[chosen].stop;
        chosen = layer[chosen].previous;
    }
}

fn ways(engine: &Engine, stop: Stop, is_open: bool) -> Vec<(Stop, Approach)> {
    match stop {
        Stop::Serve { task, approach: given } => (0..)
            .zip(&engine.problem().tasks[task as usize].approaches)
            .filter(|&(approach, _)| is_open || approach == given)
            .map(|(approach, &way)| (Stop::Serve { task, approach }, way))
            .collect(),
        Stop::Unload { site } => vec![(stop, Approach::point(engine.problem().sites[site as usize].port, 0))],
        Stop::Break => Vec::new(),
    }
}
