//! `dustcart bound`.

use std::path::PathBuf;
use std::time::Duration;

use dustcart_core::campaign::Host;
use dustcart_formats::text::counted;
use dustcart_planner::{Failure, Stopwatch};

use crate::api::Error;
use crate::options::values::duration;
use crate::options::{ComputeOptions, InputOptions};
use crate::terminal::{Exit, SetUp, floor, make_folder, save, say, say_dropped};

#[derive(clap::Args)]
pub struct Arguments {
    /// Folder for bound.json
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Wall-clock limit, such as 90s or 5min; it ends sooner if it finds no more cuts
    #[arg(long, value_parser = duration, default_value = "60s")]
    time: Duration,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    compute: ComputeOptions,
}

pub fn run(arguments: &Arguments, stopwatch: &Stopwatch) -> Result<Exit, Failure> {
    let set_up = SetUp::begin(stopwatch)?;
    arguments.compute.apply()?;
    let problem = arguments.input.problem()?;
    make_folder(&arguments.out)?;
    set_up.end();
    let bound = problem.bound_by(arguments.time, stopwatch).map_err(Error::into_failure)?;
    say(format_args!("bound     {}", floor(bound.value(), &problem.loaded.annotations)));
    say_dropped(&bound);
    say(format_args!(
        "proof     {} in {:.1} s",
        counted(bound.proof.cuts.len(), "cut"),
        stopwatch.elapsed().as_secs_f64()
    ));
    save(&arguments.out.join("bound.json"), bound.to_json())?;
    Ok(Exit::Done)
}
