//! Finds sets whose boundary a fractional solution crosses too seldom, by tabu search (Augerat et al., 1998).

use std::collections::HashSet;

use dustcart_core::random::Random;
use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;

use super::relaxation::Relaxation;
use super::tally::{Set, Tally};
use crate::watch::Watch;

/// A cut that is broken by less would move the bound too little.
const LEAST_SHORTFALL: f64 = 0.02;
/// In a round, so many walks start from a cut in use, and as many from a single vertex.
const WALKS: usize = 250;
const STEPS: usize = 40;
/// A round adds at most one cut for so many vertices, which keeps the programme quick to solve.
const VERTICES_FOR_A_CUT: usize = 3;
const FEWEST_CUTS: usize = 50;

/// A solution of the relaxation.
pub(super) struct Support<'a> {
    relaxation: &'a Relaxation,
    driven: &'a [(usize, f64)],
    /// For each vertex, the others that it is driven or served to, and how often without service.
    neighbours: Vec<Vec<(usize, f64)>>,
}

/// A set under change.
struct Walk<'a> {
    support: &'a Support<'a>,
    inside: FixedBitSet,
    tally: Tally,
    crossed: f64,
    /// For each vertex: what flipping it adds to `crossed`, and how many neighbours it has across the boundary.
    change: Vec<f64>,
    across: Vec<u32>,
    border: FixedBitSet,
}

impl<'a> Support<'a> {
    pub fn new(relaxation: &'a Relaxation, driven: &'a [(usize, f64)]) -> Self {
        let mut neighbours = vec![Vec::new(); relaxation.places.len()];
        let edges = driven.iter().map(|&(edge, times)| (relaxation.edges[edge].ends, times));
        for ([from, to], times) in edges.chain(relaxation.services.iter().map(|service| (service.ends, 0.0))) {
            if from != to {
                neighbours[from].push((to, times));
                neighbours[to].push((from, times));
            }
        }
        Self { relaxation, driven, neighbours }
    }

    /// The most broken cuts: of the `pool`, among the solution's own clusters, near the `seeds`, and grown from vertices.
    pub fn separate(&self, pool: &[Set], seeds: &[Set], random: &mut Random, watch: Watch) -> Vec<Set> {
        let count = self.neighbours.len();
        let mut found: Vec<(f64, Set)> = Vec::new();
        let mut offer = |set: &Set| {
            let ends = self.driven.iter().map(|&(edge, times)| (self.relaxation.edges[edge].ends, times));
            let crossed: f64 =
                ends.filter(|&([from, to], _)| set.inside[from] != set.inside[to]).map(|edge| edge.1).sum();
            let shortfall = set.crossings as f64 - crossed;
            if shortfall > LEAST_SHORTFALL {
                // In a complete graph the programme has a few edges for each vertex, and not all that cross.
                let mut length = set.inside.count_ones(..).min(set.inside.count_zeroes(..));
                if !self.relaxation.is_complete {
                    length = 0;
                    self.relaxation.boundary(&set.inside, |_| length += 1);
                }
                // As its distance from the solution, which favours short cuts.
                found.push((shortfall / (length as f64).sqrt(), set.clone()));
            }
        };
        pool.iter().take_while(|_| !watch.is_over()).for_each(&mut offer);
        self.clusters(&mut offer, watch);
        let mut seeds: Vec<&Set> = seeds.iter().filter(|set| !set.is_exact).collect();
        random.shuffle(&mut seeds);
        for seed in seeds.into_iter().take(WALKS).take_while(|_| !watch.is_over()) {
            Walk::from(self, seed.inside.ones()).search(STEPS, false, random).iter().for_each(&mut offer);
        }
        for _ in (0..count.min(WALKS)).take_while(|_| !watch.is_over()) {
            let (first, steps) = (random.below(count), random.between_scales(2.0, count as f64 + 2.0) as usize);
            let mut walk = Walk::from(self, [first]);
            walk.search(steps, true, random).iter().for_each(&mut offer);
            walk.search(STEPS, false, random).iter().for_each(&mut offer);
        }
        found.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut seen = HashSet::new();
        let most = (count / VERTICES_FOR_A_CUT).max(FEWEST_CUTS);
        found.into_iter().map(|(_, set)| set).filter(|set| seen.insert(set.inside.clone())).take(most).collect()
    }

