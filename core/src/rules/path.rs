//! The stops of a working route, as rules read them, and the changes that they are asked to price.

use std::ops::Range;

use crate::model::{Distance, EarlierRoute, Problem, Time};
use crate::travel::{Ends, Instance, Leg, Matrices, Node, visit_of};

/// Gap `g` lies before stop `g`; the last gap leads home. With disposal sites, a path that is not empty
/// ends with an unloading, and every unloading tips something. So only a truck with compartments has empty trips.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub truck: usize,
    pub day: usize,
    /// The route of the earlier plan that it began as. No two have the same.
    pub earlier: Option<usize>,
    pub nodes: Vec<Node>,
    /// For each gap.
    pub ends: Vec<Ends>,
    pub links: Vec<i32>,
    /// Their positions among the nodes.
    pub unloadings: Vec<usize>,
    /// Travel and service, without the unloading time that depends on the load.
    pub driven: Leg,
    /// Those of its truck.
    pub compartment_bits: u32,
}

/// Where a visit's load is held: it joins on this trip, and is part of this fill.
///
/// A fill is what one compartment collects between two emptyings. With a single chamber, fills and trips are the same.
#[derive(Clone, Copy)]
pub(crate) struct Hold {
    pub trip: usize,
    pub fill: usize,
}

impl Path {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// That earlier route, while it has its day and truck type.
    pub fn carries_on(&self, problem: &Problem) -> Option<usize> {
        let is_alike = |route: &EarlierRoute| (route.day as usize, route.truck as usize) == (self.day, self.truck);
        self.earlier.filter(|&earlier| is_alike(&problem.earlier.routes[earlier]))
    }

    /// Reuses the buffers.
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        (self.truck, self.day, self.driven) = (other.truck, other.day, other.driven);
        (self.compartment_bits, self.earlier) = (other.compartment_bits, other.earlier);
        self.nodes.clone_from(&other.nodes);
        self.ends.clone_from(&other.ends);
        self.links.clone_from(&other.links);
        if self.unloadings.len() + other.unloadings.len() > 0 {
            self.unloadings.clone_from(&other.unloadings);
        }
    }

    /// An empty path has one, with nothing on it.
    #[inline(always)]
    pub fn trip_count(&self) -> usize {
        self.unloadings.len().max(1)
    }

    #[inline(always)]
    pub fn has_compartments(&self) -> bool {
        self.compartment_bits > 0
    }

    /// Some may stay empty.
    #[inline(always)]
    pub fn fill_count(&self) -> usize {
        self.trip_count() << self.compartment_bits
    }

    /// Those that are emptied when the trip ends.
    #[inline(always)]
    pub fn fills(&self, trip: usize) -> Range<usize> {
        trip << self.compartment_bits..(trip + 1) << self.compartment_bits
    }

    /// The fraction of a fill's compartment; zero for a single chamber.
    #[inline(always)]
    pub fn compartment(&self, fill: usize) -> u8 {
        (fill & ((1 << self.compartment_bits) - 1)) as u8
    }

    /// The fill that a visit on the trip belongs to. `None` if no later site would empty its compartment.
    #[inline(always)]
    pub fn fill(&self, instance: &Instance, trip: usize, visit: usize) -> Option<usize> {
        if !self.has_compartments() {
            return Some(trip);
        }
        let accepts = |&end: &usize| instance.fractions[visit_of(self.nodes[end])] & instance.fractions[visit] != 0;
        let later = if instance.has_sites { self.unloadings[trip..].iter().position(accepts)? } else { 0 };
        Some((trip + later) << self.compartment_bits | usize::from(instance.visits[visit].fraction))
    }

    /// Whether the visit can join the trip with no change to the unloadings.
    #[inline(always)]
    pub fn takes(&self, instance: &Instance, trip: usize, visit: usize) -> bool {
        match self.has_compartments() {
            true => self.fill(instance, trip, visit).is_some(),
            false => instance.fractions[visit_of(self.nodes[self.gap_before(trip)])] == instance.fractions[visit],
        }
    }

    /// The gap before a trip, or the one after the last.
    #[inline(always)]
    pub fn gap_before(&self, trip: usize) -> usize {
        trip.checked_sub(1).map_or(0, |before| self.unloadings[before] + 1)
    }

    /// The positions of a trip's visits. Its gaps are these and one more.
    #[inline(always)]
    pub fn span(&self, trip: usize) -> Range<usize> {
        self.gap_before(trip)..self.unloadings.get(trip).copied().unwrap_or(self.nodes.len())
    }

    /// The trip that a gap, or the stop after it, belongs to.
    #[inline(always)]
    pub fn trip_at(&self, gap: usize) -> usize {
        self.unloadings.iter().take_while(|&&end| end < gap).count()
    }

    #[inline]
    pub fn position_of(&self, visit: u32) -> usize {
        // Whole blocks are tested without a branch, which the compiler vectorises.
        let lacks = |block: &&[Node]| !block.iter().fold(false, |found, node| found | (node / 2 == visit));
        let skipped = 16 * self.nodes.chunks_exact(16).take_while(lacks).count();
        skipped + self.nodes[skipped..].iter().position(|node| node / 2 == visit).expect("the visit is on this route")
    }

    #[inline(always)]
    pub fn time_over(&self, matrices: &Matrices, gap: usize) -> Time {
        matrices.link_time(self.ends[gap], self.links[gap]).into()
    }

    /// Works everything out afresh from the nodes and the truck.
    pub fn rebuild(&mut self, instance: &Instance) {
        self.ends.clear();
        self.links.clear();
        self.unloadings.clear();
        self.driven = Leg::default();
        let (truck, matrices) = (&instance.trucks[self.truck], instance.matrices(self.truck));
        self.compartment_bits = truck.compartment_bits;
        if self.is_empty() {
            // A truck that stays in drives nothing, even if it would end elsewhere.
            self.ends.push(Ends::new(truck.depot, truck.home));
            return self.links.push(0);
        }
        let mut at = truck.depot;
        for position in 0..=self.nodes.len() {
            let node = self.nodes.get(position).copied();
            let ends = Ends::new(at, node.map_or(truck.home, |node| instance.way(node).entry));
            let link = matrices.distance(ends.exit(), ends.entry());
            self.ends.push(ends);
            self.links.push(link);
            self.count_gap(matrices, ends, link, 1);
            if let Some(node) = node {
                at = instance.way(node).exit;
                self.count_node(instance, node, 1);
                self.unloadings.extend(instance.is_site(node).then_some(position));
            }
        }
    }

    /// Puts a visit into a trip.
    #[inline(always)]
    pub fn insert(&mut self, instance: &Instance, trip: usize, gap: usize, node: Node) {
        let (old, way, matrices) = (self.ends[gap], instance.way(node), instance.matrices(self.truck));
        let probe = matrices.probe(way);
        let (before, after) = (Ends::new(old.exit(), way.entry), Ends::new(way.exit, old.entry()));
        let (there, onward) = (probe.to[usize::from(old.exit())], probe.from[usize::from(old.entry())]);
        self.count_gap(matrices, old, self.links[gap], -1);
        self.count_gap(matrices, before, there, 1);
        self.count_gap(matrices, after, onward, 1);
        self.count_node(instance, node, 1);
        (self.ends[gap], self.links[gap]) = (after, onward);
        self.ends.insert(gap, before);
        self.links.insert(gap, there);
        self.nodes.insert(gap, node);
        self.unloadings.iter_mut().skip(trip).for_each(|end| *end += 1);
    }

    /// Takes some visits, but not all, out of a trip.
    #[inline(always)]
    pub fn remove(&mut self, instance: &Instance, trip: usize, positions: Range<usize>) {
        let matrices = instance.matrices(self.truck);
        for gap in positions.start..positions.end + 1 {
            self.count_gap(matrices, self.ends[gap], self.links[gap], -1);
        }
        for position in positions.clone() {
            self.count_node(instance, self.nodes[position], -1);
        }
        let joined = Ends::new(self.ends[positions.start].exit(), self.ends[positions.end].entry());
        let link = matrices.distance(joined.exit(), joined.entry());
        self.count_gap(matrices, joined, link, 1);
        (self.ends[positions.end], self.links[positions.end]) = (joined, link);
        self.ends.drain(positions.clone());
        self.links.drain(positions.clone());
        self.nodes.drain(positions.clone());
        self.unloadings.iter_mut().skip(trip).for_each(|end| *end -= positions.len());
    }

    #[inline(always)]
    fn count_gap(&mut self, matrices: &Matrices, ends: Ends, link: i32, sign: i64) {
        self.driven.distance += sign * Distance::from(link);
        self.driven.time += sign * Time::from(matrices.link_time(ends, link));
    }

    #[inline(always)]
    fn count_node(&mut self, instance: &Instance, node: Node, sign: i64) {
        let way = instance.way(node);
        self.driven.distance += sign * Distance::from(way.distance);
        self.driven.time += sign * Time::from(way.time);
    }
}

