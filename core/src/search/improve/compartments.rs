//! Chooses where a truck with compartments unloads: one fraction after the other, each exactly, given the sites that
//! the route calls at already.

use super::unloading::{Unloading, sites_for};
use crate::random::Random;
use crate::rules::{Path, Rule};
use crate::search::route::{around, mend, nearest_site};
use crate::travel::{Instance, Node, visit_of};

/// The share of tries that begin with no unloading at all. The others keep those at all sites but one.
const AFRESH: f64 = 0.4;

impl Unloading {
    /// Writes the path's visits with new unloadings into `nodes`. `sites` are those that are open, and full.
    pub fn solve_by_compartment<R: Rule>(
        &mut self,
        instance: &Instance,
        (rules, random): (&R, &mut Random),
        path: &Path,
        sites: [u64; 2],
        nodes: &mut Vec<Node>,
    ) {
        let (is_afresh, dropped) = (random.chance(AFRESH), path.nodes[random.pick(&path.unloadings)]);
        nodes.clear();
        nodes.extend(path.nodes.iter().filter(|&&node| node != dropped && !(is_afresh && instance.is_site(node))));
        let mut fractions: Vec<u8> = (0..instance.accepting.len() as u8).collect();
        random.shuffle(&mut fractions);
        for fraction in fractions {
            self.empty(
                instance,
                rules,
                (path.truck, fraction),
                sites_for(instance, path.truck, fraction, sites),
                nodes,
            );
        }
        mend(instance, path.truck, sites[0], nodes);
    }

    /// Adds the unloadings that one compartment needs.
    fn empty(
        &mut self,
        instance: &Instance,
        rules: &impl Rule,
        (truck, fraction): (usize, u8),
        sites: u64,
        nodes: &mut Vec<Node>,
    ) {
        let concerns = |node: Node| instance.fractions[visit_of(node)] >> fraction & 1 == 1;
        let positions: Vec<usize> =
            (0..nodes.len()).filter(|&at| concerns(nodes[at]) && !instance.is_site(nodes[at])).collect();
        if positions.is_empty() {
            return;
        }
        self.visits.clear();
        self.visits.extend(positions.iter().map(|&at| nodes[at]));
        self.begin(rules, truck);
        // For each visit: the start of the best fill that ends with it, and the gap and the site that this needs.
        let mut fills = Vec::with_capacity(positions.len());
        for (last, &position) in positions.iter().enumerate() {
            let between = position + 1..positions.get(last + 1).copied().unwrap_or(nodes.len());
            let detour = |gap: usize| {
                let ends = around(instance, truck, nodes, (gap, gap));
                let (through, site) = nearest_site(instance, truck, sites, ends);
                (through - i64::from(instance.matrices(truck).distance(ends.exit(), ends.entry())), gap, site)
            };
            let is_emptied = nodes[between.clone()].iter().any(|&node| concerns(node));
            let needed = (between.start..=between.end).filter(|_| !is_emptied).map(detour).min();
            let (cost, start) = self.cheapest(last);
            // A site on the way still takes time, so it costs more than one that is called at anyway.
            self.costs.push(cost + needed.map_or(0, |(detour, ..)| 1 + detour.max(0)));
            fills.push((start, needed));
        }
        let mut made = positions.len();
        while made > 0 {
            let (start, needed) = fills[made - 1];
            needed.into_iter().for_each(|(_, gap, site)| nodes.insert(gap, site));
            made = start;
        }
    }
}
