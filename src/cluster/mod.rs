//! The commands that run and use a cluster.

use dustcart_core::campaign::Solution;

use crate::cli::exit::{Exit, Failure};
use crate::cli::solve::Job;
use crate::cli::stopwatch::Stopwatch;

#[derive(clap::Subcommand)]
pub enum Command {}

#[derive(clap::Args, Clone, Debug, Default)]
pub struct RemoteOptions {}

impl RemoteOptions {
    pub fn is_given(&self) -> bool {
        false
    }
}

pub fn run(command: &Command) -> Result<Exit, Failure> {
    match *command {}
}

/// `None` if the job was left to run on its own.
pub fn solve(_: &RemoteOptions, _: Job<'_>, _: &Stopwatch) -> Result<Option<Solution>, Failure> {
    Err(Failure::failed("the cluster is not built yet"))
}
