//! How long a route takes, and how far it goes.

use dustcart_core::model::{Time, TruckType};

use super::arcs::Arc;
use super::flow::Span;
use super::{Builder, Goal, Measure};
use crate::program::Linear;

impl Goal {
    pub(super) fn shift(self, truck: &TruckType) -> Option<Time> {
        truck.shift.into_iter().chain(self.longest).min()
    }
}

impl Builder<'_> {
    /// Returns the longest route's duration, if that is what is minimised.
    pub(super) fn add_shift(&mut self, unloading: &[Linear]) -> Linear {
        let (problem, goal, units) = (self.problem, self.goal, self.problem.units);
        let farthest = self.most_in_a_route(|arc| arc.leg.distance);
        if problem.trucks.iter().any(|truck| truck.range.is_some_and(|range| range < farthest)) {
            let most = |arc: &Arc| arc.way.truck(problem).range.unwrap_or(farthest).min(farthest);
            let range = |arc: &Arc| [arc.leg.distance, most(arc)].map(|stored| stored as f64 / units.distance);
            self.running_sum("driven", Span::Route, range, &[]);
        }

        let (slowest, is_minimised) = (self.longest_route(), goal.minimise == Measure::Longest);
        let shift = |truck: &TruckType| goal.shift(truck).unwrap_or(slowest).min(slowest);
        if !is_minimised && problem.trucks.iter().all(|truck| shift(truck) == slowest) {
            return Linear::default();
        }
        let range = |arc: &Arc| {
            [arc.leg.time, shift(arc.way.truck(problem)) - arc.after].map(|stored| stored as f64 / units.time)
        };
        let durations = self.running_sum("duration", Span::Route, range, unloading);
        if !is_minimised {
            return Linear::default();
        }
        // In whole stored units, which lets a solver round its bound up.
        let longest = self.program.whole("longest".into(), slowest as f64) * self.time(1);
        let mut days = vec![Linear::default(); problem.days as usize];
        for (visit, duration) in self.visits.iter().zip(durations) {
            self.program.at_most(format!("longest_{}", visit.name), &duration.leaving, &longest);
            let least = self.over(&visit.arcs_out, |arc| self.time(arc.least_duration()));
            self.program.at_most(format!("least_longest_{}", visit.name), least, &longest);
            days[visit.day as usize] += duration.ends();
        }
        let fleet: Option<u64> = problem.trucks.iter().map(|truck| truck.count.map(u64::from)).sum();
        if let Some(routes) = problem.max_routes.into_iter().chain(goal.trucks).map(u64::from).chain(fleet).min() {
            for (day, all) in (1..).zip(days) {
                self.program.at_most(format!("mean_route_d{day}"), all, longest.clone() * routes as f64);
            }
        }
        longest
    }

    /// No route takes longer, waiting apart.
    pub(super) fn longest_route(&self) -> Time {
        let unloading = self.longest_unloading();
        self.most_in_a_route(|arc| arc.leg.time + arc.way.site.map_or(0, |_| unloading))
    }

    /// A route has one arc from the depot, and at most one from each task.
    fn most_in_a_route(&self, amount: impl Fn(&Arc) -> i64) -> i64 {
        let mut most = vec![0; self.problem.tasks.len() + 1];
        for arc in self.arcs {
            let own = &mut most[arc.way.from.map_or(0, |call| call.task as usize + 1)];
            *own = amount(arc).max(*own);
        }
        most.iter().sum()
    }
}
