//! Turns a street problem into a VRPLIB file, by the generalised arc-to-node transformation.
//!
//! A one-way street becomes a node at its middle. A two-way street becomes two nodes at its middle,
//! one facing each end, no distance apart and with half its demand each.

use std::collections::HashSet;
use std::io::{self, Write};

use dustcart_core::Engine;
use dustcart_core::evaluate::Obstacle;
use dustcart_core::model::{Approach, Distance, Network, Port, Problem, limits};
use rayon::prelude::*;

use crate::annotations::Annotations;
use crate::text::printable;

pub struct Transformation<'a> {
    engine: &'a Engine,
    /// The depot, then the pairs, then the rest, each in the order of their tasks.
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    task: Option<usize>,
    /// The service that begins by driving to this node.
    arriving: Approach,
    /// The service that ends by driving on from it.
    leaving: Approach,
    partner: Option<usize>,
}

impl<'a> Transformation<'a> {
    /// The error gives the cause and the remedy.
    pub fn new(engine: &'a Engine) -> Result<Self, String> {
        let problem = engine.problem();
        check_single_trip(engine)?;
        let depot = Approach::point(problem.trucks[0].depot, 0);
        let mut nodes = vec![Node { task: None, arriving: depot, leaving: depot, partner: None }];
        let tasks = || problem.tasks.iter().enumerate().map(|(index, task)| (Some(index), &task.approaches[..]));
        for (task, approaches) in tasks() {
            if let [forward, backward] = *approaches {
                let first = nodes.len();
                nodes.push(Node { task, arriving: forward, leaving: backward, partner: Some(first + 1) });
                nodes.push(Node { task, arriving: backward, leaving: forward, partner: Some(first) });
            }
        }
        for (task, approaches) in tasks() {
            if let [only] = *approaches {
                nodes.push(Node { task, arriving: only, leaving: only, partner: None });
            }
        }
        if nodes.len() > limits::MATRIX_PORTS {
            let (count, limit) = (nodes.len(), limits::MATRIX_PORTS);
            return Err(format!("its matrix would have {count} rows, over the limit of {limit}; export a part of it"));
        }
        Ok(Self { engine, nodes })
    }

    /// How many streets became two nodes.
    pub fn pairs(&self) -> usize {
        self.nodes.iter().filter(|node| node.partner.is_some()).count() / 2
    }

