//! The plain evaluator: prices a finished plan from scratch and lists the rules it breaks.

mod alone;
mod fleet;
mod obstacle;
mod report;
mod route;
mod schedule;
mod screen;
mod violation;

pub(crate) use fleet::{Usage, missing_visits};
pub use obstacle::Obstacle;
pub use report::{Evaluation, Price, RouteReport, StopReport, Totals, TripReport};
pub(crate) use schedule::{Appointment, Scheduler};
pub(crate) use screen::Screening;
pub use violation::Violation;

use crate::Engine;
use crate::model::Plan;

impl Engine {
    /// Safe on any plan, however malformed.
    pub fn evaluate(&self, plan: &Plan) -> Evaluation {
        let problem = self.problem();
        let mut violations = Vec::new();
        let routes: Vec<RouteReport> = (plan.routes.iter().enumerate())
            .map(|(index, route)| self.evaluate_route(route, index, &mut violations))
            .collect();
        let known = || plan.routes.iter().zip(&routes).filter(|(_, report)| !report.stops.is_empty());
        let usage = Usage::of(problem, known().map(|(route, _)| route));
        usage.check(problem, &mut violations);
        let missing = missing_visits(problem, known().map(|(route, _)| route), &mut violations);
        let totals = usage.totals(problem, routes.iter().map(|report| &report.price));

        let units = problem.units;
        let driving: f64 = known()
            .map(|(route, report)| {
                let rate = problem.trucks[route.truck as usize].distance_cost as f64;
                report.reported_distance * (rate * units.distance / units.cost)
            })
            .sum();
        let others = totals.fleet_cost + totals.site_cost + totals.penalty;
        let reported_cost = driving + others as f64 / units.cost;
        let unserved = (0..).zip(missing).filter(|&(_, visits)| visits > 0).map(|(task, _)| task);
        Evaluation { totals, reported_cost, unserved: unserved.collect(), routes, violations }
    }
}
