//! A problem reduced to an undirected graph with loads on it.
//!
//! On a street network its edges are the streets: the one-index relaxation of Belenguer and Benavent (2003). Between
//! points they are the legs from stop to stop: the two-index relaxation of Laporte, Nobert and Desrochers (1985).

use std::collections::BTreeMap;

use dustcart_core::Engine;
use dustcart_core::model::{Approach, Cost, Load, Network, Port, Problem, Task, Time};
use petgraph::unionfind::UnionFind;

use crate::Error;

/// Every two stops have an edge, and a proof is checked against each edge.
const MOST_STOPS: usize = 2_500;
/// A cut takes a bit for each port, and there can be as many cuts as ports.
const MOST_PORTS: usize = 60_000;

pub(crate) struct Relaxation {
    vertices: BTreeMap<Port, usize>,
    pub(super) places: Vec<Place>,
    pub(super) edges: Vec<Edge>,
    pub(super) services: Vec<Service>,
    is_required: Vec<bool>,
    /// The largest of any truck.
    pub(super) capacity: Load,
    pub(super) shift: Option<Time>,
    /// Whether the edges are legs, and so pass no other vertex.
    pub(super) is_complete: bool,
    /// What every plan pays for service, unloading and trucks.
    pub(super) base_cost: Cost,
}

/// A vertex. Ports share one if a truck may use either to the same end, which can only lower the bound.
#[derive(Clone, Default)]
pub(super) struct Place {
    /// The lowest of its ports.
    pub port: Port,
    pub is_depot: bool,
    /// Trucks get rid of their load here.
    pub is_outlet: bool,
    /// It has one point to serve, and no other reason to come.
    pub is_lone_point: bool,
    /// Each with the vertex at its other end.
    pub edges: Vec<(u32, u32)>,
    pub services: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub ends: [usize; 2],
    pub cost: Cost,
}

/// A required task, with the sums over its visits.
pub(super) struct Service {
    pub ends: [usize; 2],
    pub visits: i64,
    pub load: Load,
    pub time: Time,
}

/// A task that no truck can serve would make any bound true, and of no use.
pub(super) fn is_required(engine: &Engine, task: u32) -> bool {
    engine.problem().tasks[task as usize].skip_cost.is_none() && !engine.obstacle(task).is_lasting()
}

fn stops(problem: &Problem) -> Vec<Port> {
    let tasks = problem.tasks.iter().flat_map(|task| &task.approaches).flat_map(|way| [way.entry, way.exit]);
    let depots = problem.trucks.iter().flat_map(|truck| [truck.depot, truck.home()]);
    let mut stops: Vec<Port> = tasks.chain(depots).chain(problem.sites.iter().map(|site| site.port)).collect();
    stops.sort_unstable();
    stops.dedup();
    stops
}

/// For each profile in use, its type of truck that is the cheapest to drive.
fn cheapest_trucks(problem: &Problem) -> impl Iterator<Item = usize> {
    let of = move |profile| (0..problem.trucks.len()).filter(move |&truck| problem.trucks[truck].profile == profile);
    (0..=problem.profiles.len() as u32)
        .filter_map(move |profile| of(profile).min_by_key(|&truck| problem.trucks[truck].distance_cost))
}

impl Relaxation {
    pub(super) fn new(engine: &Engine) -> Result<Self, Error> {
        let (problem, stops) = (engine.problem(), stops(engine.problem()).len());
        let has_streets = problem.networks().all(|network| matches!(network, Network::Graph { .. }));
        let has_only_points = problem.tasks.iter().flat_map(|task| &task.approaches).all(|way| way.entry == way.exit);
        let ports = problem.networks().map(Network::ports).max().unwrap_or(0);
        let fits_streets = has_streets && ports <= MOST_PORTS;
        if stops <= MOST_STOPS && (has_only_points || !fits_streets) {
            return Ok(Self::between_stops(engine));
        }
        if !fits_streets {
            let streets =
                if has_streets { format!(", or {MOST_PORTS} junctions where this has {ports}") } else { String::new() };
            let limit = format!("a bound takes at most {MOST_STOPS} stops where this has {stops}{streets}");
            return Err(Error::Refused(format!("{limit}; give a part of the problem")));
        }
        let mut relaxation = Self::without_edges(engine, (0..ports as Port).collect(), false);
        let mut edges = Vec::new();
        for truck in cheapest_trucks(problem).map(|truck| &problem.trucks[truck]) {
            if let Network::Graph { links, .. } = problem.network_of(truck.profile) {
                edges.extend(
                    links.iter().map(|link| (link.from, link.to, Cost::from(link.distance) * truck.distance_cost)),
                );
            }
        }
        relaxation.connect(problem, edges);
        Ok(relaxation)
    }

