//! A plan with its evaluation, and the input's own names and units for what it holds.

use dustcart_core::Engine;
use dustcart_core::campaign::Objective;
use dustcart_core::evaluate::{Evaluation, RouteReport};
use dustcart_core::model::{Load, Plan, Port, Problem, Route, Time};
use dustcart_formats::annotations::{Annotations, Position, Surface};
use dustcart_formats::text::tidy;

use super::Results;
use super::spreadsheet::clock;
use super::vehicles::vehicles;

pub struct Priced<'a> {
    pub plan: &'a Plan,
    pub evaluation: Evaluation,
    /// The place of each route that is driven, and its vehicle as `plan.json` names it.
    driven: Vec<(usize, String)>,
}

/// One truck's day.
#[derive(Clone, Copy)]
pub struct Shift<'a> {
    /// Among the plan's routes.
    pub place: usize,
    pub vehicle: &'a str,
    pub route: &'a Route,
    pub report: &'a RouteReport,
}

impl<'a> Priced<'a> {
    pub fn new(engine: &Engine, annotations: &Annotations, plan: &'a Plan) -> Self {
        let evaluation = engine.evaluate(plan);
        let names = vehicles(engine.problem(), annotations, plan, &evaluation).into_iter().enumerate();
        Self { plan, evaluation, driven: names.filter_map(|(place, name)| Some((place, name?))).collect() }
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

    /// Elsewhere they would only hide each other.
    pub(super) fn shows_areas(self) -> bool {
        self.problem().shape.compact || self.solution.settings.objectives.contains(&Objective::Compactness)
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
