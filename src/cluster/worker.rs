//! `dustcart worker`.

use std::net::SocketAddr;
use std::time::Duration;

use clap::{Args, value_parser};
use dustcart_formats::text::printable;
use dustcart_planner::Failure;
use dustcart_proto::{MAX_SLOTS, unique_key};
use dustcart_worker::Config;

use super::access::DialOptions;
use super::coordinator::address;
use super::daemon::{self, LogOptions};
use crate::options::ComputeOptions;
use crate::options::values::duration;
use crate::terminal::Exit;

#[derive(Args, Clone, Debug)]
pub struct Arguments {
    /// Shown in the coordinator's log [default: the host's name and a random ending]
    #[arg(long, env = "DUSTCART_NAME")]
    name: Option<String>,
    /// How long running units may go on after SIGTERM
    #[arg(long, env = "DUSTCART_DRAIN_TIME", value_name = "TIME", default_value = "25s", value_parser = duration)]
    drain_time: Duration,
    /// Prepared problems kept in memory
    #[arg(long, env = "DUSTCART_CACHE_PROBLEMS", value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..))]
    cache_problems: u16,
    /// Answer gRPC health checks here; the service `ready` is up while connected
    #[arg(long, env = "DUSTCART_HEALTH", value_name = "ADDR", value_parser = address)]
    health: Option<SocketAddr>,
    #[command(flatten)]
    dial: DialOptions,
    #[command(flatten)]
    compute: ComputeOptions,
    #[command(flatten)]
    logs: LogOptions,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let config = Config {
        dialer: arguments.dial.access().dialer()?,
        name: arguments.name.clone().unwrap_or_else(default_name),
        slots: MAX_SLOTS.min(arguments.compute.thread_count() as u32),
        cached_problems: arguments.cache_problems.into(),
        drain_time: arguments.drain_time,
        health: arguments.health,
    };
    arguments.compute.apply()?;
    daemon::run(&arguments.logs, tokio::runtime::Builder::new_current_thread(), |stop| async {
        dustcart_worker::run(config, stop).await.map_err(|refusal| Failure::failed(printable(&refusal)))
    })
}

/// Process ids repeat from container to container, so the ending is random.
fn default_name() -> String {
    let host = std::fs::read_to_string("/proc/sys/kernel/hostname").or_else(|_| std::env::var("HOSTNAME"));
    format!("{}-{}", host.as_deref().unwrap_or("worker").trim(), &unique_key()[..4])
}
