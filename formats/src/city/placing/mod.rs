//! Puts jobs and yards where trucks can reach them, and builds the network between them.

mod merge;
mod open_ground;
mod roads;
mod snapping;
mod yards;

use dustcart_core::model::{Network, Port};
pub use open_ground::on_open_ground;
pub use roads::on_streets;

use super::jobs::Job;
use super::scenario::Side;
use crate::atlas::{Atlas, Position};

/// A street, or the containers of one spot. `P` is a port, or what is going to be one.
pub struct Visit<P = Port> {
    /// Each with its position, if it is a container and has one.
    pub jobs: Vec<(Job, Option<Position>)>,
    pub ways: Vec<Way<P>>,
    pub street: Option<String>,
    side: Option<Side>,
}

/// One way to make a visit.
#[derive(Clone, Copy)]
pub struct Way<P = Port> {
    pub entry: P,
    pub exit: P,
    pub metres: f64,
    /// Without the loading.
    pub seconds: f64,
    pub trucks: u32,
}

pub struct Placed {
    pub network: Network,
    pub visits: Vec<Visit>,
    /// Depots, then disposal sites.
    pub yards: Vec<Port>,
    /// With its geometry filled in.
    pub atlas: Atlas,
}

impl<P: Copy> Way<P> {
    fn stop(at: P, trucks: u32) -> Self {
        Self { entry: at, exit: at, metres: 0.0, seconds: 0.0, trucks }
    }
}

impl<P: Copy> Visit<P> {
    fn with_ports<Q>(self, mut port: impl FnMut(P) -> Q) -> Visit<Q> {
        let mut way = |&Way { entry, exit, metres, seconds, trucks }| Way {
            entry: port(entry),
            exit: port(exit),
            metres,
            seconds,
            trucks,
        };
        Visit { ways: self.ways.iter().map(&mut way).collect(), jobs: self.jobs, street: self.street, side: self.side }
    }
}
