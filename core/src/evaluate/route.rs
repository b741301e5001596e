//! Prices one route: its legs, its trips, then its clock.

use super::{Appointment, RouteReport, Scheduler, StopReport, TripReport, Violation};
use crate::Engine;
use crate::model::{Cost, Port, Problem, Route, Stop, Task, Time, TruckType, Window};

/// A stop that is driven to, or the depot at the end.
struct Call<'a> {
    /// Its place among the route's stops; one past them for the depot.
    index: usize,
    travel: Time,
    work: Time,
    hours: Window,
    task: Option<&'a Task>,
    /// The place of the break taken on the way here.
    rest: Option<usize>,
}

struct Audit<'a> {
    engine: &'a Engine,
    problem: &'a Problem,
    truck: &'a TruckType,
    route: &'a Route,
    number: usize,
    report: RouteReport,
    violations: &'a mut Vec<Violation>,
}

impl Engine {
    /// `number` names the route in any violation.
    pub(crate) fn evaluate_route(&self, route: &Route, number: usize, violations: &mut Vec<Violation>) -> RouteReport {
        let problem = self.problem();
        if !exists(problem, route) {
            violations.push(Violation::Unknown { route: number });
            return RouteReport::default();
        }
        if route.stops.is_empty() {
            return RouteReport::default();
        }
        let report = RouteReport { stops: vec![StopReport::default(); route.stops.len()], ..RouteReport::default() };
        let truck = &problem.trucks[route.truck as usize];
        let mut audit = Audit { engine: self, problem, truck, route, number, report, violations };
        audit.load_trips();
        let calls = audit.drive();
        audit.check_daily_limits();
        audit.keep_time(&calls);
        let price = &mut audit.report.price;
        price.cost = price.distance.saturating_mul(truck.distance_cost).saturating_add(price.penalty);
        audit.report
    }
}

fn exists(problem: &Problem, route: &Route) -> bool {
    let known = |stop: &Stop| match *stop {
        Stop::Serve { task, approach } => {
            problem.tasks.get(task as usize).is_some_and(|task| usize::from(approach) < task.approaches.len())
        }
        Stop::Unload { site } => (site as usize) < problem.sites.len(),
        Stop::Break => true,
    };
    route.day < problem.days && (route.truck as usize) < problem.trucks.len() && route.stops.iter().all(known)
}

impl<'a> Audit<'a> {
    fn load_trips(&mut self) {
        let mut trip = TripReport::default();
        let mut served: Vec<(u32, u8)> = Vec::new();
        for (index, stop) in self.route.stops.iter().enumerate() {
            if let Stop::Serve { task, approach } = *stop {
                let details = &self.problem.tasks[task as usize];
                trip.load = trip.load.saturating_add(details.load);
                trip.weight = trip.weight.saturating_add(details.weight);
                served.push((task, approach));
            }
            (self.report.stops[index].load, self.report.stops[index].weight) = (trip.load, trip.weight);
            if matches!(stop, Stop::Unload { .. }) {
                self.end_trip(std::mem::take(&mut trip), &std::mem::take(&mut served));
            }
        }
        if !served.is_empty() {
            self.end_trip(trip, &served);
            if !self.problem.sites.is_empty() {
                self.violations.push(Violation::HomeLoaded { route: self.number });
            }
        }
    }

