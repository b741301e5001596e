//! A plan as a fixed value to store, compare and send.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Plan {
    pub routes: Vec<Route>,
}

/// One truck's day. Its depots are implied at the ends.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Route {
    pub day: u32,
    /// Index into [`super::Problem::trucks`].
    pub truck: u32,
    pub stops: Vec<Stop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Stop {
    Serve {
        task: u32,
        approach: u8,
    },
    Unload {
        site: u32,
    },
    /// The driver rests somewhere on the leg to the next stop.
    Break,
}

impl Route {
    /// The tasks served, in order.
    pub fn tasks(&self) -> impl Iterator<Item = u32> + '_ {
        self.stops.iter().filter_map(|stop| match stop {
            Stop::Serve { task, .. } => Some(*task),
            _ => None,
        })
    }

    /// Several unloadings in a row end one trip.
    pub(crate) fn trips(&self) -> usize {
        let trips = self.stops.split(|stop| matches!(stop, Stop::Unload { .. }));
        trips.filter(|stops| stops.iter().any(|&stop| stop != Stop::Break)).count()
    }

    /// The sites unloaded at, in order.
    pub fn sites(&self) -> impl Iterator<Item = u32> + '_ {
        self.stops.iter().filter_map(|stop| match stop {
            Stop::Unload { site } => Some(*site),
            _ => None,
        })
    }
}
