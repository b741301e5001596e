//! Gives a route any free truck that makes it cheaper.

use crate::model::{Cost, Time, TruckSet};
use crate::rules::{Path, PenalisedCost, PerMeasure, Rule, Splice};
use crate::search::Search;

/// The share of its distance and time that a route is hoped to take on another profile's streets.
const OTHER_STREETS: f64 = 0.9;

impl<R: Rule> Search<'_, R> {
    pub(super) fn choose_truck(&mut self, route: usize) {
        let mut kinds = TruckSet::NONE;
        for truck in 0..self.instance.trucks.len() {
            let (plan, &Path { truck: own, day, .. }) = (&self.plan, self.plan.path(route));
            let (kind, outlay) = (self.instance.trucks[truck].kind, plan.fleet.cost_to_add(day, truck));
            let is_tried = kinds.contains(kind) && outlay == self.instance.types[truck].fixed_cost;
            if truck == own || is_tried || !plan.fleet.has_truck(day, truck) {
                continue;
            }
            kinds.insert(kind);
            if self.may_gain(route, truck, outlay) && plan.can_drive(truck, day, &plan.path(route).nodes) {
                let before = self.change();
                self.drafts[0].clone_from(&self.plan.path(route).nodes);
                self.plan.rewrite(route, |path| path.truck = truck);
                self.plan.appraise(route);
                if self.change() >= before {
                    let nodes = &mut self.drafts[0];
                    self.plan.rewrite(route, |path| {
                        path.truck = own;
                        std::mem::swap(&mut path.nodes, nodes);
                    });
                    self.plan.appraise(route);
                }
            }
        }
    }

    /// By a hopeful estimate, which spares most of the full pricing.
    fn may_gain(&self, route: usize, truck: usize, outlay: Cost) -> bool {
        let (instance, types, working) = (self.instance, &self.instance.types, &self.plan.routes[route]);
        let (path, last) = (&working.path, working.path.nodes.len());
        let (own, other, matrices) =
            (&instance.trucks[path.truck], &instance.trucks[truck], instance.matrices(path.truck));
        let (mut distance, mut duration) = (path.driven.distance, working.totals.duration);
        if own.profile != other.profile {
            [distance, duration] = [distance, duration].map(|figure| (OTHER_STREETS * figure as f64) as i64);
        } else if (own.depot, own.home) != (other.depot, other.home) {
            for (gap, from, to) in [(0, other.depot, path.ends[0].entry()), (last, path.ends[last].exit(), other.home)]
            {
                distance += i64::from(matrices.distance(from, to) - path.links[gap]);
                duration += Time::from(matrices.time(from, to)) - path.time_over(matrices, gap);
            }
        }
        let fleet = outlay - types[path.truck].fixed_cost;
        let mut hope = PenalisedCost::of(fleet + other.rate * distance + types[truck].wage.of(duration));
        let gains = |hope| self.weights.value(hope - working.totals.price) < 0.0;
        gains(hope) && {
            let splice = Splice { truck, head: (0, last), reversed: (0, 0..0), tail: (0, last) };
            self.plan.rules.foresee([path; 2], [&working.summary; 2], &splice, PerMeasure::default(), &mut hope.excess);
            gains(hope)
        }
    }
}
