//! The papers' random moves.

use std::ops::Range;

use crate::methods::Working;
use crate::methods::edit::Edit;
use crate::rules::Path;
use crate::travel::Node;
use crate::travel::Probe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// Two routes exchange what follows a junction that both pass, sites included.
    Tails,
    /// Two routes exchange what lies between two junctions that both pass.
    Stretches,
    Flip,
    /// 2-opt within a trip.
    Reverse,
    Relocate,
    /// Or-opt: two consecutive tasks move together.
    RelocatePair,
    Swap,
    /// Two routes exchange up to lambda tasks each, either side perhaps none.
    Interchange,
}

/// A random visit: its route, its position, and the positions of its trip.
struct Pick {
    route: usize,
    position: usize,
    trip: Range<usize>,
}

impl Pick {
    fn draw(search: &mut Working) -> Option<Self> {
        let visit = search.random.below(search.plan.route_of.len()) as u32;
        let route = search.plan.route_with(visit)?;
        let (working, position) = (search.plan.path(route), search.plan.path(route).position_of(visit));
        Some(Self { route, position, trip: working.span(working.trip_at(position)) })
    }

    fn run(&self, length: usize) -> Range<usize> {
        self.position..self.trip.end.min(self.position + length)
    }
}

impl Move {
    /// `None` if the draw makes no move.
    pub fn draw(self, search: &mut Working, chain: usize) -> Option<Vec<Edit>> {
        let (one, other) = (Pick::draw(search)?, Pick::draw(search)?);
        let nodes =
            |search: &Working, route: usize, positions: Range<usize>| search.plan.path(route).nodes[positions].to_vec();
        let exchange = |search: &Working, here: Range<usize>, there: Range<usize>| {
            let (going, coming) = (nodes(search, one.route, here.clone()), nodes(search, other.route, there.clone()));
            vec![Edit::new(one.route, here, &coming), Edit::new(other.route, there, &going)]
        };
        let apart = one.route != other.route;
        match self {
            Self::Tails => apart.then(|| {
                let gap = one.position + search.random.below(2);
                let (shared, ends) = (
                    passing(search, one.route, gap, other.route),
                    [one.route, other.route].map(|route| search.plan.path(route).nodes.len()),
                );
                exchange(search, gap..ends[0], shared..ends[1])
            }),
            Self::Stretches => {
                let stretch = one.run(1 + search.random.below(one.trip.end - one.position));
                let [first, last] =
                    [stretch.start, stretch.end].map(|gap| passing(search, one.route, gap, other.route));
                (apart && first <= last).then(|| exchange(search, stretch, first..last))
            }
            Self::Flip | Self::Reverse => {
                let positions =
                    one.run(if self == Self::Flip { 1 } else { 2 + search.random.below(one.trip.end - one.position) });
                Some(vec![Edit::new(
                    one.route,
                    positions.clone(),
                    &search.reversed(one.route, &nodes(search, one.route, positions)),
                )])
            }
            Self::Relocate | Self::RelocatePair => {
                let (positions, gap) =
                    (one.run(if self == Self::Relocate { 1 } else { 2 }), other.position + search.random.below(2));
                (apart || gap < positions.start || gap > positions.end).then(|| exchange(search, positions, gap..gap))
            }
            Self::Swap => (apart || one.position != other.position).then(|| exchange(search, one.run(1), other.run(1))),
            Self::Interchange => {
                let (here, there) =
                    (one.run(1 + search.random.below(chain)), other.run(search.random.below(chain + 1)));
                apart.then(|| interchange(search, (&one, here), (&other, there))).flatten()
            }
        }
    }
}

/// The gap of `other` whose path passes the junction at `gap` of `route`, or else comes nearest to it.
fn passing(search: &mut Working, route: usize, gap: usize, other: usize) -> usize {
    let (instance, ends) = (search.instance, search.plan.path(route).ends[gap]);
    let junction = if search.random.chance(0.5) { ends.exit() } else { ends.entry() };
    let Path { ends, links, .. } = search.plan.path(other);
    let detour = |gap: usize| {
        instance.matrices(0).distance(ends[gap].exit(), junction)
            + instance.matrices(0).distance(junction, ends[gap].entry())
            - links[gap]
    };
    // Starting anywhere gives each of several passings its turn.
    let first = search.random.below(ends.len());
    (first..ends.len()).chain(0..first).min_by_key(|&gap| detour(gap)).unwrap_or(0)
}

/// Each chain goes to its best position and direction in the trip that the other leaves.
fn interchange(search: &Working, one: (&Pick, Range<usize>), other: (&Pick, Range<usize>)) -> Option<Vec<Edit>> {
    let mut edits = Vec::with_capacity(2);
    for ((host, leaving), (guest, coming)) in [(&one, &other), (&other, &one)] {
        let (route, chain) = (search.plan.path(host.route), &search.plan.path(guest.route).nodes[coming.clone()]);
        let added = search.volume_of(chain) - search.volume_of(&route.nodes[leaving.clone()]);
        if added > search.room(host.route, route.trip_at(host.position)) {
            return None;
        }
        let mut nodes =
            [&route.nodes[host.trip.start..leaving.start], &route.nodes[leaving.end..host.trip.end]].concat();
        if !chain.is_empty() {
            let bounds = (route.ends[host.trip.start].exit(), route.ends[host.trip.end].entry());
            let options = [chain.to_vec(), search.reversed(host.route, chain)]
                .map(|chain| (cheapest_gap(search, bounds, &nodes, &chain), chain));
            let ((_, gap), chain) = options.into_iter().min()?;
            nodes.splice(gap..gap, chain);
        }
        edits.push(Edit { route: host.route, positions: host.trip.clone(), nodes });
    }
    Some(edits)
}

fn cheapest_gap(search: &Working, (from, to): (u16, u16), nodes: &[Node], chain: &[Node]) -> (i64, usize) {
    let instance = search.instance;
    let probe = Probe {
        to: instance.matrices(0).probe(instance.way(chain[0])).to,
        from: instance.matrices(0).probe(instance.way(chain[chain.len() - 1])).from,
        service: 0,
    };
    let inner: i64 = chain
        .windows(2)
        .map(|pair| i64::from(instance.matrices(0).distance(instance.way(pair[0]).exit, instance.way(pair[1]).entry)))
        .sum();
    let exits = [from].into_iter().chain(nodes.iter().map(|&node| instance.way(node).exit));
    let entries = nodes.iter().map(|&node| instance.way(node).entry).chain([to]);
    let added = exits.zip(entries).map(|(exit, entry)| {
        probe.added(crate::travel::Ends::new(exit, entry), instance.matrices(0).distance(exit, entry))
    });
    added.map(|added| i64::from(added) + inner).zip(0..).min().unwrap_or((0, 0))
}
