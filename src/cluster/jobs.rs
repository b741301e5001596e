//! `dustcart jobs`.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use clap::{Args, Subcommand};
use dustcart_analysis::table::figure;
use dustcart_core::Engine;
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Loaded, Stopwatch};
use dustcart_proto::Order;
use dustcart_proto::v1::extend_job_request::More;
use dustcart_proto::v1::{Job, JobState};
use serde_json::{Value, json};

use super::remote::ClientOptions;
use crate::api::{Problem, Progress, Search, Solution};
use crate::client::follow::{self, advice, has_plan, report};
use crate::client::{Client, attachment, unusable};
use crate::options::values::{count, duration};
use crate::terminal::{Exit, ProgressBar, Stderr, make_folder, note, publish, say, warn};

/// The last instant that RFC 3339 can write.
const LATEST_UNIX_MS: u64 = 253_402_300_799_000;

#[derive(Args, Clone, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    client: ClientOptions,
}

#[derive(Subcommand, Clone, Debug)]
enum Action {
    /// Show the jobs that are running or still kept
    List {
        /// One JSON array in place of the table
        #[arg(long)]
        json: bool,
    },
    /// Show a job's progress until it ends; Ctrl-C leaves it running
    Watch {
        /// As `jobs list` shows it
        id: String,
    },
    /// Write a job's files, as `solve` does; of a running job, the best so far
    Fetch {
        /// As `jobs list` shows it
        id: String,
        /// Folder for the plan and the report
        #[arg(long, value_name = "DIR", default_value = "out")]
        out: PathBuf,
        /// Wait for the job to end first
        #[arg(long)]
        wait: bool,
    },
    /// Give a job more budget, and print its id; an ended job goes on as a new one
    #[command(group(clap::ArgGroup::new("more").args(["time", "effort"]).required(true)))]
    Extend {
        /// As `jobs list` shows it
        id: String,
        /// This much more wall-clock time, such as 10min
        #[arg(long, value_parser = duration)]
        time: Option<Duration>,
        /// This many more iterations
        #[arg(long, value_name = "N", value_parser = count)]
        effort: Option<u64>,
    },
    /// End a job; its best plan can still be fetched
    Cancel {
        /// As `jobs list` shows it
        id: String,
    },
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    arguments.client.remote(&Default::default()).run(&Stopwatch::start(), &Stderr, async |client| {
        match &arguments.action {
            Action::List { json: true } => say(Value::from_iter(client.list().await?.iter().map(record))),
            Action::List { json: false } => print_table(&client.list().await?),
            Action::Watch { id } => {
                let ended = follow(client, id).await?;
                report(client, &ended)?;
                print_table(&[ended]);
            }
            Action::Fetch { id, out, wait } => return fetch(client, id, out, *wait).await,
            Action::Extend { id, time, effort } => {
                let more = effort.map_or(More::Seconds(time.unwrap_or_default().as_secs_f64()), More::Effort);
                let extended = printable(&client.extend(id, more).await?.id);
                if extended != *id {
                    note(format_args!("job {} has ended; job {extended} carries on from its plans", printable(id)));
                }
                say(extended);
            }
            Action::Cancel { id } => print_table(&[client.cancel(id).await?]),
        }
        Ok(Exit::Done)
    })
}

async fn follow(client: &Client<'_>, id: &str) -> Result<Job, Failure> {
    let bar = ProgressBar::default();
    follow::follow(client, id, |status, cost_unit| bar.show(&Progress::new(status, cost_unit))).await
}

async fn fetch(client: &Client<'_>, id: &str, out: &Path, wait: bool) -> Result<Exit, Failure> {
    let job = if wait { follow(client, id).await? } else { client.job(id).await? };
    let (name, state) = (printable(id), state(&job));
    if !has_plan(&job) {
        report(client, &job)?;
        return Err(Failure::failed(format!("job {name} is {state} and has no plan")));
    }
    if job.state() != JobState::Done {
        warn(format_args!("job {name} is {state}; this is its best plan so far"));
    }
    if !job.message.is_empty() {
        warn(format_args!("job {name}: {}", job.message));
    }
    let Order { problem, start, attachment, .. } = client.order(id).await?;
    let (annotations, warnings) = attachment::read(&attachment, &problem);
    warnings.iter().for_each(warn);
    let engine = Engine::new(problem).map_err(|error| unusable(id, error))?;
    let found = client.solution(id, &engine).await?;
    make_folder(out)?;
    let search = Search::new(Problem::of(Loaded { engine, annotations, warnings }), found, start);
    let exit = publish(out, &Solution::new(search, Vec::new(), &Stderr)?)?;
    Ok(if job.state() == JobState::Failed { Exit::Failed } else { exit })
}

fn state(job: &Job) -> String {
    job.state().as_str_name().trim_start_matches("JOB_STATE_").to_lowercase()
}

fn cost(job: &Job) -> Option<f64> {
    job.status.filter(|_| has_plan(job)).map(|status| status.cost as f64 / job.cost_scale)
}

fn started(job: &Job) -> String {
    let time = SystemTime::UNIX_EPOCH + Duration::from_millis(job.started_unix_ms.min(LATEST_UNIX_MS));
    humantime::format_rfc3339_seconds(time).to_string()
}

fn priority(job: &Job) -> i32 {
    job.scheduling.unwrap_or_default().priority
}

fn record(job: &Job) -> Value {
    let status = job.status.unwrap_or_default();
    json!({
        "id": job.id, "name": job.name, "state": state(job), "message": job.message, "started": started(job),
        "done": status.done, "cost": cost(job), "unserved": status.unserved, "plans": status.plans,
        "rounds": status.rounds, "iterations": status.iterations, "seconds": status.seconds,
        "priority": priority(job), "extends": Some(&job.extends).filter(|id| !id.is_empty()),
    })
}

fn print_table(jobs: &[Job]) {
    let row = |[id, state, done, cost, started, priority, name]: [&str; 7]| {
        say(printable(&format!("{id:<12}  {state:<9}  {done:>4}  {cost:>12}  {started:<20}  {priority:>8}  {name}")));
    };
    row(["ID", "STATE", "DONE", "COST", "STARTED", "PRIORITY", "NAME"]);
    for job in jobs {
        let done = format!("{:.0}%", 100.0 * job.status.unwrap_or_default().done);
        let (cost, priority) = (cost(job).map_or("-".into(), figure), priority(job).to_string());
        row([&job.id, &state(job), &done, &cost, &started(job), &priority, &job.name]);
        let origin = (!job.extends.is_empty()).then(|| format!("carries on from job {}", job.extends));
        for remark in [origin, advice(job), Some(job.message.clone())].iter().flatten().filter(|text| !text.is_empty())
        {
            say(format_args!("    {}", printable(remark)));
        }
    }
}
