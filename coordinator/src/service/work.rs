//! A worker's stream: greets it, then turns its messages into the scheduler's events.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use dustcart_core::unit::SEARCH_VERSION;
use dustcart_proto::MAX_SLOTS;
use dustcart_proto::v1::coordinator_message::Kind as Told;
use dustcart_proto::v1::worker_message::Kind;
use dustcart_proto::v1::{CoordinatorMessage, Hello, Welcome, WorkerMessage};
use tokio::sync::{mpsc, oneshot};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Status, Streaming};

use super::{Flow, Service, check_protocol};
use crate::metrics::Latency;
use crate::scheduler::{Event, Handle, Outgoing, WorkerId};

/// A worker greets at once, so a stream that stays silent only holds a place.
const HELLO_WAIT: Duration = Duration::from_secs(10);
/// Three in a row may be late before a live worker loses its units.
const HEARTBEATS_IN_A_LEASE: u32 = 4;
/// Room for a host name; it is repeated in logs and messages.
const LONGEST_NAME: usize = 100;
/// A slot's two assignments, their recalls and the rejections before them may all be on their way.
const MESSAGES_FOR_A_SLOT: usize = 8;

impl Service {
    pub(super) async fn join(&self, mut inbox: Streaming<WorkerMessage>) -> Result<Flow<CoordinatorMessage>, Status> {
        let place = self.workers.enter()?;
        let Hello { name, slots, is_back, queues, .. } = greeting(&mut inbox).await?;
        let name: String = name.chars().filter(|letter| !letter.is_control()).take(LONGEST_NAME).collect();
        let (worker, slots) = (self.last_worker.fetch_add(1, Ordering::Relaxed), slots as usize);
        let (outbox, outgoing) = mpsc::channel::<Outgoing>(MESSAGES_FOR_A_SLOT * (slots + 4));
        let (open, closed) = oneshot::channel::<()>();
        let scheduler = self.shared.scheduler.clone();
        tokio::spawn(async move {
            scheduler.tell(Event::Joined { worker, name: name.into(), slots, is_back, queues, outbox }).await;
            tokio::select! {
                () = listen(&scheduler, worker, inbox) => {}
                _ = closed => {}
            }
            scheduler.tell(Event::Left(worker)).await;
            drop(place);
        });

        let metrics = Arc::clone(&self.shared.metrics);
        let outgoing = ReceiverStream::new(outgoing).map(move |Outgoing { content, caused }| {
            let _dropped_with_the_stream = &open;
            if let Ok(CoordinatorMessage { kind: Some(Told::Assignment(_)) }) = content {
                metrics.record(Latency::Handout, caused.elapsed());
            }
            content
        });
        let heartbeat_ms =
            (self.shared.config.lease / HEARTBEATS_IN_A_LEASE).as_millis().try_into().unwrap_or(u32::MAX);
        let welcome = CoordinatorMessage { kind: Some(Told::Welcome(Welcome { heartbeat_ms })) };
        Ok(Box::pin(tokio_stream::once(Ok(welcome)).chain(outgoing)))
    }
}

async fn greeting(inbox: &mut Streaming<WorkerMessage>) -> Result<Hello, Status> {
    let first = tokio::time::timeout(HELLO_WAIT, inbox.message()).await;
    let first = first.map_err(|_| Status::deadline_exceeded("no Hello came"))??;
    let Some(Kind::Hello(hello)) = first.and_then(|message| message.kind) else {
        return Err(Status::invalid_argument("a worker's first message must be Hello"));
    };
    check_protocol(hello.protocol_version)?;
    if hello.search_version != SEARCH_VERSION {
        return Err(Status::failed_precondition(format!(
            "the worker has search version {} and the coordinator {SEARCH_VERSION}; run the same release on both",
            hello.search_version
        )));
    }
    if !(1..=MAX_SLOTS).contains(&hello.slots) {
        return Err(Status::invalid_argument(format!("a worker has from 1 to {MAX_SLOTS} slots")));
    }
    Ok(hello)
}

async fn listen(scheduler: &Handle, worker: WorkerId, mut inbox: Streaming<WorkerMessage>) {
    while let Ok(Some(message)) = inbox.message().await {
        let event = match message.kind {
            Some(Kind::Report(report)) => Event::Reported(worker, report),
            Some(Kind::Draining(_)) => Event::Draining(worker),
            Some(Kind::Heartbeat(_) | Kind::Hello(_)) | None => Event::Heard(worker),
        };
        scheduler.tell(event).await;
    }
}
