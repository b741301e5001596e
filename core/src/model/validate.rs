//! Checks that a problem's sizes and network are well formed, so that nothing later can index or add out of
//! range. Each family of rules checks its own data, with the helpers here.

use thiserror::Error;

use super::{Metric, Network, Problem, Site, Task, TruckType};

/// The largest problem that is accepted.
pub mod limits {
    pub const PORTS: usize = 20_000_000;
    pub const LINKS: usize = 60_000_000;
    /// Ports of a problem given as an explicit matrix.
    pub const MATRIX_PORTS: usize = 20_000;
    /// Tasks, each counted once for each of its days.
    pub const TASKS: usize = 1_000_000;
    pub const SITES: usize = 64;
    pub const TRUCK_TYPES: usize = 256;
    /// Each has matrices of its own.
    pub const PROFILES: usize = 16;
    pub const FRACTIONS: usize = 16;
    /// Of one task or site.
    pub const WINDOWS: usize = 16;
    pub const PRIORITY: u32 = 1000;
    pub const DAYS: u32 = 31;
    /// Day patterns of one task.
    pub const PATTERNS: usize = 4096;
    pub const SCENARIOS: usize = 10_000;
    /// Stored distance or time of a link, a service, or the way to or from the depot.
    pub const LEG: i64 = (1 << 28) - 1;
    /// Stored value of a load, a capacity, a fixed cost, a shift or a time of day.
    pub const QUANTITY: i64 = 1 << 40;
    /// Stored cost of a distance unit, and of a time unit outside a soft window.
    pub const RATE: i64 = 1 << 14;
}

/// Why a problem cannot be planned at all.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct ProblemError(pub String);

pub(crate) type Checked = Result<(), ProblemError>;

pub(crate) fn require(holds: bool, complaint: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(ProblemError(complaint())) }
}

pub(crate) fn at_most(what: &str, count: usize, limit: usize) -> Checked {
    require(count <= limit, || format!("{count} {what} are more than the limit of {limit}"))
}

pub(crate) fn within(what: &str, value: i64, limit: i64) -> Checked {
    require((0..=limit).contains(&value), || {
        format!("{what} is {value} stored units, outside 0 to {limit}; correct it or use a coarser unit")
    })
}

pub(crate) fn real_within(what: &str, value: f64, limit: i64) -> Checked {
    require((0.0..=limit as f64).contains(&value), || format!("{what} is {value}; give a number from 0 to {limit}"))
}

pub(crate) fn quantity(what: &str, value: Option<i64>) -> Checked {
    within(what, value.unwrap_or(0), limits::QUANTITY)
}

fn named(kind: &str, name: &str, checked: Checked) -> Checked {
    checked.map_err(|cause| ProblemError(format!("{kind} {name:?}: {cause}")))
}

impl Problem {
    pub(crate) fn each_task(&self, check: impl Fn(&Task) -> Checked) -> Checked {
        self.tasks.iter().try_for_each(|task| named("task", &task.id, check(task)))
    }

    pub(crate) fn each_site(&self, check: impl Fn(&Site) -> Checked) -> Checked {
        self.sites.iter().try_for_each(|site| named("site", &site.id, check(site)))
    }

    pub(crate) fn each_truck(&self, check: impl Fn(&TruckType) -> Checked) -> Checked {
        self.trucks.iter().try_for_each(|truck| named("truck", &truck.name, check(truck)))
    }

    pub(crate) fn check_structure(&self) -> Checked {
        self.check_sizes()?;
        self.networks().try_for_each(check_network)?;
        self.each_task(|task| {
            require(matches!(task.approaches.len(), 1 | 2), || "give it one or two approaches".into())?;
            task.approaches.iter().try_for_each(|approach| {
                self.check_port(approach.entry.max(approach.exit))?;
                within("its length", approach.distance, limits::LEG)?;
                within("its service time", approach.time, limits::LEG)
            })
        })?;
        self.each_site(|site| self.check_port(site.port))?;
        self.each_truck(|truck| {
            require(truck.profile as usize <= self.profiles.len(), || {
                format!("its profile {} has no network; add one", truck.profile)
            })?;
            self.check_port(truck.depot.max(truck.home()))
        })
    }

    fn check_sizes(&self) -> Checked {
        let visits: usize = self.tasks.iter().map(|task| task.frequency().max(1) as usize).sum();
        at_most("tasks", visits, limits::TASKS)?;
        at_most("truck profiles", self.networks().count(), limits::PROFILES)?;
        at_most("disposal sites", self.sites.len(), limits::SITES)?;
        at_most("truck types", self.trucks.len(), limits::TRUCK_TYPES)?;
        at_most("days", self.days as usize, limits::DAYS as usize)?;
        require(self.days > 0, || "the period has no day; give at least one".into())?;
        require(!self.trucks.is_empty(), || "there is no truck; add one".into())?;
        let units = self.units;
        let scales = [units.distance, units.cost, units.time, units.load];
        require(scales.iter().all(|scale| (1e-9..=1e12).contains(scale)), || {
            "every unit scale must lie between 1e-9 and 1e12".into()
        })
    }

    fn check_port(&self, port: u32) -> Checked {
        self.networks().try_for_each(|network| check_port(network, port))
    }
}

fn check_port(network: &Network, port: u32) -> Checked {
    let ports = network.ports();
    require((port as usize) < ports, || format!("node {port} is not among the {ports} nodes"))
}

fn check_network(network: &Network) -> Checked {
    at_most("nodes", network.ports(), limits::PORTS)?;
    match network {
        Network::Graph { links, .. } => {
            at_most("links", links.len(), limits::LINKS)?;
            links.iter().try_for_each(|link| {
                check_port(network, link.from.max(link.to))?;
                within("a link", link.distance.max(link.time).into(), limits::LEG)
            })
        }
        Network::Geometry(geometry) => {
            let reach = if geometry.metric == Metric::Sphere { [360.0, 90.0] } else { [1e12; 2] };
            let in_range = |[x, y]: &[f64; 2]| x.abs() <= reach[0] && y.abs() <= reach[1];
            require(geometry.points.iter().all(in_range), || {
                format!("a coordinate is not a number or lies beyond {reach:?}")
            })?;
            real_within("the detour factor", geometry.factor, limits::RATE)?;
            real_within("the time for a unit of distance", geometry.pace, limits::LEG)
        }
        Network::Matrix { ports, distances, times } => {
            let ports = *ports as usize;
            at_most("matrix rows", ports, limits::MATRIX_PORTS)?;
            [distances].into_iter().chain((!times.is_empty()).then_some(times)).try_for_each(|entries| {
                require(entries.len() == ports * ports, || {
                    format!("the matrix has {} entries for {ports} nodes", entries.len())
                })?;
                let longest = entries.iter().filter(|&&entry| entry != Network::NO_WAY).max();
                within("a matrix entry", longest.map_or(0, |&entry| entry.into()), limits::LEG)
            })
        }
    }
}
