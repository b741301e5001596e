//! Runs a round's units on the current `rayon` pool.
//!
//! The last few take short turns on the threads. They then end together, however the units divide among
//! the threads and however the cores differ in speed.

use std::collections::VecDeque;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use rayon::prelude::*;

use super::{Host, Limit, Round};
use crate::engine::Engine;
use crate::unit::{Outcome, Rejection, Run, Verified, Watch};

/// Long enough that refilling the cache is a small part of it.
const TURN: Duration = Duration::from_millis(20);
/// Bounds the matrices of the units under way, to some hundreds of megabytes.
const MOST_PAIRS: usize = 32_000_000;

/// What a unit took, by the host's clock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnitReport {
    pub began: Duration,
    pub ended: Duration,
    /// Without the waits between its turns.
    pub search: Duration,
    pub verify: Duration,
    /// The units of the next round that wait for it. Empty if they all wait for the whole round.
    pub frees: Vec<usize>,
}

type Ended = (Result<Verified, Rejection>, UnitReport);

struct UnitWatch<'a> {
    host: &'a dyn Host,
    began: Duration,
    limit: Limit,
}

impl Watch for UnitWatch<'_> {
    fn elapsed(&self) -> Duration {
        self.host.elapsed().saturating_sub(self.began)
    }

    fn is_interrupted(&self) -> bool {
        self.host.is_interrupted() || matches!(self.limit, Limit::Time(limit) if self.host.elapsed() >= limit)
    }
}

struct UnderWay<'a> {
    number: usize,
    /// Begun in its first turn, so that no lock is held while its matrices are built.
    run: Option<Run<'a>>,
    watch: UnitWatch<'a>,
    search: Duration,
}

#[derive(Default)]
struct Queue<'a> {
    begun: usize,
    ended: usize,
    paused: VecDeque<UnderWay<'a>>,
}

struct Turns<'a> {
    engine: &'a Engine,
    host: &'a dyn Host,
    limit: Limit,
    round: &'a Round,
    most_at_once: usize,
    /// Units take turns once no more than this many have yet to end.
    last_few: usize,
    queue: Mutex<Queue<'a>>,
    ended: Vec<OnceLock<Ended>>,
}

/// The results are in the units' order.
pub(super) fn run_units(
    engine: &Engine,
    round: &Round,
    limit: Limit,
    host: &dyn Host,
) -> (Vec<Result<Verified, Rejection>>, Vec<UnitReport>) {
    let (units, threads) = (round.units(), rayon::current_num_threads());
    let (most_at_once, last_few) = match (limit, host.units_at_once()) {
        // Timed units end together as they are.
        (Limit::Time(_), _) => (threads, 0),
        (_, Some(count)) => (count, usize::MAX),
        (_, None) => (2 * threads, if threads > 1 { 2 * threads } else { 0 }),
    };
    let largest = units.iter().filter_map(|unit| unit.visits.as_ref()).map(Vec::len).max().unwrap_or(0);
    let most_at_once = most_at_once.min(MOST_PAIRS / largest.pow(2).max(1)).max(threads);
    let (queue, ended) = (Mutex::default(), vec![OnceLock::new(); units.len()]);
    let turns = Turns { engine, host, limit, round, most_at_once, last_few, queue, ended };
    (0..threads.min(units.len())).into_par_iter().with_max_len(1).for_each(|_| turns.work());
    turns.ended.into_iter().filter_map(OnceLock::into_inner).collect()
}

impl<'a> Turns<'a> {
    /// One thread's part of the round.
    fn work(&self) {
        let mut held = self.next(None);
        while let Some(mut unit) = held {
            held = match self.take_turn(&mut unit) {
                None => self.next(Some(unit)),
                Some(outcome) => {
                    self.ended[unit.number].get_or_init(|| self.verify(&unit, outcome));
                    self.queue.lock().unwrap_or_else(PoisonError::into_inner).ended += 1;
                    self.next(None)
                }
            };
        }
    }

    /// What to work on, after a turn that left `unfinished`.
    fn next(&self, unfinished: Option<UnderWay<'a>>) -> Option<UnderWay<'a>> {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        if unfinished.is_some() && self.round.units.len() - queue.ended > self.last_few {
            return unfinished;
        }
        queue.paused.extend(unfinished);
        if queue.begun == self.round.units.len().min(queue.ended + self.most_at_once) {
            return queue.paused.pop_front();
        }
        queue.begun += 1;
        let watch = UnitWatch { host: self.host, began: self.host.elapsed(), limit: self.limit };
        Some(UnderWay { number: queue.begun - 1, run: None, watch, search: Duration::ZERO })
    }

    fn take_turn(&self, unit: &mut UnderWay<'a>) -> Option<Outcome> {
        let since = self.host.elapsed();
        let run = unit.run.get_or_insert_with(|| Run::begin(self.engine, &self.round.units[unit.number], &unit.watch));
        let outcome = run.run_for(TURN, &unit.watch);
        unit.search += self.host.elapsed().saturating_sub(since);
        outcome
    }

    fn verify(&self, unit: &UnderWay, outcome: Outcome) -> Ended {
        // A debug build re-prices beaten tries too, since each tests the search against the evaluator.
        let known = |other: usize| self.ended[other].get().filter(|_| !cfg!(debug_assertions))?.0.as_ref().ok();
        let since = self.host.elapsed();
        let (result, ended) = (self.round.verify(self.engine, unit.number, outcome, known), self.host.elapsed());
        let frees = self.round.heirs(unit.number).into_iter().flat_map(|heir| self.round.numbers_of(heir)).collect();
        let (began, search, verify) = (unit.watch.began, unit.search, ended.saturating_sub(since));
        (result, UnitReport { began, ended, search, verify, frees })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering};

    use super::*;
    use crate::campaign::{Campaign, Status, run_locally};
    use crate::random::Random;
    use crate::samples::{effort, solve, town};

    /// A turn passes whenever its clock is read.
    struct Hasty {
        reads: AtomicU32,
        at_once: Option<usize>,
        last_round: Mutex<Vec<UnitReport>>,
    }

    impl Host for Hasty {
        fn elapsed(&self) -> Duration {
            TURN * self.reads.fetch_add(1, Ordering::Relaxed)
        }

        fn units_at_once(&self) -> Option<usize> {
            self.at_once
        }

        fn round_finished(&self, _: Status, units: &[UnitReport]) {
            *self.last_round.lock().unwrap() = units.to_vec();
        }
    }

    #[test]
    fn turns_change_no_plan_and_keep_to_the_most_at_once() {
        let engine = Engine::new(town(60, &mut Random::new(1))).unwrap();
        let unpaused = solve(&engine, effort(8_000), None);
        for (threads, at_once, expected) in [(1, None, 1..=1), (1, Some(5), 5..=5), (2, None, 3..=4)] {
            let host = Hasty { reads: 0.into(), at_once, last_round: Mutex::default() };
            let campaign = Campaign::new(&engine, effort(8_000), None).unwrap();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert_eq!(pool.install(|| run_locally(&engine, campaign, &host)).plans, unpaused.plans);
            let units = host.last_round.into_inner().unwrap();
            let under_way = |at| units.iter().filter(|unit| (unit.began..unit.ended).contains(&at)).count();
            let most = units.iter().map(|unit| under_way(unit.began)).max().unwrap();
            assert!(expected.contains(&most), "{most} on {threads}");
        }
    }
}