    fn end_trip(&mut self, mut report: TripReport, served: &[(u32, u8)]) {
        let (route, trip) = (self.number, self.report.trips.len());
        let reserve = self.engine.protection().map_or(0, |protection| {
            protection.reserve_for(served.iter().map(|&(task, _)| &self.problem.tasks[task as usize]))
        });
        report.protected_load = report.load.saturating_add(reserve);
        if report.protected_load > self.truck.capacity {
            let (load, capacity) = (report.protected_load, self.truck.capacity);
            self.violations.push(Violation::Overloaded { route, trip, load, capacity });
        }
        if let Some(capacity) = self.truck.weight_capacity.filter(|&limit| report.weight > limit) {
            self.violations.push(Violation::Overweight { route, trip, weight: report.weight, capacity });
        }
        if let Some(overflow) = self.engine.overflow() {
            let truck = self.route.truck as usize;
            let tasks = served.iter().map(|&(task, _)| task);
            overflow.along(truck, tasks, |place, expected| {
                let (task, approach) = served[place];
                let detour = self.engine.detour(truck, task, approach).distance;
                self.report.price.detour_cost += expected * (detour * self.truck.distance_cost) as f64;
                report.risk += expected;
            });
            self.report.price.risk += report.risk;
        }
        self.report.load = self.report.load.saturating_add(report.load);
        self.report.trips.push(report);
    }

    /// Adds the leg to the route's totals and returns its time.
    fn travel(&mut self, from: Port, to: Port, stop: usize) -> Time {
        let Some(leg) = self.engine.leg(from, to) else {
            self.violations.push(Violation::Unreachable { route: self.number, stop });
            return 0;
        };
        if let Some(report) = self.report.stops.get_mut(stop) {
            report.leg = leg.distance;
        }
        self.report.price.distance += leg.distance;
        self.report.reported_distance += self.engine.reported_length(from, to, leg);
        leg.time
    }

