//! The rules of one route, applied one stop at a time.

use dustcart_core::model::{Cost, Distance, Load, Port, Problem, SoftWindow, Stop, Task, Time, TruckType, Window};

use super::protection::reserve;
use super::roads::Roads;
use super::{Covers, Intake, Tasks, members};

/// What decides how a route may go on, apart from its [`Progress`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// Stays the first field, and the next stays second: every stop then leads to a greater place.
    pub served: Tasks,
    pub tipped: Tasks,
    port: Port,
    /// The candidate sites used.
    opened: usize,
    intake: Intake,
    pub has_rested: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    left: Time,
    now: Time,
    duration: Time,
    /// Counted only for a truck with a range.
    driven: Distance,
    /// Exact, as long as penalty rates are binary fractions.
    cost: f64,
}

impl Covers for Progress {
    fn covers(&self, other: &Self) -> bool {
        self.now <= other.now
            && self.left >= other.left
            && self.duration <= other.duration
            && self.driven <= other.driven
            && self.cost <= other.cost
    }
}

/// A route that is back at its depot.
#[derive(Clone, Copy, Debug)]
pub struct Driven {
    pub cost: Cost,
    pub duration: Time,
    pub opened: usize,
    pub intake: Intake,
}

impl Covers for Driven {
    fn covers(&self, other: &Self) -> bool {
        self.cost <= other.cost
            && self.duration <= other.duration
            && self.opened & !other.opened == 0
            && self.intake.iter().zip(other.intake).all(|(&own, other)| own <= other)
    }
}

/// What happens at a stop.
pub struct Call {
    entry: Port,
    distance: Distance,
    work: Time,
    hours: Vec<Window>,
    soft: Option<SoftWindow>,
    from: Place,
    pub next: Place,
}

pub struct Driver<'a> {
    problem: &'a Problem,
    roads: &'a Roads,
    kind: usize,
    truck: &'a TruckType,
    /// For each set of tasks.
    fits_a_trip: Vec<bool>,
    fits_a_day: Vec<bool>,
}

fn total(problem: &Problem, set: Tasks, of: fn(&Task) -> Load) -> Load {
    members(set).map(|task| of(&problem.tasks[task])).sum()
}

fn subset(problem: &Problem, set: Tasks, keeps: impl Fn(&Task) -> bool) -> Tasks {
    members(set).filter(|&task| keeps(&problem.tasks[task])).map(|task| 1 << task).sum()
}

fn within(value: i64, limit: Option<i64>) -> bool {
    limit.is_none_or(|limit| value <= limit)
}

impl<'a> Driver<'a> {
    pub fn new(problem: &'a Problem, roads: &'a [Roads], kind: usize) -> Self {
        let truck = &problem.trucks[kind];
        let holds = |set: Tasks, room: Load| {
            let deviations = members(set).map(|task| problem.tasks[task].deviation).collect();
            let reserve = problem.protection.map_or(0.0, |budget| reserve(budget, deviations));
            total(problem, set, |task| task.load) as f64 + reserve <= room as f64 + 1e-9
        };
        let fits_a_trip = |set: Tasks| {
            let of = |fraction: usize| subset(problem, set, |task| usize::from(task.fraction) == fraction);
            let has_room = match truck.compartments[..] {
                [] => {
                    let is_carried = |fraction: usize| truck.fractions.is_none_or(|all| all >> fraction & 1 == 1);
                    (0..16).any(|fraction| of(fraction) == set && is_carried(fraction)) && holds(set, truck.capacity)
                }
                _ => truck.compartments.iter().enumerate().all(|(fraction, &room)| holds(of(fraction), room)),
            };
            has_room && within(total(problem, set, |task| task.weight), truck.weight_capacity)
        };
        let fits_a_day = |set: Tasks| {
            within(total(problem, set, |task| task.load), truck.day_load)
                && within(total(problem, set, |task| task.stops.into()), truck.day_stops.map(i64::from))
        };
        let sets = 0..1 << problem.tasks.len();
        let (fits_a_trip, fits_a_day) = (sets.clone().map(fits_a_trip).collect(), sets.map(fits_a_day).collect());
        Self { problem, roads: &roads[truck.profile as usize], kind, truck, fits_a_trip, fits_a_day }
    }

    fn leaves(&self) -> Time {
        self.truck.hours.map_or(0, |hours| hours.opens)
    }

    /// One for each time at which it could pay to leave.
    pub fn start(&self) -> (Place, Vec<Progress>) {
        let place =
            Place { served: 0, tipped: 0, port: self.truck.depot, opened: 0, intake: [0; _], has_rested: false };
        let is_timed = self.truck.time_out.is_some() || self.truck.wage != Default::default();
        let latest = self.truck.latest_start.filter(|_| is_timed).unwrap_or(self.leaves());
        (
            place,
            (self.leaves()..=latest)
                .map(|now| Progress { left: now, now, duration: 0, driven: 0, cost: 0.0 })
                .collect(),
        )
    }

