//! How a truck gets to each of its halts, and on which side it finds the waste.

use dustcart_core::model::Stop;
use dustcart_formats::annotations::Position;
use dustcart_streets::directions::{Direction, Step, directions};

use crate::Results;
use crate::itinerary::Itinerary;

/// A container nearer to the middle of its street has no side.
const LEAST_OFFSET_METRES: f64 = 0.5;

#[derive(Default)]
pub(super) struct Way<'a> {
    /// Empty without a street map.
    pub directions: Vec<Direction<'a>>,
    /// Up to where the service starts.
    pub metres: f64,
    /// Along a street that is served.
    pub served: f64,
    pub side: Option<&'static str>,
    pub steps: Vec<Step<'a>>,
}

impl Way<'_> {
    /// The street that is served, from its end to its start.
    pub fn served_line(&self) -> Vec<Position> {
        let (mut line, mut left) = (Vec::new(), self.served);
        for step in self.steps.iter().rev() {
            // Lengths are rounded.
            if left < 1.0 {
                break;
            }
            line.extend([step.ends[1], step.ends[0]]);
            left -= step.metres();
        }
        line.dedup();
        line
    }
}

/// One for each of the route's stops, then one for the return.
pub(super) fn all<'a>(results: Results<'a>, itinerary: &Itinerary) -> Vec<Way<'a>> {
    let (problem, route, report) = (results.problem(), itinerary.shift.route, itinerary.shift.report);
    let shapes = results.annotations.shapes(problem.trucks[route.truck as usize].profile);
    let steps = |path: &Vec<_>| shapes.map(|shapes| shapes.steps(path)).unwrap_or_default();
    let mut ways: Vec<Way> = itinerary.paths.iter().map(|path| Way { steps: steps(path), ..Way::default() }).collect();
    let metres = |distance| distance as f64 / problem.units.distance;
    if let [.., last, home] = &itinerary.visits[..] {
        ways[route.stops.len()].metres = metres(home.driven - last.driven);
    }

    // A truck leaves a yard in any direction, so each drive from one starts afresh.
    let mut first = 0;
    for last in (0..ways.len()).filter(|&place| matches!(route.stops.get(place), Some(Stop::Unload { .. }) | None)) {
        let (mut steps, mut ends) = (Vec::new(), Vec::new());
        for way in &ways[first..=last] {
            steps.extend(&way.steps);
            ends.push(steps.len());
        }
        for ((place, directions), &end) in (first..).zip(directions(&steps, &ends)).zip(&ends) {
            let way = &mut ways[place];
            way.directions = directions;
            way.metres = report.stops.get(place).map_or(way.metres, |stop| metres(stop.leg));
            if let Some(&Stop::Serve { task, approach }) = route.stops.get(place) {
                way.served = metres(problem.tasks[task as usize].approaches[usize::from(approach)].distance);
                way.directions.last_mut().into_iter().for_each(|last| last.metres -= way.served);
                way.side = side(results, task, steps[..end].last(), steps.get(end));
            }
        }
        first = last + 1;
    }
    ways
}

fn side(results: Results<'_>, task: u32, arriving: Option<&Step>, leaving: Option<&Step>) -> Option<&'static str> {
    let place = results.annotations.places.get(task as usize)?;
    let is_right = match (place.containers.first(), place.is_on_right) {
        (Some(container), _) => {
            // At a corner, the container may belong to the street that starts there.
            let own = [arriving, leaving].into_iter().flatten().find(|step| step.street == place.street.as_deref());
            let offset = own.or(arriving)?.offset(container.position);
            (offset.abs() >= LEAST_OFFSET_METRES).then_some(offset > 0.0)?
        }
        (None, Some(is_on_right)) => is_on_right == arriving?.is_forward,
        (None, None) => return arriving.map(|_| "both"),
    };
    Some(if is_right { "right" } else { "left" })
}
