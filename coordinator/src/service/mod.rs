//! The `dustcart.v1.Coordinator` service.

mod admit;
mod extend;
mod submit;
mod watch;
mod work;

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use dustcart_proto::v1::coordinator_server::Coordinator;
use dustcart_proto::v1::{
    Chunk, CoordinatorMessage, ExtendJobRequest, FetchProblemRequest, Job, JobRequest, ListJobsRequest,
    ListJobsResponse, SubmitJobRequest, WorkerMessage,
};
use dustcart_proto::{Bytes, PROTOCOL_VERSION, chunks};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_stream::Stream;
use tonic::{Request, Response, Status, Streaming};

use crate::shared::Shared;

/// An upload is held in memory and then parsed, which takes several times its size.
const MOST_UPLOADS: usize = 4;
/// A download is held in memory too, but not parsed.
const MOST_DOWNLOADS: usize = 16;
/// A watcher costs only a task and an open file, and the limit on those has room for this many.
const MOST_WATCHERS: usize = 1024;

type Reply<T> = Result<Response<T>, Status>;
type Flow<T> = Pin<Box<dyn Stream<Item = Result<T, Status>> + Send>>;

/// Admits so many streams of one kind at once, and turns the rest away without queueing them.
struct Gate {
    places: Arc<Semaphore>,
    limit: usize,
    what: &'static str,
}

impl Gate {
    fn new(limit: usize, what: &'static str) -> Self {
        Self { places: Arc::new(Semaphore::new(limit)), limit, what }
    }

    fn enter(&self) -> Result<OwnedSemaphorePermit, Status> {
        let Self { places, limit, what } = self;
        let full =
            |_| Status::unavailable(format!("the coordinator is at its limit of {limit} {what}; try again later"));
        Arc::clone(places).try_acquire_owned().map_err(full)
    }

    fn inside(&self) -> usize {
        self.limit - self.places.available_permits()
    }
}

pub struct Service {
    shared: Arc<Shared>,
    uploads: Gate,
    downloads: Gate,
    watchers: Gate,
    workers: Arc<Gate>,
    last_worker: AtomicU64,
}

impl Service {
    pub fn new(shared: Arc<Shared>) -> Self {
        Self {
            uploads: Gate::new(MOST_UPLOADS, "uploads"),
            downloads: Gate::new(MOST_DOWNLOADS, "downloads"),
            watchers: Gate::new(MOST_WATCHERS, "watching clients"),
            workers: Arc::new(Gate::new(shared.config.limits.workers, "workers")),
            last_worker: AtomicU64::new(0),

            shared,
        }
    }
}

fn check_protocol(version: u32) -> Result<(), Status> {
    if (1..=PROTOCOL_VERSION).contains(&version) {
        return Ok(());
    }
    Err(Status::failed_precondition(format!(
        "protocol version {version} is not this coordinator's version {PROTOCOL_VERSION}; run the same release on both sides"
    )))
}

/// The place is given up when the stream ends.
fn download(whole: Bytes, place: Option<OwnedSemaphorePermit>) -> Reply<Flow<Chunk>> {
    let pieces = chunks::split(whole).map(move |piece| {
        let _held = &place;
        Ok(piece)
    });
    Ok(Response::new(Box::pin(tokio_stream::iter(pieces))))
}

#[tonic::async_trait]
impl Coordinator for Service {
    type WatchJobStream = Flow<Job>;
    type FetchSolutionStream = Flow<Chunk>;
    type FetchSubmissionStream = Flow<Chunk>;
    type FetchProblemStream = Flow<Chunk>;
    type WorkStream = Flow<CoordinatorMessage>;

    async fn submit_job(&self, request: Request<Streaming<SubmitJobRequest>>) -> Reply<Job> {
        let submitted = self.submit(request.into_inner()).await;
        submitted.map(Response::new).inspect_err(|status| tracing::warn!(reason = status.message(), "job refused"))
    }

    async fn list_jobs(&self, _: Request<ListJobsRequest>) -> Reply<ListJobsResponse> {
        let stored = self.shared.read(|store| store.jobs()).await?;
        let newest = |job: Job| self.shared.live_job(&job.id).map_or(job, |live| live.summary());
        Ok(Response::new(ListJobsResponse { jobs: stored.into_iter().map(newest).collect() }))
    }

    async fn watch_job(&self, request: Request<JobRequest>) -> Reply<Flow<Job>> {
        self.watch(request.into_inner().id).await.map(Response::new)
    }

    async fn cancel_job(&self, request: Request<JobRequest>) -> Reply<Job> {
        let id = request.into_inner().id;
        drop(self.shared.admission.lock().await);
        Ok(Response::new(match self.shared.live_job(&id) {
            Some(job) => job.cancel().await,
            None => self.shared.summary(id).await?,
        }))
    }

    async fn extend_job(&self, request: Request<ExtendJobRequest>) -> Reply<Job> {
        self.extend(request.into_inner()).await.map(Response::new)
    }

    async fn fetch_solution(&self, request: Request<JobRequest>) -> Reply<Flow<Chunk>> {
        let (id, place) = (request.into_inner().id, self.downloads.enter()?);
        download(self.shared.solution(id).await?.into(), Some(place))
    }

    async fn fetch_submission(&self, request: Request<JobRequest>) -> Reply<Flow<Chunk>> {
        let (id, place) = (request.into_inner().id, self.downloads.enter()?);
        download(self.shared.read(move |store| store.submission(&id)).await?, Some(place))
    }

    async fn work(&self, request: Request<Streaming<WorkerMessage>>) -> Reply<Flow<CoordinatorMessage>> {
        let joined = self.join(request.into_inner()).await;
        joined.map(Response::new).inspect_err(|status| tracing::warn!(reason = status.message(), "worker refused"))
    }

    /// All workers share the one copy in memory, so this needs no gate.
    async fn fetch_problem(&self, request: Request<FetchProblemRequest>) -> Reply<Flow<Chunk>> {
        let (hash, jobs) = (request.into_inner().hash, self.shared.live_jobs());
        let search = jobs.iter().filter_map(|job| job.search.get()).find(|search| search.problem_hash == hash);
        download(search.ok_or_else(|| Status::not_found("no running job has this problem"))?.problem.clone(), None)
    }
}
