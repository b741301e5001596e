//! Dual ascent, after Martinelli, Poggi and Subramanian (2013): a first bound, quick at any size.
//!
//! Each cut's multiplier is raised until an edge has no slack left. That edge's ends then stay on one side of later cuts.

use petgraph::unionfind::UnionFind;

use super::packing::{DENOMINATOR, Packing};
use super::relaxation::Relaxation;
use super::tally::Set;
use crate::watch::Watch;

struct Ascent<'a> {
    relaxation: &'a Relaxation,
    slacks: Vec<i64>,
    joined: UnionFind<usize>,
    packing: Packing,
}

pub(super) fn ascend(relaxation: &Relaxation, watch: Watch) -> Packing {
    let (slacks, count) = (relaxation.edges.iter().map(|edge| edge.cost).collect(), relaxation.places.len());
    let mut ascent = Ascent { relaxation, slacks, joined: UnionFind::new(count), packing: Packing::default() };
    ascent.grow_from_outlets(watch.share(0.8));
    let mut is_rising = true;
    while is_rising && !watch.is_over() {
        is_rising = false;
        let mut groups = vec![Vec::new(); count];
        (0..count).for_each(|vertex| groups[ascent.joined.find_mut(vertex)].push(vertex));
        for group in groups.into_iter().filter(|group| !group.is_empty()) {
            is_rising |= ascent.raise(relaxation.set(group), 1).is_some_and(|(_, has_risen)| has_risen);
        }
    }
    ascent.packing
}

impl Ascent<'_> {
    /// Rings around the outlets come first, since every load has to cross them.
    fn grow_from_outlets(&mut self, watch: Watch) {
        let relaxation = self.relaxation;
        let mut beyond =
            vec![(0..relaxation.places.len()).filter(|&vertex| !relaxation.places[vertex].is_outlet).collect()];
        while let Some(vertices) = beyond.pop().filter(|_| !watch.is_over()) {
            for mut piece in self.pieces(vertices) {
                // A lone odd crossing is not worth the slack of a whole ring.
                if let Some((mut reached, _)) = self.raise(relaxation.set(piece.iter().copied()), 2) {
                    reached.sort_unstable();
                    piece.retain(|vertex| reached.binary_search(vertex).is_err());
                    beyond.push(piece);
                }
            }
        }
    }

    /// The connected parts.
    fn pieces(&self, vertices: Vec<usize>) -> Vec<Vec<usize>> {
        let (mut unseen, mut left, mut pieces) = (self.relaxation.empty(), vertices.len(), Vec::new());
        unseen.extend(vertices.iter().copied());
        for first in vertices {
            let (mut piece, mut next) = (vec![first], 0);
            if !unseen[first] {
                continue;
            }
            unseen.remove(first);
            while next < piece.len() && piece.len() < left {
                for other in self.relaxation.places[piece[next]].edges.iter().map(|&(_, other)| other as usize) {
                    if unseen[other] {
                        unseen.remove(other);
                        piece.push(other);
                    }
                }
                next += 1;
            }
            left -= piece.len();
            pieces.push(piece);
        }
        pieces
    }

    /// Raises the cut if it has the `least` crossings. Returns the ends of its tightest edges, and whether that joined
    /// any; `None` if it has no edge.
    fn raise(&mut self, set: Set, least: i64) -> Option<(Vec<usize>, bool)> {
        let mut boundary = Vec::new();
        self.relaxation.boundary(&set.inside, |edge| boundary.push(edge));
        let slack = boundary.iter().map(|&edge| self.slacks[edge]).min()?;
        let (is_worth_it, mut reached, mut has_joined) = (set.crossings >= least, Vec::new(), false);
        for edge in boundary {
            let [from, to] = self.relaxation.edges[edge].ends;
            if self.slacks[edge] == slack {
                reached.extend([from, to]);
                has_joined |= is_worth_it && self.joined.union(from, to);
            }
            self.slacks[edge] -= if is_worth_it { slack } else { 0 };
        }
        self.packing.cuts.extend((is_worth_it && slack > 0).then_some((set, slack * DENOMINATOR)));
        Some((reached, has_joined))
    }
}
