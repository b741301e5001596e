//! What the scheduler is told, and what it tells a job.

use std::sync::Arc;
use std::time::Instant;

use dustcart_proto::Bytes;
use dustcart_proto::v1::{CoordinatorMessage, Report, Scheduling};
use tokio::sync::{mpsc, oneshot};
use tonic::Status;

use crate::metrics::Occupancy;

pub type JobId = Arc<str>;
/// New for each stream.
pub type WorkerId = u64;
/// New for each attempt at a unit.
pub type LeaseId = u64;
/// A unit's round, and its number there.
pub type UnitId = (u32, usize);

pub enum Event {
    Joined {
        worker: WorkerId,
        name: Arc<str>,
        slots: usize,
        is_back: bool,
        /// Whether it takes a further unit for each busy slot.
        queues: bool,
        outbox: mpsc::Sender<Outgoing>,
    },
    Heard(WorkerId),
    Reported(WorkerId, Report),
    Draining(WorkerId),
    Left(WorkerId),

    /// `width` is the most slots that the job can use, if it is bounded. An extended job is admitted again.
    Admitted {
        job: JobId,
        problem_hash: Bytes,
        width: Option<usize>,
        scheduling: Scheduling,
    },
    /// Ends the job's earlier rounds. `units` are those of the round's `count` that were not freed before.
    Opened {
        job: JobId,
        round: u32,
        count: usize,
        units: Vec<(UnitId, Bytes)>,
        notices: mpsc::UnboundedSender<Notice>,
    },
    /// Units of the next round that need not wait for it.
    Freed {
        job: JobId,
        units: Vec<(UnitId, Bytes)>,
    },
    Rejected {
        job: JobId,
        source: Source,
        reason: String,
    },
    /// Running units stop and report. Those not begun are skipped, unless `run_all` is set.
    WrapUp {
        job: JobId,
        run_all: bool,
    },
    Ended(JobId),

    /// How many slots the job can count on: 0 only if there is no worker.
    Share(JobId, oneshot::Sender<usize>),
    /// Asks for the slots that the job is to have to itself. The reply is whether they are free for it now.
    Reserve(JobId, oneshot::Sender<bool>),
    Occupancy(oneshot::Sender<Occupancy>),
    Tick,
}

/// A message on its way to a worker.
pub struct Outgoing {
    pub content: Result<CoordinatorMessage, Status>,
    /// When the event behind it reached the coordinator.
    pub caused: Instant,
}

/// Which attempt an outcome came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub unit: UnitId,
    pub lease: LeaseId,
    pub worker: WorkerId,
    pub name: Arc<str>,
}

/// A unit gets one of these, and a further one after each [`Event::Rejected`].
#[derive(Debug, PartialEq, Eq)]
pub enum Notice {
    Outcome(Source, Bytes),
    Skipped(UnitId),
    Hopeless(String),
}
