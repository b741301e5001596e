//! Shows a job's progress until it ends.

use std::cell::Cell;
use std::time::Duration;

use dustcart_core::campaign::Status;
use dustcart_formats::text::printable;
use dustcart_planner::Failure;
use dustcart_proto::v1::{Job, JobState};

use super::calls::{Client, named};

/// The signal only sets a flag. Looking this often makes Ctrl-C feel immediate.
const SIGNAL_POLL: Duration = Duration::from_millis(20);

/// Returns the job as it ended. If the host is interrupted, the job is cancelled. `progress` is given each status, and
/// the stored cost units in a reported one.
pub async fn follow(client: &Client<'_>, id: &str, progress: impl Fn(Status, f64)) -> Result<Job, Failure> {
    let had_workers = Cell::new(true);
    let show = |job: &Job| {
        advise_once(client, job);
        if let Some(status) = job.status.filter(|status| status.rounds > 0) {
            progress(status.into(), job.cost_scale);
        }
        if had_workers.replace(job.workers > 0) && job.workers == 0 && job.state() == JobState::Running {
            client.log.progress("waiting for a worker; start one with `dustcart worker --coordinator URL`");
        }
    };
    let interrupted = async {
        while !client.host.is_interrupted() {
            tokio::time::sleep(SIGNAL_POLL).await;
        }
    };
    tokio::select! {
        ended = watch(client, id, show) => ended,
        () = interrupted => client.cancel(id).await,
    }
}

/// Calls `show` with each change, and returns the job as it ended.
pub async fn watch(client: &Client<'_>, id: &str, show: impl Fn(&Job)) -> Result<Job, Failure> {
    let watching = client.call(async |mut calls| {
        let mut changes = calls.watch_job(named(id)).await?.into_inner();
        while let Some(job) = changes.message().await? {
            client.note_answer();
            show(&job);
            if job.state() != JobState::Running {
                return Ok(job);
            }
        }
        Err(tonic::Status::unavailable("the stream ended early"))
    });
    watching.await
}

pub fn advise_once(client: &Client<'_>, job: &Job) {
    advice(job).filter(|_| !client.has_advised.replace(true)).iter().for_each(|advice| client.log.warning(advice));
}

/// What to say of a job that is too narrow for its cluster.
pub fn advice(job: &Job) -> Option<String> {
    let width = Some(job.advised_width).filter(|&width| width > 0)?;
    Some(format!(
        "under --effort the default width leaves most of the cluster idle; --width {width} would fill it, \
         and gives another plan"
    ))
}

/// Passes on what the coordinator has to say of a job. A failed job is an error.
pub fn report(client: &Client<'_>, job: &Job) -> Result<(), Failure> {
    let (id, message) = (printable(&job.id), printable(&job.message));
    if job.state() == JobState::Failed {
        let remedy =
            if has_plan(job) { format!("; `dustcart jobs fetch {id}` writes its best plan") } else { String::new() };
        return Err(Failure::failed(format!("job {id} failed: {message}{remedy}")));
    }
    if !message.is_empty() {
        client.log.warning(&format!("job {id}: {message}"));
    }
    Ok(())
}

/// Before its first round a job holds only its start plan, which costs nothing if there was none.
pub fn has_plan(job: &Job) -> bool {
    job.state() == JobState::Done || job.status.is_some_and(|status| status.rounds > 0 || status.cost > 0)
}
