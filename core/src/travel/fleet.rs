//! A truck type as the search sees it.

use super::Usable;
use crate::model::{Cost, Port, Route, Stint, TruckType};

#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalTruck {
    /// Among the problem's types.
    pub number: u32,
    pub stint: Option<Stint>,
    /// Where it leaves from, and where it ends.
    pub depot: u16,
    pub home: u16,
    pub profile: usize,
    /// As in [`Usable`]. Each stint is a kind of its own.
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
    /// The instance's type number `own`, which drives routes like this one.
    pub(super) fn new(
        own: usize,
        (&Route { truck: number, stint, .. }, truck): (&Route, &TruckType),
        usable: &Usable,
        mut port: impl FnMut(Port) -> u16,
    ) -> Self {
        Self {
            number,
            stint,
            depot: port(truck.depot),
            home: port(truck.home()),
            profile: truck.profile as usize,
            kind: if stint.is_some() { own } else { usable.kinds[own] },
            sites: stint.map_or(usable.sites[number as usize], |stint| 1 << stint.site),
            compartment_bits: truck.compartments.len().next_power_of_two().ilog2(),
            rate: truck.distance_cost,
            wage: truck.wage.rate,
            full_rate: truck.distance_cost as f64,
        }
    }
}
