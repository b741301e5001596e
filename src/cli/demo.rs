//! `dustcart demo`.

use super::exit::{Exit, Failure};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments, _: super::stopwatch::Stopwatch) -> Result<Exit, Failure> {
    Err(Failure::failed("demo is not built yet"))
}
