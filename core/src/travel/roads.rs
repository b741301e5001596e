//! Shortest paths on a street graph.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::OnceLock;

use super::contraction::{Hierarchy, contract};
use super::graph::{Dijkstra, Graph, NO_PATH, Weight, arc_lists};
use super::memo::Memo;
use super::sweep::{LANES, Sweep, SweepBuffers};
use super::{Heading, Leg};
use crate::model::{Link, Port};

thread_local! {
    static SEARCHES: RefCell<(Dijkstra, Dijkstra)> = RefCell::default();
}

#[derive(Debug)]
pub(super) struct Roads {
    forward: Graph,
    backward: Graph,
    /// Built when it is first needed. `None` where it would not pay.
    hierarchy: OnceLock<Option<Hierarchy>>,
    memo: Memo,
    /// Its arcs have distance and time exchanged.
    is_quickest: bool,
}

/// Finds rows of one table.
pub(super) struct RowFinder<'a> {
    roads: &'a Roads,
    method: Finding<'a>,
}

enum Finding<'a> {
    Sweeping(Box<Sweep>),
    Searching(&'a Graph),
}

impl Roads {
    pub fn new(ports: usize, links: &[Link], is_quickest: bool) -> Self {
        let weighed = || links.iter().map(|&link| if is_quickest { link.swapped() } else { link });
        let graph = |ends: fn(&Link) -> (Port, Port)| Graph::from_lists(&arc_lists(ports, weighed(), ends));
        let (forward, backward) =
            rayon::join(|| graph(|link| (link.from, link.to)), || graph(|link| (link.to, link.from)));
        Self { forward, backward, hierarchy: OnceLock::new(), memo: Memo::new(ports), is_quickest }
    }

    /// For a few searches, which would not repay a hierarchy.
    pub fn uncontracted(ports: usize, links: &[Link], is_quickest: bool) -> Self {
        Self { hierarchy: None.into(), ..Self::new(ports, links, is_quickest) }
    }

    #[inline(always)]
    fn leg_of(&self, weight: Weight) -> Option<Leg> {
        let both = if self.is_quickest { weight.rotate_left(32) } else { weight };
        (weight < NO_PATH).then_some(Leg { distance: (both >> 32) as i64, time: i64::from(both as u32) })
    }

    pub fn hierarchy(&self) -> Option<&Hierarchy> {
        self.hierarchy.get_or_init(|| contract(self.forward.lists(), self.backward.lists())).as_ref()
    }

    pub fn leg(&self, from: Port, to: Port) -> Option<Leg> {
        let (up, down) = self.hierarchy().map_or((&self.forward, &self.backward), |h| (&h.up, &h.down));
        self.leg_of(self.memo.get_or(from, to, || Self::meet(up, down, from, to)))
    }

    fn meet(up: &Graph, down: &Graph, from: Port, to: Port) -> Weight {
        SEARCHES.with_borrow_mut(|(rising, falling)| {
            rising.restart(up.nodes(), from);
            falling.restart(up.nodes(), to);
            let mut best = NO_PATH;
            loop {
                let ahead = rising.settle(up, best).map(|(weight, node)| weight + falling.weight(node));
                let behind = falling.settle(down, best).map(|(weight, node)| weight + rising.weight(node));
                match ahead.into_iter().chain(behind).min() {
                    Some(through) => best = best.min(through),
                    None => return best,
                }
            }
        })
    }

    pub fn path(&self, from: Port, to: Port) -> Option<Vec<Port>> {
        if let Some(hierarchy) = self.hierarchy() {
            return SEARCHES.with_borrow_mut(|(rising, falling)| hierarchy.path(from, to, rising, falling));
        }
        let mut parents = HashMap::new();
        SEARCHES.with_borrow_mut(|(search, _)| {
            search.restart(self.forward.nodes(), from);
            loop {
                let (weight, node) = search.pop()?;
                if node == to {
                    return Some(());
                }
                for arc in self.forward.arcs(node) {
                    if search.reach(arc.to, weight + arc.weight) {
                        parents.insert(arc.to, node);
                    }
                }
            }
        })?;
        let mut ports: Vec<Port> = std::iter::successors(Some(to), |port| parents.get(port).copied()).collect();
        ports.reverse();
        Some(ports)
    }

    pub fn row_finder(&self, rows: &[Port], columns: &[Port], heading: Heading) -> RowFinder<'_> {
        // The few rows that screening and landmarks need do not wait for a hierarchy.
        let hierarchy =
            if rows.len() > LANES { self.hierarchy() } else { self.hierarchy.get().and_then(Option::as_ref) };
        let method = match (hierarchy, heading) {
            (Some(h), Heading::FromRows) => Finding::Sweeping(Sweep::new(&h.up, &h.down, rows, columns).into()),
            (Some(h), Heading::ToRows) => Finding::Sweeping(Sweep::new(&h.down, &h.up, rows, columns).into()),
            (None, Heading::FromRows) => Finding::Searching(&self.forward),
            (None, Heading::ToRows) => Finding::Searching(&self.backward),
        };
        RowFinder { roads: self, method }
    }
}

impl RowFinder<'_> {
    /// Calls `put(row, column, leg)` for one batch of rows.
    pub fn find(
        &self,
        rows: &[Port],
        columns: &[Port],
        buffers: &mut SweepBuffers,
        mut put: impl FnMut(usize, usize, Option<Leg>),
    ) {
        match &self.method {
            Finding::Sweeping(sweep) => {
                sweep.run(rows, buffers);
                for (column, &port) in columns.iter().enumerate() {
                    for (row, &weight) in sweep.weights(port, buffers)[..rows.len()].iter().enumerate() {
                        put(row, column, self.roads.leg_of(weight));
                    }
                }
            }
            Finding::Searching(graph) => SEARCHES.with_borrow_mut(|(search, _)| {
                for (row, &source) in rows.iter().enumerate() {
                    search.restart(graph.nodes(), source);
                    while search.settle(graph, NO_PATH).is_some() {}
                    for (column, &port) in columns.iter().enumerate() {
                        put(row, column, self.roads.leg_of(search.weight(port)));
                    }
                }
            }),
        }
    }
}
