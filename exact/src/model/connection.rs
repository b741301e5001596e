//! Cuts that lead from every visit to an open site and home, on its own day and type of truck.
//!
//! The flows see to that in whole solutions. A fractional one goes round in circles, and pays for only a sliver of a
//! truck or a site. So the relaxation is solved, and each such circle is found as a minimum cut and ruled out.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::ford_fulkerson;
use petgraph::graph::DiGraph;

use super::Builder;
use super::arcs::{Arc, Call, Visit, Way};
use crate::program::{Linear, Variable};
use crate::solver::relax;
use crate::watch::Watch;

/// The embedded solver takes too long over the relaxation of more.
const MOST_ARCS: usize = 10_000;
const ROUNDS: usize = 12;
/// Flows are found in whole numbers, of which so many make one truck.
const WHOLE: f64 = 1e6;
const LEAST_SHORTFALL: f64 = 0.01;
/// Of the relaxation's optimum, relative.
const TOLERANCE: f64 = 1e-6;

/// For each day and candidate site, whether it is open.
pub(super) type Openings = BTreeMap<(u32, u32), Variable>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Start,
    Call(u32, Call),
    Site(u32),
    End,
}

impl Builder<'_> {
    /// The objective must be set. Returns a lower bound on it.
    pub(super) fn add_connections(&mut self, openings: &Openings, watch: Watch) -> f64 {
        let mut floor = 0.0;
        // Without these, the cuts of the lower bound say as much.
        let has_choices = !self.problem.sites.is_empty() || self.problem.days > 1 || self.problem.trucks.len() > 1;
        for round in (1..=ROUNDS).take_while(|_| has_choices && self.arcs.len() <= MOST_ARCS) {
            let (Some(values), rows) = (relax(&self.program, watch), self.program.rows.len()) else { break };
            floor = self.program.objective(&values) * (1.0 - TOLERANCE);
            // Each type of truck gets home, and any truck gets to a site.
            let trucks = (0..self.problem.trucks.len() as u32).map(Some).chain(openings.keys().next().map(|_| None));
            for (visit, truck) in self.visits.iter().flat_map(|visit| trucks.clone().map(move |truck| (visit, truck))) {
                let is_own = |arc: &Arc| truck.is_none_or(|truck| arc.way.truck == truck);
                let own = visit.arcs_out.iter().filter(|&&arc| is_own(&self.arcs[arc]));
                let (least, leaving) = weakest_cut(&self.network(visit, truck, openings), &values);
                if least + LEAST_SHORTFALL < own.map(|&arc| values[arc]).sum() {
                    let what = truck.map_or("site".into(), |truck| format!("home_k{}", truck + 1));
                    let served = self.over(&visit.arcs_out, |arc| is_own(arc).into());
                    self.program.at_most(format!("way_{what}_{}_r{round}", visit.name), served, leaving);
                }
            }
            if self.program.rows.len() == rows {
                break;
            }
        }
        floor
    }

    /// One type of truck's ways home on the visit's day, or else all ways to the next unloading.
    fn network(&self, visit: &Visit, only: Option<u32>, openings: &Openings) -> Vec<(Node, Node, Variable)> {
        let mut edges = Vec::new();
        for (number, &Arc { way: Way { day, truck, from, site, to }, .. }) in self.arcs.iter().enumerate() {
            let Some(from) = from.filter(|_| day == visit.day && only.is_none_or(|only| only == truck)) else {
                continue;
            };
            let node = |call: Call| if call.task == visit.task { Node::Start } else { Node::Call(truck, call) };
            let end = site.filter(|&site| openings.contains_key(&(day, site))).map_or(Node::End, Node::Site);
            edges.push((
                node(from),
                to.filter(|_| only.is_some() || site.is_none()).map_or(end, node),
                Variable(number),
            ));
        }
        let today = openings.range((visit.day, 0)..(visit.day + 1, 0));
        edges.extend(today.map(|(&(_, site), &open)| (Node::Site(site), Node::End, open)));
        edges
    }
}

/// The least that leaves a set which holds the start and not the end, as a value and as a sum.
fn weakest_cut(edges: &[(Node, Node, Variable)], values: &[f64]) -> (f64, Linear) {
    let (mut graph, mut indices) = (DiGraph::new(), BTreeMap::new());
    let mut index = |graph: &mut DiGraph<Node, u64>, node| *indices.entry(node).or_insert_with(|| graph.add_node(node));
    let [start, end] = [Node::Start, Node::End].map(|node| index(&mut graph, node));
    for &(from, to, variable) in edges.iter().filter(|edge| edge.0 != edge.1 && values[edge.2.0] * WHOLE >= 1.0) {
        let [from, to] = [from, to].map(|node| index(&mut graph, node));
        graph.add_edge(from, to, (values[variable.0] * WHOLE) as u64);
    }
    let (most, flows) = ford_fulkerson(&graph, start, end);
    // The set is what the start still reaches once that flow is on its way.
    let (mut inside, mut count) = (BTreeSet::from([Node::Start]), 0);
    while std::mem::replace(&mut count, inside.len()) < count {
        for (edge, &flow) in graph.raw_edges().iter().zip(&flows) {
            let (from, to) = (graph[edge.source()], graph[edge.target()]);
            if inside.contains(&from) && flow < edge.weight || inside.contains(&to) && flow > 0 {
                inside.extend([from, to]);
            }
        }
    }
    let leaving = edges.iter().filter(|(from, to, _)| inside.contains(from) && !inside.contains(to));
    (most as f64 / WHOLE, leaving.map(|edge| edge.2).sum())
}
