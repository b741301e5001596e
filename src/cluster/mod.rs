//! The commands that run and use a cluster.

mod access;
mod attachment;

mod children;
mod client;
pub mod coordinator;
mod daemon;
mod follow;
pub mod jobs;
mod loopback;
mod remote;
mod sweep;
pub mod worker;

pub use loopback::Loopback;
pub use remote::{RemoteOptions, solve};
pub use sweep::SweepOptions;
