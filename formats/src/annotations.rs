//! Names and shapes: what outputs need to know and the search does not.

use dustcart_core::Engine;
use dustcart_core::evaluate::Wording;
use dustcart_core::model::{Approach, EarlierRoute, Load, Lock, Port, Problem, Route, Stop};
pub use dustcart_streets::earth::Position;
use dustcart_streets::shapes::Shapes;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Annotations {
    pub surface: Surface,
    /// For each port at which a truck may stop, at least; empty on [`Surface::None`].
    pub positions: Vec<Position>,
    /// For each port, where the input names its junctions; else empty.
    pub port_names: Vec<String>,
    /// For each task; empty for benchmarks, whose tasks need only their id.
    pub places: Vec<Place>,
    /// For each truck type, where the input numbers its vehicles; else empty.
    pub vehicle_names: Vec<Vec<String>>,
    /// For each day, where the input names its days; else empty.
    pub day_names: Vec<String>,
    /// Such as "m" or "miles"; empty where the input has none.
    pub distance_unit: String,
    pub cost_unit: String,
    /// Whether reported times are seconds, and times of day are seconds since midnight.
    pub times_are_seconds: bool,
    /// Whom the map must be credited to.
    pub credit: Option<String>,
    /// Rows of the input that were left out on request.
    pub skipped: Vec<Skipped>,
    /// The ids of rows that are not to be collected, such as those that `where` leaves out. Some may be empty.
    pub unwanted: Vec<String>,
    #[serde(skip)]
    pub route_layout: RouteLayout,
    /// Where a map gives the streets' shapes.
    pub streets: Option<Shapes>,
    /// The same for truck profiles 1 and up.
    pub profile_streets: Vec<Shapes>,
    /// For each route of the earlier plan, the ids on it that the input no longer has.
    pub vanished: Vec<Vec<String>>,
    /// The rings of each polygon that no truck enters.
    pub closed_areas: Vec<Vec<Vec<Position>>>,
    pub note_columns: Vec<NoteColumn>,
}

/// A column of the table of containers that only passes through to the outputs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct NoteColumn {
    pub heading: String,
    pub is_address: bool,
    /// Whether its heading would mean something in a table of routes.
    pub is_reserved: bool,
}

/// What a scenario says of a table of today's routes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RouteLayout {
    pub(crate) headings: Vec<(&'static str, String)>,
    pub(crate) encoding: Option<&'static encoding_rs::Encoding>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Surface {
    #[default]
    None,
    Plane,
    Earth,
}

/// What one task stands for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Place {
    /// Served together, in this order; the first gives the task its id. Empty for a street.
    pub containers: Vec<Container>,
    pub street: Option<String>,
    /// Whether only a closed area keeps the trucks from it.
    pub is_closed_off: bool,
    /// For one side of a street: which, looking along it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_on_right: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Container {
    pub id: String,
    pub position: Position,
    pub load: Load,
    pub weight: Load,
    /// Its share of its task's, in any unit.
    pub skip_cost: f64,
    /// For each of [`Annotations::note_columns`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Skipped {
    pub id: String,
    pub reason: String,
}

/// Where a route is driven.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// For each stop, the line from the stop before to the end of this one's service (empty for a
    /// break); then one more for the way home.
    pub lines: Vec<Vec<Position>>,
    /// The ports that each line passes.
    pub paths: Vec<Vec<Port>>,
    /// Every node driven through, on OpenStreetMap problems.
    pub osm_nodes: Option<Vec<i64>>,
}

impl Annotations {
    /// Empty for a street or a benchmark's task.
    pub fn containers(&self, task: u32) -> &[Container] {
        self.places.get(task as usize).map_or(&[], |place| &place.containers)
    }

    /// How many containers the task stands for. A row may stand for several.
    pub fn lifted(&self, problem: &Problem, task: u32) -> usize {
        match self.containers(task).len() {
            0 => 0,
            rows => rows.max(problem.tasks[task as usize].stops as usize),
        }
    }

