//! The coordinator: keeps jobs on disk, leases their units to workers, and re-prices what comes back.
//!
//! `service` turns calls into work for the others. Each running `job` has a `runner`, which drives its
//! campaign as a local run does. One `scheduler` shares the workers among them.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

mod blocking;
mod guard;
mod job;
mod metrics;
mod runner;
mod scheduler;
mod secrets;
mod server;
mod service;
mod shared;
mod store;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use secrets::{Secrets, Tls, Tokens};
pub use server::{Coordinator, StartError};

/// What an operator chooses.
#[derive(Clone, Debug)]
pub struct Config {
    pub listen: SocketAddr,
    /// Made if it is missing.
    pub state: PathBuf,
    pub secrets: Arc<dyn Secrets>,
    /// Allows an address other than loopback without a token.
    pub insecure: bool,
    /// How long a worker may be silent before its units go to others.
    pub lease: Duration,
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub running_jobs: usize,
    /// Of one serialised submission.
    pub job_bytes: u64,
    pub workers: usize,
    /// Ended jobs beyond either of these are forgotten, the one that ended first going first.
    pub kept_jobs: usize,
    pub kept_bytes: u64,
}
