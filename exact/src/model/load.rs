//! What a truck holds on a trip and gathers in a day, and what it tips at a site.

use dustcart_core::model::{Task, TruckType};

use super::Builder;
use super::arcs::Arc;
use super::flow::{Passage, Span};
use crate::program::Linear;

impl Builder<'_> {
    /// Returns for each visit the time that unloading after it takes, as far as that depends on the load.
    pub(super) fn add_loads(&mut self) -> Vec<Linear> {
        let problem = self.problem;
        let unit = problem.units.load;
        let loads = self.gather("load", Span::Trip, unit, |task| task.load, |truck| Some(truck.capacity));
        self.gather("weight", Span::Trip, unit, |task| task.weight, |truck| truck.weight_capacity);
        self.gather("day_load", Span::Route, unit, |task| task.load, |truck| truck.day_load);
        self.gather("day_stops", Span::Route, 1.0, |task| task.stops.into(), |truck| truck.day_stops.map(i64::from));
        // A sum that always grows rules out a circle of visits. The load does so unless it is zero or tipped.
        if !problem.sites.is_empty() || problem.tasks.iter().any(|task| task.load == 0) {
            self.gather("position", Span::Route, 1.0, |_| 1, |_| Some(i64::MAX));
        }
        self.add_intake(&loads);
        self.add_unloading(&loads)
    }

    /// Nothing, if no truck has a limit.
    pub(super) fn gather(
        &mut self,
        name: &str,
        span: Span,
        unit: f64,
        amount: fn(&Task) -> i64,
        limit: impl Fn(&TruckType) -> Option<i64>,
    ) -> Vec<Passage> {
        let problem = self.problem;
        if problem.trucks.iter().all(|truck| limit(truck).is_none()) {
            return Vec::new();
        }
        let all: i64 = problem.tasks.iter().map(amount).sum();
        let range = |&Arc { way, .. }: &Arc| {
            let [own, next] = way.tasks(problem).map(|task| task.map_or(0, amount));
            let next = if span == Span::Trip && way.site.is_some() { 0 } else { next };
            [own, limit(way.truck(problem)).unwrap_or(all).min(all) - next].map(|stored| stored as f64 / unit)
        };
        self.running_sum(name, span, range, &[])
    }

    fn add_intake(&mut self, loads: &[Passage]) {
        for (site, details) in (0..).zip(&self.problem.sites) {
            let Some(most) = details.daily_capacity else { continue };
            for day in 0..self.problem.days {
                let ends = self.visits.iter().zip(loads).filter(|own| own.0.day == day).flat_map(|own| &own.1.ending);
                let tipped: Linear = ends.filter(|end| end.0 == Some(site)).map(|end| &end.1).sum();
                self.program.at_most(format!("intake_d{}_s{}", day + 1, site + 1), tipped, self.load(most));
            }
        }
    }

    /// The variable counts whole stored units, since the evaluator rounds up to those.
    fn add_unloading(&mut self, loads: &[Passage]) -> Vec<Linear> {
        let (problem, most) = (self.problem, self.longest_unloading());
        let rate = |site: Option<u32>| site.map_or(0.0, |site| problem.sites[site as usize].time_per_load);
        let mut times = vec![Linear::default(); self.visits.len()];
        for ((visit, load), time) in self.visits.iter().zip(loads).zip(&mut times).filter(|_| most > 0) {
            let ticks = self.program.whole(format!("unloading_{}", visit.name), most as f64);
            let needed = load.ending.iter().map(|(site, load)| load.clone() * (rate(*site) * problem.units.load));
            self.program.at_most(format!("unload_{}", visit.name), needed.sum::<Linear>(), ticks);
            *time = ticks * self.time(1);
        }
        times
    }

    pub(super) fn longest_unloading(&self) -> i64 {
        let fullest = self.problem.trucks.iter().map(|truck| truck.capacity).max().unwrap_or(0);
        self.problem.sites.iter().map(|site| site.time_to_unload(fullest) - site.unload_time).max().unwrap_or(0)
    }
}
