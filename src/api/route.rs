//! A route as its driver sees it.

use dustcart_core::model::{Load, Problem, Time};
use dustcart_report::{Itinerary, Shift, Visit};
use serde::Serialize;

/// One truck's day. In a scenario, distances are metres and times are seconds, since midnight where there is a clock.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// Unique within a day.
    pub vehicle: String,
    /// Counted from 1.
    pub day: u32,
    /// Driven over the day.
    pub distance: f64,
    /// Travel, service and unloading, without waiting or the break.
    pub duration: f64,
    /// Collected over the day.
    pub load: f64,
    /// The ids of the tasks served, in order. A spot with several containers has the id of its first.
    pub tasks: Vec<String>,
    /// The name of the vehicle's type.
    pub truck_type: String,
    /// When it leaves its depot.
    pub leaves: f64,
    /// When it is back.
    pub returns: f64,
    /// The rows of `stops.csv`: the start, each container, unloading and break, and the return.
    pub stops: Vec<Stop>,
    /// Each ends with an unloading, or at the depot where there is no disposal site.
    pub trips: Vec<Trip>,
}

/// One thing that a truck does. Containers at one spot share their times.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stop {
    /// What it does.
    pub action: Action,
    /// Of the container, street or site.
    pub id: Option<String>,
    /// Counted from 1.
    pub trip: usize,
    /// The street's name, where the map has one.
    pub street: Option<String>,
    /// Where the waste is kept apart.
    pub fraction: Option<String>,
    /// Longitude and latitude, or x and y.
    pub position: Option<[f64; 2]>,
    /// When it gets there.
    pub arrives: f64,
    /// After any waiting.
    pub starts: f64,
    /// When it drives on.
    pub leaves: f64,
    /// Lifted or tipped here.
    pub load: f64,
    /// The same by weight.
    pub weight: f64,
    /// The load on leaving.
    pub on_board: f64,
    /// Driven since the depot.
    pub distance: f64,
}

/// What a truck does at a [`Stop`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Action {
    /// Leaves its depot.
    Start,
    /// Empties a container, or serves a street or a point.
    Collect,
    /// Tips at a disposal site.
    Unload,
    /// Rests on the way to the next stop.
    Break,
    /// Ends its day.
    Return,
}

/// The part of a route up to an unloading.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trip {
    /// Tipped at its end.
    pub load: f64,
    /// The line that is driven, in positions like [`Stop::position`]; empty without coordinates. The last goes on home.
    pub path: Vec<[f64; 2]>,
}

impl Route {
    pub(super) fn new(problem: &Problem, itinerary: &Itinerary) -> Self {
        let (Shift { vehicle, route, report, .. }, units) = (itinerary.shift, problem.units);
        let (time, load) = (|time: Time| time as f64 / units.time, |load: Load| load as f64 / units.load);
        let stop = |visit: &Visit| Stop {
            action: match visit.action {
                dustcart_report::Action::Start => Action::Start,
                dustcart_report::Action::Collect => Action::Collect,
                dustcart_report::Action::Unload => Action::Unload,
                dustcart_report::Action::Break => Action::Break,
                dustcart_report::Action::Return => Action::Return,
            },
            id: Some(visit.id).filter(|id| !id.is_empty()).map(String::from),
            trip: visit.trip,
            street: visit.street.map(String::from),
            fraction: visit.fraction.map(String::from),
            position: visit.position,
            arrives: time(visit.arrives),
            starts: time(visit.starts),
            leaves: time(visit.leaves),
            load: load(visit.load),
            weight: load(visit.weight),
            on_board: load(visit.aboard),
            distance: visit.driven as f64 / units.distance,
        };
        let trips = report.trips.iter().zip(itinerary.trip_lines());
        Self {
            vehicle: vehicle.into(),
            day: route.day + 1,
            distance: report.reported_distance,
            duration: time(report.price.duration),
            load: load(report.load),
            tasks: route.tasks().map(|task| problem.tasks[task as usize].id.clone()).collect(),
            truck_type: problem.trucks[route.truck as usize].name.clone(),
            leaves: time(report.leaves),
            returns: time(report.returns),
            stops: itinerary.visits.iter().map(stop).collect(),
            trips: trips.map(|(trip, path)| Trip { load: load(trip.load), path }).collect(),
        }
    }
}
