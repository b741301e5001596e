//! Lists the moves of N2 to N5 between two tours, with quick estimates of what they change.

use std::ops::{Range, RangeInclusive};

use super::Goal;
use crate::published::Working;
use crate::published::edit::Edit;
use crate::search::instance::{Code, Instance};
use crate::search::rulebook::AllRules;
use crate::search::scan::Probe;
use crate::search::tour::Tour;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Neighbourhood {
    /// N2: a chain of tasks goes to another route.
    Chain,
    /// N3: two routes exchange a task each.
    Exchange,
    /// N4: one task goes anywhere else.
    Relocate,
    /// N5: two consecutive tasks change places.
    Swap,
}

/// A move that looks better, and by how much; the lower the better.
pub(super) type Proposal = (i64, Vec<Edit>);

#[derive(Clone, Copy, Default)]
struct Change {
    distance: i64,
    time: i64,
}

/// What replacing the visits at `places` by `codes` adds.
#[inline]
fn estimate(instance: &Instance, tour: &Tour, places: Range<usize>, codes: &[Code]) -> Change {
    let (from, to) = (tour.ends[places.start].exit(), tour.ends[places.end].entry());
    let through = |codes: &[Code]| {
        let (mut at, mut sum) = (from, Change::default());
        for way in codes.iter().map(|&code| instance.way(code)) {
            sum.distance += i64::from(instance.distance(at, way.entry) + way.distance);
            sum.time += i64::from(instance.time(at, way.entry) + way.time);
            at = way.exit;
        }
        Change {
            distance: sum.distance + i64::from(instance.distance(at, to)),
            time: sum.time + i64::from(instance.time(at, to)),
        }
    };
    let (old, new) = (through(&tour.visits[places]), through(codes));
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
            Neighbourhood::Relocate => self.shifts(1..=1, &mut found),
            Neighbourhood::Exchange if self.from < self.to || self.from > self.to && self.goal == Goal::Longest => {
                self.exchanges(&mut found)
            }
            Neighbourhood::Swap if self.from == self.to => self.swaps(&mut found),
            _ => {}
        }
        found.sort_by_key(|proposal| proposal.0);
        found
    }

    fn tours(&self) -> [&Tour; 2] {
        [self.from, self.to].map(|tour| &self.search.state.tours[tour])
    }

    /// Below zero if the goal gains; `None` if it does not or a shift would be passed.
    #[inline]
    fn gain(&self, source: Change, target: Change) -> Option<i64> {
        let [from, to] =
            self.tours().map(|tour| (tour.facts.duration, &self.search.state.book.trucks[tour.facts.truck]));
        let shared = i64::from(self.from == self.to);
        let durations = [from.0 + source.time + shared * target.time, to.0 + target.time + shared * source.time];
        let value = match self.goal {
            Goal::Cost => from.1.rate * source.distance + to.1.rate * target.distance,
            Goal::Longest => durations[0].max(durations[1]) - from.0,
        };
        (value < 0 && durations[0] <= from.1.shift && durations[1] <= to.1.shift).then_some(value)
    }

    fn load(&self, codes: &[Code]) -> i64 {
        codes.iter().map(|&code| self.search.state.book.instance.jobs[code as usize / 2].load).sum()
    }

    fn has_room(&self, tour: &Tour, trip: usize, load: i64) -> bool {
        tour.trips[trip].load + load <= self.search.state.book.trucks[tour.facts.truck].capacity
    }

    fn shifts(&self, lengths: RangeInclusive<usize>, found: &mut Vec<Proposal>) {
        let (instance, [from, to]) = (self.search.state.book.instance, self.tours());
        for (own_trip, length) in
            (0..from.trips.len()).flat_map(|trip| lengths.clone().map(move |length| (trip, length)))
        {
            let span = from.span::<AllRules>(own_trip);
            for places in span.clone().map(|first| first..first + length).take_while(|places| places.end <= span.end) {
                let chain = &from.visits[places.clone()];
                let fits = |&trip: &usize| {
                    (self.from, own_trip) == (self.to, trip) || self.has_room(to, trip, self.load(chain))
                };
                for trip in (0..to.trips.len()).filter(fits) {
                    let mut source = estimate(instance, from, places.clone(), &[]);
                    // An emptied trip also spares its way to the site, which only a trial can price.
                    source.distance -=
                        i64::from(places == span && self.search.state.book.has_sites) * from.facts.distance;
                    let gaps = to.span::<AllRules>(trip);
                    let parts = match (self.from, own_trip) == (self.to, trip) {
                        true => [gaps.start..places.start, places.end + 1..gaps.end + 1],
                        false => [gaps.start..gaps.end + 1, 0..0],
                    };
                    for gaps in parts.into_iter().filter(|gaps| !gaps.is_empty()) {
                        self.best_gap(places.clone(), source, gaps, found);
                    }
                }
            }
        }
    }

    /// Proposes the chain at `places` in the best of `gaps`, in the better of its directions.
    fn best_gap(&self, places: Range<usize>, source: Change, gaps: Range<usize>, found: &mut Vec<Proposal>) {
        let (instance, [from, to]) = (self.search.state.book.instance, self.tours());
        let forward = &from.visits[places.clone()];
        let mut backward = [0; 20];
        let backward = &mut backward[..forward.len()];
        backward.copy_from_slice(forward);
        self.search.flip(to.facts.truck, backward);
        for chain in [forward, backward].into_iter().take(if forward == backward { 1 } else { 2 }) {
            let probe = Probe {
                to: instance.probe(chain[0]).to,
                from: instance.probe(chain[chain.len() - 1]).from,
                service: 0,
            };
            let gap =
                gaps.start + self.search.kernel.cheapest(&to.ends[gaps.clone()], &to.links[gaps.clone()], &[probe]).1;
            if let Some(value) = self.gain(source, estimate(instance, to, gap..gap, chain)) {
                found.push((
                    value,
                    vec![Edit::new(self.from, places.clone(), &[]), Edit::new(self.to, gap..gap, chain)],
                ));
            }
        }
    }

    /// The better direction of a job in another's place.
    #[inline]
    fn standing_in(&self, tour: &Tour, place: usize, code: Code) -> (Change, Code) {
        let instance = self.search.state.book.instance;
        let (first, other) = ((estimate(instance, tour, place..place + 1, &[code]), code), instance.flipped(code));
        match other == code {
            true => first,
            false => std::cmp::min_by_key(
                first,
                (estimate(instance, tour, place..place + 1, &[other]), other),
                |(change, _)| change.distance,
            ),
        }
    }

    fn exchanges(&self, found: &mut Vec<Proposal>) {
        let [from, to] = self.tours();
        let jobs = |tour: &Tour| -> Vec<(usize, usize, i64)> {
            let places =
                (0..tour.trips.len()).flat_map(|trip| tour.span::<AllRules>(trip).map(move |place| (trip, place)));
            places.map(|(trip, place)| (trip, place, self.load(&tour.visits[place..=place]))).collect()
        };
        let others = jobs(to);
        for (trip, place, load) in jobs(from) {
            for &(other_trip, other_place, other_load) in &others {
                if self.has_room(from, trip, other_load - load) && self.has_room(to, other_trip, load - other_load) {
                    let (source, coming) = self.standing_in(from, place, to.visits[other_place]);
                    let (target, going) = self.standing_in(to, other_place, from.visits[place]);
                    if let Some(value) = self.gain(source, target) {
                        found.push((
                            value,
                            vec![
                                Edit::new(self.from, place..place + 1, &[coming]),
                                Edit::new(self.to, other_place..other_place + 1, &[going]),
                            ],
                        ));
                    }
                }
            }
        }
    }

    fn swaps(&self, found: &mut Vec<Proposal>) {
        let (instance, [tour, _]) = (self.search.state.book.instance, self.tours());
        for (first, pair) in
            tour.visits.windows(2).enumerate().filter(|(_, pair)| !pair.iter().any(|&code| instance.is_site(code)))
        {
            let both_ways = |code: Code| [code, instance.flipped(code)];
            for codes in
                both_ways(pair[1]).into_iter().flat_map(|lead| both_ways(pair[0]).map(|follower| [lead, follower]))
            {
                if let Some(value) = self.gain(estimate(instance, tour, first..first + 2, &codes), Change::default()) {
                    found.push((value, vec![Edit::new(self.from, first..first + 2, &codes)]));
                }
            }
        }
    }
}
