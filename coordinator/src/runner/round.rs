//! Hands one round to the scheduler, and gathers a re-priced result for each unit. The next round's units go
//! out as those results free them.

use std::collections::{HashSet, VecDeque};
use std::num::NonZeroUsize;
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::{Duration, Instant};

use dustcart_core::campaign::Round;
use dustcart_core::unit::{Outcome, Verified};
use dustcart_proto::{Bytes, opaque};
use tokio::sync::mpsc;
use tokio::task::JoinSet;

use super::drive::{Driver, POLL};
use crate::blocking::why_lost;
use crate::metrics::Latency;
use crate::scheduler::{Event, Notice, Source, UnitId};

/// How long recalled units have to report: a round trip on a poor network, yet little beside a time limit.
const GRACE: Duration = Duration::from_millis(500);
/// How long a cancelled job waits for its first plan: about as long as a person waits after Ctrl-C.
const FIRST_PLAN_GRACE: Duration = Duration::from_secs(5);

/// Results of one job that are re-priced at once.
static VERIFIERS: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));

/// A result is `None` only if the job ended before its unit reported.
type Results = Vec<Option<Verified>>;
type Verdict = (Source, Result<Verified, String>);
type Packed = Vec<(UnitId, Bytes)>;

/// What one round leaves to the next.
pub struct Overlap {
    notices: mpsc::UnboundedSender<Notice>,
    inbox: mpsc::UnboundedReceiver<Notice>,
    /// The numbers of the next round's units that have gone out, and what has been heard of them.
    pub freed: HashSet<usize>,
    early: VecDeque<Notice>,
}

struct OpenRound {
    number: u32,
    round: Round,
    results: Vec<OnceLock<Verified>>,
}

struct Gathering<'a> {
    driver: &'a Driver<'a>,
    overlap: &'a mut Overlap,
    open: Arc<OpenRound>,
    missing: usize,
    verifying: JoinSet<Verdict>,
    freeing: JoinSet<Packed>,
    ending: Option<Ending>,
}

/// The job is out of time or cancelled, and its units have been recalled.
struct Ending {
    since: Instant,
    last_worker_seen: Instant,
    cancelled: Option<Instant>,
}

impl Default for Overlap {
    fn default() -> Self {
        let (notices, inbox) = mpsc::unbounded_channel();
        Self { notices, inbox, freed: HashSet::new(), early: VecDeque::new() }
    }
}

/// `units` are those that the last round did not free. The error says why the job fails.
pub async fn gather(
    driver: &Driver<'_>,
    overlap: &mut Overlap,
    (number, round): (u32, Round),
    units: Packed,
) -> Result<(Round, Results), String> {
    let (job, count, notices) = (Arc::clone(&driver.job.id), round.units().len(), overlap.notices.clone());
    driver.shared.scheduler.tell(Event::Opened { job, round: number, count, units, notices }).await;
    // They are put back in the inbox to wait their turn to be re-priced.
    overlap.early.drain(..).for_each(|notice| _ = overlap.notices.send(notice));
    let open = Arc::new(OpenRound { number, round, results: vec![OnceLock::new(); count] });
    let (verifying, freeing) = Default::default();
    let mut gathering = Gathering { driver, overlap, open, missing: count, verifying, freeing, ending: None };
    let mut look_up = Instant::now();
    while gathering.missing > 0 || !gathering.freeing.is_empty() {
        tokio::select! {
            Some(verdict) = gathering.verifying.join_next() => gathering.take_verdict(verdict.map_err(why_lost)?).await,
            Some(units) = gathering.freeing.join_next() => gathering.hand_out(units.map_err(why_lost)?).await,
            Some(notice) = gathering.overlap.inbox.recv(), if gathering.verifying.len() < *VERIFIERS => gathering.take_notice(notice)?,
            () = tokio::time::sleep_until(look_up.into()) => {
                // What has come is folded, however long re-pricing it takes.
                if gathering.has_waited_enough().await && gathering.is_at_rest() {
                    break;
                }
                let now = Instant::now();
                look_up = driver.deadline().filter(|&deadline| deadline > now).map_or(now + POLL, |deadline| deadline.min(now + POLL));
            }
        }
    }
    let OpenRound { round, results, .. } = Arc::into_inner(gathering.open).expect("every task has finished");
    Ok((round, results.into_iter().map(OnceLock::into_inner).collect()))
}

