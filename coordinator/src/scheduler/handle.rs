//! The scheduler's task, and the way to it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use super::{Event, JobId, Scheduler};
use crate::metrics::{Metrics, Occupancy};

/// Holds a burst of reports from thousands of slots. Beyond it the senders wait, so memory is bounded.
const QUEUED_EVENTS: usize = 4096;
/// A quarter of the shortest lease, so that silence and slow units are noticed in time.
const TICK: Duration = Duration::from_millis(50);

#[derive(Clone)]
pub struct Handle(mpsc::Sender<(Event, Instant)>);

impl Handle {
    /// The task ends only if it panics.
    pub fn spawn(lease_time: Duration, metrics: Arc<Metrics>) -> (Self, JoinHandle<()>) {
        let (sender, mut events) = mpsc::channel(QUEUED_EVENTS);
        let task = tokio::spawn(async move {
            let mut scheduler = Scheduler::new(lease_time, metrics, Instant::now());
            while let Some((event, sent)) = events.recv().await {
                scheduler.handle(event, sent);
            }
        });
        // Ticks queue behind heartbeats, so that a backlog is not taken for silence.
        let ticker = Self(sender.clone());
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(TICK).await;
                ticker.tell(Event::Tick).await;
            }
        });
        (Self(sender), task)
    }

    pub async fn tell(&self, event: Event) {
        // Without its scheduler the coordinator is stopping.
        let _ = self.0.send((event, Instant::now())).await;
    }

    pub async fn share(&self, job: &JobId) -> usize {
        self.ask(|reply| Event::Share(Arc::clone(job), reply)).await
    }

    pub async fn reserve(&self, job: &JobId) -> bool {
        self.ask(|reply| Event::Reserve(Arc::clone(job), reply)).await
    }

    pub async fn occupancy(&self) -> Occupancy {
        self.ask(Event::Occupancy).await
    }

    async fn ask<T: Default>(&self, question: impl FnOnce(oneshot::Sender<T>) -> Event) -> T {
        let (reply, answer) = oneshot::channel();
        self.tell(question(reply)).await;
        answer.await.unwrap_or_default()
    }
}
