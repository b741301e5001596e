//! A plan with its evaluation, and the input's own names and units for what it holds.

use dustcart_core::Engine;
use dustcart_core::evaluate::{Evaluation, RouteReport};
use dustcart_core::model::{Load, Plan, Port, Problem, Route, Time};
use dustcart_formats::annotations::{Annotations, Position, Surface};
use dustcart_formats::text::tidy;

use super::Results;
use super::spreadsheet::clock;

pub(super) struct Priced<'a> {
    pub plan: &'a Plan,
    pub evaluation: Evaluation,
    /// The place of each route that is driven, and its vehicle as `plan.json` names it.
    driven: Vec<(usize, String)>,
}

/// One truck's day.
#[derive(Clone, Copy)]
pub(super) struct Shift<'a> {
    /// Among the plan's routes.
    pub place: usize,
    pub vehicle: &'a str,
    pub route: &'a Route,
    pub report: &'a RouteReport,
}

impl<'a> Priced<'a> {
    pub fn new(engine: &Engine, annotations: &Annotations, plan: &'a Plan) -> Self {
        let evaluation = engine.evaluate(plan);
        let places: Vec<usize> =
            (0..plan.routes.len()).filter(|&place| !evaluation.routes[place].stops.is_empty()).collect();
        let routes = places.iter().map(|&place| plan.routes[place].clone()).collect();
        let vehicles = vehicles(engine.problem(), annotations, &Plan { routes });
        Self { plan, evaluation, driven: places.into_iter().zip(vehicles).collect() }
    }

    pub fn shifts(&self) -> impl Iterator<Item = Shift<'_>> {
        self.driven.iter().map(|(place, vehicle)| Shift {
            place: *place,
            vehicle,
            route: &self.plan.routes[*place],
            report: &self.evaluation.routes[*place],
        })
    }

    pub fn distance(&self) -> f64 {
        self.shifts().fold(0.0, |sum, shift| sum + shift.report.reported_distance)
    }
}

impl<'a> Results<'a> {
    pub(super) fn problem(self) -> &'a Problem {
        self.engine.problem()
    }

    pub(super) fn load(self, load: Load) -> f64 {
        tidy(load as f64 / self.problem().units.load)
    }

    pub(super) fn time(self, time: Time) -> f64 {
        tidy(time as f64 / self.problem().units.time)
    }

    /// `hh:mm:ss` where times are seconds. The hours go on past midnight.
    pub(super) fn clock(self, time: Time) -> String {
        if self.annotations.times_are_seconds { clock(self.time(time) as i64) } else { self.time(time).to_string() }
    }

    /// A benchmark may lie on the Earth too, but nobody drives it, and its units are its own.
    pub(super) fn has_sheets(self) -> bool {
        self.annotations.surface == Surface::Earth && self.is_city()
    }

    pub(super) fn is_city(self) -> bool {
        !self.annotations.places.is_empty()
    }

    /// Its name in the input, or else its number from one.
    pub(super) fn day(self, day: u32) -> String {
        self.annotations.day_names.get(day as usize).cloned().unwrap_or_else(|| (day + 1).to_string())
    }

    pub(super) fn position(self, port: Port) -> Option<Position> {
        self.annotations.positions.get(port as usize).copied()
    }

    pub(super) fn street(self, task: u32) -> Option<&'a str> {
        self.annotations.places.get(task as usize)?.street.as_deref()
    }

    pub(super) fn task_position(self, task: u32) -> Option<Position> {
        self.annotations.task_position(self.problem(), task)
    }

    /// `None` where the waste is not kept apart.
    pub(super) fn fraction(self, task: u32) -> Option<&'a str> {
        let problem = self.problem();
        problem.fractions.get(usize::from(problem.tasks[task as usize].fraction)).map(String::as_str)
    }
}

/// The vehicle that drives each route: unique within a day, and of one truck type on all days.
/// The routes must name only days and truck types that exist.
pub fn vehicles(problem: &Problem, annotations: &Annotations, plan: &Plan) -> Vec<String> {
    let mut used = vec![vec![0_usize; problem.days as usize]; problem.trucks.len()];
    let turns: Vec<usize> = (plan.routes.iter())
        .map(|route| {
            let count = &mut used[route.truck as usize][route.day as usize];
            std::mem::replace(count, *count + usize::from(!route.stops.is_empty()))
        })
        .collect();
    let busiest = |by_day: &Vec<usize>| by_day.iter().copied().max().unwrap_or(0);
    let name = |truck: usize, turn: usize| match annotations.vehicle_names.get(truck).filter(|names| !names.is_empty())
    {
        Some(names) if turn < names.len() => names[turn].clone(),
        Some(_) => format!("{} {}", problem.trucks[truck].name, turn + 1),
        None => (used[..truck].iter().map(busiest).sum::<usize>() + turn + 1).to_string(),
    };
    plan.routes.iter().zip(turns).map(|(route, turn)| name(route.truck as usize, turn)).collect()
}
