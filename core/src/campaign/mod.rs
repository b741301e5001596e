//! Turns settings into rounds of work units, and their results into an archive.

mod settings;
mod solution;

pub use settings::{Limit, MAX_WIDTH, Method, Objective, Parameters, Settings, SettingsError};
pub use solution::{Solution, Status};
