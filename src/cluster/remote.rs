//! `dustcart solve --coordinator`.

use std::time::Duration;

use clap::Args;
use dustcart_core::campaign::{Host, Limit, Solution};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Request, Stopwatch};
use dustcart_proto::v1::{JobState, Scheduling, Submission, SubmitJobRequest};
use dustcart_proto::{Bytes, Message, unique_key};

use super::attachment;
use super::client::ClientOptions;
use super::follow::{advise_once, follow, has_plan, report};
use crate::terminal::{note, say, warn};

/// Kept back from a time limit, to recall the last units, commit the job and fetch it.
const HANDOVER: Duration = Duration::from_millis(100);

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Cluster")]
pub struct RemoteOptions {
    #[command(flatten)]
    client: ClientOptions,
    /// Print the job's id and leave it running; `dustcart jobs fetch` writes its plan
    #[arg(long, requires = "coordinator")]
    detach: bool,
    #[command(flatten)]
    job: JobOptions,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Cluster")]
pub struct JobOptions {
    /// The job's name in `dustcart jobs list` [default: the problem's]
    #[arg(long, value_name = "TEXT", requires = "coordinator")]
    pub name: Option<String>,
    /// A job gets only the slots that those of a higher priority cannot use [default: 0]
    #[arg(long, value_name = "N", requires = "coordinator", allow_negative_numbers = true)]
    priority: Option<i32>,
}

impl JobOptions {
    pub fn priority(&self) -> i32 {
        self.priority.unwrap_or(0)
    }
}

impl RemoteOptions {
    pub fn is_given(&self) -> bool {
        self.detach || self.client.dial.url().is_some()
    }
}

/// `None` if the job was left to run on its own.
pub fn solve(
    options: &RemoteOptions,
    mut request: Request<'_>,
    stopwatch: &Stopwatch,
) -> Result<Option<Solution>, Failure> {
    request.settings.validate(request.loaded.engine.problem())?;
    if let (Limit::Time(limit), false) = (&mut request.settings.limit, options.detach) {
        *limit -= HANDOVER.min(*limit / 10);
    }
    std::thread::scope(|scope| {
        // Writing the plan will need this, and it can be done while the cluster works.
        if !options.detach {
            scope.spawn(|| request.loaded.engine.prepare());
        }
        submit_and_follow(options, &request, stopwatch)
    })
}

fn submit_and_follow(
    options: &RemoteOptions,
    request: &Request<'_>,
    stopwatch: &Stopwatch,
) -> Result<Option<Solution>, Failure> {
    options.client.run(stopwatch, async |client| {
        let header = SubmitJobRequest {
            request_key: unique_key(),
            name: options.job.name.clone().unwrap_or_default(),
            scheduling: Some(Scheduling { priority: options.job.priority(), ..Scheduling::default() }),
            ..SubmitJobRequest::default()
        };
        let accepted = client.offer(&submission(request), &header).await?.map_err(Failure::failed)?;
        let id = printable(&accepted.id);
        advise_once(client, &accepted);
        if options.detach {
            say(&id);
            return Ok(None);
        }
        note(format_args!("job {id} accepted"));
        let not_lost = |failure: Failure| {
            let later = format!("; if the coordinator still has its state, `dustcart jobs fetch {id}` writes the plan");
            Failure::failed(failure.message + &later)
        };
        let ended = follow(client, &id).await.map_err(not_lost)?;
        report(&ended)?;
        if !has_plan(&ended) {
            return Err(Failure::failed(format!("job {id} was cancelled before a worker had made a plan")));
        }
        if ended.state() == JobState::Cancelled && !stopwatch.is_interrupted() {
            warn(format_args!("job {id} was cancelled; this is its best plan"));
        }
        client.solution(&id, &request.loaded.engine).await.map(Some).map_err(not_lost)
    })
}

pub fn submission(request: &Request<'_>) -> Bytes {
    let submission = Submission {
        problem: Some(request.loaded.engine.problem().into()),
        settings: Some((&request.settings).into()),
        start: request.start.map(Into::into),
        attachment: attachment::write(request.loaded),
    };
    submission.encode_to_vec().into()
}
