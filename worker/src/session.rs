//! One stream to the coordinator. Its leases end with it, so what it was running is dropped.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use dustcart_core::unit::SEARCH_VERSION;
use dustcart_proto::PROTOCOL_VERSION;
use dustcart_proto::dial::Client;
use dustcart_proto::v1::coordinator_message::Kind as Told;
use dustcart_proto::v1::worker_message::Kind;
use dustcart_proto::v1::{Assignment, CoordinatorMessage, Draining, Heartbeat, Hello, Report, WorkerMessage, report};
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::{Instant, MissedTickBehavior};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};
use tracing::{debug, error, info, warn};

use crate::Worker;

/// Covers the limits on connecting and on the TLS handshake, so that their clearer errors come first.
const WELCOME_WAIT: Duration = Duration::from_secs(15);

pub struct Session {
    worker: Arc<Worker>,
    client: Client,
    inbox: Streaming<CoordinatorMessage>,
    /// Holds at most a report for each lease, and the heartbeats until a dead connection is noticed.
    outbox: mpsc::UnboundedSender<WorkerMessage>,
    heartbeat: Duration,
    /// The flag that stops each leased unit.
    leases: HashMap<u64, Arc<AtomicBool>>,
    running: JoinSet<Report>,
}

impl Session {
    pub async fn open(worker: &Arc<Worker>, is_back: bool) -> Result<Self, Status> {
        let (config, (outbox, messages)) = (&worker.config, mpsc::unbounded_channel());
        let hello = Hello {
            protocol_version: PROTOCOL_VERSION,
            search_version: SEARCH_VERSION,
            name: config.name.clone(),
            slots: config.slots,
            is_back,
            queues: true,
        };
        let _ = outbox.send(WorkerMessage { kind: Some(Kind::Hello(hello)) });
        let mut client = config.dialer.client();
        let greet = async {
            let mut inbox = client.work(UnboundedReceiverStream::new(messages)).await?.into_inner();
            match inbox.message().await?.and_then(|message| message.kind) {
                Some(Told::Welcome(welcome)) => Ok((inbox, Duration::from_millis(welcome.heartbeat_ms.max(1).into()))),
                _ => Err(Status::unavailable("the coordinator's first message was not Welcome")),
            }
        };
        let greeted = tokio::time::timeout(WELCOME_WAIT, greet).await;
        let (inbox, heartbeat) = greeted.map_err(|_| Status::deadline_exceeded("the coordinator did not answer"))??;
        let (leases, running) = Default::default();
        Ok(Self { worker: Arc::clone(worker), client, inbox, outbox, heartbeat, leases, running })
    }

    /// Returns `Ok` after draining.
    pub async fn work(mut self, mut stop: watch::Receiver<bool>) -> Result<(), Status> {
        let mut heartbeats = tokio::time::interval(self.heartbeat);
        heartbeats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut drain_ends = None;
        loop {
            tokio::select! {
                message = self.inbox.message() => match message? {
                    Some(message) => self.obey(message),
                    None if drain_ends.is_some() => return Ok(()),
                    None => return Err(Status::unavailable("the coordinator ended the stream")),
                },
                Some(report) = self.running.join_next() => {
                    let report = report.map_err(|error| Status::internal(error.to_string()))?;
                    self.leases.remove(&report.lease);
                    self.send(Kind::Report(report));
                }
                _ = heartbeats.tick() => {
                    self.send(Kind::Heartbeat(Heartbeat {}));
                    self.worker.cache.forget_unused();
                }
                _ = stop.wait_for(|&stop| stop), if drain_ends.is_none() => {
                    info!(units = self.leases.len(), "draining");
                    self.send(Kind::Draining(Draining {}));
                    drain_ends = Some(Instant::now() + self.worker.config.drain_time);
                }
                () = tokio::time::sleep_until(drain_ends.unwrap_or_else(Instant::now)), if drain_ends.is_some() => {
                    warn!(units = self.leases.len(), "out of time to drain; other workers take the rest");
                    return Ok(());
                }
            }
        }
    }

    fn send(&self, kind: Kind) {
        // A broken stream also shows on the inbox.
        let _ = self.outbox.send(WorkerMessage { kind: Some(kind) });
    }

    fn obey(&mut self, message: CoordinatorMessage) {
        match message.kind {
            Some(Told::Assignment(assignment)) => self.begin(assignment),
            Some(Told::Recall(recall)) => {
                self.leases.entry(recall.lease).and_modify(|recalled| recalled.store(true, Ordering::Relaxed));
            }
            Some(Told::Rejection(rejection)) => {
                error!(lease = rejection.lease, reason = rejection.reason, "the coordinator rejected a result");
            }
            Some(Told::Welcome(_)) | None => {}
        }
    }

    fn begin(&mut self, Assignment { lease, job, problem_hash, unit }: Assignment) {
        debug!(job, lease, "unit leased");
        let recalled = Arc::clone(self.leases.entry(lease).or_default());
        let (worker, client) = (Arc::clone(&self.worker), self.client.clone());
        self.running.spawn(async move {
            let run = async { worker.pool.run(worker.cache.engine(problem_hash, client).await?, unit, recalled).await };
            let outcome = run.await.inspect_err(|reason| warn!(job, lease, reason, "a unit failed"));
            Report { lease, result: Some(outcome.map_or_else(report::Result::Failure, report::Result::Outcome)) }
        });
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.leases.values().for_each(|recalled| recalled.store(true, Ordering::Relaxed));
    }
}