/// A visit in a gap, followed by an unloading if it makes a trip of its own.
#[derive(Clone, Copy)]
pub(crate) struct Insertion {
    pub gap: usize,
    pub node: Node,
    pub site: Option<Node>,
    /// What it adds to the route's distance.
    pub distance: Distance,
}

/// A route pieced together from two, or twice the same: a head, a stretch driven backwards, and a tail.
/// Each piece says which of the two it comes from.
#[derive(Clone)]
pub(crate) struct Splice {
    pub truck: usize,
    /// Up to this gap.
    pub head: (usize, usize),
    pub reversed: (usize, Range<usize>),
    /// From this gap on.
    pub tail: (usize, usize),
}

impl Splice {
    /// The reversed piece is given in its old order.
    #[inline(always)]
    pub fn pieces<'p>(&self, paths: [&'p Path; 2]) -> [&'p [Node]; 3] {
        let (head, reversed, tail) = (self.head, self.reversed.clone(), self.tail);
        [&paths[head.0].nodes[..head.1], &paths[reversed.0].nodes[reversed.1], &paths[tail.0].nodes[tail.1..]]
    }

    /// Whether it has the stops and the truck of one of the two, in another order at most.
    #[inline(always)]
    pub fn only_reorders(&self, paths: [&Path; 2]) -> bool {
        let (side, positions) = &self.reversed;
        (self.head, self.tail, self.truck) == ((*side, positions.start), (*side, positions.end), paths[*side].truck)
    }

    #[inline(always)]
    pub fn sum(&self, paths: [&Path; 2], of_visit: impl Fn(usize) -> i64) -> i64 {
        let sum = |piece: &[Node]| piece.iter().map(|&node| of_visit(visit_of(node))).sum::<i64>();
        self.pieces(paths).into_iter().map(sum).sum()
    }
}
