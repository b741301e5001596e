//! A district, or a whole small problem, with flat matrices of its own.

use std::collections::HashMap;
use std::ops::Range;

use super::neighbours::Neighbours;
use super::{Heading, Leg, LocalTruck, Matrices, Threads, Travel, UNREACHABLE, Usable};
use crate::bits::members;
use crate::model::{Days, Fractions, LeftOut, Network, Port, Problem, Route, Site, Task, TruckSet, TruckType, Visit};

/// A stop in one direction: twice its number, plus one for its second way. The visits are numbered first,
/// then the disposal sites.
pub(crate) type Node = u32;

#[inline(always)]
pub(crate) fn visit_of(node: Node) -> usize {
    node as usize / 2
}

/// An approach in the instance's own ports.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Way {
    pub entry: u16,
    pub exit: u16,
    pub distance: i32,
    pub time: i32,
    /// The number of the set of truck types that can use it. Zero stands for all.
    pub access: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LocalVisit {
    pub task: u32,
    /// The task's approaches that its two nodes stand for.
    pub approaches: [u8; 2],
    pub two_way: bool,
    pub fraction: u8,
    /// Whether its days depend on those of the task's other visits.
    pub linked: bool,
    pub days: Days,
    /// All visits to the same task.
    pub siblings: Range<u32>,
    /// What it adds even to a route that already drives past it.
    pub least_distance: i32,
    pub least_time: i32,
    /// The distance from the nearest depot and home again.
    pub remoteness: i32,
    /// The same from the nearest place to unload, unloading included.
    pub haul: i32,
    pub left_out: LeftOut,
}

#[derive(Debug, Default)]
pub(crate) struct Instance {
    pub visits: Vec<LocalVisit>,
    /// For each node.
    pub ways: Vec<Way>,
    /// The search's truck types, which it must not take from the problem.
    pub types: Vec<TruckType>,
    pub trucks: Vec<LocalTruck>,
    pub neighbours: Neighbours,
    /// Trips end at disposal sites, and not at the depot.
    pub has_sites: bool,
    /// For each stop: a visit's fraction, or those that a site accepts.
    pub fractions: Vec<Fractions>,
    /// For each fraction, the sites that accept it.
    pub accepting: Vec<u64>,
    /// Whether it matters which visits share a trip, or at which site a truck ends one.
    pub sorts: bool,
    /// The round trips from a depot to the furthest other depot and usable site, added up.
    pub yard_span: f64,
    /// The legs from the first depot to the entries of the visits' ways, added up.
    pub outward: Leg,
    pub profiles: Vec<Matrices>,
    access: Vec<TruckSet>,
    first_visits: HashMap<u32, u32>,
}

/// Numbers things as they are met, so that the ports of tasks listed together are close in memory.
#[derive(Default)]
struct Numbering<T> {
    numbers: HashMap<T, u16>,
    list: Vec<T>,
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    fn number(&mut self, item: T) -> u16 {
        *self.numbers.entry(item).or_insert_with(|| {
            self.list.push(item);
            u16::try_from(self.list.len() - 1).expect("units are checked to stay within the most visits")
        })
    }
}

impl Instance {
    /// Four ports a visit, with the depots and sites, still fit sixteen bits.
    pub const MOST_VISITS: usize = 16_000;

    /// The visits to one task must be listed together, and some truck must be able to make each. If the `routes` are
    /// stints, each is a truck type, and there is no other.
    pub fn new(problem: &Problem, travel: &[Travel], usable: &Usable, visits: &[Visit], routes: &[Route]) -> Self {
        let (mut ports, mut access, all) = (Numbering::default(), Numbering::default(), 0..problem.trucks.len());
        access.number(all.clone().collect());
        let blanks: Vec<Route> = all.map(|truck| Route { truck: truck as u32, ..Route::default() }).collect();
        let routes = if routes.iter().any(|route| route.stint.is_some()) { routes } else { &blanks };
        let types: Vec<TruckType> = routes.iter().map(|route| route.truck_type(problem).into_owned()).collect();
        let local = |(own, truck)| LocalTruck::new(own, truck, usable, |port| ports.number(port));
        let trucks = routes.iter().zip(&types).enumerate().map(local).collect();
        let mut instance = Self { types, trucks, has_sites: !problem.sites.is_empty(), ..Self::default() };
        for group in visits.chunk_by(|a, b| a.task == b.task) {
            instance.add_task(problem, usable, group, (&mut ports, &mut access));
        }
        for site in &problem.sites {
            let (port, distance, time) =
                (ports.number(site.port), site.unload_distance as i32, site.unload_time as i32);
            instance.ways.extend([Way { entry: port, exit: port, distance, time, access: 0 }; 2]);
        }
        let own = |set: &TruckSet| (0..routes.len()).filter(|&own| set.contains(routes[own].truck as usize)).collect();
        instance.access = access.list.iter().map(own).collect();
        instance.sort(problem);
        for (travel, network) in travel.iter().zip(problem.networks()) {
            let table = travel.table(problem, &ports.list, &ports.list, Heading::FromRows, Threads::One);
            instance.profiles.push(Matrices::new(table, matches!(network, Network::Geometry(_))));
        }
        for (own, truck) in instance.trucks.iter().enumerate().filter(|(_, truck)| truck.stint.is_some()) {
            // Emptying a stint does not save the way from its start to its end.
            let direct = instance.profiles[truck.profile].distance(truck.depot, truck.home);
            instance.types[own].fixed_cost = -truck.rate * i64::from(direct);
        }
        let kinds: Vec<usize> = instance.kinds().collect();
        (0..visits.len()).for_each(|visit| instance.measure(visit, &kinds));
        instance.measure_yards();
        instance.neighbours = Neighbours::of(&instance);
        instance
    }

