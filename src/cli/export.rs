//! `dustcart export`.

use super::exit::{Exit, Failure};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> Result<Exit, Failure> {
    Err(Failure::failed("export is not built yet"))
}
