//! The papers' start: trip by trip, always on to a random one of the nearest eligible tasks.

use crate::published::Working;
use crate::search::instance::Code;
use crate::search::placement::{Place, Placement};

/// A trip ends once this many of the nearest jobs have broken a rule other than capacity.
const MOST_REFUSED: usize = 40;

struct Walk<'s, 'a> {
    search: &'s mut Working<'a>,
    choices: usize,
    /// Whether a heavy job counts as nearer.
    prefers_heavy: bool,
}

/// Serves the absent jobs on new routes, for as long as trucks last.
pub(super) fn complete(search: &mut Working, choices: usize, prefers_heavy: bool) {
    let mut walk = Walk { search, choices, prefers_heavy };
    while let Some(mut job) = walk.begin_route() {
        while let Some(next) = walk.extend(job).or_else(|| walk.begin_trip(job)) {
            job = next;
        }
    }
    walk.search.state.price_sites();
    walk.search.state.keep();
}

impl Walk<'_, '_> {
    /// Tries absent jobs from near `port` outwards, each a random one of the nearest few that are left.
    fn serve_near(
        &mut self,
        port: u16,
        room: i64,
        patience: usize,
        place: impl Fn(&mut Working, Code) -> Place,
    ) -> Option<u32> {
        let (book, instance) = (self.search.state.book, self.search.state.book.instance);
        let key = |&job: &u32| {
            let ways = [2 * job, instance.flipped(2 * job)]
                .map(|code| (instance.distance(port, instance.way(code).entry), code));
            let (distance, code) = ways[0].min(ways[1]);
            let weight = if self.prefers_heavy {
                1.0 + instance.jobs[job as usize].load as f64 / book.mean_load as f64
            } else {
                1.0
            };
            ((1024.0 * f64::from(distance + 1) / weight) as i64, code)
        };
        let mut near: Vec<(i64, Code)> =
            self.search.state.absent.iter().filter(|&&job| instance.jobs[job as usize].load <= room).map(key).collect();
        let kept = patience.saturating_add(self.choices).min(near.len());
        near.select_nth_unstable(kept.checked_sub(1)?);
        near.truncate(kept);
        near.sort_unstable_by(|a, b| b.cmp(a));
        while !near.is_empty() {
            let (_, code) = near.remove(near.len() - 1 - self.search.random.below(self.choices.min(near.len())));
            let place = place(self.search, code);
            if self.search.place_if_feasible(code / 2, place) {
                return Some(code / 2);
            }
        }
        None
    }

    /// A random truck on a random day, or else any that will do.
    fn begin_route(&mut self) -> Option<u32> {
        let book = self.search.state.book;
        let (truck, day) =
            (self.search.random.below(book.trucks.len()), self.search.random.below(book.problem.days as usize));
        self.serve_near(book.trucks[truck].depot, i64::MAX, usize::MAX, |search, code| {
            let mut best = Placement::none_below(search.tariff.absence);
            for (trucks, days) in [(1 << truck, 1 << day), (u32::MAX, u32::MAX)] {
                let mut applicant = search.applicant(code / 2);
                applicant.days &= days;
                if best.place == Place::Nowhere {
                    search.try_new_route(&applicant, trucks, &mut best);
                }
            }
            best.place
        })
    }

    /// Adds a job to the end of the trip that `last` ends.
    fn extend(&mut self, last: u32) -> Option<u32> {
        let (book, number) = (self.search.state.book, self.search.state.tour_with(last)?);
        let tour = &self.search.state.tours[number];
        let (gap, facts) = (tour.place_of(last) + 1, tour.facts);
        let room =
            book.trucks[facts.truck].capacity - tour.trips[tour.trip_at::<crate::search::rulebook::AllRules>(gap)].load;
        self.serve_near(tour.ends[gap].exit(), room, MOST_REFUSED, |search, code| {
            let usable =
                [code, book.instance.flipped(code)].into_iter().find(|&code| search.suits(facts.truck, &[code]));
            let usable = usable.filter(|code| search.state.days_for(code / 2) >> facts.day & 1 == 1);
            usable.map_or(Place::Nowhere, |code| Place::Gap { tour: number, gap, code })
        })
    }

    fn begin_trip(&mut self, last: u32) -> Option<u32> {
        let number = self.search.state.tour_with(last).filter(|_| self.search.state.book.has_sites)?;
        let site = self.search.state.tours[number].ends.last()?.exit();
        self.serve_near(site, i64::MAX, MOST_REFUSED, |search, code| {
            let (applicant, mut best) = (search.applicant(code / 2), Placement::none_below(search.tariff.absence));
            search.try_new_trip(&applicant, number, &mut best);
            best.place
        })
    }
}
