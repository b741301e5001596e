//! What the calls and the jobs' tasks share.

use std::sync::Arc;
use std::time::Instant;

use dashmap::DashMap;
use dustcart_proto::panic_message;
use dustcart_proto::v1::Job;
use parking_lot::Mutex;
use tonic::Status;

use crate::Config;
use crate::job::LiveJob;
use crate::metrics::{Count, Latency, Metrics};
use crate::scheduler::{Handle, JobId};
use crate::store::{Store, StoreError};

pub struct Hub {
    pub config: Config,
    pub scheduler: Handle,
    pub metrics: Arc<Metrics>,
    /// Jobs whose ending is not on disk yet. Where a job is here, this is newer than the store.
    pub live: DashMap<JobId, Arc<LiveJob>>,
    store: Arc<Mutex<Store>>,
}

impl Hub {
    pub fn new(config: Config, scheduler: Handle, metrics: Arc<Metrics>, store: Store) -> Self {
        Self { config, scheduler, metrics, live: DashMap::new(), store: Arc::new(Mutex::new(store)) }
    }

    pub fn live_job(&self, id: &str) -> Option<Arc<LiveJob>> {
        self.live.get(id).map(|job| Arc::clone(&job))
    }

    pub fn live_jobs(&self) -> Vec<Arc<LiveJob>> {
        self.live.iter().map(|job| Arc::clone(&job)).collect()
    }

    pub async fn summary(&self, id: String) -> Result<Job, StoreError> {
        match self.live_job(&id) {
            Some(job) => Ok(job.summary()),
            None => self.read(move |store| store.job(&id)).await,
        }
    }

    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Store) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        let store = Arc::clone(&self.store);
        off_thread(move || work(&mut store.lock())).await.map_err(|Panic(message)| StoreError::Unusable(message))?
    }

    pub async fn commit(
        &self,
        work: impl FnOnce(&mut Store) -> Result<(), StoreError> + Send + 'static,
    ) -> Result<(), StoreError> {
        let began = Instant::now();
        let committed = self.read(work).await;
        self.metrics.record(Latency::Commit, began.elapsed());
        self.metrics.add(Count::StoreErrors, committed.is_err().into());
        committed
    }
}

/// A bug that one job's data ran into. It ends that job or call, and no other.
#[derive(Debug)]
pub struct Panic(pub String);

impl From<tokio::task::JoinError> for Panic {
    fn from(error: tokio::task::JoinError) -> Self {
        Self(error.try_into_panic().map_or("the coordinator is stopping".into(), |payload| panic_message(&*payload)))
    }
}

impl From<Panic> for String {
    fn from(Panic(message): Panic) -> Self {
        message
    }
}

impl From<Panic> for Status {
    fn from(Panic(message): Panic) -> Self {
        Self::internal(message)
    }
}

/// Keeps computing and disk access off the threads that answer heartbeats.
pub async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Panic> {
    Ok(tokio::task::spawn_blocking(work).await?)
}
