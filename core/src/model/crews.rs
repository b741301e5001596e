//! What makes routes acceptable to their crews: an area each, fair days, and little change.

use serde::{Deserialize, Serialize};

/// Wishes for the plan as a whole. They steer the search, and add nothing to a plan's cost.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    /// For each task, where it lies on a flat map, in stored distance units. Empty unless compactness is asked for.
    pub positions: Vec<[i32; 2]>,
    /// Whether each truck keeps to an area of its own.
    pub compact: bool,
    /// The most by which a day's longest and shortest route differ, as a share of the mean duration.
    pub balance: Option<f64>,
}

/// The plan that the crews drive now.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Earlier {
    pub routes: Vec<EarlierRoute>,
    /// Of the containers in both plans, at most this share changes its vehicle or day.
    pub max_moved: Option<f64>,
}

impl Earlier {
    pub fn has_locks(&self) -> bool {
        self.routes.iter().any(EarlierRoute::has_locks)
    }

    /// Whether it limits the new plan, and does not only lend it its names.
    pub fn binds(&self) -> bool {
        self.max_moved.is_some() || self.has_locks()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EarlierRoute {
    pub vehicle: String,
    pub day: u32,
    pub truck: u32,
    /// In order, each task once.
    pub stops: Vec<EarlierStop>,
}

impl EarlierRoute {
    pub fn has_locks(&self) -> bool {
        self.stops.iter().any(|stop| stop.lock != Lock::Free)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct EarlierStop {
    pub task: u32,
    /// Those of the task's containers that this route emptied; one for a street.
    pub containers: u32,
    pub lock: Lock,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Lock {
    #[default]
    Free,
    /// It keeps its vehicle and day.
    Truck,
    /// It also keeps its order among the stops that are locked so.
    Order,
}