    pub fn between_stops(engine: &Engine) -> Self {
        let (problem, stops, mut edges) = (engine.problem(), stops(engine.problem()), Vec::new());
        for (number, truck) in cheapest_trucks(problem).map(|truck| (truck, &problem.trucks[truck])) {
            let pairs = stops.iter().flat_map(|&from| stops.iter().map(move |&to| (from, to)));
            for ((from, to), distance) in pairs.zip(engine.distances(number, &stops, &stops)) {
                let Some(mut distance) = distance else { continue };
                // A cost is reported from the unrounded lengths, which the bound must not exceed either.
                if let Network::Geometry(geometry) = problem.network_of(truck.profile) {
                    distance = distance.min((geometry.length(from, to) * problem.units.distance + 1e-6) as i64);
                }
                edges.push((from, to, distance * truck.distance_cost));
            }
        }
        let mut relaxation = Self::without_edges(engine, stops, true);
        relaxation.connect(problem, edges);
        relaxation
    }

    fn without_edges(engine: &Engine, ports: Vec<Port>, is_complete: bool) -> Self {
        let problem = engine.problem();
        // With these joined, every route is a closed walk, and every task has two ends whichever way it is served.
        let (index, mut joined) =
            (|port: Port| ports.partition_point(|&other| other < port), UnionFind::new(ports.len()));
        problem.trucks.iter().for_each(|truck| _ = joined.union(index(truck.depot), index(truck.home())));
        for task in &problem.tasks {
            if let [one, other] = task.approaches[..] {
                let other = if (one.entry, one.exit) == (other.entry, other.exit) { other } else { other.reversed() };
                joined.union(index(one.entry), index(other.entry));
                joined.union(index(one.exit), index(other.exit));
            }
        }
        let (mut places, mut of_root, mut vertices) = (Vec::new(), vec![None; ports.len()], BTreeMap::new());
        for (&port, root) in ports.iter().zip(joined.into_labeling()) {
            let vertex = *of_root[root].get_or_insert(places.len());
            places.extend((vertex == places.len()).then(|| Place { port, ..Place::default() }));
            vertices.insert(port, vertex);
        }
        for truck in &problem.trucks {
            let depot = &mut places[vertices[&truck.depot]];
            (depot.is_depot, depot.is_outlet) = (true, problem.sites.is_empty());
        }
        problem.sites.iter().for_each(|site| places[vertices[&site.port]].is_outlet = true);

        let is_required: Vec<bool> = (0..problem.tasks.len() as u32).map(|task| is_required(engine, task)).collect();
        let (mut services, mut tasks_at) = (Vec::new(), vec![0; places.len()]);
        for (task, &is_required) in problem.tasks.iter().zip(&is_required) {
            let Some(way) = task.approaches.first() else { continue };
            let (ends, visits) = ([vertices[&way.entry], vertices[&way.exit]], i64::from(task.frequency()));
            for &end in &ends[usize::from(ends[0] == ends[1])..] {
                tasks_at[end] += 1;
                let place = &mut places[end];
                place.is_lone_point = is_complete && is_required && ends[0] == ends[1] && tasks_at[end] == 1;
                place.is_lone_point &= !place.is_depot && !place.is_outlet;
                place.services.extend(is_required.then_some(services.len()));
            }
            let (load, time) = (task.load * visits, least(task, |way| way.time) * visits);
            services.extend(is_required.then_some(Service { ends, visits, load, time }));
        }
        let capacity = problem.trucks.iter().map(|truck| truck.capacity).fold(1, Load::max);
        let shift = problem.trucks.iter().try_fold(1, |most: Time, truck| Some(most.max(truck.shift?)));
        let edges = Vec::new();
        let mut relaxation =
            Self { vertices, places, edges, services, is_required, capacity, shift, is_complete, base_cost: 0 };
        relaxation.base_cost = relaxation.base_cost(problem);
        relaxation
    }

