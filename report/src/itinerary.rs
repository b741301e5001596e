//! A route as its driver sees it: one visit for each container, and the line between them.

use dustcart_core::evaluate::StopReport;
use dustcart_core::model::{Distance, Load, Port, Stop, Time};
use dustcart_formats::annotations::{Position, Trace};
use rayon::prelude::*;

use super::priced::{Priced, Shift};
use super::{Results, names};

pub struct Itinerary<'a> {
    pub shift: Shift<'a>,
    pub visits: Vec<Visit<'a>>,
    /// As in [`Trace`].
    pub lines: Vec<Vec<Position>>,
    pub paths: Vec<Vec<Port>>,
    /// The name of its track and its sheet.
    pub stem: String,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Action {
    #[default]
    Start,
    Collect,
    Unload,
    Break,
    Return,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Collect => "collect",
            Self::Unload => "unload",
            Self::Break => "break",
            Self::Return => "return",
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Visit<'a> {
    pub action: Action,
    /// From one.
    pub trip: usize,
    /// The number that every output gives a stop: from one, through the whole day. Containers at one spot share it.
    pub stop: Option<usize>,
    /// Among the route's stops; the return comes after the last.
    pub place: usize,
    /// The container, task or site.
    pub id: &'a str,
    pub street: Option<&'a str>,
    pub fraction: Option<&'a str>,
    /// From the user's own columns.
    pub notes: &'a [String],
    /// The junctions between which a street is served, where the input names them.
    pub ends: Option<[&'a str; 2]>,
    pub position: Option<Position>,
    pub arrives: Time,
    pub starts: Time,
    pub leaves: Time,
    /// Lifted or tipped here.
    pub load: Load,
    pub weight: Load,
    /// On leaving.
    pub aboard: Load,
    /// Since the depot.
    pub driven: Distance,
}

impl<'a> Itinerary<'a> {
    pub fn all(results: Results<'a>, plan: &'a Priced) -> Vec<Self> {
        let itinerary = |(stem, shift): (String, Shift<'a>)| {
            let Trace { lines, paths, .. } = results.annotations.trace(results.engine, shift.route);
            Self { shift, visits: visits(results, shift), lines, paths, stem }
        };
        let shifts: Vec<Shift> = plan.shifts().collect();
        (names::stems(results, &shifts), shifts).into_par_iter().map(itinerary).collect()
    }

    /// One line for each trip. The last goes on to the depot.
    pub fn trip_lines(&self) -> Vec<Vec<Position>> {
        let last = self.shift.report.trips.len().saturating_sub(1);
        let mut trips = vec![Vec::new(); last + 1];
        for (place, line) in self.lines.iter().enumerate() {
            trips[self.shift.report.stops.get(place).map_or(last, |stop| stop.trip)].extend(line);
        }
        trips.iter_mut().for_each(Vec::dedup);
        trips
    }
}

fn visits<'a>(results: Results<'a>, Shift { route, report, .. }: Shift<'a>) -> Vec<Visit<'a>> {
    let problem = results.problem();
    let truck = &problem.trucks[route.truck as usize];
    let at_depot = |action: Action, trip: usize, time: Time, driven: Distance| Visit {
        action,
        trip,
        place: if action == Action::Start { 0 } else { route.stops.len() },
        position: results.position(if action == Action::Start { truck.depot } else { truck.home() }),
        arrives: time,
        starts: time,
        leaves: time,
        driven,
        ..Visit::default()
    };
    let mut visits = vec![at_depot(Action::Start, 1, report.leaves, 0)];
    let (mut driven, mut aboard, mut served) = (0, 0, 0);
    for (place, (&stop, &StopReport { leg, trip, arrives, starts, leaves, load, weight })) in
        route.stops.iter().zip(&report.stops).enumerate()
    {
        driven += leg;
        aboard = if let Stop::Unload { .. } = stop { aboard - load } else { load };
        let visit = Visit { trip: trip + 1, place, arrives, starts, leaves, aboard, driven, ..Visit::default() };
        match stop {
            Stop::Serve { task, approach } => {
                driven += problem.tasks[task as usize].approaches[usize::from(approach)].distance;
                served += 1;
                collect(results, task, approach, Visit { driven, stop: Some(served), ..visit }, &mut visits);
            }
            Stop::Unload { site } => {
                let site = &problem.sites[site as usize];
                driven += site.unload_distance;
                let (id, position) = (site.id.as_str(), results.position(site.port));
                visits.push(Visit { action: Action::Unload, id, position, load, weight, driven, ..visit });
            }
            Stop::Break => visits.push(Visit { action: Action::Break, ..visit }),
        }
    }
    visits.push(at_depot(Action::Return, report.trips.len().max(1), report.returns, report.price.distance));
    visits
}

/// Containers at one spot share their times, and fill the truck one after the other.
fn collect<'a>(results: Results<'a>, task: u32, approach: u8, visit: Visit<'a>, visits: &mut Vec<Visit<'a>>) {
    let (whole, containers) = (&results.problem().tasks[task as usize], results.annotations.containers(task));
    let visit =
        Visit { action: Action::Collect, street: results.street(task), fraction: results.fraction(task), ..visit };
    if containers.is_empty() {
        let ends = results.annotations.ends(&whole.approaches[usize::from(approach)]);
        let (id, position) = (whole.id.as_str(), results.task_position(task));
        return visits.push(Visit { id, ends, position, load: whole.load, weight: whole.weight, ..visit });
    }
    let mut aboard = visit.aboard - containers.iter().map(|container| container.load).sum::<Load>();
    for container in containers {
        aboard += container.load;
        let (id, position) = (container.id.as_str(), Some(container.position));
        visits.push(Visit {
            id,
            position,
            load: container.load,
            weight: container.weight,
            aboard,
            notes: &container.notes,
            ..visit
        });
    }
}
