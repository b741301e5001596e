//! Takes a job in: checks it, commits it, and only then starts it.

use std::sync::Arc;
use std::time::Duration;

use dustcart_proto::v1::{Job, JobState};
use dustcart_proto::{Bytes, TOO_MANY_JOBS, hash, unique_key};
use tonic::Status;

use crate::blocking::off_thread;
use crate::job::Search;
use crate::runner;
use crate::shared::Shared;
use crate::store::StoreError;

/// Every summary carries the name, and a list of all jobs must fit in one message.
const LONGEST_NAME: usize = 200;
/// A refusal travels in a header, which has a limit, and may quote the user's own long id.
const LONGEST_REASON: usize = 1000;
/// Short enough to type; two of 10,000 kept jobs share an id once in five million times.
const ID_BYTES: usize = 6;
/// Sweeps leave one in this many of the running jobs' places to others.
const SPARED: usize = 8;

pub fn job_id(request_key: &str) -> String {
    let key = if request_key.is_empty() { &unique_key() } else { request_key };
    hash(key.as_bytes())[..ID_BYTES].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn check_room(shared: &Shared, job: &Job) -> Result<(), Status> {
    let limit = shared.config.limits.running_jobs;
    let spared = if job.scheduling.unwrap_or_default().in_sweep { limit / SPARED } else { 0 };
    let running = shared.live_jobs().iter().filter(|job| job.summary.borrow().state() == JobState::Running).count();
    if running + spared < limit {
        return Ok(());
    }
    let mut refusal = Status::resource_exhausted(format!(
        "the coordinator is at its limit of {limit} running jobs; wait for one, cancel one, or raise --max-jobs"
    ));
    refusal.metadata_mut().insert(TOO_MANY_JOBS, limit.into());
    Err(refusal)
}

pub async fn known_job(shared: &Shared, id: &str) -> Result<Option<Job>, Status> {
    match shared.summary(id.into()).await {
        Err(StoreError::NoSuchJob(_)) => Ok(None),
        found => Ok(Some(found?)),
    }
}

/// The job's clock stands at `used`. `search` makes its search from the submission, or says what is wrong.
pub async fn admit(
    shared: &Arc<Shared>,
    mut summary: Job,
    used: Duration,
    submission: Bytes,
    search: impl FnOnce(Bytes) -> Result<Search, String> + Send + 'static,
) -> Result<Job, Status> {
    // A sweep that carries on sends all its finished runs again, so they are not prepared.
    if let Some(known) = repeated(shared, &summary, &submission).await? {
        return Ok(known);
    }
    let bytes = submission.clone();
    let prepared = off_thread(move || search(bytes).map(|search| (search.checkpoint(true), search))).await;
    let (first, search) = prepared
        .flatten()
        .map_err(|reason| Status::invalid_argument(reason.chars().take(LONGEST_REASON).collect::<String>()))?;

    let _turn = shared.admission.lock().await;
    if let Some(known) = repeated(shared, &summary, &submission).await? {
        return Ok(known);
    }
    check_room(shared, &summary)?;
    let (problem, mut status) = (search.engine.problem(), search.status());
    let name = if summary.name.is_empty() { &problem.name } else { &summary.name };
    summary.name = name.chars().take(LONGEST_NAME).collect();
    status.seconds = used.as_secs_f64();
    (summary.cost_scale, summary.status) = (problem.units.cost, Some(status.into()));
    summary.set_state(JobState::Running);
    if !summary.scheduling.unwrap_or_default().in_sweep {
        let slots = shared.scheduler.share(&summary.id.as_str().into()).await;
        summary.advised_width = search.advised_width(&search.settings(), slots, 0);
    }
    let stored = summary.clone();
    shared.commit(move |store| store.insert(&stored, &submission, &first)).await?;
    tracing::info!(job = summary.id, name = summary.name, tasks = problem.tasks.len(), "job accepted");
    runner::start(shared, summary.clone(), Some(search));
    Ok(summary)
}

/// The job that an earlier request with this key made.
async fn repeated(shared: &Shared, summary: &Job, submission: &Bytes) -> Result<Option<Job>, Status> {
    let Some(known) = known_job(shared, &summary.id).await? else { return Ok(None) };
    let (id, submission) = (summary.id.clone(), submission.clone());
    if known.extends == summary.extends && shared.read(move |store| Ok(store.submission(&id)? == submission)).await? {
        return Ok(Some(known));
    }
    Err(Status::already_exists("another job has this request key; use a new one"))
}
