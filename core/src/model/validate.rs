//! Checks that a problem is well formed, so that nothing later can index or add out of range.

use thiserror::Error;

use super::{Budget, Demand, Metric, Network, Problem, Site, Task, TruckType, Window};

/// The largest problem that is accepted.
pub mod limits {
    pub const PORTS: usize = 20_000_000;
    pub const LINKS: usize = 60_000_000;
    /// Ports of a problem given as an explicit matrix.
    pub const MATRIX_PORTS: usize = 20_000;
    /// Tasks, each counted once for each of its days.
    pub const TASKS: usize = 1_000_000;
    pub const SITES: usize = 64;
    pub const TRUCK_TYPES: usize = 32;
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

type Checked = Result<(), ProblemError>;

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(ProblemError(complaint())) }
}

fn at_most(what: &str, count: usize, limit: usize) -> Checked {
    require(count <= limit, || format!("{count} {what} are more than the limit of {limit}"))
}

fn within(what: &str, value: i64, limit: i64) -> Checked {
    require((0..=limit).contains(&value), || {
        format!("{what} is {value} stored units, outside 0 to {limit}; correct it or use a coarser unit")
    })
}

fn real_within(what: &str, value: f64, limit: i64) -> Checked {
    require((0.0..=limit as f64).contains(&value), || format!("{what} is {value}; give a number from 0 to {limit}"))
}

fn quantity(what: &str, value: Option<i64>) -> Checked {
    within(what, value.unwrap_or(0), limits::QUANTITY)
}

fn window(what: &str, window: Option<Window>) -> Checked {
    let Window { opens, closes } = window.unwrap_or(Window::ALWAYS);
    within(what, opens, limits::QUANTITY)?;
    within(what, closes, Window::NEVER)?;
    require(opens <= closes, || format!("{what} closes before it opens; swap its ends"))
}

fn named(kind: &str, name: &str, checked: Checked) -> Checked {
    checked.map_err(|cause| ProblemError(format!("{kind} {name:?}: {cause}")))
}

impl Problem {
    pub fn validate(&self) -> Checked {
        self.check_sizes()?;
        self.check_network()?;
        for task in &self.tasks {
            named("task", &task.id, self.check_task(task))?;
        }
        for site in &self.sites {
            named("site", &site.id, self.check_site(site))?;
        }
        for truck in &self.trucks {
            named("truck", &truck.name, self.check_truck(truck))?;
        }
        window("the break's window", self.rest.map(|rest| rest.window))?;
        within("the break", self.rest.map_or(0, |rest| rest.duration), limits::LEG)?;
        self.check_uncertainty()
    }

    fn check_sizes(&self) -> Checked {
        let visits: usize = self.tasks.iter().map(|task| task.frequency().max(1) as usize).sum();
        at_most("tasks", visits, limits::TASKS)?;
        at_most("nodes", self.network.ports(), limits::PORTS)?;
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
        let ports = self.network.ports();
        require((port as usize) < ports, || format!("node {port} is not among the {ports} nodes"))
    }

    fn check_network(&self) -> Checked {
        match &self.network {
            Network::Graph { links, .. } => {
                at_most("links", links.len(), limits::LINKS)?;
                links.iter().try_for_each(|link| {
                    self.check_port(link.from.max(link.to))?;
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
            Network::Matrix { ports, distances } => {
                let ports = *ports as usize;
                at_most("matrix rows", ports, limits::MATRIX_PORTS)?;
                require(distances.len() == ports * ports, || {
                    format!("the matrix has {} entries for {ports} nodes", distances.len())
                })?;
                let longest = distances.iter().max().map_or(0, |&entry| entry.into());
                within("a matrix entry", longest, limits::LEG)
            }
        }
    }

    fn check_task(&self, task: &Task) -> Checked {
        require(matches!(task.approaches.len(), 1 | 2), || "give it one or two approaches".into())?;
        for approach in &task.approaches {
            self.check_port(approach.entry.max(approach.exit))?;
            within("its length", approach.distance, limits::LEG)?;
            within("its service time", approach.time, limits::LEG)?;
        }
        quantity("its load", Some(task.load))?;
        quantity("its weight", Some(task.weight))?;
        real_within("its deviation", task.deviation, limits::QUANTITY >> 10)?;
        real_within("its spread", task.spread, limits::QUANTITY)?;
        window("its window", task.window)?;
        if let Some(soft) = task.soft_window {
            window("its soft window", Some(soft.window))?;
            real_within("its early penalty", soft.early_rate, limits::LEG)?;
            real_within("its late penalty", soft.late_rate, limits::LEG)?;
        }
        at_most("day patterns", task.patterns.len(), limits::PATTERNS)?;
        task.patterns.iter().try_for_each(|&days| {
            require(days != 0 && days >> self.days == 0, || {
                format!("a day pattern is empty or lies outside the {} days", self.days)
            })?;
            require(days.count_ones() == task.frequency(), || {
                "its day patterns differ in frequency; give each the same number of days".into()
            })
        })
    }

    fn check_site(&self, site: &Site) -> Checked {
        self.check_port(site.port)?;
        within("its unloading cost", site.unload_distance, limits::LEG)?;
        within("its unloading time", site.unload_time, limits::LEG)?;
        let fullest = self.trucks.iter().map(|truck| truck.capacity).max().unwrap_or(0).max(1);
        real_within("its time for a full load", site.time_per_load * fullest as f64, limits::LEG)?;
        window("its opening time", site.hours)?;
        quantity("its opening cost", site.opening_cost)
    }

    fn check_truck(&self, truck: &TruckType) -> Checked {
        self.check_port(truck.depot)?;
        quantity("its capacity", Some(truck.capacity))?;
        quantity("its weight capacity", truck.weight_capacity)?;
        quantity("its fixed cost", Some(truck.fixed_cost))?;
        quantity("its shift", truck.shift)?;
        quantity("its daily load", truck.day_load)?;
        within("its cost for distance", truck.distance_cost, limits::RATE)?;
        window("its working time", truck.hours)
    }

    fn check_uncertainty(&self) -> Checked {
        match self.protection {
            Some(Budget::Gamma(gamma)) => real_within("gamma", gamma, limits::TASKS as i64)?,
            Some(Budget::ServiceLevel(level)) => require(level > 0.0 && level < 1.0, || {
                format!("the service level is {level}; give a number between 0 and 1, such as 0.95")
            })?,
            None => {}
        }
        if self.demand.is_some() {
            require(self.trucks.iter().all(|truck| truck.capacity > 0), || {
                "random demand needs trucks with a capacity above zero".into()
            })?;
        }
        let Some(Demand::Scenarios(scenarios)) = &self.demand else { return Ok(()) };
        at_most("demand scenarios", scenarios.len(), limits::SCENARIOS)?;
        require(!scenarios.is_empty(), || "there is no demand scenario; give one".into())?;
        scenarios.iter().try_for_each(|loads| {
            require(loads.len() == self.tasks.len(), || {
                format!("a scenario has {} loads for {} tasks", loads.len(), self.tasks.len())
            })?;
            loads.iter().try_for_each(|&load| quantity("a scenario's load", Some(load)))
        })
    }
}
