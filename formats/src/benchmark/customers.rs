//! What Solomon's and Cordeau's files have in common: numbered customers and depots on a plane.

use std::collections::HashMap;

use dustcart_core::model::{Approach, Days, Metric, Port, Problem, Rounding, Task, TruckSet, TruckType, Units, limits};

use super::scale::Scale;
use super::source::Line;
use super::vrplib::{Times, on_plane, read_position};
use crate::annotations::{Annotations, Position, Surface};
use crate::{Input, InputError};

pub struct Node<'a> {
    pub line: Line<'a>,
    pub id: i64,
    position: Position,
    demand: f64,
    service: f64,
    pub window: Option<[f64; 2]>,
    pub patterns: Vec<Days>,
    /// As [`Approach::trucks`].
    pub trucks: Option<TruckSet>,
}

/// Vehicles that are alike.
pub struct Vehicles {
    /// Its place among the nodes.
    pub depot: usize,
    pub count: usize,
    pub capacity: f64,
    /// From leaving to returning.
    pub duration: Option<f64>,
}

impl<'a> Node<'a> {
    pub fn read(line: Line<'a>, [id, x, y, demand, service]: [&str; 5]) -> Result<Self, InputError> {
        Ok(Self {
            line,
            id: line.id("the customer", id)?,
            position: read_position(line, x, y)?,
            demand: line.amount("the demand", demand, limits::QUANTITY)?,
            service: line.amount("the service time", service, limits::LEG)?,
            window: None,
            patterns: Vec::new(),
            trucks: None,
        })
    }
}

/// Each node's place is its port, and so its number in a `.sol` file.
pub fn into_input(name: &str, nodes: &[Node], fleet: &[Vehicles], rounding: Rounding) -> Result<Input, InputError> {
    let is_depot = |port: usize| fleet.iter().any(|vehicles| vehicles.depot == port);
    let mut seen = HashMap::new();
    for (port, node) in nodes.iter().enumerate() {
        if let Some(other) = seen.insert(node.id, node.line.number) {
            return Err(node.line.fault(format!("customer {} is also given on line {other}; keep one", node.id)));
        }
        if is_depot(port) && node.demand + node.service > 0.0 {
            return Err(node.line.fault("a depot belongs here, with no demand or service time; restore its row"));
        }
    }
    let times = Times {
        service: nodes.iter().map(|node| node.service).collect(),
        windows: nodes.iter().map(|node| node.window).collect(),
    };
    // The literature never rounds these distances to whole numbers, which is VRPLIB's default.
    let rounding = if rounding == Rounding::Nearest { Rounding::None } else { rounding };
    let space = on_plane(nodes.iter().map(|node| node.position).collect(), Metric::Euclidean, rounding, times.scale());
    let loads = nodes.iter().map(|node| node.demand).chain(fleet.iter().map(|vehicles| vehicles.capacity));
    let load = Scale::exact(loads, limits::QUANTITY);

    let tasks = nodes.iter().enumerate().filter(|&(port, _)| !is_depot(port)).map(|(port, node)| {
        let anyone = Approach::point(port as Port, space.time.up(node.service));
        let approach = Approach { trucks: node.trucks.unwrap_or(anyone.trucks), ..anyone };
        let task = Task::new(node.id.to_string(), vec![approach], load.up(node.demand));
        Task { windows: times.window(port, space.time).into_iter().collect(), patterns: node.patterns.clone(), ..task }
    });
    let trucks = (1..).zip(fleet).map(|(number, vehicles): (u32, _)| {
        let name = if fleet.len() == 1 { "truck".into() } else { format!("type {number}") };
        let truck = TruckType::new(name, vehicles.depot as Port, load.down(vehicles.capacity));
        times.limit(TruckType { count: Some(vehicles.count as u32), ..truck }, vehicles.duration, space.time)
    });
    let (tasks, trucks) = (tasks.collect(), trucks.collect());
    let mut problem = Problem::new(name, space.network, tasks, trucks);
    problem.units = Units { distance: space.distance.0, cost: space.distance.0, time: space.time.0, load: load.0 };

    let mut numbers = (1_usize..).map(|number| number.to_string());
    let numbered = fleet.iter().filter(|_| fleet.len() > 1);
    let vehicle_names = numbered.map(|vehicles| numbers.by_ref().take(vehicles.count).collect()).collect();
    let annotations =
        Annotations { surface: Surface::Plane, positions: space.positions, vehicle_names, ..Annotations::default() };
    Ok(Input { problem, annotations, warnings: Vec::new() })
}
