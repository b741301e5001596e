//! Methods from the literature, as their papers describe them.

use crate::Engine;
use crate::campaign::{Method, Parameters};
use crate::unit::{Outcome, Pace, Unit};

pub(crate) fn run(_: &Engine, _: &Unit, _: Method, _: &Parameters, _: u64, _: &Pace) -> Outcome {
    Outcome::default()
}

pub(crate) fn validate(_: &Engine, settings: &crate::campaign::Settings) -> Result<(), crate::campaign::SettingsError> {
    Err(crate::campaign::SettingsError(format!("{} is not built yet", settings.method)))
}
