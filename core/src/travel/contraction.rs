//! Builds a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).

use super::graph::{Arc, Graph, NO_PATH};
use super::witness::Witnesses;

/// Real streets need a few hundred steps an arc, and a large grid a few thousand. Beyond this a graph is too dense to gain.
const STEPS_PER_ARC: u64 = 15_000;
const MOST_PAIRS: usize = 200_000;
/// Arcs into a node from which its shortcuts are estimated.
const SAMPLES: usize = 8;

/// Every shortest path climbs by `up` arcs and then descends by reversed `down` arcs.
#[derive(Debug)]
pub(super) struct Hierarchy {
    pub up: Graph,
    pub down: Graph,
}

struct Contractor {
    outgoing: Vec<Vec<Arc>>,
    incoming: Vec<Vec<Arc>>,
    depth: Vec<usize>,
    witnesses: Witnesses,
    shortcuts: Vec<(u32, Arc)>,
}

/// `None` if the graph is so unlike a road network that plain searches are cheaper.
pub(super) fn contract(outgoing: Vec<Vec<Arc>>, incoming: Vec<Vec<Arc>>) -> Option<Hierarchy> {
    let nodes = outgoing.len();
    let budget = STEPS_PER_ARC * (outgoing.iter().map(Vec::len).sum::<usize>().min(3 * nodes) as u64 + 100);
    let witnesses = Witnesses::new(nodes);
    let mut contractor = Contractor { outgoing, incoming, depth: vec![0; nodes], witnesses, shortcuts: Vec::new() };
    if (0..nodes as u32).any(|node| contractor.pairs(node) > MOST_PAIRS) {
        return None;
    }
    // Nodes by their last known priority. Each is looked at again when it comes up.
    let (mut waiting, mut level): (Vec<Vec<u32>>, usize) = (vec![(0..nodes as u32).collect()], 0);
    while let Some(mut due) = waiting.get_mut(level).map(std::mem::take) {
        // Ports with near numbers are near on the map, so their arcs are still in the cache.
        due.sort_unstable();
        for node in due {
            if contractor.witnesses.steps > budget || contractor.pairs(node) > MOST_PAIRS {
                return None;
            }
            let priority = contractor.priority(node);
            if priority > level {
                waiting.resize(waiting.len().max(priority + 1), Vec::new());
                waiting[priority].push(node);
            } else {
                contractor.bypass(node);
                contractor.remove(node);
            }
        }
        level += 1;
    }
    Some(Hierarchy { up: Graph::from_lists(&contractor.outgoing), down: Graph::from_lists(&contractor.incoming) })
}

impl Contractor {
    fn pairs(&self, node: u32) -> usize {
        self.outgoing[node as usize].len() * self.incoming[node as usize].len()
    }

    /// Low for a node that would need few shortcuts for its arcs, has few arcs, and has little below it.
    fn priority(&mut self, node: u32) -> usize {
        let (before, after) = (&self.incoming[node as usize], &self.outgoing[node as usize]);
        let (mut needed, mut sampled) = (0, 0);
        for first in before.iter().step_by(before.len().div_ceil(SAMPLES).max(1)) {
            self.witnesses.spread(&self.outgoing, first.to, node, 0);
            let is_needed = |last: &&Arc| !self.witnesses.reach(&self.incoming, last.to, first.weight + last.weight);
            (needed, sampled) = (needed + after.iter().filter(is_needed).count(), sampled + 1);
        }
        let arcs = before.len() + after.len();
        8 * needed * before.len() / (sampled * arcs).max(1) + (16 * arcs).isqrt() + self.depth[node as usize]
    }

    /// Adds the shortcuts without which removing `node` might lengthen a path.
    fn bypass(&mut self, node: u32) {
        let after = &self.outgoing[node as usize];
        let longest = after.iter().map(|arc| arc.weight).max().unwrap_or(0);
        for first in &self.incoming[node as usize] {
            self.witnesses.spread(&self.outgoing, first.to, node, first.weight + longest);
            for last in after {
                let weight = first.weight + last.weight;
                if weight < NO_PATH && !self.witnesses.reach(&self.incoming, last.to, weight) {
                    self.shortcuts.push((first.to, Arc { to: last.to, via: node, weight }));
                }
            }
        }
        for (from, arc) in self.shortcuts.drain(..) {
            add_or_lighten(&mut self.outgoing[from as usize], arc);
            add_or_lighten(&mut self.incoming[arc.to as usize], Arc { to: from, ..arc });
        }
    }

    /// The node keeps its own arcs, which from now on all lead to higher nodes.
    fn remove(&mut self, node: u32) {
        let below = self.depth[node as usize] + 1;
        for arc in &self.outgoing[node as usize] {
            self.witnesses.steps += self.incoming[arc.to as usize].len() as u64;
            self.incoming[arc.to as usize].retain(|back| back.to != node);
            self.depth[arc.to as usize] = self.depth[arc.to as usize].max(below);
        }
        for arc in &self.incoming[node as usize] {
            self.witnesses.steps += self.outgoing[arc.to as usize].len() as u64;
            self.outgoing[arc.to as usize].retain(|back| back.to != node);
            self.depth[arc.to as usize] = self.depth[arc.to as usize].max(below);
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
