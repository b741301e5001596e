//! What an operator chooses.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use dustcart_proto::Token;
use tonic::transport::ServerTlsConfig;

#[derive(Clone, Debug)]
pub struct Config {
    pub listen: SocketAddr,
    /// Made if it is missing.
    pub state: PathBuf,
    pub token: Option<Token>,
    /// Allows an address other than loopback without a token.
    pub insecure: bool,
    pub tls: Option<ServerTlsConfig>,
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
