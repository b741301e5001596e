//! The time of day: hard and soft windows, and the hours of sites and trucks. A truck may wait anywhere.

use dustcart_core::model::{SoftWindow, Window};

use super::Builder;
use super::arcs::{Arc, Visit};
use super::flow::Span;
use crate::program::{Linear, Variable};

impl Builder<'_> {
    pub(super) fn add_clock(&mut self, unloading: &[Linear]) {
        let (problem, unit) = (self.problem, self.problem.units.time);
        if !problem.has_clock() {
            return;
        }
        // Nothing is gained by waiting once everything has opened.
        let tasks = problem
            .tasks
            .iter()
            .flat_map(|task| task.windows.iter().chain(task.soft_window.iter().map(|soft| &soft.window)));
        let others = problem
            .sites
            .iter()
            .flat_map(|site| &site.hours)
            .chain(problem.trucks.iter().flat_map(|truck| &truck.hours));
        let horizon = tasks.chain(others).map(|window| window.opens).max().unwrap_or(0) + self.longest_route();
        let times = |window: Window| [window.opens, window.closes.min(horizon)].map(|stored| stored as f64 / unit);

        let arrivals = self.flow("arrival", Span::Route, |arc| times(arc.arrival));
        for ((visit, arrival), unloading) in self.visits.iter().zip(arrivals).zip(unloading) {
            let (name, task) = (&visit.name, &problem.tasks[visit.task as usize]);
            let [opens, closes] = times(Window::spanning(&task.windows));
            let start = self.program.real(format!("start_{name}"), closes);
            self.program.at_most(format!("arrive_{name}"), arrival.arriving, start);
            self.program.at_most(format!("opens_{name}"), visit.served * opens, start);
            self.program.at_most(format!("closes_{name}"), start, visit.served * closes);
            let mut ready = self.over(&visit.arcs_out, |arc| self.time(arc.to_site)) + start;
            if problem.sites.iter().any(|site| !site.hours.is_empty()) {
                let hours = |arc: &Arc| arc.way.site.map_or(&[][..], |site| &problem.sites[site as usize].hours);
                let [opens, closes] =
                    [0, 1].map(|end| self.over(&visit.arcs_out, |arc| times(Window::spanning(hours(arc)))[end]));
                let tips = self.program.real(format!("tip_{name}"), self.time(horizon));
                self.program.at_most(format!("reach_site_{name}"), ready, tips);
                self.program.at_most(format!("site_opens_{name}"), opens, tips);
                self.program.at_most(format!("site_closes_{name}"), tips, closes);
                ready = tips.into();
            }
            let onward = self.over(&visit.arcs_out, |arc| self.time(arc.leg.time - arc.to_site));
            self.program.at_most(format!("go_on_{name}"), ready + unloading + onward, arrival.leaving);
            if let Some(soft) = task.soft_window {
                self.add_penalties(visit, start, soft, times(soft.window), self.time(horizon));
            }
        }
    }

    fn add_penalties(
        &mut self,
        visit: &Visit,
        start: Variable,
        soft: SoftWindow,
        [opens, closes]: [f64; 2],
        most: f64,
    ) {
        let name = &visit.name;
        let [early, late] = ["early", "late"].map(|side| self.program.real(format!("{side}_{name}"), most));
        self.program.at_most(format!("how_early_{name}"), visit.served * opens - start, early);
        self.program.at_most(format!("how_late_{name}"), start, visit.served * closes + late);
        // A fractional solution can be punctual on average, though some of its arcs are too late by themselves.
        let least = self.over(&visit.arcs_in, |arc| self.time((arc.arrival.opens - soft.window.closes).max(0)));
        self.program.at_most(format!("surely_late_{name}"), least, late);
        self.cost += (early * soft.early_rate + late * soft.late_rate) * self.problem.units.time;
    }
}
