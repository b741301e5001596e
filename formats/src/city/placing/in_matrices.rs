//! With the user's own matrices: a port for each point that they list.

use dustcart_core::model::{Network, Port, TruckSet, limits};
use dustcart_streets::snapping::{Location, Target, Way};
use indexmap::IndexSet;

use super::{Placed, Visit, merge};
use crate::InputError;
use crate::annotations::{Annotations, Surface};
use crate::city::matrix::{Matrix, Point};
use crate::city::requests::Intake;
use crate::city::scenario::Scenario;
use crate::notation::{Parsed, shortened};

/// A point's row in each profile's matrix, if that profile can get there and back.
type Rows = Vec<Option<usize>>;

pub fn in_matrices(scenario: &Scenario, intake: &mut Intake) -> Result<Placed, InputError> {
    let (fleet, requests) = (&scenario.fleet, std::mem::take(&mut intake.requests));
    let yards = fleet.yards().map(|yard| point(&yard.name, &yard.location));
    let containers = requests.iter().filter_map(|request| match &request.target {
        Target::Container(location) => Some(point(&request.id, location)),
        Target::Street { .. } => None,
    });
    let points: Vec<Point> = yards.chain(containers).collect();
    let read = |travel| Matrix::read(travel, &points, scenario, &mut intake.warnings);
    let matrices = fleet.profiles.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    if let Some(truck) = fleet.trucks.iter().find(|truck| truck.has_speed && matrices[truck.profile].has_times) {
        return Err(truck
            .origin
            .error("a truck's speed does not change a matrix's times; give it a matrix of its own"));
    }
    let rows_of = |point: usize, trucks: TruckSet| rows(scenario, &matrices, point, trucks);

    let (mut ports, mut singles) = (IndexSet::new(), Vec::new());
    let is_drawn = points.iter().all(|point| point.position.is_some());
    // Points of one row are one port, which is drawn where the first of them is.
    let mut firsts = Vec::new();
    let mut port_of = |rows: Rows, point: usize| {
        let (port, is_new) = ports.insert_full(rows);
        firsts.extend(is_new.then_some(point));
        port as Port
    };
    let found = fleet
        .yards()
        .enumerate()
        .map(|(number, yard)| rows_of(number, TruckSet::ALL).map_err(|cause| yard.error(&cause)));
    let found: Vec<_> = found.collect();
    InputError::unless_empty(found.iter().filter_map(|rows| rows.clone().err()))?;
    let yards: Vec<Port> =
        found.into_iter().flatten().enumerate().map(|(number, rows)| port_of(rows, number)).collect();
    for (number, request) in (yards.len()..).zip(requests) {
        match rows_of(number, request.trucks) {
            Ok(rows) => {
                let ways = vec![Way::stop(port_of(rows, number), request.trucks)];
                singles.push(Visit {
                    requests: vec![(request, points[number].position)],
                    ways,
                    street: None,
                    side: None,
                });
            }
            Err(cause) => intake.reject(request.origin, request.id, cause),
        }
    }
    let network = |(profile, matrix): (usize, &Matrix)| {
        let rows: Vec<_> = ports.iter().zip(&firsts).map(|(rows, &point)| (rows[profile], &points[point])).collect();
        network(matrix, &rows)
    };
    let networks = matrices.iter().enumerate().map(network).collect::<Result<_, _>>()?;
    let positions = firsts.iter().filter(|_| is_drawn).filter_map(|&point| points[point].position).collect();
    let surface = if is_drawn { Surface::Earth } else { Surface::None };
    let annotations = Annotations { surface, positions, ..Annotations::default() };
    Ok(Placed { networks, visits: merge::merged(singles, scenario, |port| port), yards, annotations })
}

fn point(name: &str, location: &Location) -> Point {
    match location {
        Location::At(position) => Point { name: name.into(), position: Some(*position) },
        Location::Node(node) => Point { name: node.clone(), position: None },
    }
}

/// Fails unless one of these trucks can get there from its depot, and back.
fn rows(scenario: &Scenario, matrices: &[Matrix], point: usize, trucks: TruckSet) -> Parsed<Rows> {
    let (mut rows, mut cause) = (vec![None; matrices.len()], None);
    for (_, truck) in scenario.fleet.trucks.iter().enumerate().filter(|&(number, _)| trucks.contains(number)) {
        let matrix = &matrices[truck.profile];
        match (&matrix.rows[point], &matrix.rows[truck.depot]) {
            (&Ok(row), &Ok(depot)) if matrix.leg(depot, row).and(matrix.leg(row, depot)).is_none() => {
                cause = Some(format!("{} has no way from the depot to it and back; add both", matrix.origin));
            }
            (&Ok(row), _) => rows[truck.profile] = Some(row),
            (Err(missing), _) => cause = Some(missing.clone()),
        }
    }
    cause.filter(|_| rows.iter().all(Option::is_none)).map_or(Ok(rows), Err)
}

fn network(matrix: &Matrix, ports: &[(Option<usize>, &Point)]) -> Result<Network, InputError> {
    if ports.len() > limits::MATRIX_PORTS {
        let (count, most) = (ports.len(), limits::MATRIX_PORTS);
        return Err(matrix.origin.error(format!("has {count} points, over the limit of {most}; plan on a street map")));
    }
    let (mut distances, mut times) = (Vec::new(), Vec::new());
    for (&(from, one), &(to, other)) in ports.iter().flat_map(|from| ports.iter().map(move |to| (from, to))) {
        let [distance, time] = match from.zip(to) {
            Some((from, to)) => matrix.leg(from, to).ok_or_else(|| {
                let (from, to) = (shortened(&one.name), shortened(&other.name));
                matrix
                    .origin
                    .error(format!("has no way from \"{from}\" to \"{to}\"; give every pair, in both directions"))
            })?,
            None if std::ptr::eq(one, other) => [0; 2],
            None => [Network::NO_WAY; 2],
        };
        distances.push(distance);
        times.push(time);
    }
    Ok(Network::Matrix { ports: ports.len() as u32, distances, times })
}
