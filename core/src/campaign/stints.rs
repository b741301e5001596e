//! Takes routes apart into trips, so that a district can be made of neighbouring trips.
//!
//! A truck's first trip is best made near its depot, and the later ones near the disposal site. So a route is strewn over
//! the city, and in a district of whole routes most trips meet none of their neighbours. Apart, each trip has a stint:
//! where it begins, where it ends, and a part of the shift. Any trips that keep to their stints make legal routes again.

use rayon::prelude::*;

use super::priced::Priced;
use crate::engine::Engine;
use crate::model::{Problem, Route, Stint, Stop, Time, TruckType};
use crate::unit::PricedRoute;

/// Whether the shift is all that ties a route's trips together.
pub(super) fn are_independent(problem: &Problem) -> bool {
    let is_free = |truck: &TruckType| {
        !truck.has_compartments()
            && truck.wage.premium == 0.0
            && (truck.day_load, truck.day_stops, truck.range) == (None, None, None)
    };
    problem.trucks.iter().all(is_free)
        && !(problem.has_clock() || problem.shape.compact)
        && problem.demand.is_none()
        && problem.protection.is_none()
}

/// `None` if a route has an unloading that ends no trip.
pub(super) fn cut(engine: &Engine, plan: &Priced) -> Option<Priced> {
    let routes = plan.routes.par_iter().enumerate().map(|(number, route)| trips_of(engine, number as u32, route));
    Some(Priced::new(engine, routes.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect()))
}

/// Each gets its own time, and an equal part of what the shift has to spare.
fn trips_of(engine: &Engine, number: u32, PricedRoute { route, price }: &PricedRoute) -> Option<Vec<PricedRoute>> {
    let (truck, mut trips) = (&engine.problem().trucks[route.truck as usize], Vec::new());
    let mut from = truck.depot;
    for (trip, stops) in (0..).zip(route.stops.split_inclusive(|stop| matches!(stop, Stop::Unload { .. }))) {
        let &[_, .., Stop::Unload { site }] = stops else { return None };
        let stint = Some(Stint { place: (number, trip), from, site, time: None });
        trips.push(priced(engine, Route { stops: stops.into(), stint, ..*route })?);
        from = engine.problem().sites[site as usize].port;
    }
    let spare = truck.shift.map(|shift| (shift - price.duration) / trips.len() as Time);
    for PricedRoute { route, price } in &mut trips {
        route.stint.as_mut()?.time = spare.map(|spare| price.duration + spare);
    }
    Some(trips)
}

/// A route that has lost a trip takes a short cut, which may be slower. If it then breaks its shift, it is left out.
pub(super) fn join(engine: &Engine, trips: &Priced) -> Priced {
    let place = |trip: &Route| trip.stint.map(|stint| stint.place).unwrap_or_default();
    let mut trips: Vec<&Route> = trips.routes().collect();
    trips.sort_by_key(|trip| place(trip));
    let routes = trips.par_chunk_by(|one, other| place(one).0 == place(other).0).filter_map(|trips| {
        let stops = trips.iter().flat_map(|trip| &trip.stops).copied().collect();
        priced(engine, Route { stops, stint: None, ..*trips[0] })
    });
    Priced::new(engine, routes.collect())
}

fn priced(engine: &Engine, route: Route) -> Option<PricedRoute> {
    Some(PricedRoute { price: engine.price_route(&route, 0, false).ok()?, route })
}
