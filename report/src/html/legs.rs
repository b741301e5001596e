//! The ways from stop to stop. Each is traced and stored once, however many plans use it.

use std::collections::HashMap;

use dustcart_core::model::{Port, Problem, Route, Stop};
use dustcart_formats::annotations::Position;
use indexmap::IndexSet;
use rayon::prelude::*;

use super::grid::Grid;
use super::packed::{Packed, Point, SharedPoints};
use crate::Results;
use crate::itinerary::Itinerary;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    Depot(Port),
    Stop(Stop),
}

/// From, to, and the profile that drives it.
type Leg = (End, End, u32);
type Lines = Vec<Vec<Position>>;

#[derive(Default)]
pub(super) struct Legs {
    known: IndexSet<Leg>,
    /// Of each route, the stops at the ends of the legs that it was the first to use.
    novelties: Vec<Route>,
}

/// One for each stop, then one for the return. A break goes nowhere.
fn legs_of(problem: &Problem, route: &Route) -> impl Iterator<Item = Leg> {
    let truck = &problem.trucks[route.truck as usize];
    let mut at = End::Depot(truck.depot);
    route.stops.iter().map(|&stop| End::Stop(stop)).chain([End::Depot(truck.home())]).map(move |end| match end {
        End::Stop(Stop::Break) => (end, end, 0),
        _ => (std::mem::replace(&mut at, end), end, truck.profile),
    })
}

impl Legs {
    /// The numbers of the route's legs.
    pub fn along(&mut self, problem: &Problem, route: &Route) -> Vec<usize> {
        let known_before = self.known.len();
        let numbers = legs_of(problem, route).map(|leg| self.known.insert_full(leg).0).collect();
        let ends = self.known[known_before..].iter().flat_map(|&(from, to, _)| [from, to]);
        let mut stops: Vec<Stop> =
            ends.filter_map(|end| if let End::Stop(stop) = end { Some(stop) } else { None }).collect();
        stops.retain(|&stop| stop != Stop::Break);
        stops.dedup();
        self.novelties.push(Route { stops, ..*route });
        numbers
    }

    /// For each leg: what it ends at, the way there and the street served; and the points they share.
    ///
    /// `traced` are the first routes that [`Self::along`] was given.
    pub fn pack(&self, results: Results<'_>, grid: Option<Grid>, traced: &[Itinerary]) -> (Packed, Packed) {
        let others = self.novelties.get(traced.len()..).unwrap_or_default();
        let others: Vec<(&Route, Lines)> = (others.par_iter().filter(|route| !route.stops.is_empty()))
            .map(|route| (route, results.annotations.trace(results.engine, route).lines))
            .collect();
        let routes = traced.iter().map(|itinerary| (itinerary.shift.route, &itinerary.lines));
        let lines: HashMap<Leg, &Vec<Position>> = (routes.chain(others.iter().map(|(route, lines)| (*route, lines))))
            .flat_map(|(route, lines)| legs_of(results.problem(), route).zip(lines))
            .collect();

        let (mut packed, mut shared) = (Packed::default(), SharedPoints::default());
        for leg in &self.known {
            packed.extend(match leg.1 {
                End::Stop(Stop::Serve { task, .. }) => [0, task.into()],
                End::Stop(Stop::Unload { site }) => [1, site.into()],
                End::Stop(Stop::Break) => [2, 0],
                End::Depot(_) => [3, 0],
            });
            let line = grid.zip(lines.get(leg)).map(|(grid, line)| grid.line(line)).unwrap_or_default();
            let start = grid.and_then(|grid| service_start(results, grid, leg.1, &line));
            shared.pack(start.map_or(&line, |start| &line[..=start]), &mut packed);
            shared.pack(start.map_or(&[], |start| &line[start..]), &mut packed);
        }
        (packed, shared.into_packed())
    }
}

/// Where in a leg's line the service of a street begins. `None` unless the leg ends with one.
fn service_start(results: Results<'_>, grid: Grid, end: End, line: &[Point]) -> Option<usize> {
    let End::Stop(Stop::Serve { task, approach }) = end else { return None };
    let length = results.problem().tasks[task as usize].approaches[usize::from(approach)].distance;
    if length == 0 || line.len() < 2 || !results.annotations.containers(task).is_empty() {
        return None;
    }
    let Some(step) = grid.metres else { return Some(line.len() - 2) };
    let mut left = length as f64 / results.problem().units.distance;
    for (start, pair) in line.windows(2).enumerate().rev() {
        let [east, south] = [0, 1].map(|part| f64::from(pair[1][part]) - f64::from(pair[0][part]));
        left -= step * libm::hypot(east, south);
        // Lengths and points are both rounded.
        if left < 2.0 {
            return Some(start);
        }
    }
    Some(0)
}
