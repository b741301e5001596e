//! Lists the moves of N2 to N5 between two routes, with quick estimates of what they change.

use std::ops::{Range, RangeInclusive};

use super::Goal;
use crate::methods::Working;
use crate::methods::edit::Edit;
use crate::rules::Path;
use crate::travel::Probe;
use crate::travel::{Instance, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Neighbourhood {
    /// N2: a chain of tasks goes to another route.
    Chain,
    /// N3: two routes exchange a task each.
    Exchange,
    /// N4: one task goes to another route.
    Relocate,
    /// N5: two consecutive tasks change positions.
    Swap,
}

/// A move that looks better, and by how much; the lower the better.
pub(super) type Proposal = (i64, Vec<Edit>);

#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    pub distance: i64,
    pub time: i64,
}

/// What replacing the nodes at `positions` by `nodes` adds.
#[inline]
pub(super) fn estimate(instance: &Instance, route: &Path, positions: Range<usize>, nodes: &[Node]) -> Change {
    let (from, to) = (route.ends[positions.start].exit(), route.ends[positions.end].entry());
    let through = |nodes: &[Node]| {
        let (mut at, mut sum) = (from, Change::default());
        for way in nodes.iter().map(|&node| instance.way(node)) {
            sum.distance += i64::from(instance.matrices(0).distance(at, way.entry) + way.distance);
            sum.time += i64::from(instance.matrices(0).time(at, way.entry) + way.time);
            at = way.exit;
        }
        Change {
            distance: sum.distance + i64::from(instance.matrices(0).distance(at, to)),
            time: sum.time + i64::from(instance.matrices(0).time(at, to)),
        }
    };
    let (old, new) = (through(&route.nodes[positions]), through(nodes));
    Change { distance: new.distance - old.distance, time: new.time - old.time }
}

pub(super) struct Pair<'s, 'a> {
    pub search: &'s Working<'a>,
    pub goal: Goal,
    pub from: usize,
    pub to: usize,
}

impl Pair<'_, '_> {
    /// The most promising first.
    pub fn proposals(&self, neighbourhood: Neighbourhood, chain: usize) -> Vec<Proposal> {
        let mut found = Vec::new();
        match neighbourhood {
            Neighbourhood::Chain if self.from != self.to => self.shifts(2..=chain, &mut found),
            Neighbourhood::Relocate if self.from != self.to => self.shifts(1..=1, &mut found),
            Neighbourhood::Exchange if self.from < self.to || self.from > self.to && self.goal == Goal::Longest => {
                self.exchanges(&mut found)
            }
            Neighbourhood::Swap if self.from == self.to => self.swaps(&mut found),
            _ => {}
        }
        found.sort_by_key(|proposal| proposal.0);
        found
    }

    fn routes(&self) -> [&Path; 2] {
        [self.from, self.to].map(|route| self.search.plan.path(route))
    }

    /// Below zero if the goal gains; `None` if it does not or a shift would be passed.
    #[inline]
    fn gain(&self, source: Change, target: Change) -> Option<i64> {
        let [from, to] = [self.from, self.to].map(|route| &self.search.plan.routes[route]);
        let rates = [from, to].map(|route| self.search.instance.trucks[route.path.truck].rate);
        let shared = i64::from(self.from == self.to);
        let durations = [
            from.totals.duration + source.time + shared * target.time,
            to.totals.duration + target.time + shared * source.time,
        ];
        let value = match self.goal {
            Goal::Cost => rates[0] * source.distance + rates[1] * target.distance,
            Goal::Longest => durations[0].max(durations[1]) - from.totals.duration,
        };
        (value < 0
            && durations[0] <= self.search.shift(from.path.truck)
            && durations[1] <= self.search.shift(to.path.truck))
        .then_some(value)
    }

