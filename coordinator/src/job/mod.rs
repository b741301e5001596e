//! A job from its acceptance to its ending.

mod drive;
mod keep;
mod round;
mod search;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant, SystemTime};

use dustcart_proto::v1::{Job, JobState};
pub use keep::save;
pub use search::Search;
use tokio::sync::watch;
use tracing::{Instrument, info, info_span};

use crate::hub::{Hub, Panic, off_thread};
use crate::scheduler::{Event, JobId};

pub struct LiveJob {
    pub id: JobId,
    /// Empty while a restarted coordinator is still preparing it.
    pub search: OnceLock<Arc<Search>>,
    summary: watch::Sender<Job>,
    cancelled: watch::Sender<bool>,
    /// Its clock stood at the duration at that instant.
    clock: (Duration, Instant),
}

pub fn unix_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

impl LiveJob {
    pub fn summary(&self) -> Job {
        self.summary.borrow().clone()
    }

    pub fn watch(&self) -> watch::Receiver<Job> {
        self.summary.subscribe()
    }

    /// Returns how the job ended.
    pub async fn cancel(&self) -> Job {
        self.cancelled.send_replace(true);
        let _ = self.watch().wait_for(|job| job.state() != JobState::Running).await;
        self.summary()
    }

    fn is_cancelled(&self) -> bool {
        *self.cancelled.borrow()
    }

    /// Wall-clock time, the client's reading and the coordinator's downtime included.
    fn elapsed(&self) -> Duration {
        self.clock.0 + self.clock.1.elapsed()
    }
}

/// Runs a job that is in the store. Without `search`, it carries on from its last checkpoint.
pub fn start(hub: &Arc<Hub>, summary: Job, search: Option<Search>) {
    let saved = Duration::try_from_secs_f64(summary.status.unwrap_or_default().seconds).unwrap_or_default();
    let elapsed = unix_time().saturating_sub(Duration::from_millis(summary.started_unix_ms)).max(saved);
    let job = Arc::new(LiveJob {
        id: summary.id.as_str().into(),
        search: search.map_or_else(OnceLock::new, |search| Arc::new(search).into()),
        summary: watch::Sender::new(summary),
        cancelled: watch::Sender::new(false),
        clock: (elapsed, Instant::now()),
    });
    hub.live.insert(Arc::clone(&job.id), Arc::clone(&job));
    let span = info_span!("job", id = &*job.id);
    tokio::spawn(live(Arc::clone(hub), job).instrument(span));
}

async fn live(hub: Arc<Hub>, job: Arc<LiveJob>) {
    // A task of its own, so that even a panic ends in a failed job with a message.
    let ended = tokio::spawn(search(Arc::clone(&hub), Arc::clone(&job)).in_current_span()).await;
    hub.scheduler.tell(Event::Ended(Arc::clone(&job.id))).await;
    let mut summary = job.summary();
    match ended.unwrap_or_else(|error| Err(Panic::from(error).into())) {
        Ok(state) => summary.set_state(state),
        Err(reason) => (summary.state, summary.message) = (JobState::Failed.into(), reason),
    }
    info!(state = summary.state().as_str_name(), reason = summary.message, "job ended");
    keep::end(&hub, &job, summary).await;
    hub.live.remove(&job.id);
}

async fn search(hub: Arc<Hub>, job: Arc<LiveJob>) -> Result<JobState, String> {
    let search = match job.search.get() {
        Some(search) => Arc::clone(search),
        None => resume(&hub, &job).await?,
    };
    tokio::select! {
        ended = drive::drive(&hub, &job, &search) => ended,
        never = keep::keep(&hub, &job) => match never {},
    }
}

async fn resume(hub: &Hub, job: &LiveJob) -> Result<Arc<Search>, String> {
    let id = Arc::clone(&job.id);
    let stored = hub.read(move |store| Ok((store.submission(&id)?, store.checkpoint(&id)?))).await;
    let (submission, checkpoint) = stored.map_err(|error| error.to_string())?;
    let (search, remark) = off_thread(move || Search::resume(submission, checkpoint)).await??;
    let status = search.status();
    info!(rounds = status.rounds, remark, "job resumed");
    job.summary.send_modify(|summary| {
        summary.status = Some(status.into());
        summary.message = remark.map_or(std::mem::take(&mut summary.message), String::from);
    });
    Ok(Arc::clone(job.search.get_or_init(|| Arc::new(search))))
}
