//! What has to be collected.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use serde::{Deserialize, Serialize};

use super::{Cost, Days, Distance, Load, Port, Time, TruckSet};

/// A container, a group of containers at one spot, or a street.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Task {
    pub id: String,
    /// One for a point or a one-way street, two for a two-way street.
    pub approaches: Vec<Approach>,
    /// Volume at each visit; the mean where demand is random.
    pub load: Load,
    pub weight: Load,
    /// Index into [`super::Problem::fractions`].
    pub fraction: u8,
    /// How many stops this counts as against [`super::TruckType::day_stops`].
    pub stops: u32,
    /// When service may start, in order. Empty means at any time.
    pub windows: Vec<Window>,
    pub soft_window: Option<SoftWindow>,
    /// Allowed sets of days, all of one size. Empty means once, on any day.
    pub patterns: Vec<Days>,
    /// How far the load may exceed `load` under protected capacity, in load units.
    pub deviation: f64,
    /// Standard deviation of the load under normal demand, in load units.
    pub spread: f64,
    /// Makes the task optional: paid for each visit that is left out.
    pub skip_cost: Option<Cost>,
    /// Leaving out a required visit weighs as much as leaving out this many more of priority zero.
    pub priority: u32,
    /// Index into [`super::Problem::zones`]. A zone's tasks share a truck, on each day and for each fraction.
    pub zone: Option<u32>,
}

impl Task {
    /// A task that counts as one stop and has no optional rule.
    pub fn new(id: impl Into<String>, approaches: Vec<Approach>, load: Load) -> Self {
        Self { id: id.into(), approaches, load, stops: 1, ..Self::default() }
    }

    /// How many times it is served in the period.
    pub fn frequency(&self) -> u32 {
        self.patterns.first().map_or(1, |days| days.count_ones())
    }

    /// What it means to leave out one visit.
    pub fn left_out(&self) -> LeftOut {
        match self.skip_cost {
            Some(cost) => LeftOut { cost, ..LeftOut::default() },
            None => LeftOut { required: 1, urgency: 1 + i64::from(self.priority), cost: 0 },
        }
    }
}

/// Some visits that are not made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LeftOut {
    pub required: i64,
    /// The required ones again, each weighted by its priority. Plans are ranked by this first.
    pub urgency: i64,
    /// Of the optional ones.
    pub cost: Cost,
}

impl Add for LeftOut {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (required, urgency) = (self.required + other.required, self.urgency + other.urgency);
        Self { required, urgency, cost: self.cost + other.cost }
    }
}

impl Mul<i64> for LeftOut {
    type Output = Self;

    #[inline(always)]
    fn mul(self, times: i64) -> Self {
        Self { required: self.required * times, urgency: self.urgency * times, cost: self.cost * times }
    }
}

impl Sub for LeftOut {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other * -1
    }
}

impl Sum for LeftOut {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

/// A visit to a task. Without a day, all of the task's visits are planned together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Visit {
    pub task: u32,
    pub day: Option<u32>,
}

/// One way to serve a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Approach {
    pub entry: Port,
    pub exit: Port,
    /// Driven while serving.
    pub distance: Distance,
    /// From entry to exit, loading included.
    pub time: Time,
    /// Those that can and may serve from this side.
    pub trucks: TruckSet,
}

impl Approach {
    pub fn street(entry: Port, exit: Port, distance: Distance, time: Time) -> Self {
        Self { entry, exit, distance, time, trucks: TruckSet::ALL }
    }

    pub fn point(port: Port, time: Time) -> Self {
        Self::street(port, port, 0, time)
    }

    /// The same street, served from its other end.
    pub fn reversed(self) -> Self {
        Self { entry: self.exit, exit: self.entry, ..self }
    }

    pub fn suits(&self, truck: usize) -> bool {
        self.trucks.contains(truck)
    }
}

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Window {
    pub opens: Time,
    pub closes: Time,
}

impl Window {
    /// Later than any route ends, yet safe to add up.
    pub const NEVER: Time = 1 << 48;
    pub const ALWAYS: Self = Self { opens: 0, closes: Self::NEVER };

    /// From the first opening to the last closing.
    pub fn spanning(windows: &[Self]) -> Self {
        let ends = windows.first().zip(windows.last());
        ends.map_or(Self::ALWAYS, |(first, last)| Self { opens: first.opens, closes: last.closes })
    }
}

/// When service should start, and the cost units charged for each time unit outside it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SoftWindow {
    pub window: Window,
    pub early_rate: f64,
    pub late_rate: f64,
}

impl SoftWindow {
    pub fn penalty(&self, start: Time) -> f64 {
        self.early_rate * (self.window.opens - start).max(0) as f64
            + self.late_rate * (start - self.window.closes).max(0) as f64
    }
}
