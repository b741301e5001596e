//! The task that runs a job, from its acceptance to its ending.

mod checkpoint;
mod drive;
mod round;

use std::sync::Arc;

pub use checkpoint::save;
use dustcart_proto::v1::{Job, JobState};
use tracing::{Instrument, info, info_span};

use crate::blocking::{off_thread, why_lost};
use crate::job::{LiveJob, Search};
use crate::scheduler::Event;
use crate::shared::Shared;

/// Runs a job that is in the store. Without `search`, it carries on from its last checkpoint.
pub fn start(shared: &Arc<Shared>, summary: Job, search: Option<Search>) {
    let job = Arc::new(LiveJob::new(summary, search));
    shared.live.lock().insert(Arc::clone(&job.id), Arc::clone(&job));
    let span = info_span!("job", id = &*job.id);
    tokio::spawn(run(Arc::clone(shared), job).instrument(span));
}

async fn run(shared: Arc<Shared>, job: Arc<LiveJob>) {
    // A task of its own, so that even a panic ends in a failed job with a message.
    let ended = tokio::spawn(search(Arc::clone(&shared), Arc::clone(&job)).in_current_span()).await;
    shared.scheduler.tell(Event::Ended(Arc::clone(&job.id))).await;
    *job.extensions.lock().await = None;
    let mut summary = Job { advised_width: 0, ..job.summary() };
    match ended.unwrap_or_else(|error| Err(why_lost(error))) {
        Ok(state) => summary.set_state(state),
        Err(reason) => (summary.state, summary.message) = (JobState::Failed.into(), reason),
    }
    info!(state = summary.state().as_str_name(), reason = summary.message, "job ended");
    checkpoint::save_ending(&shared, &job, summary).await;
    shared.live.lock().remove(&job.id);
}

async fn search(shared: Arc<Shared>, job: Arc<LiveJob>) -> Result<JobState, String> {
    let search = match job.search.get() {
        Some(search) => Arc::clone(search),
        None => resume(&shared, &job).await?,
    };
    tokio::select! {
        ended = drive::drive(&shared, &job, &search) => ended,
        never = checkpoint::save_now_and_then(&shared, &job) => match never {},
    }
}

async fn resume(shared: &Shared, job: &LiveJob) -> Result<Arc<Search>, String> {
    let id = Arc::clone(&job.id);
    let stored = shared.read(move |store| Ok((store.submission(&id)?, store.checkpoint(&id)?))).await;
    let (submission, checkpoint) = stored.map_err(|error| error.to_string())?;
    let (search, remark) = off_thread(move || Search::resume(submission, checkpoint)).await??;
    if let Some(extensions) = &mut *job.extensions.lock().await {
        *extensions = shared.extensions(job.id.to_string()).await.map_err(|error| error.to_string())?;
    }
    let status = search.status();
    info!(rounds = status.rounds, remark, "job resumed");
    job.summary.send_modify(|summary| {
        summary.status = Some(status.into());
        summary.message = remark.map_or(std::mem::take(&mut summary.message), String::from);
    });
    Ok(Arc::clone(job.search.get_or_init(|| Arc::new(search))))
}