    fn drive(&mut self) -> Vec<Call<'a>> {
        let problem = self.problem;
        let (mut at, mut rest, mut rested) = (self.truck.depot, None, false);
        let mut calls = Vec::with_capacity(self.route.stops.len() + 1);
        for (index, stop) in self.route.stops.iter().enumerate() {
            let (entry, exit, distance, work, hours, task) = match *stop {
                Stop::Serve { task: number, approach } => {
                    let task = &problem.tasks[number as usize];
                    let way = task.approaches[usize::from(approach)];
                    if !way.suits(self.route.truck as usize) {
                        self.violations.push(Violation::WrongSide { route: self.number, task: number });
                    }
                    (way.entry, way.exit, way.distance, way.time, task.window, Some(task))
                }
                Stop::Unload { site } => {
                    let site = &problem.sites[site as usize];
                    let work = site.time_to_unload(self.report.stops[index].load.min(self.truck.capacity));
                    (site.port, site.port, site.unload_distance, work, site.hours, None)
                }
                Stop::Break if problem.rest.is_none() || rested => {
                    self.violations.push(Violation::BreakUnexpected { route: self.number });
                    continue;
                }
                Stop::Break => {
                    (rest, rested) = (Some(index), true);
                    continue;
                }
            };
            let travel = self.travel(at, entry, index);
            self.report.price.distance += distance;
            self.report.reported_distance += distance as f64 / problem.units.distance;
            let hours = hours.unwrap_or(Window::ALWAYS);
            calls.push(Call { index, travel, work, hours, task, rest: rest.take() });
            at = exit;
        }
        let index = self.route.stops.len();
        let travel = self.travel(at, self.truck.depot, index);
        let hours = self.truck.hours.unwrap_or(Window::ALWAYS);
        calls.push(Call { index, travel, work: 0, hours, task: None, rest });
        self.report.price.duration = calls.iter().map(|call| call.travel + call.work).sum();
        calls
    }

    fn check_daily_limits(&mut self) {
        let (route, duration, load) = (self.number, self.report.price.duration, self.report.load);
        if let Some(shift) = self.truck.shift.filter(|&shift| duration > shift) {
            self.violations.push(Violation::ShiftExceeded { route, duration, shift });
        }
        if let Some(limit) = self.truck.day_load.filter(|&limit| load > limit) {
            self.violations.push(Violation::DayLoadExceeded { route, load, limit });
        }
        let stops = self.route.tasks().map(|task| u64::from(self.problem.tasks[task as usize].stops)).sum();
        if let Some(limit) = self.truck.day_stops.filter(|&limit| stops > u64::from(limit)) {
            self.violations.push(Violation::DayStopsExceeded { route, stops, limit });
        }
    }

    fn keep_time(&mut self, calls: &[Call]) {
        self.report.leaves = self.truck.hours.map_or(0, |hours| hours.opens);
        let violations_before = self.violations.len();
        let mut starts = self.earliest_starts(calls);
        let soft = |call: &Call| call.task.and_then(|task| task.soft_window);
        if self.violations.len() == violations_before && calls.iter().any(|call| soft(call).is_some()) {
            let mut scheduler = Scheduler::default();
            scheduler.schedule(&self.appointments(calls));
            starts = scheduler.starts;
        }
        let penalties = calls.iter().zip(&starts).rev().filter_map(|(call, &start)| Some(soft(call)?.penalty(start)));
        self.report.price.penalty = penalties.sum::<f64>().round() as Cost;

        let mut now = self.report.leaves;
        for (call, &starts) in calls.iter().zip(&starts) {
            let arrives = self.arrival(call, now);
            if let (Some(index), Some(rest)) = (call.rest, self.problem.rest) {
                let starts = now.max(rest.window.opens);
                let stop = &mut self.report.stops[index];
                (stop.arrives, stop.starts, stop.leaves) = (starts, starts, starts + rest.duration);
            }
            now = starts + call.work;
            if let Some(stop) = self.report.stops.get_mut(call.index) {
                (stop.arrives, stop.starts, stop.leaves) = (arrives, starts, now);
            }
        }
        self.report.returns = now;
    }

    fn arrival(&self, call: &Call, departure: Time) -> Time {
        match call.rest.and(self.problem.rest) {
            Some(rest) => (departure + call.travel).max(rest.window.opens) + rest.duration,
            None => departure + call.travel,
        }
    }

    fn earliest_starts(&mut self, calls: &[Call]) -> Vec<Time> {
        let (route, mut now) = (self.number, self.report.leaves);
        let rest_by = self.problem.rest.map_or(Window::NEVER, |rest| rest.window.closes);
        let mut starts = Vec::with_capacity(calls.len());
        for call in calls {
            if call.rest.is_some() && now > rest_by {
                self.violations.push(Violation::BreakLate { route, by: now - rest_by });
            }
            let start = self.arrival(call, now).max(call.hours.opens);
            let by = start - call.hours.closes;
            if by > 0 {
                self.violations.push(match self.route.stops.get(call.index) {
                    Some(&Stop::Serve { task, .. }) => Violation::LateAtTask { route, task, by },
                    Some(&Stop::Unload { site }) => Violation::LateAtSite { route, site, by },
                    _ => Violation::LateHome { route, by },
                });
            }
            starts.push(start);
            now = start + call.work;
        }
        if now > rest_by && self.report.leaves <= rest_by && calls.iter().all(|call| call.rest.is_none()) {
            self.violations.push(Violation::BreakMissing { route });
        }
        starts
    }

    fn appointments(&self, calls: &[Call]) -> Vec<Appointment> {
        let mut appointments: Vec<Appointment> = Vec::with_capacity(calls.len());
        let mut work = self.report.leaves;
        for call in calls {
            let soft = call.task.and_then(|task| task.soft_window);
            appointments.push(Appointment { after: work + call.travel, hard: call.hours, soft });
            if let Some(rest) = call.rest.and(self.problem.rest) {
                Appointment::rest_before_last(&mut appointments, work, rest);
            }
            work = call.work;
        }
        let unrested = calls.iter().all(|call| call.rest.is_none());
        let due = self.problem.rest.filter(|rest| unrested && self.report.leaves <= rest.window.closes);
        if let (Some(rest), Some(home)) = (due, appointments.last_mut()) {
            home.hard.closes = home.hard.closes.min(rest.window.closes);
        }
        appointments
    }
}
