//! A whole problem: network, tasks, disposal sites, fleet and optional rules.

use serde::{Deserialize, Serialize};

use super::{
    Cost, Days, Distance, Earlier, Fractions, LeftOut, Load, Network, Port, Shape, Task, Time, TruckType, Visit, Window,
};

/// Everything a worker needs to plan. It holds no matrix unless the input was one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    pub name: String,
    pub units: Units,
    pub network: Network,
    /// The networks of truck profiles 1 and up. A port that is a stop has the same number in all.
    pub profiles: Vec<Network>,
    /// On a graph, trucks take the quickest path, and of equally quick ones the shortest.
    pub quickest_paths: bool,
    /// The kinds of waste that are kept apart. Empty if there is only one.
    pub fractions: Vec<String>,
    pub tasks: Vec<Task>,
    /// With none, a route is one trip that ends at the depot.
    pub sites: Vec<Site>,
    pub trucks: Vec<TruckType>,
    /// Length of the planning period.
    pub days: u32,
    /// At most this many routes a day, over all truck types.
    pub max_routes: Option<u32>,
    /// At most this many of the sites that have an opening cost are used in a day.
    pub max_open_sites: Option<u32>,
    pub rest: Option<Break>,
    /// Every trip also holds some of its tasks' deviations (Bertsimas and Sim).
    pub protection: Option<Budget>,
    pub demand: Option<Demand>,
    /// The names of the neighbourhoods that are not to be split.
    pub zones: Vec<String>,
    pub shape: Shape,
    pub earlier: Earlier,
}

impl Problem {
    /// One day, unscaled units, no disposal site and no optional rule.
    pub fn new(name: impl Into<String>, network: Network, tasks: Vec<Task>, trucks: Vec<TruckType>) -> Self {
        Self {
            name: name.into(),
            units: Units::default(),
            network,
            profiles: Vec::new(),
            quickest_paths: false,
            fractions: Vec::new(),
            tasks,
            sites: Vec::new(),
            trucks,
            days: 1,
            max_routes: None,
            max_open_sites: None,
            rest: None,
            protection: None,
            demand: None,
            zones: Vec::new(),
            shape: Shape::default(),
            earlier: Earlier::default(),
        }
    }

    /// For each profile.
    pub fn networks(&self) -> impl Iterator<Item = &Network> {
        [&self.network].into_iter().chain(&self.profiles)
    }

    pub fn network_of(&self, profile: u32) -> &Network {
        profile.checked_sub(1).map_or(&self.network, |later| &self.profiles[later as usize])
    }

    pub fn fraction_count(&self) -> usize {
        self.fractions.len().max(1)
    }

    /// The sets of days on which `task` may be served.
    pub fn patterns(&self, task: &Task) -> Vec<Days> {
        if task.patterns.is_empty() { (0..self.days).map(|day| 1 << day).collect() } else { task.patterns.clone() }
    }

    /// A task with one pattern has its days fixed; any other is free to choose.
    pub(crate) fn visits_to(&self, task: u32) -> impl Iterator<Item = Visit> {
        let details = &self.tasks[task as usize];
        let mut fixed = crate::bits::members(if let [days] = details.patterns[..] { days.into() } else { 0 });
        (0..details.frequency()).map(move |_| Visit { task, day: fixed.next().map(|day| day as u32) })
    }

    /// Tasks, each counted once for each of its days.
    pub fn visit_count(&self) -> usize {
        self.tasks.iter().map(|task| task.frequency() as usize).sum()
    }

    /// What an empty plan leaves out.
    pub(crate) fn everything(&self) -> LeftOut {
        self.tasks.iter().map(|task| task.left_out() * task.frequency().into()).sum()
    }

    /// Whether the time of day matters, and not only how long a route takes.
    pub fn has_clock(&self) -> bool {
        self.rest.is_some()
            || self.tasks.iter().any(|task| !task.windows.is_empty() || task.soft_window.is_some())
            || self.sites.iter().any(|site| !site.hours.is_empty())
            || self.trucks.iter().any(|truck| truck.hours.is_some() || truck.time_out.is_some())
    }
}

/// How many stored units make one reported unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Units {
    pub distance: f64,
    /// A route costs `fixed_cost + distance_cost * distance` stored units.
    pub cost: f64,
    pub time: f64,
    pub load: f64,
}

impl Default for Units {
    fn default() -> Self {
        Self { distance: 1.0, cost: 1.0, time: 1.0, load: 1.0 }
    }
}

/// A place to unload.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Site {
    pub id: String,
    pub port: Port,
    /// Added to the route's distance at each unloading.
    pub unload_distance: Distance,
    pub unload_time: Time,
    /// Further time units for each load unit on board; the product is rounded up.
    pub time_per_load: f64,
    /// When unloading may start, in order. Empty means at any time.
    pub hours: Vec<Window>,
    /// Makes the site a candidate: paid for each day on which it is used.
    pub opening_cost: Option<Cost>,
    /// `None` means every fraction.
    pub accepts: Option<Fractions>,
    /// The most load that all trucks together tip here in a day.
    pub daily_capacity: Option<Load>,
}

impl Site {
    pub fn new(id: impl Into<String>, port: Port, unload_time: Time) -> Self {
        Self { id: id.into(), port, unload_time, ..Self::default() }
    }

    pub fn accepts(&self, fraction: u8) -> bool {
        self.accepts.is_none_or(|set| set >> fraction & 1 == 1)
    }

    pub fn time_to_unload(&self, load: Load) -> Time {
        self.unload_time + (self.time_per_load * load as f64 + (1.0 - 1e-7)) as Time
    }
}

/// A truck that leaves by `window.closes` and is still out after it rests once, starting within
/// `window`, anywhere on a leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Break {
    pub window: Window,
    pub duration: Time,
}

/// How many of a trip's largest deviations it must hold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Budget {
    Gamma(f64),
    /// The least number that keeps a trip's chance of overflowing within `1 - level`.
    ServiceLevel(f64),
}

/// How loads vary around [`Task::load`], independently unless scenarios say otherwise.
///
/// A truck that overflows at a task drives to the nearest place to unload and back, then goes on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Demand {
    /// Counted in reported load units.
    Poisson,
    /// With standard deviation [`Task::spread`], and never below zero.
    Normal,
    /// Equally likely scenarios, each with a load for every task.
    Scenarios(Vec<Vec<Load>>),
}
