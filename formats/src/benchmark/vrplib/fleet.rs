//! The vehicles: all alike, or numbered one by one with their own capacities, costs, depots and clients.

use std::collections::BTreeSet;

use dustcart_core::model::{Port, TruckSet, TruckType, limits};

use super::document::{
    ALLOWED_CLIENTS, CAPACITIES, CAPACITY, DEPOTS, DISTANCE_COSTS, Document, FIXED_COSTS, HOMES, Numbering, VEHICLES,
};
use crate::InputError;
use crate::benchmark::scale::Scale;
use crate::benchmark::source::{Line, words};

/// Files store costs multiplied by this; published results do not.
const STORED_COST: f64 = 100.0;

#[derive(Clone, PartialEq)]
struct Vehicle {
    capacity: f64,
    fixed_cost: f64,
    distance_cost: f64,
    depot: usize,
    /// The nodes that it may serve, if not all.
    clients: Option<BTreeSet<usize>>,
}

pub struct Fleet {
    /// Each kind of vehicle, and how many there are.
    kinds: Vec<(Vehicle, Option<u32>)>,
    /// For each kind, where the file numbers its vehicles.
    pub names: Vec<Vec<String>>,
}

impl Fleet {
    pub fn alike(capacity: f64, depot: usize, count: Option<u32>) -> Self {
        let vehicle = Vehicle { capacity, fixed_cost: 0.0, distance_cost: 1.0, depot, clients: None };
        Self { kinds: vec![(vehicle, count)], names: Vec::new() }
    }

    pub fn read(document: &Document<'_>, nodes: Numbering, depots: &[usize]) -> Result<Self, InputError> {
        let header = &document.header;
        let shared_capacity = || header.require(CAPACITY)?.amount(limits::QUANTITY);
        let numbered = [CAPACITIES, FIXED_COSTS, DISTANCE_COSTS, HOMES, ALLOWED_CLIENTS];
        let Some(section) = numbered.into_iter().find_map(|name| document.section(name)) else {
            let count = header.get(VEHICLES).map(|entry| entry.count(limits::TASKS)).transpose()?;
            return Ok(Self::alike(shared_capacity()?, depots[0], count.map(|count| count as u32)));
        };
        let vehicles = section.numbering("vehicle", header.require(VEHICLES)?)?;
        let capacities = match document.amounts(CAPACITIES, vehicles, "the capacity", limits::QUANTITY)? {
            Some(capacities) => capacities,
            None => vec![shared_capacity()?; vehicles.count],
        };
        let fixed_costs = document.amounts(FIXED_COSTS, vehicles, "the fixed cost", limits::QUANTITY)?;
        let distance_costs = document.amounts(DISTANCE_COSTS, vehicles, "the cost for distance", limits::RATE)?;
        let home = |line: Line<'_>| {
            let node = nodes.index(line, line.columns(["vehicle", "depot"])?[1])?;
            let no_depot = || line.fault(format!("node {} is no depot; add it to {DEPOTS}", nodes.name(node)));
            depots.contains(&node).then_some(node).ok_or_else(no_depot)
        };
        let homes = document.section(HOMES).map(|section| section.table(vehicles, home)).transpose()?;
        let allowed = |line: Line<'_>| words(line.text).skip(1).map(|word| nodes.index(line, word)).collect();
        let mut allowed =
            document.section(ALLOWED_CLIENTS).map(|section| section.table(vehicles, allowed)).transpose()?;

        let mut fleet = Self { kinds: Vec::new(), names: Vec::new() };
        for (index, capacity) in capacities.into_iter().enumerate() {
            let vehicle = Vehicle {
                capacity,
                fixed_cost: fixed_costs.as_ref().map_or(0.0, |costs| costs[index] / STORED_COST),
                distance_cost: distance_costs.as_ref().map_or(1.0, |costs| costs[index] / STORED_COST),
                depot: homes.as_ref().map_or(depots[0], |homes| homes[index]),
                clients: allowed.as_mut().map(|lists| std::mem::take(&mut lists[index])),
            };
            fleet.add(vehicle, vehicles.name(index));
            if fleet.kinds.len() > limits::TRUCK_TYPES {
                let limit = limits::TRUCK_TYPES;
                return Err(section.title.fault(format!("there are over {limit} kinds of vehicle; make some alike")));
            }
        }
        Ok(fleet)
    }

    fn add(&mut self, vehicle: Vehicle, name: String) {
        let kind = self.kinds.iter().position(|(other, _)| *other == vehicle).unwrap_or_else(|| {
            self.kinds.push((vehicle, None));
            self.names.push(Vec::new());
            self.kinds.len() - 1
        });
        self.names[kind].push(name);
        self.kinds[kind].1 = Some(self.names[kind].len() as u32);
    }

    /// The kinds that may serve `node`, if not all.
    pub fn allowed_at(&self, node: usize) -> Option<TruckSet> {
        let may = |&kind: &usize| self.kinds[kind].0.clients.as_ref().is_none_or(|clients| clients.contains(&node));
        Some((0..self.kinds.len()).filter(may).collect()).filter(|set: &TruckSet| set.len() < self.kinds.len() as u32)
    }

    pub fn capacities(&self) -> impl Iterator<Item = f64> {
        self.kinds.iter().map(|(vehicle, _)| vehicle.capacity)
    }

    /// The truck types and the scale of their costs, which is fine enough for `prizes` too.
    pub fn trucks(&self, prizes: &[f64], distance: Scale, load: Scale) -> (Vec<TruckType>, Scale) {
        let vehicles = || self.kinds.iter().map(|(vehicle, _)| vehicle);
        let dearest = vehicles().map(|vehicle| vehicle.distance_cost).fold(0.0, f64::max);
        let figures = vehicles().flat_map(|vehicle| [vehicle.distance_cost, vehicle.fixed_cost * distance.0]);
        let rate = Scale::exact(figures.chain(prizes.iter().map(|prize| prize * distance.0)), limits::QUANTITY)
            .fitting(dearest, limits::RATE);
        let cost = Scale(distance.0 * rate.0);
        let truck = |(number, (vehicle, count)): (u32, &(Vehicle, Option<u32>))| {
            let name = if self.kinds.len() == 1 { "truck".into() } else { format!("type {number}") };
            TruckType {
                count: *count,
                fixed_cost: cost.nearest(vehicle.fixed_cost),
                distance_cost: rate.nearest(vehicle.distance_cost),
                ..TruckType::new(name, vehicle.depot as Port, load.down(vehicle.capacity))
            }
        };
        ((1..).zip(&self.kinds).map(truck).collect(), cost)
    }
}
