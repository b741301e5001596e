//! Calls a coordinator, and tries again while it is away.

use std::cell::Cell;
use std::time::{Duration, Instant};

use dustcart_core::Engine;
use dustcart_core::campaign::{Host, Solution};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Log};
use dustcart_proto::dial::{self, Dialer, explain, is_passing};
use dustcart_proto::v1::extend_job_request::More;
use dustcart_proto::v1::{self, ExtendJobRequest, Job, JobRequest, ListJobsRequest, SubmitJobRequest};
use dustcart_proto::{Bytes, Order, TOO_MANY_JOBS, chunks, decode, unique_key};
use tonic::{Code, Status};

use super::Remote;

/// Between attempts: no load on a coordinator that is starting, and no wait that a person notices.
const PAUSE: Duration = Duration::from_millis(200);
/// After Ctrl-C, nobody wants to wait for a coordinator that is away.
const HURRIED_PATIENCE: Duration = Duration::from_secs(3);
/// Short, because a coordinator that has never answered is most often a wrong address.
const DEFAULT_CONNECT_WAIT: Duration = Duration::from_secs(10);
/// Long enough for a coordinator to be started again on another machine.
const DEFAULT_PATIENCE: Duration = Duration::from_secs(600);

pub struct Client<'a> {
    dialer: Dialer,
    remote: &'a Remote,
    pub host: &'a dyn Host,
    pub log: &'a dyn Log,
    pub has_advised: Cell<bool>,
    has_answered: Cell<bool>,
    /// Since when calls have been failing.
    away: Cell<Option<Instant>>,
}

impl Remote {
    pub fn run<T>(
        &self,
        host: &dyn Host,
        log: &dyn Log,
        work: impl AsyncFnOnce(&Client) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (has_advised, has_answered, away) = Default::default();
        let client = Client { dialer: self.access.dialer()?, remote: self, host, log, has_advised, has_answered, away };
        // The connections have a thread of their own, so that they answer pings while this one reads an input.
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        let done = runtime.block_on(work(&client));
        runtime.shutdown_background();
        done
    }
}

impl Client<'_> {
    /// Every call of the protocol is safe to repeat.
    pub async fn call<T>(&self, attempt: impl AsyncFn(dial::Client) -> Result<T, Status>) -> Result<T, Failure> {
        loop {
            let status = match attempt(self.dialer.client()).await {
                Ok(answer) => {
                    self.note_answer();
                    return Ok(answer);
                }
                Err(status) => status,
            };
            let reason = self.reason(&status);
            match status.code() {
                Code::InvalidArgument | Code::NotFound => return Err(Failure::bad_input(reason)),
                Code::Unimplemented => return Err(Failure::failed(reason + "; upgrade the coordinator")),
                _ if !is_passing(&status) => return Err(Failure::failed(reason)),
                _ => self.wait_out(&reason).await?,
            }
        }
    }

    fn reason(&self, status: &Status) -> String {
        format!("{}: {}", self.dialer.url(), printable(&explain(status)))
    }

    pub fn note_answer(&self) {
        self.has_answered.set(true);
        if self.away.take().is_some() {
            self.log.progress("the coordinator answers");
        }
    }

    async fn wait_out(&self, reason: &str) -> Result<(), Failure> {
        let patience = match (self.host.is_interrupted(), self.has_answered.get()) {
            (true, _) => HURRIED_PATIENCE,
            (false, true) => self.remote.patience.unwrap_or(DEFAULT_PATIENCE),
            (false, false) => self.remote.connect_wait.unwrap_or(DEFAULT_CONNECT_WAIT),
        };
        match self.away.get() {
            Some(since) if since.elapsed() >= patience => {
                let remedy = "check that the coordinator runs there, and that both ends agree on TLS";
                return Err(Failure::failed(format!("{reason}; {remedy}")));
            }
            Some(_) => {}
            None => {
                self.log
                    .progress(&format!("{reason}; trying again for up to {}", humantime::format_duration(patience)));
                self.away.set(Some(Instant::now()));
            }
        }
        tokio::time::sleep(PAUSE).await;
        Ok(())
    }

    /// `header` has the fields of the upload's first message. The inner error is the coordinator's word that too
    /// many jobs are running.
    pub async fn offer(&self, submission: &Bytes, header: &SubmitJobRequest) -> Result<Result<Job, String>, Failure> {
        self.call(async |mut client| {
            let SubmitJobRequest { request_key, seconds_used, name, scheduling, .. } = header.clone();
            // Each of a sweep's runs has a clock of its own. Any other job's has been running here.
            let in_sweep = scheduling.is_some_and(|scheduling| scheduling.in_sweep);
            let used = if in_sweep { seconds_used } else { self.host.elapsed().as_secs_f64() };
            let pieces = chunks::upload(submission.clone(), request_key, used).map(move |piece| SubmitJobRequest {
                name: name.clone(),
                scheduling,
                ..piece
            });
            match client.submit_job(tokio_stream::iter(pieces)).await {
                Err(status) if status.metadata().contains_key(TOO_MANY_JOBS) => Ok(Err(self.reason(&status))),
                answer => Ok(Ok(answer?.into_inner())),
            }
        })
        .await
    }

    /// Returns the job that has the further budget: this one, or a new one if it has ended.
    pub async fn extend(&self, id: &str, more: More) -> Result<Job, Failure> {
        let request = ExtendJobRequest { id: id.into(), request_key: unique_key(), more: Some(more) };
        self.call(async |mut client| Ok(client.extend_job(request.clone()).await?.into_inner())).await
    }

    pub async fn list(&self) -> Result<Vec<Job>, Failure> {
        self.call(async |mut client| Ok(client.list_jobs(ListJobsRequest {}).await?.into_inner().jobs)).await
    }

    pub async fn job(&self, id: &str) -> Result<Job, Failure> {
        self.call(async |mut client| {
            let first = client.watch_job(named(id)).await?.into_inner().message().await?;
            first.ok_or_else(|| Status::unavailable("the stream ended early"))
        })
        .await
    }

    pub async fn cancel(&self, id: &str) -> Result<Job, Failure> {
        self.call(async |mut client| Ok(client.cancel_job(named(id)).await?.into_inner())).await
    }

    pub async fn order(&self, id: &str) -> Result<Order, Failure> {
        let bytes =
            self.call(async |mut client| chunks::join(client.fetch_submission(named(id)).await?.into_inner()).await);
        Order::decode(bytes.await?).map_err(|error| unusable(id, error))
    }

    /// Its plans have passed this process's own evaluator.
    pub async fn solution(&self, id: &str, engine: &Engine) -> Result<Solution, Failure> {
        let bytes =
            self.call(async |mut client| chunks::join(client.fetch_solution(named(id)).await?.into_inner()).await);
        let solution: Solution = decode::<v1::Solution, _>(bytes.await?).map_err(|error| unusable(id, error))?;
        // The cheapest is checked when it is written.
        let broken = solution.plans[1..].iter().find_map(|plan| engine.evaluate(plan).violations.pop());
        broken.map_or(Ok(solution), |violation| Err(unusable(id, violation.describe(engine.problem()))))
    }
}

pub fn named(id: &str) -> JobRequest {
    JobRequest { id: id.into() }
}

pub fn unusable(id: &str, cause: impl ToString) -> Failure {
    let (id, cause) = (printable(id), printable(&cause.to_string()));
    Failure::failed(format!("job {id} cannot be used: {cause}; run the same release as the coordinator"))
}
