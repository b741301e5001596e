//! Runs an experiment's trials as a coordinator's jobs.
//!
//! A job's request key is made from all that decides its result. The same command therefore finds its earlier runs,
//! finished or not, and keeps no state of its own.

use std::cell::Cell;
use std::time::Duration;

use clap::Args;
use dustcart_analysis::sweep::{Here, Outcome, Runner, Take, Trial, Trials};
use dustcart_core::campaign::Limit;
use dustcart_core::unit::SEARCH_VERSION;
use dustcart_formats::text::printable;
use dustcart_planner::{Cause, Failure, Stopwatch};
use dustcart_proto::v1::{Job, JobState, Scheduling, SubmitJobRequest};
use dustcart_proto::{Bytes, hash};
use futures_util::stream::{FuturesUnordered, StreamExt};

use super::remote::{ClientOptions, JobOptions};
use crate::client::follow::{report, watch};
use crate::client::{Client, Remote, submission};
use crate::terminal::{Stderr, note};

/// How often to look for room for another run, while none ends.
const POLL: Duration = Duration::from_millis(250);
/// Units under way for each slot. One run's units then fill the gap at the end of another's round.
const UNITS_A_SLOT: usize = 2;
/// The units that a run under an effort counts for, without `--width`. It has 8, but fewer in some rounds.
const USUAL_UNITS: usize = 6;

// The variable is for `solve` and `jobs`. An experiment's times would mean something else on a cluster.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Cluster")]
#[command(mut_arg("coordinator", |url| url.env(None).help("Make the runs on this cluster; DUSTCART_COORDINATOR is not read")))]
#[command(mut_arg("name", |name| name.help("Begins each job's name; under another name, finished runs are made again [default: the command]")))]
pub struct SweepOptions {
    #[command(flatten)]
    client: ClientOptions,
    #[command(flatten)]
    job: JobOptions,
}

impl SweepOptions {
    /// The cluster if one was asked for, where a timed run gets as many slots as it would have threads `here`.
    pub fn runner(&self, command: &str, here: Here) -> Box<dyn Runner> {
        let remote = self.client.remote(&self.job);
        match remote.access.url {
            Some(_) => Box::new(Cluster { name: remote.job_name.clone().unwrap_or(command.into()), remote }),
            None => Box::new(here),
        }
    }
}

struct Cluster {
    remote: Remote,
    name: String,
}

/// A trial, ready to be sent.
struct Packed {
    number: usize,
    trial: Trial,
    submission: Bytes,
    header: SubmitJobRequest,
}

impl Runner for Cluster {
    fn run(&self, trials: Trials, take: Take) -> Result<(), Failure> {
        self.remote.run(&Stopwatch::start(), &Stderr, async |client| self.sweep(client, trials, take).await)
    }
}

impl Cluster {
    async fn sweep(&self, client: &Client<'_>, trials: Trials<'_>, take: Take<'_>) -> Result<(), Failure> {
        let slots = Slots::default();
        let (mut trials, mut running) = (trials.enumerate().fuse(), FuturesUnordered::new());
        let (mut held, mut units, mut has_been_refused) = (None::<Packed>, 0, false);
        loop {
            // One more than fills the slots, so that the next run is there when one ends.
            while running.len() < 2 || units < UNITS_A_SLOT * slots.count() {
                let Some(packed) = held.take() else {
                    let Some((number, trial)) = trials.next() else { break };
                    match trial.and_then(|trial| self.pack(number, trial)) {
                        Ok(packed) => held = Some(packed),
                        Err(failure) => take(number, Err(failure))?,
                    }
                    continue;
                };
                match packed.submit(client).await {
                    Ok(Ok(job)) => {
                        units += packed.units();
                        running.push(packed.follow(client, job, &slots));
                    }
                    Ok(Err(refusal)) => {
                        if !std::mem::replace(&mut has_been_refused, true) {
                            note(format_args!("further runs wait their turn: {refusal}"));
                        }
                        held = Some(packed);
                        break;
                    }
                    Err(failure) if failure.cause == Cause::BadInput => take(packed.number, Err(failure))?,
                    Err(failure) => return Err(failure),
                }
            }
            if running.is_empty() && held.is_none() {
                return Ok(());
            }
            tokio::select! {
                Some(ended) = running.next() => {
                    let (packed, job) = ended?;
                    units -= packed.units();
                    take(packed.number, outcome(client, &packed.trial, &job).await?)?;
                }
                () = tokio::time::sleep(POLL) => {}
            }
        }
    }

