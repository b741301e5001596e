//! Builds a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Arc, Dijkstra, Graph, NO_PATH, Weight};

/// A witness search gives up after this many nodes; a missed witness only costs a spare shortcut.
const WITNESS_NODES: usize = 60;
/// Road networks need a few hundred steps an arc. Beyond this a graph is too dense to gain.
const STEPS_PER_ARC: u64 = 4_000;
const MOST_PAIRS: usize = 40_000;

/// Every shortest path climbs by `up` arcs and then descends by reversed `down` arcs.
#[derive(Debug)]
pub(super) struct Hierarchy {
    pub up: Graph,
    pub down: Graph,
}

struct Contractor {
    outgoing: Vec<Vec<Arc>>,
    incoming: Vec<Vec<Arc>>,
    depth: Vec<i64>,
    witness: Dijkstra,
    shortcuts: Vec<(u32, Arc)>,
    steps: u64,
}

/// `None` if the graph is so unlike a road network that plain searches are cheaper.
pub(super) fn contract(outgoing: Vec<Vec<Arc>>, incoming: Vec<Vec<Arc>>) -> Option<Hierarchy> {
    let nodes = outgoing.len();
    let budget = STEPS_PER_ARC * (outgoing.iter().map(Vec::len).sum::<usize>().min(5 * nodes) as u64 + 100);
    let mut contractor = Contractor {
        outgoing,
        incoming,
        depth: vec![0; nodes],
        witness: Dijkstra::default(),
        shortcuts: Vec::new(),
        steps: 0,
    };
    // The first guess is a lower bound; a node is priced in full only when it comes up.
    let mut queue: BinaryHeap<_> = (0..nodes as u32).map(|node| Reverse((0, scramble(node), node))).collect();
    while let Some(Reverse((_, tie, node))) = queue.pop() {
        if contractor.steps > budget || contractor.pairs(node) > MOST_PAIRS {
            return None;
        }
        let priority = contractor.priority(node);
        if queue.peek().is_some_and(|&Reverse((next, ..))| priority > next) {
            queue.push(Reverse((priority, tie, node)));
        } else {
            contractor.remove(node);
        }
    }
    Some(Hierarchy { up: Graph::from_lists(&contractor.outgoing), down: Graph::from_lists(&contractor.incoming) })
}

/// Breaks ties without following the numbering, which often runs along a street.
fn scramble(node: u32) -> u32 {
    node.wrapping_mul(0x9E37_79B9)
}

impl Contractor {
    fn pairs(&self, node: u32) -> usize {
        self.outgoing[node as usize].len() * self.incoming[node as usize].len()
    }

    /// Also leaves the shortcuts that removing `node` needs in `self.shortcuts`.
    fn priority(&mut self, node: u32) -> i64 {
        self.shortcuts.clear();
        for index in 0..self.incoming[node as usize].len() {
            let Arc { to: from, weight, .. } = self.incoming[node as usize][index];
            self.search_witnesses(from, node, weight);
            for arc in &self.outgoing[node as usize] {
                let through = weight + arc.weight;
                if through < self.witness.weight(arc.to).min(NO_PATH) {
                    self.shortcuts.push((from, Arc { to: arc.to, via: node, weight: through }));
                }
            }
        }
        let removed = self.outgoing[node as usize].len() + self.incoming[node as usize].len();
        (8 * self.shortcuts.len() / removed.max(1)) as i64 + self.depth[node as usize]
    }

    fn search_witnesses(&mut self, from: u32, avoided: u32, first: Weight) {
        self.witness.restart(self.outgoing.len(), from);
        let targets = &self.outgoing[avoided as usize];
        for _ in 0..WITNESS_NODES {
            let unwitnessed = targets.iter().filter(|arc| self.witness.weight(arc.to) > first + arc.weight);
            let Some(bound) = unwitnessed.map(|arc| first + arc.weight).max() else { return };
            let Some((weight, node)) = self.witness.pop().filter(|&(weight, _)| weight <= bound) else { return };
            let arcs = &self.outgoing[node as usize];
            self.steps += (arcs.len() + targets.len()) as u64;
            for arc in arcs.iter().filter(|arc| arc.to != avoided && weight + arc.weight <= bound) {
                self.witness.reach(arc.to, weight + arc.weight);
            }
        }
    }

    /// The node keeps its own arcs, which from now on all lead to higher nodes.
    fn remove(&mut self, node: u32) {
        let below = self.depth[node as usize] + 1;
        for arc in &self.outgoing[node as usize] {
            self.incoming[arc.to as usize].retain(|back| back.to != node);
            self.depth[arc.to as usize] = self.depth[arc.to as usize].max(below);
        }
        for arc in &self.incoming[node as usize] {
            self.outgoing[arc.to as usize].retain(|back| back.to != node);
            self.depth[arc.to as usize] = self.depth[arc.to as usize].max(below);
        }
        for &(from, arc) in &self.shortcuts {
            add_or_lighten(&mut self.outgoing[from as usize], arc);
            add_or_lighten(&mut self.incoming[arc.to as usize], Arc { to: from, ..arc });
        }
    }
}

fn add_or_lighten(arcs: &mut Vec<Arc>, new: Arc) {
    match arcs.iter_mut().find(|arc| arc.to == new.to) {
        Some(arc) if new.weight < arc.weight => *arc = new,
        Some(_) => {}
        None => arcs.push(new),
    }
}
