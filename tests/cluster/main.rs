//! The cluster, end to end, with real processes on loopback.
#![cfg(unix)]

mod answers;
mod extensions;
mod faults;
mod jobs;
mod load;
mod process;
mod protocol;
mod relay;
#[path = "../common/released.rs"]
mod released;
mod rig;
mod security;
mod soak;
mod stand_in;
mod state;
mod sweeps;
