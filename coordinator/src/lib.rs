//! The coordinator: keeps jobs on disk, leases their units to workers, and re-prices what comes back.
//!
//! `service` turns calls into work for the others. Each running `job` has a task that drives its
//! campaign as the local runner does. One `scheduler` shares the workers among them.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

mod config;
mod hub;
mod job;
mod metrics;
mod scheduler;
mod server;
mod service;
mod store;

pub use config::{Config, Limits};
pub use server::{Coordinator, StartError};
