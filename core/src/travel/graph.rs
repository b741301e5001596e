//! A directed graph in compressed rows, and Dijkstra's algorithm on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{Link, Port};

/// Distance in the high half and time in the low half: the least weight is the shortest path,
/// and of equally short ones the quickest.
pub(super) type Weight = u64;

/// Two of these still add up without overflow.
pub(super) const NO_PATH: Weight = 1 << 62;

/// Marks an arc that is no shortcut.
pub(super) const DIRECT: u32 = u32::MAX;

pub(super) fn weight_of(link: &Link) -> Weight {
    Weight::from(link.distance) << 32 | Weight::from(link.time)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub to: u32,
    /// The node that a shortcut passes, or [`DIRECT`].
    pub via: u32,
    pub weight: Weight,
}

#[derive(Debug)]
pub(super) struct Graph {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Graph {
    pub fn new() -> Self {
        Self { starts: vec![0], arcs: Vec::new() }
    }

    pub fn from_lists(lists: &[Vec<Arc>]) -> Self {
        let mut graph = Self::new();
        for list in lists {
            graph.push_node(list.iter().copied());
        }
        graph
    }

    pub fn lists(&self) -> Vec<Vec<Arc>> {
        (0..self.nodes() as u32).map(|node| self.arcs(node).to_vec()).collect()
    }

    pub fn push_node(&mut self, arcs: impl Iterator<Item = Arc>) {
        self.arcs.extend(arcs);
        self.starts.push(self.arcs.len() as u32);
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn arcs(&self, node: u32) -> &[Arc] {
        &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

/// The lightest arc between each pair of different nodes, listed at the end that `ends` puts first.
pub(super) fn arc_lists(
    ports: usize,
    links: impl Iterator<Item = Link>,
    ends: impl Fn(&Link) -> (Port, Port),
) -> Vec<Vec<Arc>> {
    let mut lists = vec![Vec::new(); ports];
    for link in links.filter(|link| link.from != link.to) {
        let (from, to) = ends(&link);
        lists[from as usize].push(Arc { to, via: DIRECT, weight: weight_of(&link) });
    }
    for list in &mut lists {
        list.sort_unstable_by_key(|arc| (arc.to, arc.weight));
        list.dedup_by_key(|arc| arc.to);
    }
    lists
}

/// A search whose buffers are reused, so that restarting costs only what the last run touched.
#[derive(Default)]
pub(super) struct Dijkstra {
    weights: Vec<Weight>,
    touched: Vec<u32>,
    queue: BinaryHeap<Reverse<(Weight, u32)>>,
}

impl Dijkstra {
    pub fn restart(&mut self, nodes: usize, source: u32) {
        for node in self.touched.drain(..) {
            self.weights[node as usize] = NO_PATH;
        }
        if self.weights.len() < nodes {
            self.weights.resize(nodes, NO_PATH);
        }
        self.queue.clear();
        self.reach(source, 0);
    }

    pub fn weight(&self, node: u32) -> Weight {
        self.weights[node as usize]
    }

    /// Returns whether this is the best way to `node` so far.
    pub fn reach(&mut self, node: u32, weight: Weight) -> bool {
        let known = &mut self.weights[node as usize];
        let better = weight < *known;
        if better {
            if *known == NO_PATH {
                self.touched.push(node);
            }
            *known = weight;
            self.queue.push(Reverse((weight, node)));
        }
        better
    }

    pub fn pop(&mut self) -> Option<(Weight, u32)> {
        loop {
            let Reverse((weight, node)) = self.queue.pop()?;
            if weight == self.weight(node) {
                return Some((weight, node));
            }
        }
    }

    /// Settles the nearest node if it is nearer than `bound`.
    pub fn settle(&mut self, graph: &Graph, bound: Weight) -> Option<(Weight, u32)> {
        let (weight, node) = self.pop().filter(|&(weight, _)| weight < bound)?;
        for arc in graph.arcs(node) {
            self.reach(arc.to, weight + arc.weight);
        }
        Some((weight, node))
    }
}
