//! What the calls and the jobs' tasks share.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use dustcart_core::campaign::Limit;
use dustcart_proto::v1::Job;
use parking_lot::Mutex;

use crate::Config;
use crate::blocking::off_thread;
use crate::job::LiveJob;
use crate::metrics::{Count, Latency, Metrics};
use crate::scheduler::{Handle, JobId};
use crate::store::{Store, StoreError};

pub struct Shared {
    pub config: Config,
    pub scheduler: Handle,
    pub metrics: Arc<Metrics>,
    /// Jobs whose ending is not on disk yet. Where a job is here, this is newer than the store.
    pub live: Mutex<HashMap<JobId, Arc<LiveJob>>>,
    /// Held from the last look at the limit and the request key until the job is running.
    pub admission: tokio::sync::Mutex<()>,
    store: Arc<Mutex<Store>>,
}

impl Shared {
    pub fn new(config: Config, scheduler: Handle, metrics: Arc<Metrics>, store: Store) -> Self {
        let (live, admission) = Default::default();
        Self { config, scheduler, metrics, live, admission, store: Arc::new(Mutex::new(store)) }
    }

    pub fn live_job(&self, id: &str) -> Option<Arc<LiveJob>> {
        self.live.lock().get(id).cloned()
    }

    pub fn live_jobs(&self) -> Vec<Arc<LiveJob>> {
        self.live.lock().values().cloned().collect()
    }

    pub async fn summary(&self, id: String) -> Result<Job, StoreError> {
        match self.live_job(&id) {
            Some(job) => Ok(job.summary()),
            None => self.read(move |store| store.job(&id)).await,
        }
    }

    /// What each of a job's extensions adds to its budget.
    pub async fn extensions(&self, id: String) -> Result<Vec<Limit>, StoreError> {
        let requests = self.read(move |store| store.extensions(&id)).await?;
        requests.iter().map(|request| Limit::try_from(request).map_err(|error| StoreError::Damaged(error.0))).collect()
    }

    /// A serialised `Solution`: the best so far.
    pub async fn solution(&self, id: String) -> Result<Vec<u8>, StoreError> {
        match self.live_job(&id).and_then(|job| job.search.get().cloned()) {
            Some(search) => off_thread(move || search.solution()).await.map_err(StoreError::Unusable),
            None => Ok(self.read(move |store| store.checkpoint(&id)).await?.solution),
        }
    }

    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Store) -> Result<T, StoreError> + Send + 'static,
    ) -> Result<T, StoreError> {
        let store = Arc::clone(&self.store);
        off_thread(move || work(&mut store.lock())).await.map_err(StoreError::Unusable)?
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
