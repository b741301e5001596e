//! The papers' random moves.

use std::ops::Range;

use crate::published::Working;
use crate::published::edit::Edit;
use crate::search::instance::Code;
use crate::search::rulebook::AllRules;
use crate::search::scan::Probe;
use crate::search::tour::Tour;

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

/// A random job: its tour, its place, and the places of its trip.
struct Pick {
    tour: usize,
    place: usize,
    trip: Range<usize>,
}

impl Pick {
    fn draw(search: &mut Working) -> Option<Self> {
        let job = search.random.below(search.state.tour_of.len()) as u32;
        let tour = search.state.tour_with(job)?;
        let (working, place) = (&search.state.tours[tour], search.state.tours[tour].place_of(job));
        Some(Self { tour, place, trip: working.span::<AllRules>(working.trip_at::<AllRules>(place)) })
    }

    fn run(&self, length: usize) -> Range<usize> {
        self.place..self.trip.end.min(self.place + length)
    }
}

impl Move {
    /// `None` if the draw makes no move.
    pub fn draw(self, search: &mut Working, chain: usize) -> Option<Vec<Edit>> {
        let (one, other) = (Pick::draw(search)?, Pick::draw(search)?);
        let codes =
            |search: &Working, tour: usize, places: Range<usize>| search.state.tours[tour].visits[places].to_vec();
        let exchange = |search: &Working, here: Range<usize>, there: Range<usize>| {
            let (going, coming) = (codes(search, one.tour, here.clone()), codes(search, other.tour, there.clone()));
            vec![Edit::new(one.tour, here, &coming), Edit::new(other.tour, there, &going)]
        };
        let apart = one.tour != other.tour;
        match self {
            Self::Tails => apart.then(|| {
                let gap = one.place + search.random.below(2);
                let (shared, ends) = (
                    passing(search, one.tour, gap, other.tour),
                    [one.tour, other.tour].map(|tour| search.state.tours[tour].visits.len()),
                );
                exchange(search, gap..ends[0], shared..ends[1])
            }),
            Self::Stretches => {
                let stretch = one.run(1 + search.random.below(one.trip.end - one.place));
                let [first, last] = [stretch.start, stretch.end].map(|gap| passing(search, one.tour, gap, other.tour));
                (apart && first <= last).then(|| exchange(search, stretch, first..last))
            }
            Self::Flip | Self::Reverse => {
                let places =
                    one.run(if self == Self::Flip { 1 } else { 2 + search.random.below(one.trip.end - one.place) });
                Some(vec![Edit::new(
                    one.tour,
                    places.clone(),
                    &search.reversed(one.tour, &codes(search, one.tour, places)),
                )])
            }
            Self::Relocate | Self::RelocatePair => {
                let (places, gap) =
                    (one.run(if self == Self::Relocate { 1 } else { 2 }), other.place + search.random.below(2));
                (apart || gap < places.start || gap > places.end).then(|| exchange(search, places, gap..gap))
            }
            Self::Swap => (apart || one.place != other.place).then(|| exchange(search, one.run(1), other.run(1))),
            Self::Interchange => {
                let (here, there) =
                    (one.run(1 + search.random.below(chain)), other.run(search.random.below(chain + 1)));
                apart.then(|| interchange(search, (&one, here), (&other, there))).flatten()
            }
        }
    }
}

/// The gap of `other` whose path passes the junction at `gap` of `tour`, or else comes nearest to it.
fn passing(search: &mut Working, tour: usize, gap: usize, other: usize) -> usize {
    let (instance, ends) = (search.state.book.instance, search.state.tours[tour].ends[gap]);
    let junction = if search.random.chance(0.5) { ends.exit() } else { ends.entry() };
    let Tour { ends, links, .. } = &search.state.tours[other];
    let detour = |gap: usize| {
        instance.distance(ends[gap].exit(), junction) + instance.distance(junction, ends[gap].entry()) - links[gap]
    };
    // Starting anywhere gives each of several passings its turn.
    let first = search.random.below(ends.len());
    (first..ends.len()).chain(0..first).min_by_key(|&gap| detour(gap)).unwrap_or(0)
}

/// Each chain goes to its best place and direction in the trip that the other leaves.
fn interchange(search: &Working, one: (&Pick, Range<usize>), other: (&Pick, Range<usize>)) -> Option<Vec<Edit>> {
    let (book, tours) = (search.state.book, &search.state.tours);
    let load = |codes: &[Code]| codes.iter().map(|&code| book.instance.jobs[code as usize / 2].load).sum::<i64>();
    let mut edits = Vec::with_capacity(2);
    for ((host, leaving), (guest, coming)) in [(&one, &other), (&other, &one)] {
        let (tour, chain) = (&tours[host.tour], &tours[guest.tour].visits[coming.clone()]);
        let after =
            tour.trips[tour.trip_at::<AllRules>(host.place)].load + load(chain) - load(&tour.visits[leaving.clone()]);
        if after > book.trucks[tour.facts.truck].capacity {
            return None;
        }
        let mut codes =
            [&tour.visits[host.trip.start..leaving.start], &tour.visits[leaving.end..host.trip.end]].concat();
        if !chain.is_empty() {
            let bounds = (tour.ends[host.trip.start].exit(), tour.ends[host.trip.end].entry());
            let options = [chain.to_vec(), search.reversed(host.tour, chain)]
                .map(|chain| (cheapest_gap(search, bounds, &codes, &chain), chain));
            let ((_, gap), chain) = options.into_iter().min()?;
            codes.splice(gap..gap, chain);
        }
        edits.push(Edit { tour: host.tour, places: host.trip.clone(), codes });
    }
    Some(edits)
}

fn cheapest_gap(search: &Working, (from, to): (u16, u16), codes: &[Code], chain: &[Code]) -> (i64, usize) {
    let instance = search.state.book.instance;
    let probe =
        Probe { to: instance.probe(chain[0]).to, from: instance.probe(chain[chain.len() - 1]).from, service: 0 };
    let inner: i64 = chain
        .windows(2)
        .map(|pair| i64::from(instance.distance(instance.way(pair[0]).exit, instance.way(pair[1]).entry)))
        .sum();
    let exits = [from].into_iter().chain(codes.iter().map(|&code| instance.way(code).exit));
    let entries = codes.iter().map(|&code| instance.way(code).entry).chain([to]);
    let added = exits
        .zip(entries)
        .map(|(exit, entry)| probe.added(crate::search::scan::Ends::new(exit, entry), instance.distance(exit, entry)));
    added.map(|added| i64::from(added) + inner).zip(0..).min().unwrap_or((0, 0))
}
