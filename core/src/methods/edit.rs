//! Moves described as replacements of stretches of routes.

use std::ops::Range;

use super::Working;
use crate::rules::{Path, PenalisedCost};
use crate::travel::Node;

#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub route: usize,
    pub positions: Range<usize>,
    pub nodes: Vec<Node>,
}

impl Edit {
    pub fn new(route: usize, positions: Range<usize>, nodes: &[Node]) -> Self {
        Self { route, positions, nodes: nodes.to_vec() }
    }
}

impl Working<'_> {
    /// Makes the edits tentatively and returns what they add, or `None` if a visit would get a truck or
    /// a day that it cannot have. Edits of one route must not overlap.
    pub(super) fn edit(&mut self, edits: &[Edit]) -> Option<PenalisedCost> {
        let mut order: Vec<&Edit> = edits.iter().collect();
        order.sort_by_key(|edit| std::cmp::Reverse((edit.route, edit.positions.start, edit.positions.end)));
        for group in order.chunk_by(|a, b| a.route == b.route) {
            let route = group[0].route;
            let (mut nodes, &Path { truck, day, .. }) = (self.plan.path(route).nodes.clone(), self.plan.path(route));
            for edit in group {
                let instance = self.instance;
                let on_its_day = |&node: &Node| instance.is_site(node) || self.plan.days_for(node / 2) >> day & 1 == 1;
                let open = |&node: &Node| !instance.is_site(node) || self.plan.open_sites(day).any(|site| site == node);
                if !self.instance.suits(truck, &edit.nodes)
                    || !edit.nodes.iter().all(|node| on_its_day(node) && open(node))
                {
                    return None;
                }
                nodes.splice(edit.positions.clone(), edit.nodes.iter().copied());
            }
            self.plan.adopt(route, &mut nodes);
            self.plan.appraise(route);
        }
        self.plan.price_sites();
        Some(self.plan.change())
    }

    /// The nodes in reverse, each street from its other end.
    pub(super) fn reversed(&self, route: usize, nodes: &[Node]) -> Vec<Node> {
        let mut nodes = nodes.to_vec();
        self.instance.turn(self.plan.path(route).truck, &mut nodes);
        nodes
    }

    /// The routes that serve something.
    pub(super) fn used_routes(&self) -> Vec<usize> {
        (0..self.plan.routes.len()).filter(|&route| !self.plan.path(route).is_empty()).collect()
    }
}
