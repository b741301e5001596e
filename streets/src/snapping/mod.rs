//! Puts containers, streets to be served and yards where a truck can stop for them.

mod index;
mod roads;
mod tasks;
mod yards;

use dustcart_core::model::{Port, TruckSet};
pub use roads::{Driving, Roads};
pub use tasks::{Snapped, Snapper};
pub use yards::Yards;

use crate::earth::Position;
use crate::graph::{Gate, Spot};
use crate::map::{Side, TICKS_PER_SEGMENT};

#[derive(Clone, Debug, PartialEq)]
pub enum Location {
    At(Position),
    /// A junction of a table of links.
    Node(String),
}

#[derive(Clone, Debug)]
pub enum Target {
    Container(Location),
    Street {
        street: u32,
        /// Looking along the street; `None` for both sides at once.
        side: Option<Side>,
        /// Whether it may be served forwards, and backwards.
        directions: [bool; 2],
        /// Metres a second while collecting, if that is slower than driving.
        speed: Option<f64>,
    },
}

/// Where a truck stands: on a lane, or in a yard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Spot(Spot),
    Gate(Gate),
}

impl Place {
    /// The same for all places on one segment of a lane.
    pub fn segment(self) -> Self {
        match self {
            Self::Spot(spot) => Self::Spot(Spot { tick: spot.tick / TICKS_PER_SEGMENT, ..spot }),
            gate => gate,
        }
    }
}

/// One way to make a visit. `P` is a port, or what is going to be one.
#[derive(Clone, Copy)]
pub struct Way<P = Port> {
    pub entry: P,
    pub exit: P,
    pub metres: f64,
    /// Without the loading.
    pub seconds: f64,
    pub trucks: TruckSet,
}

impl<P: Copy> Way<P> {
    pub fn stop(at: P, trucks: TruckSet) -> Self {
        Self { entry: at, exit: at, metres: 0.0, seconds: 0.0, trucks }
    }
}
