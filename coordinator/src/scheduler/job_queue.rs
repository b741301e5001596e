//! One job as the scheduler sees it: the units of its open round and the next, and what became of each.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use dustcart_proto::Bytes;
use dustcart_proto::v1::Scheduling;
use tokio::sync::mpsc;

use super::{LeaseId, Notice, UnitId};

/// A unit that has gone wrong this often fails its job. That leaves three tries alone, after its isolation.
pub const MOST_ATTEMPTS: usize = 5;
/// A unit that has been on this many lost workers runs alone from then on, so that the units
/// beside it are not blamed for its crashes.
const CRASHES_BEFORE_ISOLATION: usize = 2;
/// Ends a unit that stalls each of its workers for a lease without ever killing one.
const MOST_PARDONS: usize = 100;
/// No unit counts as slow before this: the network's own delays are of this size.
const LEAST_PATIENCE: Duration = Duration::from_millis(200);
/// Slot time counts less and less, so that no job builds up a claim on the others.
const MEMORY: Duration = Duration::from_secs(60);

pub enum Mishap {
    /// Its worker vanished or fell silent.
    Crash,
    /// Its worker could not run it, or sent a false outcome.
    Fault(String),
    /// Its worker left in good order.
    HandedBack,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Searching,
    /// Out of time, but each unit must still run, to make a first plan.
    Hurrying,
    Closing,
}

#[derive(Default)]
pub struct UnitState {
    pub packed: Bytes,
    /// Attempts whose outcome is wanted. A slow unit has several.
    pub leases: Vec<LeaseId>,
    /// The names of the workers that were lost under it, and of those on which it had a fault.
    pub crashes: Vec<Arc<str>>,
    pub faults: Vec<Arc<str>>,
    pardons: usize,
}

impl UnitState {
    pub fn must_run_alone(&self) -> bool {
        self.crashes.len() >= CRASHES_BEFORE_ISOLATION
    }

    /// The worker is back, so it had only been cut off or starved.
    pub fn pardon(&mut self, worker: &Arc<str>) {
        if self.pardons < MOST_PARDONS && self.crashes.contains(worker) {
            self.crashes.retain(|other| other != worker);
            self.pardons += 1;
        }
    }
}

#[derive(Default)]
pub struct JobQueue {
    pub problem_hash: Bytes,
    pub scheduling: Scheduling,
    /// Rises from job to job.
    pub arrival: u64,
    /// The slots that are its own: 0 until its reservation is granted.
    pub reserved: usize,
    /// The most slots that it can use now, if that is bounded.
    pub width: Option<usize>,
    /// The most units that a round has had.
    pub widest: usize,
    pub units: BTreeMap<UnitId, UnitState>,
    pub waiting: VecDeque<UnitId>,
    pub phase: Phase,
    /// Leases that it holds, and slot time that it has had.
    pub running: usize,
    pub used: Duration,
    /// Over this round's finished units.
    finished: u32,
    finished_time: Duration,
    notices: Option<mpsc::UnboundedSender<Notice>>,
}

impl JobQueue {
    pub fn new(problem_hash: Bytes, scheduling: Scheduling, arrival: u64, used: Duration) -> Self {
        Self { problem_hash, scheduling, arrival, used, ..Self::default() }
    }

    /// Whether it takes a share of the slots, and not a number of its own.
    pub fn shares(&self) -> bool {
        self.scheduling.reserved_slots == 0
    }

    pub fn open(&mut self, count: usize, notices: mpsc::UnboundedSender<Notice>) {
        self.width = self.width.map(|_| count);
        self.widest = self.widest.max(count);
        (self.phase, self.notices) = (Phase::Searching, Some(notices));
        (self.finished, self.finished_time) = (0, Duration::ZERO);
    }

    pub fn add(&mut self, units: Vec<(UnitId, Bytes)>) {
        for (unit, packed) in units {
            self.units.insert(unit, UnitState { packed, ..UnitState::default() });
            self.waiting.push_back(unit);
        }
    }

    /// A lease names only units that are still here.
    pub fn unit(&mut self, unit: UnitId) -> &mut UnitState {
        self.units.entry(unit).or_default()
    }

    /// The unit is gone already if its round has ended.
    pub fn end_lease(&mut self, unit: UnitId, lease: LeaseId) {
        self.running -= 1;
        self.units.entry(unit).and_modify(|state| state.leases.retain(|&other| other != lease));
    }

    pub fn notify(&self, notice: Notice) {
        // A job that no longer listens is about to say so.
        let _ = self.notices.as_ref().map(|notices| notices.send(notice));
    }

    pub fn forget(&mut self, passed: Duration) {
        self.used = self.used.mul_f64((-passed.div_duration_f64(MEMORY)).exp());
    }

    pub fn note_finished(&mut self, took: Duration) {
        self.finished += 1;
        self.finished_time += took;
    }

    /// How long a unit may run before a copy is worth an idle slot, once there is one to compare with.
    pub fn patience(&self) -> Option<Duration> {
        self.finished_time.checked_div(self.finished).map(|mean| 2 * mean + LEAST_PATIENCE)
    }

    /// Queues the unit again, unless a copy still runs or it is time to give up.
    pub fn retry(&mut self, unit: UnitId, worker: &Arc<str>, mishap: Mishap) {
        let Some(state) = self.units.get_mut(&unit) else { return };
        let last = match mishap {
            Mishap::Crash => {
                state.crashes.push(Arc::clone(worker));
                "crashed or fell silent; check its log, and whether it ran out of memory".into()
            }
            Mishap::Fault(reason) => {
                state.faults.push(Arc::clone(worker));
                format!("failed: {reason}")
            }
            Mishap::HandedBack => "left".into(),
        };
        let attempts = state.crashes.len() + state.faults.len();
        if !state.leases.is_empty() {
            return;
        }
        if self.phase == Phase::Closing {
            self.notify(Notice::Skipped(unit));
        } else if attempts >= MOST_ATTEMPTS {
            let reason = format!("a work unit was tried {attempts} times; the last worker, {worker}, {last}");
            self.notify(Notice::Hopeless(reason));
        } else {
            self.waiting.push_front(unit);
        }
    }
}
