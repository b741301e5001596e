//! The commands that run and use a cluster.

mod access;
mod children;
pub mod coordinator;
mod daemon;
pub mod jobs;
mod loopback;
mod remote;
mod sweep;
pub mod worker;

pub use loopback::Loopback;
pub use remote::RemoteOptions;
pub use sweep::SweepOptions;
