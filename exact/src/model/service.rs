//! Who is served on which day, by how many trucks, and which sites open for it.

use std::collections::BTreeMap;

use super::Builder;
use super::arcs::Call;
use super::connection::Openings;
use crate::program::{Linear, Variable};

impl Builder<'_> {
    /// A truck leaves a task by the side that it came in by.
    pub(super) fn add_paths(&mut self) {
        let mut balances = BTreeMap::<(u32, u32, Call), Linear>::new();
        for (number, way) in self.arcs.iter().map(|arc| arc.way).enumerate() {
            for (call, sign) in [(way.to, 1.0), (way.from, -1.0)].into_iter().filter_map(|end| Some((end.0?, end.1))) {
                *balances.entry((way.day, way.truck, call)).or_default() += Variable(number) * sign;
            }
        }
        for ((day, truck, call), balance) in balances {
            self.program.equal(format!("pass_d{}_k{}_{}", day + 1, truck + 1, call.name()), balance, 0.0);
        }
        for visit in self.visits {
            self.program.equal(format!("reach_{}", visit.name), self.over(&visit.arcs_in, |_| 1.0), visit.served);
        }
    }

    /// Returns how much that is required goes unserved.
    pub(super) fn add_days(&mut self) -> Linear {
        let mut unserved = Linear::default();
        for (number, task) in (0..).zip(&self.problem.tasks) {
            let visits = || self.visits.iter().filter(move |visit| visit.task == number);
            let (name, frequency, left_out) =
                (format!("t{}", number + 1), f64::from(task.frequency()), task.left_out());
            let mut made: Linear = visits().map(|visit| visit.served).sum();
            if left_out.urgency <= self.goal.unserved {
                let skipped = self.program.whole(format!("skip_{name}"), frequency);
                made += skipped;
                self.cost += skipped * left_out.cost as f64;
                unserved += skipped * left_out.urgency as f64;
            }
            self.program.equal(format!("frequency_{name}"), made, frequency);
            if task.frequency() > 1 && task.patterns.len() > 1 {
                let pattern = |(index, &days)| (days, self.program.binary(format!("pattern_{name}_p{index}")));
                let patterns: Vec<(u32, Variable)> = (1..).zip(&task.patterns).map(pattern).collect();
                let among =
                    |days: u32| patterns.iter().filter(|own| own.0 & days != 0).map(|own| own.1).sum::<Linear>();
                self.program.equal(format!("one_pattern_{name}"), among(u32::MAX), 1.0);
                for visit in visits() {
                    self.program.at_most(format!("in_pattern_{}", visit.name), visit.served, among(1 << visit.day));
                }
            }
        }
        self.program.at_most("unserved".into(), &unserved, self.goal.unserved as f64);
        unserved
    }

    /// Returns the number of trucks. Each is paid for once, however many days it works.
    pub(super) fn add_fleet(&mut self) -> Linear {
        let (problem, mut trucks) = (self.problem, Vec::new());
        for (number, truck) in (1..).zip(&problem.trucks) {
            let most = truck.count.unwrap_or(u32::MAX).min(problem.tasks.len() as u32);
            trucks.push(self.program.whole(format!("trucks_k{number}"), most.into()));
            self.cost += trucks[number - 1] * truck.fixed_cost as f64;
        }
        if let Some(most) = self.goal.trucks {
            self.program.at_most("most_trucks".into(), trucks.iter().copied().sum::<Linear>(), f64::from(most));
        }
        for visits in self.visits.chunk_by(|one, next| one.day == next.day) {
            let (day, mut routes) = (visits[0].day + 1, Linear::default());
            let first =
                visits.iter().flat_map(|visit| &visit.arcs_in).filter(|&&arc| self.arcs[arc].way.from.is_none());
            let first: Vec<usize> = first.copied().collect();
            for (truck, &paid) in (0..).zip(&trucks) {
                let leaving = self.over(&first, |arc| f64::from(arc.way.truck == truck));
                routes += &leaving;
                self.program.at_most(format!("fleet_d{day}_k{}", truck + 1), leaving, paid);
            }
            let most = problem.max_routes.unwrap_or(u32::MAX).min(visits.len() as u32);
            let count = self.program.whole(format!("routes_d{day}"), most.into());
            self.program.equal(format!("count_routes_d{day}"), routes, count);
            // Whole solutions keep this anyway. It stops a fraction of a truck from doing a day's work.
            visits
                .iter()
                .for_each(|visit| self.program.at_most(format!("some_route_{}", visit.name), visit.served, count));
        }
        trucks.into_iter().sum()
    }

    pub(super) fn add_sites(&mut self) -> Openings {
        let (sites, mut openings) = (&self.problem.sites, Openings::new());
        for visits in self.visits.chunk_by(|one, next| one.day == next.day) {
            let (day, mut opened) = (visits[0].day + 1, Linear::default());
            for (site, cost) in (0..).zip(sites).filter_map(|(site, details)| Some((site, details.opening_cost?))) {
                let open = self.program.binary(format!("open_d{day}_s{}", site + 1));
                opened += open;
                openings.insert((visits[0].day, site), open);
                self.cost += open * cost as f64;
                for visit in visits {
                    let unloads = self.over(&visit.arcs_out, |arc| f64::from(arc.way.site == Some(site)));
                    self.program.at_most(format!("if_open_{}_s{}", visit.name, site + 1), unloads, open);
                }
            }
            if let Some(most) = self.problem.max_open_sites {
                self.program.at_most(format!("most_open_d{day}"), &opened, f64::from(most));
            }
            if !sites.is_empty() && sites.iter().all(|site| site.opening_cost.is_some()) {
                for visit in visits {
                    self.program.at_most(format!("some_site_{}", visit.name), visit.served, &opened);
                }
            }
        }
        openings
    }
}
