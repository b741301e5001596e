//! Options for commands that call a coordinator.

use std::time::Duration;

use clap::Args;

use super::access::DialOptions;
use crate::client::Remote;
use crate::options::values::duration;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Cluster")]
pub struct ClientOptions {
    #[command(flatten)]
    dial: DialOptions,
    /// How long to wait for the coordinator's first answer [default: 10s]
    #[arg(long, global = true, env = "DUSTCART_CONNECT_WAIT", value_name = "TIME", value_parser = duration)]
    connect_wait: Option<Duration>,
    /// How long to wait for a coordinator that has gone away [default: 10min]
    #[arg(long, global = true, env = "DUSTCART_PATIENCE", value_name = "TIME", value_parser = duration)]
    patience: Option<Duration>,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Cluster")]
pub struct RemoteOptions {
    #[command(flatten)]
    client: ClientOptions,
    /// Print the job's id and leave it running; `dustcart jobs fetch` writes its plan
    #[arg(long, requires = "coordinator")]
    pub detach: bool,
    #[command(flatten)]
    job: JobOptions,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Cluster")]
pub struct JobOptions {
    /// The job's name in `dustcart jobs list` [default: the problem's]
    #[arg(long, value_name = "TEXT", requires = "coordinator")]
    name: Option<String>,
    /// A job gets only the slots that those of a higher priority cannot use [default: 0]
    #[arg(long, value_name = "N", requires = "coordinator", allow_negative_numbers = true)]
    priority: Option<i32>,
}

impl ClientOptions {
    pub fn remote(&self, job: &JobOptions) -> Remote {
        let (&Self { connect_wait, patience, .. }, JobOptions { name, priority }) = (self, job.clone());
        Remote { access: self.dial.access(), connect_wait, patience, job_name: name, priority: priority.unwrap_or(0) }
    }
}

impl RemoteOptions {
    /// `None` if the search is to run here.
    pub fn remote(&self) -> Option<Remote> {
        Some(self.client.remote(&self.job)).filter(|remote| self.detach || remote.access.url.is_some())
    }
}
