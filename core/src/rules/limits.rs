//! Volumes and times as bare numbers, for the parts of the search that cannot afford to ask the rules.

use crate::model::{Load, Time, Window};

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    /// For each stop.
    pub volumes: Vec<Load>,
    pub mean_volume: Load,
    /// The weight of an overload's square.
    pub bend: f64,
    /// For each truck type.
    pub capacities: Vec<Load>,
    pub shifts: Vec<Time>,
    pub has_shift: bool,
    pub has_time_out: bool,
    /// For each day, the durations that a balanced route lies between, and the price of a time unit outside them.
    pub bands: Vec<[Time; 2]>,
    pub band_price: f64,
    /// For each stop, the span of its windows; empty if no time of day matters.
    pub windows: Vec<Window>,
}
