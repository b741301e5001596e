//! Streams a job's progress to a client.

use std::sync::Arc;
use std::time::Duration;

use dustcart_proto::v1::{Job, JobState};
use tokio::sync::{mpsc, watch};
use tokio::time::timeout;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;

use super::{Flow, Gate, Service};
use crate::scheduler::Handle;

/// Rounds can take milliseconds, and a progress bar needs no more than ten updates a second.
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
/// The count of workers changes without the job changing, so the job is sent this often anyway.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

impl Service {
    pub(super) async fn watch(&self, id: String) -> Result<Flow<Job>, Status> {
        let place = self.watchers.enter()?;
        // A job that is being admitted is in the store a moment before it is live.
        drop(self.shared.admission.lock().await);
        let changes = match self.shared.live_job(&id) {
            Some(job) => job.summary.subscribe(),
            None => watch::channel(self.shared.summary(id).await?).1,
        };
        let (sender, receiver) = mpsc::channel(1);
        let (workers, scheduler) = (Arc::clone(&self.workers), self.shared.scheduler.clone());
        tokio::spawn(async move {
            relay(changes, &workers, &scheduler, sender).await;
            drop(place);
        });
        Ok(Box::pin(ReceiverStream::new(receiver)))
    }
}

async fn relay(
    mut changes: watch::Receiver<Job>,
    workers: &Gate,
    scheduler: &Handle,
    client: mpsc::Sender<Result<Job, Status>>,
) {
    let has_ended = |job: &Job| job.state() != JobState::Running;
    loop {
        let slots = scheduler.occupancy().await.slots as u32;
        let job = Job { workers: workers.inside() as u32, slots, ..changes.borrow_and_update().clone() };
        let is_last = has_ended(&job);
        if client.send(Ok(job)).await.is_err() || is_last {
            return;
        }
        if timeout(SHORTEST_PAUSE, changes.clone().wait_for(has_ended)).await.is_err() {
            let _ = timeout(LONGEST_PAUSE, changes.changed()).await;
        }
    }
}
