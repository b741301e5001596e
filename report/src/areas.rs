//! Each truck's area, and how far the areas run into each other.

use std::collections::{BTreeMap, BTreeSet};

use dustcart_core::model::{Plan, Problem, Route};
use dustcart_formats::annotations::{Annotations, Position};
use dustcart_streets::earth;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use serde::Serialize;

/// Containers within a square this wide count as one spot.
const SPOT_METRES: f64 = 10.0;
const NEIGHBOURS: usize = 5;

/// The spots of each route, on one day and of one fraction.
type Layer = BTreeMap<usize, BTreeSet<[i64; 2]>>;

/// Both are shares, and compare only spots of one day and fraction.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Mingling {
    /// Of each spot's five nearest, those that another truck serves.
    pub mixed: f64,
    /// Of the spots, those that lie inside another truck's area.
    pub overlap: f64,
}

/// Where a task's containers stand, or else the task itself.
fn positions(problem: &Problem, annotations: &Annotations, task: u32) -> Vec<Position> {
    match annotations.containers(task) {
        [] => annotations.task_position(problem, task).into_iter().collect(),
        containers => containers.iter().map(|container| container.position).collect(),
    }
}

/// Positive if `point` lies to the left of the line.
fn side(from: Position, to: Position, point: Position) -> f64 {
    (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
}

/// The convex hull, anticlockwise and closed (Andrew, 1979). Empty if the points lie on one line.
fn hull(mut points: Vec<Position>) -> Vec<Position> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let half = |points: &mut dyn Iterator<Item = &Position>| {
        points.fold(Vec::new(), |mut chain, &point| {
            while matches!(chain[..], [.., from, to] if side(from, to, point) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
            chain
        })
    };
    let mut ring = half(&mut points.iter());
    ring.extend(half(&mut points.iter().rev()).into_iter().skip(1));
    if ring.len() > 3 { ring } else { Vec::new() }
}

/// The outline of the route's stops.
pub(super) fn outline(problem: &Problem, annotations: &Annotations, route: &Route) -> Vec<Position> {
    hull(route.tasks().flat_map(|task| positions(problem, annotations, task)).collect())
}

/// `None` unless the plan serves a city with coordinates. It must name only tasks that exist.
pub fn mingling(problem: &Problem, annotations: &Annotations, plan: &Plan) -> Option<Mingling> {
    let origin = annotations.task_position(problem, 0).filter(|_| !annotations.places.is_empty())?;
    let mut layers: BTreeMap<(u32, u8), Layer> = BTreeMap::new();
    for (number, route) in plan.routes.iter().enumerate() {
        for task in route.tasks() {
            let spot = |position| earth::offset(origin, position).map(|metres| (metres / SPOT_METRES).round() as i64);
            let layer = layers.entry((route.day, problem.tasks[task as usize].fraction)).or_default();
            layer.entry(number).or_default().extend(positions(problem, annotations, task).into_iter().map(spot));
        }
    }
    let (mut spots, mut mixed, mut overlapped) = (0, 0.0, 0);
    for layer in layers.into_values() {
        let areas: Vec<Vec<Position>> =
            layer.into_values().map(|own| own.iter().map(|spot| spot.map(|part| part as f64)).collect()).collect();
        let served = || {
            areas
                .iter()
                .enumerate()
                .flat_map(|(truck, area)| area.iter().map(move |&spot| GeomWithData::new(spot, truck)))
        };
        let rings: Vec<Vec<Position>> = areas.iter().cloned().map(hull).collect();
        let bounds = |(truck, ring): (usize, &Vec<Position>)| {
            GeomWithData::new(Rectangle::from_aabb(rstar::AABB::from_points(ring)), truck)
        };
        let boxes =
            RTree::bulk_load(rings.iter().enumerate().filter(|(_, ring)| !ring.is_empty()).map(bounds).collect());
        let tree = RTree::bulk_load(served().collect());
        for spot in served() {
            let (at, own) = (*spot.geom(), spot.data);
            let holds =
                |truck: usize| truck != own && rings[truck].windows(2).all(|edge| side(edge[0], edge[1], at) > 0.0);
            let near = tree.nearest_neighbor_iter(at).take(NEIGHBOURS + 1);
            mixed += near.filter(|other| other.data != own).count().min(NEIGHBOURS) as f64 / NEIGHBOURS as f64;
            overlapped += usize::from(boxes.locate_all_at_point(at).any(|other| holds(other.data)));
            spots += 1;
        }
    }
    (spots > 0).then(|| Mingling { mixed: mixed / spots as f64, overlap: overlapped as f64 / spots as f64 })
}
