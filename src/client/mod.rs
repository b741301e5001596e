//! A coordinator's client: where it is and who we are, the calls, and a job from submission to solution.

mod access;
pub mod attachment;
mod calls;
pub mod follow;
mod submit;

use std::time::Duration;

pub use access::Access;
#[cfg(feature = "cli")]
pub use access::{Credentials, DEFAULT_ADDRESS, pem, tokens_in};
pub use calls::Client;
#[cfg(feature = "cli")]
pub use {calls::unusable, submit::submission};

/// A coordinator, and how a job is to be run there.
#[derive(Clone, Debug, Default)]
pub struct Remote {
    pub access: Access,
    /// For its first answer, and for one after it has gone away.
    pub connect_wait: Option<Duration>,
    pub patience: Option<Duration>,
    pub job_name: Option<String>,
    pub priority: i32,
}
