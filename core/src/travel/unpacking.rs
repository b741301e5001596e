//! Turns a hierarchy's shortest path back into ports.

use super::contraction::Hierarchy;
use super::graph::{DIRECT, Dijkstra, Graph, NO_PATH};

/// From, via and to.
type Step = (u32, u32, u32);

impl Hierarchy {
    pub fn path(&self, from: u32, to: u32, rising: &mut Dijkstra, falling: &mut Dijkstra) -> Option<Vec<u32>> {
        rising.restart(self.up.nodes(), from);
        falling.restart(self.up.nodes(), to);
        let (mut best, mut risen, mut fallen) = ((NO_PATH, from), Vec::new(), Vec::new());
        loop {
            let (ahead, behind) = (rising.settle(&self.up, best.0), falling.settle(&self.down, best.0));
            risen.extend(ahead.map(|(_, node)| node));
            fallen.extend(behind.map(|(_, node)| node));
            let settled = ahead.into_iter().chain(behind);
            let Some(meeting) = settled.map(|(_, node)| (rising.weight(node) + falling.weight(node), node)).min()
            else {
                break;
            };
            best = best.min(meeting);
        }
        let top = (best.0 < NO_PATH).then_some(best.1)?;
        // A stack, with the first step on top.
        let descent = descend(&self.down, falling, &fallen, top);
        let mut steps: Vec<Step> = descent.into_iter().rev().map(|(low, via, high)| (high, via, low)).collect();
        steps.extend(descend(&self.up, rising, &risen, top));
        let mut ports = vec![from];
        while let Some((from, via, to)) = steps.pop() {
            if via == DIRECT {
                ports.push(to);
                continue;
            }
            let half = |graph: &Graph, end: u32| graph.arcs(via).iter().find(|arc| arc.to == end).map(|arc| arc.via);
            steps.extend([(via, half(&self.up, to)?, to), (from, half(&self.down, from)?, via)]);
        }
        Some(ports)
    }
}

/// The arcs by which `search` climbed to `top`, the last first. A node is settled after its parent.
fn descend(graph: &Graph, search: &Dijkstra, settled: &[u32], mut top: u32) -> Vec<Step> {
    let mut steps = Vec::new();
    for &node in settled.iter().rev() {
        let climbs = |to: u32, weight| to == top && search.weight(node) + weight == search.weight(top);
        if let Some(arc) = graph.arcs(node).iter().find(|arc| climbs(arc.to, arc.weight)) {
            steps.push((node, arc.via, top));
            top = node;
        }
    }
    steps
}
