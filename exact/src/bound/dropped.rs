//! The rules that the relaxation leaves out. Each can only make it lower.

use std::collections::HashSet;

use dustcart_core::Engine;
use dustcart_core::model::{Network, Problem, Site, Task, TruckType};

use super::relaxation::is_required;

pub(super) const LOCKS: &str = "locks and the limit on moves";

pub(super) fn rules(engine: &Engine) -> Vec<String> {
    let problem = engine.problem();
    let task = |has: fn(&Task) -> bool| problem.tasks.iter().any(has);
    let truck = |has: fn(&TruckType) -> bool| problem.trucks.iter().any(has);
    let site = |has: fn(&Site) -> bool| problem.sites.iter().any(has);
    let is_hopeless = |(number, task): (u32, &Task)| task.skip_cost.is_none() && !is_required(engine, number);
    let rules = [
        (has_one_ways(problem), "one-way streets and turns"),
        (problem.quickest_paths, "quickest paths"),
        (problem.trucks.len() > 1, "differences between trucks"),
        (truck(|truck| truck.count.is_some()) || problem.max_routes.is_some(), "the size of the fleet"),
        (truck(|truck| truck.home() != truck.depot), "end depots"),
        (truck(|truck| truck.shift.is_some()), "driving time in the shift"),
        (task(|task| !task.windows.is_empty() || task.soft_window.is_some()), "time windows"),
        (truck(|truck| truck.hours.is_some() || truck.time_out.is_some()), "working hours"),
        (problem.rest.is_some(), "the break"),
        (truck(|truck| truck.wage.is_paid()), "wages"),
        (truck(|truck| truck.range.is_some()), "the range"),
        (truck(|truck| truck.weight_capacity.is_some()), "weight"),
        (truck(|truck| truck.day_load.is_some() || truck.day_stops.is_some()), "daily limits"),
        (problem.fractions.len() > 1, "separate fractions"),
        (problem.days > 1, "the choice of days"),
        (site(|site| site.opening_cost.is_some()), "opening sites"),
        (site(|site| !site.hours.is_empty() || site.daily_capacity.is_some()), "the sites' hours and capacity"),
        (problem.protection.is_some(), "protected capacity"),
        (problem.demand.is_some(), "random demand"),
        (task(|task| task.skip_cost.is_some()), "optional tasks"),
        ((0..).zip(&problem.tasks).any(is_hopeless), "tasks that no truck can serve alone"),
        (!problem.zones.is_empty(), "zones"),
        (problem.shape.compact || problem.shape.balance.is_some(), "compactness and balance"),
        (problem.earlier.binds(), LOCKS),
    ];
    rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1.into()).collect()
}

fn has_one_ways(problem: &Problem) -> bool {
    let is_directed = |network: &Network| match network {
        Network::Graph { links, .. } => {
            let all: HashSet<_> = links.iter().map(|link| (link.from, link.to, link.distance)).collect();
            all.iter().any(|&(from, to, distance)| !all.contains(&(to, from, distance)))
        }
        Network::Matrix { ports, distances, .. } => {
            let ports = *ports as usize;
            (0..distances.len()).any(|place| distances[place] != distances[place % ports * ports + place / ports])
        }
        Network::Geometry(_) => false,
    };
    let is_one_way = |task: &Task| match task.approaches[..] {
        [one, other] => (one.entry, one.exit, one.distance) != (other.exit, other.entry, other.distance),
        _ => task.approaches.iter().any(|way| way.entry != way.exit),
    };
    problem.networks().any(is_directed) || problem.tasks.iter().any(is_one_way)
}