impl Gathering<'_> {
    fn is_at_rest(&self) -> bool {
        self.overlap.inbox.is_empty() && self.verifying.is_empty() && self.freeing.is_empty()
    }

    fn take_notice(&mut self, notice: Notice) -> Result<(), String> {
        match notice {
            Notice::Outcome(Source { unit, .. }, _) | Notice::Skipped(unit) if unit.0 > self.open.number => {
                self.overlap.early.push_back(notice);
            }
            Notice::Outcome(source, outcome) => self.verify(source, outcome),
            Notice::Skipped(_) => self.missing -= 1,
            Notice::Hopeless(reason) => return Err(reason),
        }
        Ok(())
    }

    fn verify(&mut self, source: Source, outcome: Bytes) {
        let (search, open) = (Arc::clone(self.driver.search), Arc::clone(&self.open));
        let metrics = Arc::clone(&self.driver.shared.metrics);
        self.verifying.spawn_blocking(move || {
            let began = Instant::now();
            let verified = opaque::unpack(&outcome).map_err(|error| error.0).and_then(|outcome: Outcome| {
                let iterations = outcome.iterations;
                let verified =
                    open.round.verify(&search.engine, source.unit.1, outcome, |unit| open.results[unit].get());
                verified.inspect(|_| metrics.accept_result(iterations)).map_err(|rejection| rejection.to_string())
            });
            metrics.record(Latency::Verify, began.elapsed());
            (source, verified)
        });
    }

    async fn take_verdict(&mut self, (source, verified): Verdict) {
        match verified {
            Ok(verified) => {
                let _ = self.open.results[source.unit.1].set(verified);
                self.missing -= 1;
                self.open.round.heirs(source.unit.1).into_iter().for_each(|heir| self.free_if_due(heir));
            }
            Err(reason) => {
                let job = Arc::clone(&self.driver.job.id);
                self.driver.shared.scheduler.tell(Event::Rejected { job, source, reason }).await;
            }
        }
    }

    fn free_if_due(&mut self, heir: usize) {
        if !self.open.round.awaited_by(heir).all(|unit| self.open.results[unit].get().is_some()) {
            return;
        }
        let (search, open) = (Arc::clone(self.driver.search), Arc::clone(&self.open));
        self.freeing.spawn_blocking(move || {
            let units = open.round.units_of(&search.engine, heir, |unit| open.results[unit].wait());
            let numbered = open.round.numbers_of(heir).zip(units);
            numbered.map(|(number, unit)| ((open.number + 1, number), opaque::pack(&unit))).collect()
        });
    }

    async fn hand_out(&mut self, units: Packed) {
        if self.ending.is_none() {
            self.overlap.freed.extend(units.iter().map(|((_, number), _)| number));
            self.driver.shared.scheduler.tell(Event::Freed { job: Arc::clone(&self.driver.job.id), units }).await;
        }
    }

    /// Recalls the units when the job is to end. As on one machine, a first plan is always
    /// completed, but only while there are workers to complete it.
    async fn has_waited_enough(&mut self) -> bool {
        let (driver, now) = (self.driver, Instant::now());
        let Some(ending) = &mut self.ending else {
            if driver.job.is_cancelled() || driver.deadline().is_some_and(|deadline| now >= deadline) {
                let (job, run_all) = (Arc::clone(&driver.job.id), !driver.has_plan());
                driver.shared.scheduler.tell(Event::WrapUp { job, run_all }).await;
                self.ending = Some(Ending { since: now, last_worker_seen: now, cancelled: None });
            }
            return false;
        };
        if driver.has_plan() {
            return now >= ending.since + GRACE;
        }
        if driver.slots().await > 0 {
            ending.last_worker_seen = now;
        }
        if driver.job.is_cancelled() {
            return ending.last_worker_seen < now || now >= *ending.cancelled.get_or_insert(now) + FIRST_PLAN_GRACE;
        }
        now >= ending.last_worker_seen + driver.shared.config.lease
    }
}
