//! Many-to-many shortest paths by sweeping the part of a hierarchy above the sources and targets
//! (RPHAST: Delling, Goldberg and Werneck, 2011).

use super::graph::{Arc, Graph, NO_PATH, Weight};

/// Sources swept at once.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [Weight; LANES];

const OUTSIDE: u32 = u32::MAX;

/// The nodes above some roots, renumbered so that every arc leads to a lower number.
struct Cone {
    graph: Graph,
    /// For each node of the whole graph.
    numbers: Vec<u32>,
    nodes: Vec<u32>,
}

impl Cone {
    fn above(whole: &Graph, roots: &[u32]) -> Self {
        let mut cone = Self { graph: Graph::new(), numbers: vec![OUTSIDE; whole.nodes()], nodes: Vec::new() };
        let mut stack: Vec<(u32, usize)> = roots.iter().rev().map(|&root| (root, 0)).collect();
        while let Some((node, next)) = stack.pop() {
            if cone.numbers[node as usize] != OUTSIDE {
                continue;
            }
            let arcs = whole.arcs(node);
            if let Some(arc) = arcs.get(next) {
                stack.extend([(node, next + 1), (arc.to, 0)]);
            } else {
                cone.numbers[node as usize] = cone.nodes.len() as u32;
                cone.nodes.push(node);
                cone.graph.push_node(arcs.iter().map(|arc| Arc { to: cone.numbers[arc.to as usize], ..*arc }));
            }
        }
        cone
    }
}

pub(super) struct Sweep {
    rising: Cone,
    falling: Cone,
    /// For each falling node, its number among the rising ones.
    meetings: Vec<u32>,
}

#[derive(Default)]
pub(super) struct SweepBuffers {
    rising: Vec<Lanes>,
    reached: Vec<bool>,
    falling: Vec<Lanes>,
}

impl Sweep {
    pub fn new(up: &Graph, down: &Graph, sources: &[u32], targets: &[u32]) -> Self {
        let (rising, falling) = (Cone::above(up, sources), Cone::above(down, targets));
        let meetings = falling.nodes.iter().map(|&node| rising.numbers[node as usize]).collect();
        Self { rising, falling, meetings }
    }

    /// Finds the paths from up to [`LANES`] of the sources; read them with [`Self::weights`].
    pub fn run(&self, sources: &[u32], buffers: &mut SweepBuffers) {
        self.rise(sources, buffers);
        buffers.falling.clear();
        for (node, &meeting) in (0..).zip(&self.meetings) {
            let met = meeting != OUTSIDE && buffers.reached[meeting as usize];
            let mut best = if met { buffers.rising[meeting as usize] } else { [NO_PATH; LANES] };
            for arc in self.falling.graph.arcs(node) {
                relax(&mut best, &buffers.falling[arc.to as usize], arc.weight);
            }
            buffers.falling.push(best);
        }
    }

    pub fn weights<'a>(&self, target: u32, buffers: &'a SweepBuffers) -> &'a Lanes {
        &buffers.falling[self.falling.numbers[target as usize] as usize]
    }

    fn rise(&self, sources: &[u32], buffers: &mut SweepBuffers) {
        let SweepBuffers { rising, reached, .. } = buffers;
        let nodes = self.rising.nodes.len();
        rising.resize(nodes, [NO_PATH; LANES]);
        reached.clear();
        reached.resize(nodes, false);
        let touch = |node: usize, rising: &mut [Lanes], reached: &mut [bool]| {
            if !std::mem::replace(&mut reached[node], true) {
                rising[node] = [NO_PATH; LANES];
            }
        };
        for (lane, &source) in sources.iter().enumerate() {
            let node = self.rising.numbers[source as usize] as usize;
            touch(node, rising, reached);
            rising[node][lane] = 0;
        }
        for node in (0..nodes).rev() {
            if reached[node] {
                let here = rising[node];
                for arc in self.rising.graph.arcs(node as u32) {
                    touch(arc.to as usize, rising, reached);
                    relax(&mut rising[arc.to as usize], &here, arc.weight);
                }
            }
        }
    }
}

#[inline]
fn relax(best: &mut Lanes, from: &Lanes, weight: Weight) {
    for (best, from) in best.iter_mut().zip(from) {
        *best = (*best).min(from + weight);
    }
}
