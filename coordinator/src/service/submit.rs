//! Receives a job.

use std::sync::Arc;
use std::time::Duration;

use dustcart_core::campaign::MAX_WIDTH;
use dustcart_proto::Bytes;
use dustcart_proto::v1::{Job, SubmitJobRequest};
use tonic::{Status, Streaming};

use super::admit::{admit, check_room, job_id, known_job};
use super::{Service, check_protocol};
use crate::blocking::why_lost;
use crate::job::{Search, unix_time};
use crate::shared::Shared;

/// A stalled upload gives up its place after this.
const PIECE_WAIT: Duration = Duration::from_secs(30);

impl Service {
    pub(super) async fn submit(&self, mut pieces: Streaming<SubmitJobRequest>) -> Result<Job, Status> {
        let place = self.uploads.enter()?;
        let first = next_piece(&mut pieces).await?.ok_or_else(|| Status::invalid_argument("the upload is empty"))?;
        check_protocol(first.protocol_version)?;
        check_size(&self.shared, first.total_bytes)?;
        let used = Duration::try_from_secs_f64(first.seconds_used)
            .map_err(|_| Status::invalid_argument("seconds_used must be zero or more"))?;
        if first.scheduling.unwrap_or_default().reserved_slots > MAX_WIDTH {
            return Err(Status::invalid_argument(format!("reserved_slots must be at most {MAX_WIDTH}")));
        }
        let summary = Job {
            id: job_id(&first.request_key),
            name: first.name.clone(),
            scheduling: first.scheduling,
            started_unix_ms: unix_time().saturating_sub(used).as_millis() as u64,
            ..Job::default()
        };
        if known_job(&self.shared, &summary.id).await?.is_none() {
            check_room(&self.shared, &summary)?;
        }
        let submission = receive(first, pieces).await?;
        let shared = Arc::clone(&self.shared);
        // A task of its own, since a client that hangs up must not leave a job stored but not started.
        let admitted = tokio::spawn(async move {
            let _place = place;
            admit(&shared, summary, used, submission, Search::new).await
        });
        admitted.await.map_err(|error| Status::internal(why_lost(error)))?
    }
}

fn check_size(shared: &Shared, bytes: u64) -> Result<(), Status> {
    let limit = shared.config.limits.job_bytes;
    if bytes <= limit {
        return Ok(());
    }
    Err(Status::resource_exhausted(format!(
        "the job has {bytes} bytes and the limit is {limit}; raise the coordinator's --max-job-mb"
    )))
}

async fn next_piece(pieces: &mut Streaming<SubmitJobRequest>) -> Result<Option<SubmitJobRequest>, Status> {
    let piece = tokio::time::timeout(PIECE_WAIT, pieces.message()).await;
    piece.map_err(|_| Status::deadline_exceeded("the upload stalled"))?
}

async fn receive(first: SubmitJobRequest, mut pieces: Streaming<SubmitJobRequest>) -> Result<Bytes, Status> {
    let (mut whole, total) = (Vec::from(first.data), first.total_bytes);
    while whole.len() as u64 <= total
        && let Some(piece) = next_piece(&mut pieces).await?
    {
        whole.extend_from_slice(&piece.data);
    }
    if whole.len() as u64 == total {
        return Ok(whole.into());
    }
    Err(Status::invalid_argument(format!("total_bytes is {total}, but {} bytes came", whole.len())))
}