    fn add_task(
        &mut self,
        problem: &Problem,
        usable: &Usable,
        visits: &[Visit],
        (ports, access): (&mut Numbering<Port>, &mut Numbering<TruckSet>),
    ) {
        let (number, first) = (visits[0].task, self.visits.len() as u32);
        let (task, trucks) = (&problem.tasks[number as usize], &usable.trucks[number as usize]);
        let approaches = [u8::from(trucks[0].is_empty()), u8::from(!trucks[1].is_empty())];
        self.first_visits.insert(number, first);
        let any_day = problem.patterns(task).into_iter().fold(0, |all, days| all | days);
        for visit in visits {
            self.ways.extend(approaches.map(usize::from).map(|index| {
                let approach = &task.approaches[index];
                let (entry, exit) = (ports.number(approach.entry), ports.number(approach.exit));
                let access = if trucks[index] == access.list[0] { 0 } else { access.number(trucks[index]).into() };
                Way { entry, exit, distance: approach.distance as i32, time: approach.time as i32, access }
            }));
            self.visits.push(LocalVisit {
                task: number,
                approaches,
                two_way: approaches[0] != approaches[1],
                fraction: task.fraction,
                linked: visit.day.is_none() && visits.len() > 1,
                days: visit.day.map_or(any_day, |day| 1 << day),
                siblings: first..first + visits.len() as u32,
                left_out: task.left_out(),
                ..LocalVisit::default()
            });
        }
    }

    fn sort(&mut self, problem: &Problem) {
        self.fractions = self.for_each_stop(problem, |task| 1 << task.fraction, |site| site.accepts.unwrap_or(!0));
        let accepting =
            |fraction| (0..).zip(&problem.sites).map(|(bit, site)| u64::from(site.accepts(fraction)) << bit).sum();
        self.accepting = (0..problem.fraction_count() as u8).map(accepting).collect();
        let usable = self.trucks[0].sites;
        self.sorts = self.accepting.len() > 1
            || usable & !self.accepting[0] != 0
            || self.trucks.iter().any(|truck| truck.sites != usable);
    }

    fn measure(&mut self, visit: usize, kinds: &[usize]) {
        let ways = [self.ways[2 * visit], self.ways[2 * visit + 1]];
        let [mut least_distance, mut least_time, mut remoteness, mut haul] = [i32::MAX; 4];
        for &truck in kinds.iter().filter(|&&truck| ways.iter().any(|way| self.admits(way.access, truck))) {
            let (matrices, LocalTruck { depot, home, .. }) = (self.matrices(truck), self.trucks[truck]);
            for way in ways {
                let past =
                    |from, to| matrices.distance(from, way.entry) + way.distance + matrices.distance(way.exit, to);
                least_distance = least_distance.min((way.distance - matrices.distance(way.entry, way.exit)).max(0));
                least_time = least_time.min((way.time - matrices.time(way.entry, way.exit)).max(0));
                remoteness = remoteness.min(past(depot, home));
                let sites = members(self.sites_for(truck, self.visits[visit].fraction.into()));
                let hauls = sites.map(|site| self.way(self.site_node(site)));
                haul = hauls.map(|site| past(site.entry, site.entry) + site.distance).fold(haul, i32::min);
            }
        }
        let haul = if self.has_sites { haul } else { remoteness };
        self.visits[visit] = LocalVisit { least_distance, least_time, remoteness, haul, ..self.visits[visit].clone() };
    }