    fn shifts(&self, lengths: RangeInclusive<usize>, found: &mut Vec<Proposal>) {
        let (instance, [from, to]) = (self.search.instance, self.routes());
        for (span, length) in
            (0..from.trip_count()).flat_map(|trip| lengths.clone().map(move |length| (from.span(trip), length)))
        {
            for positions in
                span.clone().map(|first| first..first + length).take_while(|positions| positions.end <= span.end)
            {
                let chain = &from.nodes[positions.clone()];
                let fits = |&trip: &usize| self.search.volume_of(chain) <= self.search.room(self.to, trip);
                for trip in (0..to.trip_count()).filter(fits) {
                    let mut source = estimate(instance, from, positions.clone(), &[]);
                    // An emptied trip also spares its way to the site, which only a trial can price.
                    source.distance -=
                        i64::from(positions == span && self.search.instance.has_sites) * from.driven.distance;
                    let gaps = to.span(trip);
                    self.best_gap(positions.clone(), source, gaps.start..gaps.end + 1, found);
                }
            }
        }
    }

    /// Proposes the chain at `positions` in the best of `gaps`, in the better of its directions.
    fn best_gap(&self, positions: Range<usize>, source: Change, gaps: Range<usize>, found: &mut Vec<Proposal>) {
        let (instance, [from, to]) = (self.search.instance, self.routes());
        let forward = &from.nodes[positions.clone()];
        let mut backward = [0; 20];
        let backward = &mut backward[..forward.len()];
        backward.copy_from_slice(forward);
        self.search.instance.turn(to.truck, backward);
        for chain in [forward, backward].into_iter().take(if forward == backward { 1 } else { 2 }) {
            let probe = Probe {
                to: instance.matrices(0).probe(instance.way(chain[0])).to,
                from: instance.matrices(0).probe(instance.way(chain[chain.len() - 1])).from,
                service: 0,
            };
            let gap = gaps.clone().min_by_key(|&gap| probe.added(to.ends[gap], to.links[gap])).unwrap_or(gaps.start);
            if let Some(value) = self.gain(source, estimate(instance, to, gap..gap, chain)) {
                found.push((
                    value,
                    vec![Edit::new(self.from, positions.clone(), &[]), Edit::new(self.to, gap..gap, chain)],
                ));
            }
        }
    }

    /// The better direction of a visit in another's position.
    #[inline]
    fn standing_in(&self, route: &Path, position: usize, node: Node) -> (Change, Node) {
        let instance = self.search.instance;
        let (first, other) =
            ((estimate(instance, route, position..position + 1, &[node]), node), instance.flipped(node));
        match other == node {
            true => first,
            false => std::cmp::min_by_key(
                first,
                (estimate(instance, route, position..position + 1, &[other]), other),
                |(change, _)| change.distance,
            ),
        }
    }

    fn exchanges(&self, found: &mut Vec<Proposal>) {
        let [from, to] = self.routes();
        let visits = |route: &Path| -> Vec<(usize, usize, i64)> {
            let positions =
                (0..route.trip_count()).flat_map(|trip| route.span(trip).map(move |position| (trip, position)));
            positions
                .map(|(trip, position)| (trip, position, self.search.volume_of(&route.nodes[position..=position])))
                .collect()
        };
        let others = visits(to);
        for (trip, position, load) in visits(from) {
            for &(other_trip, other_position, other_load) in &others {
                if other_load - load <= self.search.room(self.from, trip)
                    && load - other_load <= self.search.room(self.to, other_trip)
                {
                    let (source, coming) = self.standing_in(from, position, to.nodes[other_position]);
                    let (target, going) = self.standing_in(to, other_position, from.nodes[position]);
                    if let Some(value) = self.gain(source, target) {
                        found.push((
                            value,
                            vec![
                                Edit::new(self.from, position..position + 1, &[coming]),
                                Edit::new(self.to, other_position..other_position + 1, &[going]),
                            ],
                        ));
                    }
                }
            }
        }
    }

    fn swaps(&self, found: &mut Vec<Proposal>) {
        let (instance, [route, _]) = (self.search.instance, self.routes());
        for (first, pair) in
            route.nodes.windows(2).enumerate().filter(|(_, pair)| !pair.iter().any(|&node| instance.is_site(node)))
        {
            let both_ways = |node: Node| [node, instance.flipped(node)];
            for nodes in
                both_ways(pair[1]).into_iter().flat_map(|lead| both_ways(pair[0]).map(|follower| [lead, follower]))
            {
                if let Some(value) = self.gain(estimate(instance, route, first..first + 2, &nodes), Change::default()) {
                    found.push((value, vec![Edit::new(self.from, first..first + 2, &nodes)]));
                }
            }
        }
    }
}
