//! `routes.geojson`: a line for each route, a point for each stop, depot, site and task left out, and a
//! polygon for each closed area and each truck's own.
//!
//! The features are serialised as they are made: a tree of values for a city's stops is slow to build.

use std::io;

use dustcart_formats::annotations::Position;
use dustcart_formats::text::tidy;
use serde::Serialize;

use super::itinerary::{Action, Itinerary};
use super::omissions::Omission;
use super::{Results, areas};

#[derive(Serialize)]
#[serde(tag = "type")]
struct FeatureCollection<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<&'a str>,
    features: Vec<Feature<'a>>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Properties<'a>,
    geometry: Geometry,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Position),
    LineString(Vec<Position>),
    Polygon(Vec<Vec<Position>>),
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Properties<'a> {
    Route {
        truck: &'a str,
        truck_type: &'a str,
        day: String,
        distance: f64,
        duration: f64,
        load: f64,
        trips: usize,
    },
    Stop {
        id: &'a str,
        street: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        fraction: Option<&'a str>,
        truck: &'a str,
        day: String,
        trip: usize,
        order: usize,
        stop: Option<usize>,
        starts: String,
        load: f64,
    },
    Depot {
        truck_type: &'a str,
    },
    EndDepot {
        truck_type: &'a str,
    },
    Site {
        id: &'a str,
    },
    LeftOut {
        id: &'a str,
        reason: &'a str,
    },
    Declined {
        id: &'a str,
        reason: &'a str,
        cost: f64,
    },
    Closed,
    Area {
        truck: &'a str,
        day: String,
    },
}

fn point(position: Option<Position>, properties: Properties) -> Option<Feature> {
    Some(Feature { properties, geometry: Geometry::Point(position?.map(tidy)) })
}

pub(super) fn json(results: Results<'_>, itineraries: &[Itinerary], omissions: &[Omission]) -> io::Result<Vec<u8>> {
    let problem = results.problem();
    let mut features: Vec<Feature> = itineraries.iter().filter_map(|itinerary| route(results, itinerary)).collect();
    features.extend(itineraries.iter().flat_map(|itinerary| stops(results, itinerary)));
    for truck in &problem.trucks {
        features.extend(point(results.position(truck.depot), Properties::Depot { truck_type: &truck.name }));
        let end = truck.end_depot.and_then(|port| results.position(port));
        features.extend(point(end, Properties::EndDepot { truck_type: &truck.name }));
    }
    for site in &problem.sites {
        features.extend(point(results.position(site.port), Properties::Site { id: &site.id }));
    }
    features.extend(omissions.iter().filter_map(left_out));
    let closed =
        |rings: &Vec<_>| Feature { properties: Properties::Closed, geometry: Geometry::Polygon(rings.clone()) };
    features.extend(results.annotations.closed_areas.iter().map(closed));
    features
        .extend(itineraries.iter().filter(|_| results.shows_areas()).filter_map(|itinerary| area(results, itinerary)));
    let attribution = results.annotations.credit.as_deref();
    Ok(serde_json::to_vec(&FeatureCollection { name: &problem.name, attribution, features })?)
}

fn route<'a>(results: Results<'a>, Itinerary { shift, lines, .. }: &Itinerary<'a>) -> Option<Feature<'a>> {
    let mut line: Vec<Position> = lines.iter().flatten().map(|position| position.map(tidy)).collect();
    line.dedup();
    // A line needs two positions, even for a truck that never leaves its depot.
    line.resize(line.len().max(2), *line.first()?);
    let properties = Properties::Route {
        truck: shift.vehicle,
        truck_type: &results.problem().trucks[shift.route.truck as usize].name,
        day: results.day(shift.route.day),
        distance: tidy(shift.report.reported_distance),
        duration: results.time(shift.report.price.duration),
        load: results.load(shift.report.load),
        trips: shift.report.trips.len(),
    };
    Some(Feature { properties, geometry: Geometry::LineString(line) })
}

fn area<'a>(results: Results<'a>, Itinerary { shift, .. }: &Itinerary<'a>) -> Option<Feature<'a>> {
    let ring = areas::outline(results.problem(), results.annotations, shift.route);
    let properties = Properties::Area { truck: shift.vehicle, day: results.day(shift.route.day) };
    (!ring.is_empty()).then(|| Feature { properties, geometry: Geometry::Polygon(vec![ring]) })
}

fn stops<'a>(results: Results<'a>, itinerary: &'a Itinerary) -> impl Iterator<Item = Feature<'a>> {
    let collections = itinerary.visits.iter().enumerate().filter(|(_, visit)| visit.action == Action::Collect);
    collections.filter_map(move |(order, visit)| {
        let properties = Properties::Stop {
            id: visit.id,
            street: visit.street,
            fraction: visit.fraction,
            truck: itinerary.shift.vehicle,
            day: results.day(itinerary.shift.route.day),
            trip: visit.trip,
            order,
            stop: visit.stop,
            starts: results.clock(visit.starts),
            load: results.load(visit.load),
        };
        point(visit.position, properties)
    })
}

fn left_out<'a>(Omission { id, position, cost, reason, .. }: &'a Omission) -> Option<Feature<'a>> {
    let declined = |cost| Properties::Declined { id, reason, cost: tidy(cost) };
    point(*position, cost.map_or(Properties::LeftOut { id, reason }, declined))
}
