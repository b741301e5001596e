//! Puts requests and yards where trucks can reach them, and builds the network between them.

mod in_matrices;
mod merge;
mod on_streets;
mod open_ground;
mod stops;

use dustcart_core::model::{Network, Port};
use dustcart_streets::map::Side;
use dustcart_streets::snapping::Way;
pub use in_matrices::in_matrices;
pub use on_streets::on_streets;
pub use open_ground::on_open_ground;

use super::requests::Request;
use crate::annotations::{Annotations, Position};

/// A street, or the containers of one spot. `P` is a port, or what is going to be one.
pub struct Visit<P = Port> {
    /// Each with its position, if it is a container and has one.
    pub requests: Vec<(Request, Option<Position>)>,
    pub ways: Vec<Way<P>>,
    pub street: Option<String>,
    side: Option<Side>,
}

pub struct Placed {
    /// For each profile.
    pub networks: Vec<Network>,
    pub visits: Vec<Visit>,
    /// Depots, then disposal sites.
    pub yards: Vec<Port>,
    /// With its geometry filled in.
    pub annotations: Annotations,
}

impl<P: Copy> Visit<P> {
    /// `ports` gives where a truck arrives at a place, and where it goes on from.
    fn with_ports<Q: Copy>(self, mut ports: impl FnMut(P) -> [Q; 2]) -> Visit<Q> {
        let Self { requests, ways, street, side } = self;
        let way = |Way { entry, exit, metres, seconds, trucks }| {
            let (entry, exit) = (ports(entry)[0], ports(exit)[1]);
            Way { entry, exit, metres, seconds, trucks }
        };
        Visit { requests, ways: ways.into_iter().map(way).collect(), street, side }
    }
}
