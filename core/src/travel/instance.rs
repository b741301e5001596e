//! A district, or a whole small problem, with flat matrices of its own.

use std::collections::HashMap;
use std::ops::Range;

use super::neighbours::Neighbours;
use super::{Ends, Heading, Matrix, Probe, Threads, Travel};
use crate::bits::members;
use crate::model::{Cost, Days, Network, Port, Problem, Site, Task, Visit};

/// A stop in one direction: twice its number, plus one for its second way. The visits are numbered first,
/// then the disposal sites.
pub(crate) type Node = u32;

#[inline(always)]
pub(crate) fn visit_of(node: Node) -> usize {
    node as usize / 2
}

/// What a plan can use at all.
#[derive(Debug)]
pub(crate) struct Usable {
    /// For each task and approach, the truck types that may be able to use it.
    pub trucks: Vec<[u32; 2]>,
    /// Sites that trucks can reach and leave.
    pub sites: u64,
}

/// An approach in the instance's own ports.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Way {
    pub entry: u16,
    pub exit: u16,
    pub distance: i32,
    pub time: i32,
    pub trucks: u32,
}

impl Way {
    #[inline(always)]
    pub fn suits(self, truck: usize) -> bool {
        self.trucks >> truck & 1 == 1
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LocalVisit {
    pub task: u32,
    /// The task's approaches that its two nodes stand for.
    pub approaches: [u8; 2],
    pub two_way: bool,
    /// Whether its days depend on those of the task's other visits.
    pub linked: bool,
    pub days: Days,
    /// All visits to the same task.
    pub siblings: Range<u32>,
    /// What it adds even to a route that already drives past it.
    pub least_distance: i32,
    pub least_time: i32,
    /// The distance from the nearest depot and back to it.
    pub remoteness: i32,
    /// The same from the nearest place to unload, unloading included.
    pub haul: i32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalTruck {
    pub depot: u16,
    /// Cost units for each distance unit.
    pub rate: Cost,
}

#[derive(Debug, Default)]
pub(crate) struct Instance {
    pub visits: Vec<LocalVisit>,
    /// For each node.
    pub ways: Vec<Way>,
    pub trucks: Vec<LocalTruck>,
    pub neighbours: Neighbours,
    /// Trips end at disposal sites, and not at the depot.
    pub has_sites: bool,
    /// The round trips from the first depot to the furthest other depot and usable site, added up.
    pub yard_span: f64,
    distance: Matrix,
    transposed: Option<Matrix>,
    time: Option<Matrix>,
    transposed_time: Option<Matrix>,
    first_visits: HashMap<u32, u32>,
}

/// Numbers ports as they are met, so that tasks listed together are close in memory.
#[derive(Default)]
struct Ports {
    numbers: HashMap<Port, u16>,
    list: Vec<Port>,
}

impl Ports {
    fn number(&mut self, port: Port) -> u16 {
        *self.numbers.entry(port).or_insert_with(|| {
            self.list.push(port);
            u16::try_from(self.list.len() - 1).expect("units are checked to stay within the most visits")
        })
    }
}

impl Instance {
    /// Four ports a visit, with the depots and sites, still fit sixteen bits.
    pub const MOST_VISITS: usize = 16_000;

    /// The visits to one task must be listed together, and some truck must be able to make each.
    pub fn new(problem: &Problem, travel: &Travel, usable: &Usable, visits: &[Visit]) -> Self {
        let mut ports = Ports::default();
        let trucks = problem.trucks.iter();
        let trucks = trucks.map(|truck| LocalTruck { depot: ports.number(truck.depot), rate: truck.distance_cost });
        let mut instance = Self { trucks: trucks.collect(), has_sites: !problem.sites.is_empty(), ..Self::default() };
        for group in visits.chunk_by(|a, b| a.task == b.task) {
            instance.add_task(problem, usable, group, &mut ports);
        }
        for site in &problem.sites {
            let (port, distance, time) =
                (ports.number(site.port), site.unload_distance as i32, site.unload_time as i32);
            instance.ways.extend([Way { entry: port, exit: port, distance, time, trucks: u32::MAX }; 2]);
        }
        let table = travel.table(problem, &ports.list, &ports.list, Heading::FromRows, Threads::One);
        instance.time = (table.time != table.distance).then_some(table.time);
        if !matches!(problem.network, Network::Geometry(_)) {
            instance.transposed_time = instance.time.as_ref().and_then(Matrix::transposed);
            instance.transposed = table.distance.transposed();
        }
        instance.distance = table.distance;
        let sites: Vec<Way> = members(usable.sites).map(|site| instance.way(instance.site_node(site))).collect();
        (0..visits.len()).for_each(|visit| instance.measure(visit, &sites));
        instance.neighbours = Neighbours::of(&instance);
        let depot = instance.trucks[0].depot;
        let round_trip = |port: u16| f64::from(instance.distance(depot, port) + instance.distance(port, depot));
        instance.yard_span = instance.trucks.iter().map(|truck| round_trip(truck.depot)).fold(0.0, f64::max)
            + sites.iter().map(|site| round_trip(site.entry) + f64::from(site.distance)).fold(0.0, f64::max);
        instance
    }

    fn add_task(&mut self, problem: &Problem, usable: &Usable, visits: &[Visit], ports: &mut Ports) {
        let (number, first) = (visits[0].task, self.visits.len() as u32);
        let (task, trucks) = (&problem.tasks[number as usize], usable.trucks[number as usize]);
        let approaches = [u8::from(trucks[0] == 0), u8::from(trucks[1] != 0)];
        self.first_visits.insert(number, first);
        let any_day = problem.patterns(task).into_iter().fold(0, |all, days| all | days);
        for visit in visits {
            self.ways.extend(approaches.map(usize::from).map(|index| {
                let approach = task.approaches[index];
                let (entry, exit) = (ports.number(approach.entry), ports.number(approach.exit));
                let (distance, time) = (approach.distance as i32, approach.time as i32);
                Way { entry, exit, distance, time, trucks: trucks[index] }
            }));
            self.visits.push(LocalVisit {
                task: number,
                approaches,
                two_way: approaches[0] != approaches[1],
                linked: visit.day.is_none() && visits.len() > 1,
                days: visit.day.map_or(any_day, |day| 1 << day),
                siblings: first..first + visits.len() as u32,
                ..LocalVisit::default()
            });
        }
    }

    fn measure(&mut self, visit: usize, sites: &[Way]) {
        let ways = [self.ways[2 * visit], self.ways[2 * visit + 1]];
        let least = |figure: &dyn Fn(Way) -> i32| figure(ways[0]).min(figure(ways[1]));
        let round_trip =
            |port: u16| least(&|way| self.distance(port, way.entry) + way.distance + self.distance(way.exit, port));
        let remoteness = self.trucks.iter().map(|truck| round_trip(truck.depot)).min().unwrap_or(0);
        self.visits[visit] = LocalVisit {
            least_distance: least(&|way| way.distance - self.distance(way.entry, way.exit)).max(0),
            least_time: least(&|way| way.time - self.time(way.entry, way.exit)).max(0),
            remoteness,
            haul: sites.iter().map(|site| round_trip(site.entry) + site.distance).min().unwrap_or(remoteness),
            ..self.visits[visit].clone()
        };
    }

    /// A rule's data for every stop, to be indexed by [`visit_of`].
    pub fn for_each_stop<T>(
        &self,
        problem: &Problem,
        of_task: impl Fn(&Task) -> T,
        of_site: impl Fn(&Site) -> T,
    ) -> Vec<T> {
        let visits = self.visits.iter().map(|visit| of_task(&problem.tasks[visit.task as usize]));
        visits.chain(problem.sites.iter().map(of_site)).collect()
    }

    #[inline(always)]
    pub fn way(&self, node: Node) -> Way {
        self.ways[node as usize]
    }

    #[inline(always)]
    pub fn is_site(&self, node: Node) -> bool {
        visit_of(node) >= self.visits.len()
    }

    #[inline(always)]
    pub fn site_node(&self, site: usize) -> Node {
        2 * (self.visits.len() + site) as Node
    }

    #[inline(always)]
    pub fn site_of(&self, node: Node) -> usize {
        visit_of(node) - self.visits.len()
    }

    /// The same street from its other end, where it has one.
    #[inline(always)]
    pub fn flipped(&self, node: Node) -> Node {
        node ^ self.visits.get(visit_of(node)).map_or(0, |visit| Node::from(visit.two_way))
    }

    /// Puts the nodes in reverse, each street from its other end if the truck can serve it from there.
    pub fn turn(&self, truck: usize, nodes: &mut [Node]) {
        nodes.reverse();
        for node in nodes.iter_mut().filter(|node| self.way(self.flipped(**node)).suits(truck)) {
            *node = self.flipped(*node);
        }
    }

    /// Whether the truck can serve each of these from the side that it is approached.
    pub fn suits(&self, truck: usize, nodes: &[Node]) -> bool {
        self.trucks.len() == 1 || nodes.iter().all(|&node| self.way(node).suits(truck))
    }

    #[inline(always)]
    pub fn distance(&self, from: u16, to: u16) -> i32 {
        self.distance.at(from.into(), to.into())
    }

    #[inline(always)]
    pub fn time(&self, from: u16, to: u16) -> i32 {
        self.times().at(from.into(), to.into())
    }

    /// The same as [`Self::time`], read from the row of `to`, which an insertion keeps in cache.
    #[inline(always)]
    pub fn time_into(&self, from: u16, to: u16) -> i32 {
        let transposed = if self.has_times() { &self.transposed_time } else { &self.transposed };
        transposed.as_ref().unwrap_or(self.times()).at(to.into(), from.into())
    }

    /// The time over a gap whose distance is known, without a look-up if the two are the same.
    #[inline(always)]
    pub fn link_time(&self, ends: Ends, link: i32) -> i32 {
        self.time.as_ref().map_or(link, |time| time.at(ends.exit().into(), ends.entry().into()))
    }

    #[inline(always)]
    pub fn probe(&self, node: Node) -> Probe<'_> {
        let way = self.way(node);
        let to = self.transposed.as_ref().unwrap_or(&self.distance).row(way.entry.into());
        Probe { to, from: self.distance.row(way.exit.into()), service: way.distance }
    }

    pub fn mean(&self, figure: impl Fn(&LocalVisit) -> f64) -> f64 {
        self.visits.iter().map(figure).sum::<f64>() / self.visits.len().max(1) as f64
    }

    /// About the distance of a route that makes this visit alone.
    pub fn reach(&self, visit: &LocalVisit) -> f64 {
        f64::from(visit.remoteness) + if self.has_sites { f64::from(visit.haul) } else { 0.0 }
    }

    pub fn mean_reach(&self) -> f64 {
        self.mean(|visit| self.reach(visit))
    }

    /// The greatest cost of a distance unit, and at least 1.
    pub fn dearest_rate(&self) -> f64 {
        self.trucks.iter().map(|truck| truck.rate).fold(1, Cost::max) as f64
    }

    /// About what a route costs beyond its trips: the way between the depot and the sites.
    pub fn route_overhead(&self) -> f64 {
        if self.has_sites { self.yard_span * self.dearest_rate() } else { 0.0 }
    }

    pub fn distances(&self) -> &Matrix {
        &self.distance
    }

    #[inline(always)]
    pub fn times(&self) -> &Matrix {
        self.time.as_ref().unwrap_or(&self.distance)
    }

    /// Whether any stretch can be driven backwards, by the same trucks, in the same distance and time.
    pub fn is_reversible(&self) -> bool {
        let mirrors = |ways: &[Way]| {
            let key = |way: Way| (way.distance, way.time, way.trucks);
            (ways[0].entry, ways[0].exit, key(ways[0])) == (ways[1].exit, ways[1].entry, key(ways[1]))
        };
        self.is_symmetric() && self.transposed_time.is_none() && self.ways.chunks_exact(2).all(mirrors)
    }

    /// Whether times differ from distances.
    #[inline(always)]
    pub fn has_times(&self) -> bool {
        self.time.is_some()
    }

    pub fn is_symmetric(&self) -> bool {
        self.transposed.is_none()
    }

    pub fn visits_to(&self, task: u32) -> Range<u32> {
        self.first_visits.get(&task).map_or(0..0, |&first| self.visits[first as usize].siblings.clone())
    }
}