    /// Each set that arises when vertices are joined along the edges driven most. These hold most odd cuts.
    fn clusters(&self, offer: &mut impl FnMut(&Set), watch: Watch) {
        let (relaxation, mut edges) = (self.relaxation, self.driven.to_vec());
        edges.sort_by(|one, other| other.1.total_cmp(&one.1));
        let mut joined = UnionFind::new(self.neighbours.len());
        let mut members: Vec<Vec<usize>> = (0..self.neighbours.len()).map(|vertex| vec![vertex]).collect();
        let is_outlet = |edge: usize| relaxation.edges[edge].ends.iter().any(|&end| relaxation.places[end].is_outlet);
        edges.sort_by_key(|&(edge, _)| is_outlet(edge));
        for (edge, _) in edges.into_iter().take_while(|_| !watch.is_over()) {
            let [one, other] = relaxation.edges[edge].ends.map(|end| joined.find_mut(end));
            if joined.union(one, other) {
                let both = [one, other].map(|root| std::mem::take(&mut members[root])).concat();
                let set = relaxation.set(both.iter().copied());
                offer(&set);
                if is_outlet(edge) {
                    offer(&relaxation.set(set.inside.zeroes()));
                }
                members[joined.find_mut(one)] = both;
            }
        }
    }
}

impl<'a> Walk<'a> {
    fn from(support: &'a Support, vertices: impl IntoIterator<Item = usize>) -> Self {
        let change: Vec<f64> = support.neighbours.iter().map(|own| own.iter().map(|&(_, times)| times).sum()).collect();
        let (inside, across, tally) = (support.relaxation.empty(), vec![0; change.len()], Tally::default());
        let mut walk = Self { support, border: inside.clone(), inside, tally, crossed: 0.0, change, across };
        vertices.into_iter().for_each(|vertex| walk.flip(vertex));
        walk
    }

    fn flip(&mut self, vertex: usize) {
        self.tally = self.tally.flipped(self.support.relaxation, &self.inside, vertex);
        self.inside.toggle(vertex);
        self.crossed += self.change[vertex];
        self.change[vertex] *= -1.0;
        for &(other, times) in &self.support.neighbours[vertex] {
            let step = if self.inside[other] == self.inside[vertex] { -1 } else { 1 };
            self.change[other] -= 2.0 * f64::from(step) * times;
            for end in [vertex, other] {
                self.across[end] = self.across[end].wrapping_add_signed(step);
                self.border.set(end, self.across[end] > 0);
            }
        }
    }

    /// Flips the best vertex on the border so many times, and returns the most broken set on the way.
    fn search(&mut self, steps: usize, only_grows: bool, random: &mut Random) -> Option<Set> {
        let relaxation = self.support.relaxation;
        let (mut tabu, mut best) = (vec![0; self.change.len()], (LEAST_SHORTFALL, None));
        // The rounded load makes plateaus and the unrounded one misses the steps, so each walk has its own blend.
        let rounded = if only_grows { 0.0 } else { random.unit() };
        for step in 1..=steps {
            let mut choice = (f64::NEG_INFINITY, None);
            for vertex in self.border.ones() {
                if relaxation.places[vertex].is_outlet && !self.inside[vertex] {
                    continue;
                }
                let tally = self.tally.flipped(relaxation, &self.inside, vertex);
                let crossed = self.crossed + self.change[vertex];
                let shortfall = tally.crossings(relaxation) as f64 - crossed;
                if shortfall > best.0 + 1e-9 {
                    best = (shortfall, Some(self.inside.clone()));
                    best.1.iter_mut().for_each(|inside| inside.toggle(vertex));
                }
                let smooth =
                    2.0 * tally.load as f64 / relaxation.capacity as f64 - tally.served_crossings as f64 - crossed;
                let merit = rounded * shortfall + (1.0 - rounded) * smooth + 0.02 * random.unit();
                if merit > choice.0 && tabu[vertex] < step && !(only_grows && self.inside[vertex]) {
                    choice = (merit, Some(vertex));
                }
            }
            let Some(vertex) = choice.1 else { break };
            tabu[vertex] = step + random.roll(3..=10);
            self.flip(vertex);
        }
        best.1.map(|inside| relaxation.set(inside.ones()))
    }
}