    /// Keeps the cheapest edge between two vertices.
    fn connect(&mut self, problem: &Problem, mut edges: Vec<(Port, Port, Cost)>) {
        // A truck that serves an optional street gets to its other end as well.
        let optional = problem.tasks.iter().zip(&self.is_required).filter(|(_, is_required)| !**is_required);
        let ways = optional.flat_map(|(task, _)| &task.approaches);
        edges.extend(ways.map(|way| (way.entry, way.exit, way.distance * least_rate(problem))));
        let edge = |(from, to, cost): (Port, Port, Cost)| {
            let [from, to] = [self.vertices[&from], self.vertices[&to]];
            (from != to).then_some(Edge { ends: [from.min(to), from.max(to)], cost })
        };
        self.edges = edges.into_iter().filter_map(edge).collect();
        self.edges.sort_unstable_by_key(|edge| (edge.ends, edge.cost));
        self.edges.dedup_by_key(|edge| edge.ends);
        for (number, &Edge { ends: [from, to], .. }) in (0..).zip(&self.edges) {
            self.places[from].edges.push((number, to as u32));
            self.places[to].edges.push((number, from as u32));
        }
    }

    fn base_cost(&self, problem: &Problem) -> Cost {
        let required = problem.tasks.iter().zip(&self.is_required).filter(|(_, is_required)| **is_required);
        let served: i64 = required.map(|(task, _)| least(task, |way| way.distance) * i64::from(task.frequency())).sum();
        let unloading = problem.sites.iter().map(|site| site.unload_distance).min().unwrap_or(0);
        let fixed_cost = problem.trucks.iter().map(|truck| truck.fixed_cost).min().unwrap_or(0);
        let driving = (served + self.fewest_trips() * unloading).saturating_mul(least_rate(problem));
        driving.saturating_add(self.fewest_trucks(problem).saturating_mul(fixed_cost))
    }

    fn fewest_trips(&self) -> i64 {
        parts(self.services.iter().map(|service| service.load).sum(), self.capacity)
            .max(self.services.len().min(1) as i64)
    }

    pub fn fewest_trucks(&self, problem: &Problem) -> i64 {
        let shifts = self.shift.map_or(0, |shift| parts(self.services.iter().map(|service| service.time).sum(), shift));
        let routes = if problem.sites.is_empty() { self.fewest_trips() } else { self.fewest_trips().min(1) };
        parts(routes.max(shifts), problem.days.into())
    }

    /// With a load for each task, in units of which `scale` make one of the problem's.
    pub fn replace_loads(&mut self, problem: &Problem, loads: &[i64], scale: i64) {
        let required = loads.iter().zip(&self.is_required).filter(|(_, is_required)| **is_required);
        self.services.iter_mut().zip(required).for_each(|(service, (load, _))| service.load = load * service.visits);
        self.capacity *= scale;
        self.base_cost = self.base_cost(problem);
    }

    pub fn vertex(&self, port: Port) -> Option<usize> {
        self.vertices.get(&port).copied()
    }

    pub fn port(&self, vertex: usize) -> Port {
        self.places[vertex].port
    }

    pub fn requires(&self, task: u32) -> bool {
        self.is_required[task as usize]
    }
}

fn least(task: &Task, amount: fn(&Approach) -> i64) -> i64 {
    task.approaches.iter().map(amount).min().unwrap_or(0)
}

fn least_rate(problem: &Problem) -> Cost {
    problem.trucks.iter().map(|truck| truck.distance_cost).min().unwrap_or(0)
}

/// How many of this size it takes to hold the amount.
pub(super) fn parts(amount: i64, size: i64) -> i64 {
    (amount + size - 1) / size
}