    fn pack(&self, number: usize, trial: Trial) -> Result<Packed, Failure> {
        let Trial { loaded, settings, label, used } = &trial;
        settings.validate(loaded.engine.problem())?;
        let reserved_slots = if let Limit::Time(_) = settings.limit { rayon::current_num_threads() as u32 } else { 0 };
        let name = format!("{}: {label}, {}, seed {}", self.name, settings.method, settings.seed);
        let submission = submission(&trial.request());
        let header = SubmitJobRequest {
            request_key: format!("{SEARCH_VERSION} {reserved_slots} {:02x?} {name}", hash(&submission)),
            seconds_used: used.as_secs_f64(),
            name,
            scheduling: Some(Scheduling { priority: self.remote.priority, in_sweep: true, reserved_slots }),
            ..SubmitJobRequest::default()
        };
        Ok(Packed { number, trial, submission, header })
    }
}

impl Packed {
    fn reserved_slots(&self) -> u32 {
        self.header.scheduling.unwrap_or_default().reserved_slots
    }

    fn units(&self) -> usize {
        match self.reserved_slots() {
            0 => self.trial.settings.width.map_or(USUAL_UNITS, |width| width as usize),
            slots => slots as usize,
        }
    }

    /// An earlier attempt that failed or was cancelled does not count. The inner error is as [`Client::offer`]'s.
    async fn submit(&self, client: &Client<'_>) -> Result<Result<Job, String>, Failure> {
        let mut header = self.header.clone();
        loop {
            match client.offer(&self.submission, &header).await? {
                Ok(job) if matches!(job.state(), JobState::Failed | JobState::Cancelled) => {
                    header.request_key = format!("{} after {}", self.header.request_key, job.id);
                }
                answer => return Ok(answer),
            }
        }
    }

    async fn follow(self, client: &Client<'_>, job: Job, slots: &Slots) -> Result<(Self, Job), Failure> {
        let ended = watch(client, &job.id, |job| slots.see(job, self.reserved_slots())).await?;
        Ok((self, ended))
    }
}

/// The outer error is the coordinator's, and ends the sweep.
async fn outcome(client: &Client<'_>, trial: &Trial, job: &Job) -> Result<Outcome, Failure> {
    if job.state() == JobState::Cancelled {
        let id = printable(&job.id);
        return Ok(Err(Failure::failed(format!("job {id} was cancelled; the same command makes that run again"))));
    }
    if let Err(failure) = report(client, job) {
        return Ok(Err(failure));
    }
    Ok(trial.finish(&client.solution(&job.id, &trial.loaded.engine).await?))
}

/// The cluster's slots, as last heard of.
#[derive(Default)]
struct Slots {
    count: Cell<u32>,
    were_too_few: Cell<bool>,
}

impl Slots {
    fn count(&self) -> usize {
        self.count.get() as usize
    }

    fn see(&self, job: &Job, reserved: u32) {
        self.count.set(job.slots);
        let are_too_few = job.slots < reserved.max(1);
        if job.state() == JobState::Running && !self.were_too_few.replace(are_too_few) && are_too_few {
            note(match job.slots {
                0 => "waiting for a worker; start one with `dustcart worker --coordinator URL`".into(),
                slots => format!(
                    "waiting for workers: a timed run needs {reserved} slots, as it has threads here, and the cluster \
                     has {slots}; start more, or lower --threads"
                ),
            });
        }
    }
}