    /// The problem's rules that the file cannot hold.
    pub fn omissions(&self) -> Vec<&'static str> {
        let problem = self.engine.problem();
        let truck = &problem.trucks[0];
        let rules = [
            (truck.shift.is_some() && !time_is_distance(problem), "the shift"),
            (problem.has_clock(), "windows, working hours and breaks"),
            (truck.weight_capacity.is_some(), "the weight limit"),
            (truck.day_load.is_some() || truck.day_stops.is_some(), "daily limits"),
            (truck.range.is_some(), "the range"),
            (truck.fixed_cost > 0, "the cost of each truck"),
            (truck.wage.is_paid(), "wages"),
            (
                problem.tasks.iter().any(|task| task.skip_cost.is_some() || task.priority > 0),
                "skip costs and priorities",
            ),
            (truck.distance_cost as f64 * problem.units.distance != problem.units.cost, "the money rate"),
            (problem.protection.is_some() || problem.demand.is_some(), "uncertain loads"),
        ];
        rules.into_iter().filter_map(|(applies, rule)| applies.then_some(rule)).collect()
    }

    /// Every distance and load is multiplied by `factor`; 2 makes the halves of whole numbers whole.
    pub fn write_vrplib(&self, factor: u32, out: &mut impl Write) -> io::Result<()> {
        /// Enough rows to keep the cores busy without holding the whole matrix as text.
        const ROWS_AT_ONCE: usize = 64;
        let problem = self.engine.problem();
        let scaled = |value: i64, unit: f64| value as f64 * f64::from(factor) / unit;
        self.write_header(factor, out)?;
        writeln!(out, "CAPACITY : {}", scaled(problem.trucks[0].capacity, problem.units.load))?;
        if let Some(shift) = problem.trucks[0].shift.filter(|_| time_is_distance(problem)) {
            writeln!(out, "DISTANCE : {}", scaled(shift, problem.units.distance))?;
        }
        writeln!(out, "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION")?;
        let entries: Vec<Port> = self.nodes.iter().map(|node| node.arriving.entry).collect();
        for (first, nodes) in (0..).step_by(ROWS_AT_ONCE).zip(self.nodes.chunks(ROWS_AT_ONCE)) {
            let exits: Vec<Port> = nodes.iter().map(|node| node.leaving.exit).collect();
            let line = |(row, deadheads): (usize, &[Option<Distance>])| {
                let entry = |twice| scaled(twice, 2.0 * problem.units.distance).to_string();
                self.doubled_row(first + row, deadheads).map(entry).collect::<Vec<_>>().join(" ")
            };
            let lines: Vec<String> =
                self.engine.distances(0, &exits, &entries).par_chunks(entries.len()).enumerate().map(line).collect();
            lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        writeln!(out, "DEMAND_SECTION")?;
        for (number, node) in (1..).zip(&self.nodes) {
            let load = node.task.map_or(0, |task| problem.tasks[task].load);
            let shares = if node.partner.is_some() { 2.0 } else { 1.0 };
            writeln!(out, "{number} {}", scaled(load, shares * problem.units.load))?;
        }
        writeln!(out, "DEPOT_SECTION\n1\n-1\nEOF")
    }

    fn write_header(&self, factor: u32, out: &mut impl Write) -> io::Result<()> {
        let problem = self.engine.problem();
        let mut comment = String::from("Streets turned into nodes.");
        if self.pairs() > 0 {
            let last = 2 * self.pairs() + 1;
            comment += &format!(
                " Nodes 2 to {last} are pairs (2 and 3, and so on): a solver must keep each pair adjacent on one route."
            );
        }
        if factor != 1 {
            comment += &format!(" Distances and loads are multiplied by {factor}.");
        }
        if !self.omissions().is_empty() {
            comment += &format!(" Left out are {}.", self.omissions().join("; "));
        }
        writeln!(out, "NAME : {}\nCOMMENT : {comment}", printable(&problem.name))?;
        writeln!(out, "TYPE : {}", if self.is_symmetric() { "CVRP" } else { "ACVRP" })?;
        writeln!(out, "DIMENSION : {}", self.nodes.len())?;
        let vehicles = problem.trucks[0].count.into_iter().chain(problem.max_routes).min();
        vehicles.map_or(Ok(()), |count| writeln!(out, "VEHICLES : {count}"))
    }

    /// For each node of the file after the depot: its task, and the direction of a route that comes to it first.
    pub fn key(&self, annotations: &Annotations) -> Vec<KeyRow> {
        let junction = |port: Port| annotations.port_names.get(port as usize).cloned();
        let row = |(node, details): (usize, &Node)| {
            Some(KeyRow {
                node,
                task: self.engine.problem().tasks[details.task?].id.clone(),
                from: junction(details.arriving.entry),
                to: junction(details.arriving.exit),
                partner: details.partner.map(|partner| partner + 1),
            })
        };
        (1..).zip(&self.nodes).filter_map(row).collect()
    }

    fn is_symmetric(&self) -> bool {
        let faces_one_way = |node: &Node| node.arriving.reversed() == node.leaving;
        let network_is_symmetric = match &self.engine.problem().network {
            Network::Graph { links, .. } => {
                let present: HashSet<_> = links.iter().map(|link| (link.from, link.to, link.distance)).collect();
                present.iter().all(|&(from, to, distance)| present.contains(&(to, from, distance)))
            }
            other => matches!(other, Network::Geometry(_)),
        };
        network_is_symmetric && self.nodes.iter().all(faces_one_way)
    }

    /// Twice the distance from one node to each node, which keeps halves whole.
    fn doubled_row(&self, row: usize, deadheads: &[Option<Distance>]) -> impl Iterator<Item = Distance> {
        let from = self.nodes[row];
        let entry = move |(column, (to, deadhead)): (usize, (&Node, &Option<Distance>))| {
            if column == row || to.partner == Some(row) {
                return 0;
            }
            // Only a side that no truck can reach has no way to it, and then its partner has one.
            let through = |way: Distance| from.leaving.distance + 2 * way + to.arriving.distance;
            deadhead.map_or(limits::LEG / 2, through)
        };
        self.nodes.iter().zip(deadheads).enumerate().map(entry)
    }
}

/// What one node of the exported file stands for.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct KeyRow {
    pub node: usize,
    pub task: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub partner: Option<usize>,
}

fn check_single_trip(engine: &Engine) -> Result<(), String> {
    let problem = engine.problem();
    let obstacles = [
        (!problem.sites.is_empty(), "it has disposal sites, and a VRPLIB route is one trip; remove the sites"),
        (problem.trucks.len() > 1, "it has several types of truck; keep one"),
        (problem.days > 1, "it has several days; keep one"),
        (problem.fractions.len() > 1, "it has several fractions; keep one"),
        (problem.trucks[0].home() != problem.trucks[0].depot, "its trucks end at another depot; remove end_depot"),
    ];
    if let Some((_, obstacle)) = obstacles.iter().find(|(applies, _)| *applies) {
        return Err(obstacle.to_string());
    }
    match (0..).zip(&problem.tasks).find(|&(task, _)| engine.obstacle(task) == Obstacle::Unreachable) {
        Some((_, task)) => Err(format!("task {:?}: {}", task.id, Obstacle::Unreachable.describe(problem, task))),
        None => Ok(()),
    }
}

/// Then a limit on a route's time is a limit on its length.
fn time_is_distance(problem: &Problem) -> bool {
    matches!(&problem.network, Network::Graph { links, .. } if links.iter().all(|link| link.time == link.distance))
        && problem.tasks.iter().flat_map(|task| &task.approaches).all(|way| way.time == way.distance)
}
