//! A job that is held in memory: its summary, its clock and its search.

mod search;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant, SystemTime};

use dustcart_core::campaign::Limit;
use dustcart_proto::v1::{Job, JobState, Scheduling};
use parking_lot::Mutex;
pub use search::Search;
use tokio::sync::watch;

use crate::scheduler::JobId;

pub struct LiveJob {
    pub id: JobId,
    /// Empty while a restarted coordinator is still preparing it.
    pub search: OnceLock<Arc<Search>>,
    pub summary: watch::Sender<Job>,
    pub scheduling: Scheduling,
    /// All that it was given, in order; `None` once it is too late for another.
    pub extensions: tokio::sync::Mutex<Option<Vec<Limit>>>,
    cancelled: watch::Sender<bool>,
    /// Its clock stood at the duration at that instant.
    clock: Mutex<(Duration, Instant)>,
}

pub fn unix_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

impl LiveJob {
    pub fn new(summary: Job, search: Option<Search>) -> Self {
        let saved = Duration::try_from_secs_f64(summary.status.unwrap_or_default().seconds).unwrap_or_default();
        let passed = unix_time().saturating_sub(Duration::from_millis(summary.started_unix_ms));
        let scheduling = summary.scheduling.unwrap_or_default();
        let elapsed = if scheduling.reserved_slots > 0 { saved } else { passed.max(saved) };
        Self {
            id: summary.id.as_str().into(),
            search: search.map_or_else(OnceLock::new, |search| Arc::new(search).into()),
            summary: watch::Sender::new(summary),
            scheduling,
            extensions: Some(Vec::new()).into(),
            cancelled: watch::Sender::new(false),
            clock: Mutex::new((elapsed, Instant::now())),
        }
    }

    pub fn summary(&self) -> Job {
        self.summary.borrow().clone()
    }

    /// Returns how the job ended.
    pub async fn cancel(&self) -> Job {
        self.cancelled.send_replace(true);
        self.ended().await
    }

    pub async fn ended(&self) -> Job {
        let _ = self.summary.subscribe().wait_for(|job| job.state() != JobState::Running).await;
        self.summary()
    }

    pub fn is_cancelled(&self) -> bool {
        *self.cancelled.borrow()
    }

    /// Wall-clock time, the client's reading and the coordinator's downtime included.
    pub fn elapsed(&self) -> Duration {
        let (stood, since) = *self.clock.lock();
        stood + since.elapsed()
    }

    /// The time since it came into memory was a wait for its reserved slots, and does not count.
    pub fn start_clock(&self) {
        self.clock.lock().1 = Instant::now();
    }

    /// When its clock reaches `limit`. That is no earlier than the job's start in this process, so that a
    /// restarted coordinator gives its workers time to come back.
    pub fn deadline(&self, limit: Duration) -> Instant {
        let (stood, since) = *self.clock.lock();
        since + limit.saturating_sub(stood)
    }
}
