//! A truck type as the search sees it.

use super::Usable;
use crate::model::{Cost, Port, Problem};

#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalTruck {
    /// Where it leaves from, and where it ends.
    pub depot: u16,
    pub home: u16,
    pub profile: usize,
    /// As in [`Usable`].
    pub kind: usize,
    pub sites: u64,
    /// The bits that number its compartments, one for each fraction; none if it has a single chamber.
    pub compartment_bits: u32,
    /// Cost units for each distance unit, and for each time unit of regular work.
    pub rate: Cost,
    pub wage: f64,
    /// What a distance unit costs with the wage for driving it, at the usual speed.
    pub full_rate: f64,
}

impl LocalTruck {
    pub(super) fn new(problem: &Problem, usable: &Usable, number: usize, mut port: impl FnMut(Port) -> u16) -> Self {
        let truck = &problem.trucks[number];
        Self {
            depot: port(truck.depot),
            home: port(truck.home()),
            profile: truck.profile as usize,
            kind: usable.kinds[number],
            sites: usable.sites[number],
            compartment_bits: truck.compartments.len().next_power_of_two().ilog2(),
            rate: truck.distance_cost,
            wage: truck.wage.rate,
            full_rate: truck.distance_cost as f64,
        }
    }
}