    fn measure_yards(&mut self) {
        let depot = self.trucks[0].depot;
        let round_trip = |port: u16| {
            let both_ways = |matrices: &Matrices| matrices.distance(depot, port) + matrices.distance(port, depot);
            self.profiles.iter().map(both_ways).filter(|&length| length < UNREACHABLE).min().map_or(0.0, f64::from)
        };
        let depots = self.trucks.iter().flat_map(|truck| [truck.depot, truck.home]).map(round_trip);
        let sites = members(self.trucks.iter().fold(0, |all, truck| all | truck.sites));
        let sites = sites.map(|site| self.way(self.site_node(site)));
        self.yard_span = depots.fold(0.0, f64::max)
            + sites.map(|site| round_trip(site.entry) + f64::from(site.distance)).fold(0.0, f64::max);

        let matrices = self.matrices(0);
        let leg = |way: &Way| Leg {
            distance: matrices.distance(depot, way.entry).into(),
            time: matrices.time(depot, way.entry).into(),
        };
        let legs = self.ways[..2 * self.visits.len()].iter().filter_map(|way| leg(way).if_in_range());
        self.outward = legs.fold(Leg { distance: 1, time: 1 }, |sum, leg| sum + leg);
        let pace = self.outward.time as f64 / self.outward.distance as f64;
        self.trucks.iter_mut().for_each(|truck| truck.full_rate += truck.wage * pace);
    }

    /// A rule's data for every stop, to be indexed by [`visit_of`].
    pub fn for_each_stop<'p, T>(
        &self,
        problem: &'p Problem,
        of_task: impl Fn(&'p Task) -> T,
        of_site: impl Fn(&'p Site) -> T,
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
        for node in nodes.iter_mut().filter(|node| self.serves(truck, self.flipped(**node))) {
            *node = self.flipped(*node);
        }
    }

    /// Whether its routes are single trips, whose sites are fixed.
    pub fn has_stints(&self) -> bool {
        self.trucks[0].stint.is_some()
    }

    /// The first truck type of each kind.
    pub fn kinds(&self) -> impl Iterator<Item = usize> {
        (0..self.trucks.len()).filter(|&truck| self.trucks[truck].kind == truck)
    }

    #[inline(always)]
    pub fn admits(&self, access: u32, truck: usize) -> bool {
        access == 0 || self.access[access as usize].contains(truck)
    }

    /// Whether the truck can make the visit from the side that it is approached.
    #[inline(always)]
    pub fn serves(&self, truck: usize, node: Node) -> bool {
        self.admits(self.way(node).access, truck)
    }

    /// The same for each of these.
    pub fn suits(&self, truck: usize, nodes: &[Node]) -> bool {
        self.access.len() == 1 || nodes.iter().all(|&node| self.serves(truck, node))
    }

    /// Where the truck could unload a fraction.
    #[inline(always)]
    pub fn sites_for(&self, truck: usize, fraction: usize) -> u64 {
        self.trucks[truck].sites & self.accepting[fraction]
    }

    #[inline(always)]
    pub fn matrices(&self, truck: usize) -> &Matrices {
        &self.profiles[self.trucks[truck].profile]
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
        self.trucks.iter().map(|truck| truck.full_rate).fold(1.0, f64::max)
    }

    /// The same for a time unit of driving.
    pub fn driving_rate(&self) -> f64 {
        self.dearest_rate() * self.outward.distance as f64 / self.outward.time as f64
    }

    /// About what a route costs beyond its trips: the way between the depot and the sites.
    pub fn route_overhead(&self) -> f64 {
        if self.has_sites && !self.has_stints() { self.yard_span * self.dearest_rate() } else { 0.0 }
    }

    /// Whether any stretch can be driven backwards, by the same trucks, in the same distance and time.
    pub fn is_reversible(&self) -> bool {
        let mirrors = |ways: &[Way]| {
            let key = |way: Way| (way.distance, way.time, way.access);
            (ways[0].entry, ways[0].exit, key(ways[0])) == (ways[1].exit, ways[1].entry, key(ways[1]))
        };
        self.is_symmetric()
            && self.profiles.iter().all(Matrices::is_symmetric_in_time)
            && self.ways.chunks_exact(2).all(mirrors)
    }

    pub fn is_symmetric(&self) -> bool {
        self.profiles.iter().all(Matrices::is_symmetric)
    }

    pub fn visits_to(&self, task: u32) -> Range<u32> {
        self.first_visits.get(&task).map_or(0..0, |&first| self.visits[first as usize].siblings.clone())
    }
}