    /// `None` if the truck cannot make this stop at any time. It `rests` on the way there, or not.
    pub fn call(&self, from: Place, stop: Stop, rests: bool) -> Option<Call> {
        let mut next = Place { has_rested: from.has_rested || rests, ..from };
        match stop {
            Stop::Serve { task: number, approach } => {
                let task = &self.problem.tasks[number as usize];
                let way = task.approaches[usize::from(approach)];
                (next.served, next.port) = (from.served | 1 << number, way.exit);
                let is_allowed = next.served != from.served
                    && way.trucks.0[0] & 1 << self.kind != 0
                    && self.fits_a_trip[next.served ^ next.tipped]
                    && self.fits_a_day[next.served];
                let (hours, soft) = (task.windows.clone(), task.soft_window);
                is_allowed.then_some(Call {
                    entry: way.entry,
                    distance: way.distance,
                    work: way.time,
                    hours,
                    soft,
                    from,
                    next,
                })
            }
            Stop::Unload { site: number } => {
                let site = &self.problem.sites[number as usize];
                let on_board = from.served ^ from.tipped;
                let taken =
                    subset(self.problem, on_board, |task| site.accepts.is_none_or(|all| all >> task.fraction & 1 == 1));
                let load = total(self.problem, taken, |task| task.load);
                let work = site.unload_time + (site.time_per_load * load as f64).ceil() as Time;
                (next.tipped, next.port) = (from.tipped | taken, site.port);
                next.intake[number as usize] += site.daily_capacity.map_or(0, |_| load);
                next.opened |= usize::from(site.opening_cost.is_some()) << number;
                (taken == on_board || !self.truck.compartments.is_empty()).then_some(Call {
                    entry: site.port,
                    distance: site.unload_distance,
                    work,
                    hours: site.hours.clone(),
                    soft: None,
                    from,
                    next,
                })
            }
            Stop::Break => None,
        }
    }

    /// One outcome for each time at which it could pay to start. Waiting gains nothing once a soft
    /// window has opened, since a truck can as well wait at a later stop.
    pub fn make(&self, call: &Call, before: Progress) -> impl Iterator<Item = Progress> + use<> {
        let (work, soft, arrived) = (call.work, call.soft, self.arrive(call, before));
        let always = call.hours.is_empty().then_some(Window { opens: 0, closes: Time::MAX });
        let windows = call.hours.clone().into_iter().chain(always);
        windows.filter_map(move |hours| Some((arrived?, hours))).flat_map(move |(arrived, hours)| {
            let first = arrived.now.max(hours.opens);
            let last = soft.map_or(first, |soft| soft.window.opens.max(first)).min(hours.closes);
            (first..=last).map(move |start| {
                let penalty = soft.map_or(0.0, |SoftWindow { window, early_rate, late_rate }| match start {
                    _ if start < window.opens => early_rate * (window.opens - start) as f64,
                    _ if start > window.closes => late_rate * (start - window.closes) as f64,
                    _ => 0.0,
                });
                Progress { now: start + work, cost: arrived.cost + penalty, ..arrived }
            })
        })
    }

    /// The cost and duration include the stop itself; the time is that of arrival.
    fn arrive(&self, call: &Call, before: Progress) -> Option<Progress> {
        let (distance, time) = self.roads.leg(call.from.port, call.entry)?;
        let mut now = before.now + time;
        if call.next.has_rested && !call.from.has_rested {
            let rest = self.problem.rest.filter(|rest| before.now <= rest.window.closes)?;
            let begins = before.now.max(rest.window.opens);
            let still_to_drive = (time - (begins - before.now)).max(0);
            now = begins + rest.duration + still_to_drive;
        }
        let duration = before.duration + time + call.work;
        let cost = before.cost + ((distance + call.distance) * self.truck.distance_cost) as f64;
        let driven = self.truck.range.map_or(0, |_| before.driven + distance + call.distance);
        let is_allowed = within(duration, self.truck.shift) && within(driven, self.truck.range);
        is_allowed.then_some(Progress { now, duration, driven, cost, ..before })
    }

    pub fn go_home(&self, from: Place, before: Progress, rests: bool) -> Option<Driven> {
        let next = Place { has_rested: from.has_rested || rests, ..from };
        let entry = self.truck.end_depot.unwrap_or(self.truck.depot);
        let call = Call { entry, distance: 0, work: 0, hours: Vec::new(), soft: None, from, next };
        let home = self.arrive(&call, before)?;
        let is_due = self.problem.rest.is_some_and(|rest| (self.leaves()..home.now).contains(&rest.window.closes));
        let is_allowed = (from.tipped == from.served || self.problem.sites.is_empty())
            && (next.has_rested || !is_due)
            && within(home.now, self.truck.hours.map(|hours| hours.closes))
            && within(home.now - home.left, self.truck.time_out);
        let paid = |minute: Time| {
            self.truck.wage.rate + if minute < self.truck.wage.regular { 0.0 } else { self.truck.wage.premium }
        };
        let cost = home.cost.round() as Cost + (0..home.now - home.left).map(paid).sum::<f64>().round() as Cost;
        is_allowed.then_some(Driven { cost, duration: home.duration, opened: from.opened, intake: from.intake })
    }
}
