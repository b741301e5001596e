//! Looks for a way round a node that makes a shortcut needless.
//!
//! Only ways of up to three arcs are tried, which needs no queue. A missed one costs a spare shortcut, no more.

use super::graph::{Arc, NO_PATH, Weight};

pub(super) struct Witnesses {
    weights: Vec<Weight>,
    touched: Vec<u32>,
    /// Arcs looked at so far.
    pub steps: u64,
}

impl Witnesses {
    pub fn new(nodes: usize) -> Self {
        Self { weights: vec![NO_PATH; nodes], touched: Vec::new(), steps: 0 }
    }

    /// Starts afresh at `from`, along each arc, and along a second where the first is lighter than `bound`.
    pub fn spread(&mut self, outgoing: &[Vec<Arc>], from: u32, avoided: u32, bound: Weight) {
        for node in self.touched.drain(..) {
            self.weights[node as usize] = NO_PATH;
        }
        self.note(from, 0);
        self.follow(&outgoing[from as usize], 0);
        for arc in outgoing[from as usize].iter().filter(|arc| arc.weight < bound && arc.to != avoided) {
            self.follow(&outgoing[arc.to as usize], arc.weight);
        }
        self.weights[avoided as usize] = NO_PATH;
    }

    /// Whether one of those ways, with at most one more arc, gets to `to` within `bound`.
    #[inline]
    pub fn reach(&mut self, incoming: &[Vec<Arc>], to: u32, bound: Weight) -> bool {
        self.weights[to as usize] <= bound || {
            let arcs = &incoming[to as usize];
            self.steps += arcs.len() as u64;
            arcs.iter().any(|arc| self.weights[arc.to as usize] + arc.weight <= bound)
        }
    }

    #[inline]
    fn follow(&mut self, arcs: &[Arc], so_far: Weight) {
        self.steps += arcs.len() as u64;
        arcs.iter().for_each(|arc| self.note(arc.to, so_far + arc.weight));
    }

    #[inline]
    fn note(&mut self, node: u32, weight: Weight) {
        let known = &mut self.weights[node as usize];
        if *known == NO_PATH {
            self.touched.push(node);
        }
        *known = weight.min(*known);
    }
}
