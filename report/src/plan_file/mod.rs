//! `plan.json` and `front.json`: plans priced from scratch, in the input's own names and units.

mod json;

use dustcart_core::Engine;
use dustcart_core::campaign::Objective;
use dustcart_core::evaluate::{StopReport, TripReport};
use dustcart_core::model::{Load, Plan, Stop, Time};
use dustcart_formats::annotations::{Annotations, Skipped, Surface};
use dustcart_formats::plan_file::FORMAT;
use json::{Figure, to_text};
use rayon::prelude::*;
use serde::Serialize;

use crate::omissions::{self, Omission};
use crate::priced::{Priced, Shift};

#[derive(Serialize)]
struct FrontEntry<'a> {
    format: u64,
    objectives: &'a [Objective],
    plans: Vec<PlanEntry<'a>>,
}

#[derive(Serialize)]
struct PlanEntry<'a> {
    format: u64,
    cost: Figure,
    longest: Figure,
    trucks: u32,
    distance: Figure,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected_cost: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    risk: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    compactness: Option<Figure>,
    routes: Vec<RouteEntry<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unserved: Vec<OmissionEntry<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    declined: Vec<OmissionEntry<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    skipped: &'a [Skipped],
}

#[derive(Serialize)]
struct RouteEntry<'a> {
    vehicle: String,
    truck: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    day: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    day_name: Option<&'a str>,
    duration: Figure,
    distance: Figure,
    cost: Figure,
    #[serde(skip_serializing_if = "Option::is_none")]
    wages: Option<Figure>,
    load: Figure,
    leaves: Figure,
    returns: Figure,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trips: Vec<TripEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    osm_nodes: Option<Vec<i64>>,
    stops: Vec<StopEntry<'a>>,
}

#[derive(Serialize)]
struct TripEntry {
    load: Figure,
    #[serde(skip_serializing_if = "Option::is_none")]
    protected_load: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    risk: Option<Figure>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum StopEntry<'a> {
    Serve {
        task: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        fraction: Option<&'a str>,
        #[serde(flatten)]
        direction: Direction<'a>,
        load: Figure,
        arrival: Figure,
    },
    Unload {
        unload: &'a str,
        load: Figure,
        arrival: Figure,
    },
    Break {
        r#break: bool,
        arrival: Figure,
    },
}

#[derive(Clone, Copy, Serialize)]
struct Direction<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    approach: Option<u8>,
}

#[derive(Serialize)]
struct OmissionEntry<'a> {
    task: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<Figure>,
    reason: String,
}

/// The same plan always gives the same bytes. Routes without a stop are left out.
pub fn plan_json(engine: &Engine, annotations: &Annotations, plan: &Plan) -> String {
    to_text(&Writer { engine, annotations }.plan(plan))
}

pub fn front_json(engine: &Engine, annotations: &Annotations, objectives: &[Objective], plans: &[Plan]) -> String {
    let plans = plans.par_iter().map(|plan| Writer { engine, annotations }.plan(plan)).collect();
    to_text(&FrontEntry { format: FORMAT, objectives, plans })
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    engine: &'a Engine,
    annotations: &'a Annotations,
}

impl<'a> Writer<'a> {
    fn time(self, time: Time) -> Figure {
        Figure(time as f64 / self.engine.problem().units.time)
    }

    fn load(self, load: Load) -> Figure {
        Figure(load as f64 / self.engine.problem().units.load)
    }

    fn if_random(self, value: f64) -> Option<Figure> {
        self.engine.problem().demand.as_ref().map(|_| Figure(value))
    }

