//! Travel between ports: single legs for the evaluator, flat tables for the search.

mod contraction;
mod directions;
mod fleet;
mod gap;
mod graph;
mod instance;
mod layout;
mod matrices;
mod matrix;
mod memo;
mod neighbours;
mod points;
mod roads;
mod sweep;
#[cfg(test)]
mod tests;
mod unpacking;
mod usable;
mod witness;

use rayon::prelude::*;

pub use directions::{Choice, Directions};
pub(crate) use fleet::LocalTruck;
pub(crate) use gap::{Ends, Probe};
pub(crate) use instance::{Instance, LocalVisit, Node, Way, visit_of};
pub(crate) use layout::{Layout, Location, apart};
pub(crate) use matrices::Matrices;
pub(crate) use matrix::{Matrix, UNREACHABLE};
use points::PointRow;
use roads::Roads;
use sweep::{LANES, SweepBuffers};
pub(crate) use usable::Usable;

use crate::model::{Distance, Link, Network, Port, Problem, Time};
use crate::simd::Kernel;

/// The way from one port to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Leg {
    pub distance: Distance,
    pub time: Time,
}

impl std::ops::Add for Leg {
    type Output = Self;

    fn add(self, next: Self) -> Self {
        Self { distance: self.distance + next.distance, time: self.time + next.time }
    }
}

impl Leg {
    fn if_in_range(self) -> Option<Self> {
        (self.distance.max(self.time) < UNREACHABLE.into()).then_some(self)
    }
}

/// Whether a table's rows are where legs start or where they end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    FromRows,
    ToRows,
}

/// Work units stay on their own thread: they already run side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Threads {
    One,
    All,
}

#[derive(Debug)]
pub(crate) struct Table {
    pub distance: Matrix,
    pub time: Matrix,
}

impl Table {
    pub fn leg(&self, row: usize, column: usize) -> Option<Leg> {
        Leg { distance: self.distance.at(row, column).into(), time: self.time.at(row, column).into() }.if_in_range()
    }
}

/// What is worked out once about one profile's network.
#[derive(Debug)]
pub(crate) struct Travel {
    profile: u32,
    roads: Option<Roads>,
}

impl Travel {
    pub fn new(problem: &Problem, profile: u32) -> Self {
        let roads = match problem.network_of(profile) {
            Network::Graph { ports, links } => Some(Roads::new(*ports as usize, links, problem.quickest_paths)),
            _ => None,
        };
        Self { profile, roads }
    }

    /// Does now what the first leg or large table would otherwise wait for.
    pub fn prepare(&self) {
        self.roads.iter().for_each(|roads| _ = roads.hierarchy());
    }

    /// Travel by the quickest, or else the shortest, of all ways past any ports. `None` where its own ways are those
    /// already, and for a matrix too large to search.
    pub fn least(&self, problem: &Problem, is_quickest: bool) -> Option<Self> {
        const LARGEST_MATRIX: u32 = 2_000;
        let network = problem.network_of(self.profile);
        let links: Vec<Link> = match network {
            Network::Graph { links, .. }
                if is_quickest != problem.quickest_paths && links.iter().any(|link| link.time != link.distance) =>
            {
                links.clone()
            }
            Network::Matrix { ports, .. } if *ports <= LARGEST_MATRIX => {
                let link = |(from, to): (Port, Port)| {
                    let Leg { distance, time } = self.leg(problem, from, to)?;
                    Some(Link { from, to, distance: distance as u32, time: time as u32 })
                };
                (0..ports * ports).map(|place| (place / ports, place % ports)).filter_map(link).collect()
            }
            _ => return None,
        };
        Some(Self { roads: Some(Roads::uncontracted(network.ports(), &links, is_quickest)), ..*self })
    }

    pub fn leg(&self, problem: &Problem, from: Port, to: Port) -> Option<Leg> {
        let (distance, time) = match problem.network_of(self.profile) {
            _ if from == to => (0, 0),
            Network::Graph { .. } => return self.roads.as_ref()?.leg(from, to)?.if_in_range(),
            Network::Geometry(geometry) => geometry.stored(geometry.length(from, to), problem.units.distance),
            Network::Matrix { ports, distances, times } => {
                let place = from as usize * *ports as usize + to as usize;
                (distances[place].into(), times.get(place).copied().unwrap_or(distances[place]).into())
            }
        };
        Leg { distance, time }.if_in_range()
    }

    pub fn path(&self, from: Port, to: Port) -> Option<Vec<Port>> {
        match &self.roads {
            Some(roads) => roads.path(from, to),
            None if from == to => Some(vec![from]),
            None => Some(vec![from, to]),
        }
    }

    pub fn table(
        &self,
        problem: &Problem,
        rows: &[Port],
        columns: &[Port],
        heading: Heading,
        threads: Threads,
    ) -> Table {
        let (network, width) = (problem.network_of(self.profile), columns.len());
        let mut table = Table { distance: Matrix::zeroed(rows.len(), width), time: Matrix::zeroed(rows.len(), width) };
        if width == 0 {
            return table;
        }
        let finder = self.roads.as_ref().map(|roads| roads.row_finder(rows, columns, heading));
        let positions: Vec<[f64; 3]> = match network {
            Network::Geometry(geometry) => columns.iter().map(|&port| geometry.position(port)).collect(),
            _ => Vec::new(),
        };
        let kernel = Kernel::detect();
        let fill = |buffers: &mut SweepBuffers, (batch, (distances, times)): (&[Port], (&mut [i32], &mut [i32]))| {
            if let Network::Geometry(geometry) = network {
                let rows = batch.iter().zip(distances.chunks_mut(width).zip(times.chunks_mut(width)));
                for (&port, (distances, times)) in rows {
                    let (scale, here) = (problem.units.distance, geometry.position(port));
                    kernel.run(PointRow { geometry, scale, here, others: &positions, distances, times });
                }
                return;
            }
            let mut put = |row: usize, column: usize, leg: Option<Leg>| {
                let entries = leg.and_then(Leg::if_in_range).map(|leg| (leg.distance as i32, leg.time as i32));
                let index = row * width + column;
                (distances[index], times[index]) = entries.unwrap_or((UNREACHABLE, UNREACHABLE));
            };
            if let Some(finder) = &finder {
                return finder.find(batch, columns, buffers, put);
            }
            for (row, &port) in batch.iter().enumerate() {
                for (column, &other) in columns.iter().enumerate() {
                    let (from, to) = if heading == Heading::FromRows { (port, other) } else { (other, port) };
                    put(row, column, self.leg(problem, from, to));
                }
            }
        };
        let (distances, times, size) = (&mut table.distance.entries, &mut table.time.entries, LANES * width);
        if threads == Threads::All {
            let outputs = distances.par_chunks_mut(size).zip(times.par_chunks_mut(size));
            rows.par_chunks(LANES).zip(outputs).for_each_init(SweepBuffers::default, fill);
        } else {
            let mut buffers = SweepBuffers::default();
            let outputs = distances.chunks_mut(size).zip(times.chunks_mut(size));
            rows.chunks(LANES).zip(outputs).for_each(|batch| fill(&mut buffers, batch));
        }
        table
    }
}
