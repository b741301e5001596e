//! A plan as a fixed value to store, compare and send.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Port, Problem, Time, TruckType};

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
    /// Only between a campaign and its units: the route is one trip of a truck's day.
    pub stint: Option<Stint>,
}

/// The place of one trip in a truck's day. Any trip that keeps to it can take that place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Stint {
    /// The numbers of the route in its plan, and of the trip in the route.
    pub(crate) place: (u32, u32),
    pub(crate) from: Port,
    /// Where it unloads and ends.
    pub(crate) site: u32,
    /// Its part of the shift.
    pub(crate) time: Option<Time>,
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
    /// Its truck's type, cut down to its stint if it has one.
    pub(crate) fn truck_type<'a>(&self, problem: &'a Problem) -> Cow<'a, TruckType> {
        let truck = &problem.trucks[self.truck as usize];
        let Some(Stint { from, site, time, .. }) = self.stint else { return Cow::Borrowed(truck) };
        let end_depot = Some(problem.sites[site as usize].port);
        Cow::Owned(TruckType { depot: from, end_depot, shift: time, ..truck.clone() })
    }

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