    fn plan(self, plan: &Plan) -> PlanEntry<'a> {
        let priced = Priced::new(self.engine, self.annotations, plan);
        let (problem, evaluation, totals) = (self.engine.problem(), &priced.evaluation, priced.evaluation.totals);
        let entry = |Omission { id, cost, reason, .. }| OmissionEntry { task: id, cost: cost.map(Figure), reason };
        let omissions = omissions::all(self.engine, self.annotations, evaluation).into_iter().map(entry);
        let (declined, unserved) = omissions.partition(|entry| entry.cost.is_some());
        PlanEntry {
            format: FORMAT,
            cost: Figure(evaluation.reported_cost),
            longest: self.time(totals.longest),
            trucks: totals.trucks,
            distance: Figure(priced.distance()),
            expected_cost: self.if_random(evaluation.expected_cost(self.engine.problem().units)),
            risk: self.if_random(totals.risk),
            compactness: problem
                .shape
                .positions
                .first()
                .map(|_| Figure(totals.scatter as f64 / problem.units.distance)),
            routes: priced.shifts().map(|shift| self.route(shift)).collect(),
            unserved,
            declined,
            skipped: &self.annotations.skipped,
        }
    }

    fn route(self, Shift { route, report, vehicle, .. }: Shift) -> RouteEntry<'a> {
        let problem = self.engine.problem();
        let (truck, units) = (&problem.trucks[route.truck as usize], problem.units);
        let driving = report.reported_distance * truck.distance_cost as f64 * units.distance;
        let is_uncertain = problem.protection.is_some() || problem.demand.is_some();
        let day_name = self.annotations.day_names.get(route.day as usize).map(String::as_str);
        let on_earth = self.annotations.surface == Surface::Earth;
        RouteEntry {
            vehicle: vehicle.into(),
            truck: &truck.name,
            day: (problem.days > 1).then_some(route.day + 1),
            day_name: day_name.filter(|_| problem.days > 1),
            duration: self.time(report.price.duration),
            distance: Figure(report.reported_distance),
            cost: Figure((driving + (report.price.penalty + report.price.wages) as f64) / units.cost),
            wages: truck.wage.is_paid().then_some(Figure(report.price.wages as f64 / units.cost)),
            load: self.load(report.load),
            leaves: self.time(report.leaves),
            returns: self.time(report.returns),
            trips: report.trips.iter().filter(|_| is_uncertain).map(|trip| self.trip(trip)).collect(),
            osm_nodes: on_earth.then(|| self.annotations.trace(self.engine, route).osm_nodes).flatten(),
            stops: route.stops.iter().zip(&report.stops).flat_map(|(&stop, report)| self.stop(stop, report)).collect(),
        }
    }

    fn trip(self, trip: &TripReport) -> TripEntry {
        TripEntry {
            load: self.load(trip.load),
            protected_load: self.engine.problem().protection.map(|_| self.load(trip.protected_load)),
            risk: self.if_random(trip.risk),
        }
    }

    fn stop(self, stop: Stop, report: &StopReport) -> Vec<StopEntry<'a>> {
        let arrival = self.time(report.arrives);
        match stop {
            Stop::Serve { task, approach } => {
                let (direction, parts) = (self.direction(task, approach), self.parts(task));
                let problem = self.engine.problem();
                let fraction =
                    problem.fractions.get(usize::from(problem.tasks[task as usize].fraction)).map(String::as_str);
                let mut still_to_lift: Load = parts.iter().map(|&(_, load)| load).sum();
                let lift = |(id, load): (&'a str, Load)| {
                    still_to_lift -= load;
                    StopEntry::Serve {
                        task: id,
                        fraction,
                        direction,
                        load: self.load(report.load - still_to_lift),
                        arrival,
                    }
                };
                parts.into_iter().map(lift).collect()
            }
            Stop::Unload { site } => {
                let unload = &self.engine.problem().sites[site as usize].id;
                vec![StopEntry::Unload { unload, load: self.load(report.load), arrival }]
            }
            Stop::Break => vec![StopEntry::Break { r#break: true, arrival }],
        }
    }

    /// The id and load of each of the task's containers, or else of the task itself.
    fn parts(self, task: u32) -> Vec<(&'a str, Load)> {
        let whole = &self.engine.problem().tasks[task as usize];
        match self.annotations.containers(task) {
            [] => vec![(&whole.id, whole.load)],
            containers => containers.iter().map(|container| (container.id.as_str(), container.load)).collect(),
        }
    }

    fn direction(self, task: u32, approach: u8) -> Direction<'a> {
        let ways = &self.engine.problem().tasks[task as usize].approaches;
        let ends = self.annotations.ends(&ways[usize::from(approach)]);
        let is_unclear = ways.iter().filter(|way| self.annotations.ends(way) == ends).count() > 1;
        let (from, to) = ends.map(|[from, to]| (from, to)).unzip();
        Direction { from, to, approach: is_unclear.then_some(approach + 1) }
    }
}