    /// Its first container, or else midway between its ends.
    pub fn task_position(&self, problem: &Problem, task: u32) -> Option<Position> {
        if let Some(container) = self.containers(task).first() {
            return Some(container.position);
        }
        let approach = problem.tasks.get(task as usize)?.approaches[0];
        let (entry, exit) = (self.positions.get(approach.entry as usize)?, self.positions.get(approach.exit as usize)?);
        Some([entry[0].midpoint(exit[0]), entry[1].midpoint(exit[1])])
    }

    /// For the words of a broken rule.
    pub fn wording<'a>(&'a self, problem: &'a Problem) -> Wording<'a> {
        Wording { problem, distance_unit: &self.distance_unit, times_are_seconds: self.times_are_seconds }
    }

    /// The cause and the remedy, for a task that a plan leaves out.
    pub fn why_left_out(&self, engine: &Engine, task: u32) -> String {
        if self.places.get(task as usize).is_some_and(|place| place.is_closed_off) {
            return "a closed area keeps the trucks from it; plan it when the area is open, or shrink the area".into();
        }
        let locks = |route: &&EarlierRoute| route.stops.iter().any(|stop| stop.task == task && stop.lock != Lock::Free);
        if let Some(EarlierRoute { vehicle, .. }) = engine.problem().earlier.routes.iter().find(locks) {
            return format!(
                "no room was found for it on truck {vehicle:?}, to which it is locked; unlock it or others"
            );
        }
        engine.obstacle(task).describe(self.wording(engine.problem()), &engine.problem().tasks[task as usize])
    }

    /// The junctions at which service starts and ends, where the input names them.
    pub fn ends(&self, approach: &Approach) -> Option<[&str; 2]> {
        Some([self.port_names.get(approach.entry as usize)?, self.port_names.get(approach.exit as usize)?])
    }

    /// The route must name only things that exist.
    pub fn trace(&self, engine: &Engine, route: &Route) -> Trace {
        if self.surface == Surface::None {
            return Trace::default();
        }
        let (paths, profile) = (self.paths(engine, route), engine.problem().trucks[route.truck as usize].profile);
        let streets = self.shapes(profile);
        let line = |path: &Vec<Port>| {
            let shaped = streets.map(|streets| streets.line(path)).filter(|line| !line.is_empty());
            shaped
                .unwrap_or_else(|| path.iter().filter_map(|&port| self.positions.get(port as usize).copied()).collect())
        };
        let osm_nodes = streets.and_then(|streets| streets.osm_nodes(&paths));
        Trace { lines: paths.iter().map(line).collect(), paths, osm_nodes }
    }

    pub fn shapes(&self, profile: u32) -> Option<&Shapes> {
        self.streets.iter().chain(&self.profile_streets).nth(profile as usize)
    }

    /// The ports that each of [`Trace::lines`] passes.
    fn paths(&self, engine: &Engine, route: &Route) -> Vec<Vec<Port>> {
        let problem = engine.problem();
        let (number, truck) = (route.truck as usize, &problem.trucks[route.truck as usize]);
        let mut at = truck.depot;
        let mut path_to = |entry: Port, exit: Port| {
            let mut ports = engine.path(number, std::mem::replace(&mut at, exit), entry).unwrap_or_default();
            match self.streets {
                // Other stops may lie along a street that is served.
                Some(_) => ports.extend(engine.path(number, entry, exit).into_iter().flatten().skip(1)),
                None => ports.extend((exit != entry).then_some(exit)),
            }
            ports
        };
        let mut paths: Vec<Vec<Port>> = (route.stops.iter())
            .map(|stop| match *stop {
                Stop::Serve { task, approach } => {
                    let approach = problem.tasks[task as usize].approaches[usize::from(approach)];
                    path_to(approach.entry, approach.exit)
                }
                Stop::Unload { site } => path_to(problem.sites[site as usize].port, problem.sites[site as usize].port),
                Stop::Break => Vec::new(),
            })
            .collect();
        paths.push(path_to(truck.home(), truck.home()));
        paths
    }

    /// The streets to draw behind the routes.
    pub fn backdrop(&self) -> Vec<Vec<Position>> {
        self.streets.iter().chain(&self.profile_streets).map(Shapes::backdrop).max_by_key(Vec::len).unwrap_or_default()
    }
}
