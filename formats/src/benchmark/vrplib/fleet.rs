//! The vehicles: all alike, or numbered one by one with their own capacities and costs.

use dustcart_core::model::{TruckType, limits};

use super::document::{CAPACITIES, CAPACITY, DISTANCE_COSTS, Document, FIXED_COSTS, VEHICLES};
use crate::InputError;
use crate::benchmark::scale::Scale;

/// Files store costs multiplied by this; published results do not.
const STORED_COST: f64 = 100.0;

#[derive(Clone, Copy, PartialEq)]
struct Vehicle {
    capacity: f64,
    fixed_cost: f64,
    distance_cost: f64,
}

pub struct Fleet {
    /// Each kind of vehicle, and how many there are.
    kinds: Vec<(Vehicle, Option<u32>)>,
    /// For each kind, where the file numbers its vehicles.
    pub names: Vec<Vec<String>>,
}

impl Fleet {
    pub fn read(document: &Document<'_>) -> Result<Self, InputError> {
        let header = &document.header;
        let shared_capacity = || header.require(CAPACITY)?.amount(limits::QUANTITY);
        let Some(section) =
            [CAPACITIES, FIXED_COSTS, DISTANCE_COSTS].into_iter().find_map(|name| document.section(name))
        else {
            let count = header.get(VEHICLES).map(|entry| entry.count(limits::TASKS)).transpose()?;
            let vehicle = Vehicle { capacity: shared_capacity()?, fixed_cost: 0.0, distance_cost: 1.0 };
            return Ok(Self { kinds: vec![(vehicle, count.map(|count| count as u32))], names: Vec::new() });
        };
        let vehicles = section.numbering("vehicle", header.require(VEHICLES)?)?;
        let capacities = match document.amounts(CAPACITIES, vehicles, "the capacity", limits::QUANTITY)? {
            Some(capacities) => capacities,
            None => vec![shared_capacity()?; vehicles.count],
        };
        let fixed_costs = document.amounts(FIXED_COSTS, vehicles, "the fixed cost", limits::QUANTITY)?;
        let distance_costs = document.amounts(DISTANCE_COSTS, vehicles, "the cost for distance", limits::RATE)?;

        let mut fleet = Self { kinds: Vec::new(), names: Vec::new() };
        for (index, capacity) in capacities.into_iter().enumerate() {
            let fixed_cost = fixed_costs.as_ref().map_or(0.0, |costs| costs[index] / STORED_COST);
            let distance_cost = distance_costs.as_ref().map_or(1.0, |costs| costs[index] / STORED_COST);
            fleet.add(Vehicle { capacity, fixed_cost, distance_cost }, vehicles.name(index));
            if fleet.kinds.len() > limits::TRUCK_TYPES {
                let limit = limits::TRUCK_TYPES;
                return Err(section.title.fault(format!("there are over {limit} kinds of vehicle; make some alike")));
            }
        }
        Ok(fleet)
    }

    fn add(&mut self, vehicle: Vehicle, name: String) {
        let kind = self.kinds.iter().position(|&(other, _)| other == vehicle).unwrap_or_else(|| {
            self.kinds.push((vehicle, None));
            self.names.push(Vec::new());
            self.kinds.len() - 1
        });
        self.names[kind].push(name);
        self.kinds[kind].1 = Some(self.names[kind].len() as u32);
    }

    pub fn capacities(&self) -> impl Iterator<Item = f64> {
        self.kinds.iter().map(|(vehicle, _)| vehicle.capacity)
    }

    /// The truck types, which take their other rules from `pattern`, and the scale of their costs.
    pub fn trucks(&self, pattern: &TruckType, distance: Scale, load: Scale) -> (Vec<TruckType>, Scale) {
        let vehicles = || self.kinds.iter().map(|(vehicle, _)| vehicle);
        let dearest = vehicles().map(|vehicle| vehicle.distance_cost).fold(0.0, f64::max);
        let figures = vehicles().flat_map(|vehicle| [vehicle.distance_cost, vehicle.fixed_cost * distance.0]);
        let rate = Scale::exact(figures, limits::QUANTITY).fitting(dearest, limits::RATE);
        let cost = Scale(distance.0 * rate.0);
        let truck = |(number, &(vehicle, count)): (u32, &(Vehicle, Option<u32>))| TruckType {
            name: if self.kinds.len() == 1 { pattern.name.clone() } else { format!("type {number}") },
            count,
            capacity: load.down(vehicle.capacity),
            fixed_cost: cost.nearest(vehicle.fixed_cost),
            distance_cost: rate.nearest(vehicle.distance_cost),
            ..pattern.clone()
        };
        ((1..).zip(&self.kinds).map(truck).collect(), cost)
    }
}
