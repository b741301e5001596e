//! `dustcart coordinator`.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::builder::BoolishValueParser;
use clap::{Args, value_parser};
use dustcart_coordinator::{Config, Coordinator, Limits, StartError};
use dustcart_planner::Failure;

use super::access::AdmitOptions;
use super::daemon::{self, LogOptions};
use crate::client::DEFAULT_ADDRESS;
use crate::options::values::duration;
use crate::terminal::{Exit, say};

/// Four of the scheduler's ticks; a shorter lease would run out on ordinary jitter.
const SHORTEST_LEASE: Duration = Duration::from_millis(200);
const MEGABYTE: u64 = 1_000_000;

#[derive(Args, Clone, Debug)]
pub struct Arguments {
    /// Where to serve gRPC and /metrics; any address but loopback needs a token or --insecure
    #[arg(long, env = "DUSTCART_LISTEN", value_name = "ADDR", default_value = DEFAULT_ADDRESS, value_parser = address)]
    listen: SocketAddr,
    /// Folder that keeps the jobs
    #[arg(long, env = "DUSTCART_STATE", value_name = "DIR", default_value = "dustcart-state")]
    state: PathBuf,
    /// How long a worker may be silent before its units go to others
    #[arg(long, env = "DUSTCART_LEASE", value_name = "TIME", default_value = "15s", value_parser = lease)]
    lease: Duration,
    #[command(flatten)]
    admit: AdmitOptions,
    /// Serve other machines without a token
    #[arg(long, env = "DUSTCART_INSECURE", value_parser = BoolishValueParser::new())]
    insecure: bool,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    logs: LogOptions,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Limits")]
struct LimitOptions {
    /// Jobs that may run at once
    #[arg(long, env = "DUSTCART_MAX_JOBS", value_name = "N", default_value_t = 64, value_parser = value_parser!(u32).range(1..=1000))]
    max_jobs: u32,
    /// Megabytes in one submitted job
    #[arg(long, env = "DUSTCART_MAX_JOB_MB", value_name = "MB", default_value_t = 256, value_parser = value_parser!(u64).range(1..=999))]
    max_job_mb: u64,
    /// Workers that may be connected at once
    #[arg(long, env = "DUSTCART_MAX_WORKERS", value_name = "N", default_value_t = 10_000, value_parser = value_parser!(u32).range(1..=1_000_000))]
    max_workers: u32,
    /// Ended jobs that are kept
    #[arg(long, env = "DUSTCART_KEEP_JOBS", value_name = "N", default_value_t = 200, value_parser = value_parser!(u32).range(1..=10_000))]
    keep_jobs: u32,
    /// Megabytes of ended jobs that are kept
    #[arg(long, env = "DUSTCART_KEEP_MB", value_name = "MB", default_value_t = 2000, value_parser = value_parser!(u32).range(1..))]
    keep_mb: u32,
}

pub fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    found.ok_or_else(|| format!("give a host and a port, such as {DEFAULT_ADDRESS}"))
}

fn lease(text: &str) -> Result<Duration, String> {
    let lease = duration(text)?;
    if lease >= SHORTEST_LEASE { Ok(lease) } else { Err(format!("give at least {SHORTEST_LEASE:?}")) }
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    daemon::run(&arguments.logs, tokio::runtime::Builder::new_multi_thread(), |mut stop| async move {
        let coordinator = Coordinator::bind(arguments.config()).map_err(|error| match error {
            StartError::Options(complaint) => Failure::bad_input(complaint),
            StartError::Unavailable(complaint) => Failure::failed(complaint),
        })?;
        say(format_args!("listening on {}", coordinator.url()));
        coordinator.serve(async move { _ = stop.wait_for(|&stop| stop).await }).await.map_err(Failure::failed)
    })
}

impl Arguments {
    fn config(&self) -> Config {
        let LimitOptions { max_jobs, max_job_mb, max_workers, keep_jobs, keep_mb } = self.limits;
        Config {
            listen: self.listen,
            state: self.state.clone(),
            secrets: Arc::new(self.admit.clone()),
            insecure: self.insecure,
            lease: self.lease,
            limits: Limits {
                running_jobs: max_jobs as usize,
                job_bytes: max_job_mb * MEGABYTE,
                workers: max_workers as usize,
                kept_jobs: keep_jobs as usize,
                kept_bytes: u64::from(keep_mb) * MEGABYTE,
            },
        }
    }
}
