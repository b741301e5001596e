//! Protected capacity, in the dual form of Bertsimas and Sim (2004).
//!
//! A trip's Γ largest deviations add up to the least, over all thresholds, of Γ times the threshold plus what each
//! deviation has above it. The threshold flows along the trip, and Γ times it is loaded at the last task.

use dustcart_core::gamma;
use dustcart_core::model::{Budget, Problem, Task};

use super::Builder;
use super::arcs::Arc;
use super::flow::{Passage, Span};
use crate::program::Linear;

/// The evaluator counts deviations in thousandths of a load unit, and drops less than one of those from their sum.
const FINE: f64 = 1000.0;
const DROPPED: f64 = 0.9 / FINE;

/// The most tasks that any truck holds.
fn longest_trip(problem: &Problem) -> usize {
    let mut loads: Vec<i64> = problem.tasks.iter().map(|task| task.load).collect();
    loads.sort_unstable();
    let mut room = problem.trucks.iter().map(|truck| truck.capacity).max().unwrap_or(0);
    let fits = |load: &&i64| {
        room -= **load;
        room >= 0
    };
    loads.iter().take_while(fits).count()
}

/// The least room that each task takes on any trip, and how many of these units make a load unit. The Γ largest of n
/// deviations are at least Γ / n of them all.
pub(super) fn least_room(problem: &Problem) -> Option<(Vec<i64>, i64)> {
    let budget = problem.protection?;
    let share = |tasks: usize| match budget {
        Budget::Gamma(gamma) => gamma / tasks as f64,
        Budget::ServiceLevel(level) => gamma(tasks, level) / tasks as f64,
    };
    let share = (1..=longest_trip(problem)).map(share).fold(1.0, f64::min);
    let room = |task: &Task| task.load * FINE as i64 + ((task.deviation * FINE).round() * share) as i64;
    Some((problem.tasks.iter().map(room).collect(), FINE as i64))
}

impl Builder<'_> {
    pub(super) fn add_protection(&mut self) {
        let (problem, unit) = (self.problem, self.problem.units.load);
        let Some(budget) = problem.protection else { return };
        let deviation = |task: &Task| (task.deviation * FINE).round() / FINE / unit;
        let largest = problem.tasks.iter().map(deviation).fold(0.0, f64::max);
        let thresholds = self.flow("threshold", Span::Trip, |_| [0.0, largest]);
        let mut reserves = match budget {
            Budget::Gamma(gamma) => thresholds.iter().map(|threshold| threshold.ends() * gamma).collect(),
            Budget::ServiceLevel(level) => self.budgets_by_length(level, &thresholds, largest),
        };
        for ((visit, threshold), reserve) in self.visits.iter().zip(&thresholds).zip(&mut reserves) {
            let (name, own) = (&visit.name, deviation(&problem.tasks[visit.task as usize]));
            self.program.at_most(format!("keep_threshold_{name}"), &threshold.arriving, &threshold.leaving);
            let excess = self.program.real(format!("excess_{name}"), own);
            self.program.at_most(format!("deviation_{name}"), visit.served * own - &threshold.leaving, excess);
            *reserve += excess;
        }
        let range = |&Arc { way, .. }: &Arc| {
            let [own, next] = way.tasks(problem).map(|task| task.map_or(0, |task| task.load));
            let room = way.truck(problem).capacity - if way.site.is_some() { 0 } else { next };
            [own as f64 / unit, (room as f64 + DROPPED) / unit]
        };
        self.running_sum("protected", Span::Trip, range, &reserves);
    }

    /// Γ times the threshold at each visit that ends a trip, where Γ depends on how many tasks the trip has.
    fn budgets_by_length(&mut self, level: f64, thresholds: &[Passage], largest: f64) -> Vec<Linear> {
        let most = longest_trip(self.problem);
        let counts = self.gather("tasks", Span::Trip, 1.0, |_| 1, |_| Some(most as i64));
        let mut budgets = Vec::new();
        for ((visit, count), threshold) in self.visits.iter().zip(counts).zip(thresholds) {
            let [mut chosen, mut length, mut shares, mut budget] = [(); 4].map(|()| Linear::default());
            for tasks in 1..=most {
                let name = format!("{}_n{tasks}", visit.name);
                let has_length = self.program.binary(format!("length_{name}"));
                let share = self.program.real(format!("threshold_{name}"), largest);
                self.program.at_most(format!("if_length_{name}"), share, has_length * largest);
                chosen += has_length;
                length += has_length * tasks as f64;
                shares += share;
                budget += share * gamma(tasks, level);
            }
            let ends = self.over(&visit.arcs_out, |arc| f64::from(arc.way.site.is_some() || arc.way.to.is_none()));
            self.program.equal(format!("one_length_{}", visit.name), chosen, ends);
            self.program.equal(format!("count_length_{}", visit.name), length, count.ends());
            self.program.equal(format!("last_threshold_{}", visit.name), shares, threshold.ends());
            budgets.push(budget);
        }
        budgets
    }
}
