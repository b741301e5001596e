//! Gives a running job more budget, or starts a new job from an ended one.

use std::sync::Arc;
use std::time::Duration;

use dustcart_core::campaign::Limit;
use dustcart_proto::v1::{ExtendJobRequest, Job, Scheduling};
use tonic::Status;

use super::Service;
use super::admit::{admit, job_id};
use crate::blocking::why_lost;
use crate::job::{Search, unix_time};
use crate::shared::Shared;

impl Service {
    pub(super) async fn extend(&self, mut request: ExtendJobRequest) -> Result<Job, Status> {
        let more = Limit::try_from(&request).map_err(|error| Status::invalid_argument(error.0))?;
        // It may parse a whole submission, as an upload does.
        let (place, shared) = (self.uploads.enter()?, Arc::clone(&self.shared));
        // Short enough to store, never empty, and the id of the new job if there is one.
        request.request_key = job_id(&request.request_key);
        // A task of its own, since a client that hangs up must not leave a change stored but not made.
        let extended = tokio::spawn(async move {
            let _place = place;
            match extend_running(&shared, &request).await? {
                Some(job) => Ok(job),
                None => extend_ended(&shared, request, more).await,
            }
        });
        extended.await.map_err(|error| Status::internal(why_lost(error)))?
    }
}

/// `None` if the job has ended.
async fn extend_running(shared: &Shared, request: &ExtendJobRequest) -> Result<Option<Job>, Status> {
    // A job that is being admitted is in the store a moment before it is live.
    drop(shared.admission.lock().await);
    let Some(job) = shared.live_job(&request.id) else { return Ok(None) };
    if let Some(extensions) = job.extensions.lock().await.as_mut().filter(|_| !job.is_cancelled()) {
        if job.scheduling.in_sweep {
            return Err(Status::invalid_argument("a sweep's runs have equal budgets; extend it once it has ended"));
        }
        let stored = request.clone();
        shared.commit(move |store| store.extend(&stored)).await?;
        *extensions = shared.extensions(request.id.clone()).await?;
        tracing::info!(job = request.id, "job extended");
        return Ok(Some(job.summary()));
    }
    job.ended().await;
    Ok(None)
}

async fn extend_ended(shared: &Arc<Shared>, request: ExtendJobRequest, more: Limit) -> Result<Job, Status> {
    let (ended, id) = (shared.summary(request.id.clone()).await?, request.id.clone());
    let (earlier, submission) = shared.read(move |store| Ok((store.extensions(&id)?, store.submission(&id)?))).await?;
    // The first attempt came while the job still ran.
    if earlier.contains(&request) {
        return Ok(ended);
    }
    let solution = shared.solution(request.id).await?;
    let used = Duration::try_from_secs_f64(ended.status.unwrap_or_default().seconds).unwrap_or_default();
    let summary = Job {
        id: request.request_key,
        name: ended.name,
        scheduling: ended.scheduling.map(|Scheduling { priority, .. }| Scheduling { priority, ..Default::default() }),
        extends: ended.id,
        started_unix_ms: unix_time().saturating_sub(used).as_millis() as u64,
        ..Job::default()
    };
    admit(shared, summary, used, submission, move |submission| Search::after(submission, solution, more, used)).await
}
