//! `dustcart demo`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use dustcart_analysis::generate::city::{self, DEMO, DEMO_SEED};
use dustcart_planner::{Failure, Stopwatch};

use super::solve;
use crate::cluster::RemoteOptions;
use crate::options::{ComputeOptions, InputOptions, RuleOptions, SearchOptions};
use crate::terminal::{Exit, say};

/// The town is small, and a newcomer should not wait.
const DEFAULT_TIME: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(mut_arg("time", |time| time.help("Wall-clock limit, such as 90s or 5min [default: 5s]")))]
pub struct Arguments {
    /// Folder for the plan, the report and the town's scenario
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    #[command(flatten)]
    rules: RuleOptions,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    compute: ComputeOptions,
    #[command(flatten)]
    remote: RemoteOptions,
}

pub fn run(arguments: &Arguments, stopwatch: Stopwatch) -> Result<Exit, Failure> {
    let scenario = city::write(&town_folder(&arguments.out)?, DEMO, DEMO_SEED)
        .map_err(|error| Failure::bad_input(format!("{error}; choose another --out")))?;
    let solving = solve::Arguments {
        out: arguments.out.clone(),
        start: None,
        max_moved: None,
        checkpoint: None,
        bound: false,
        input: InputOptions { input: scenario.clone(), rules: arguments.rules.clone() },
        search: SearchOptions { time: arguments.search.time.or(Some(DEFAULT_TIME)), ..arguments.search.clone() },
        compute: arguments.compute.clone(),
        remote: arguments.remote.clone(),
    };
    let exit = solve::run(&solving, stopwatch)?;
    say(format_args!("scenario  {0}; edit it, and run: dustcart solve {0}", scenario.display()));
    Ok(exit)
}

/// `town`, or the next of `town-2`, `town-3` and so on if someone has edited the files there.
fn town_folder(out: &Path) -> Result<PathBuf, Failure> {
    let files = DEMO.files(DEMO_SEED).map_err(Failure::failed)?;
    let differs = |path: PathBuf, content: &str| std::fs::read(path).is_ok_and(|found| found != content.as_bytes());
    let is_edited = |folder: &Path| files.iter().any(|(name, content)| differs(folder.join(name), content));
    let (mut folder, mut number) = (out.join("town"), 1);
    while is_edited(&folder) {
        number += 1;
        folder = out.join(format!("town-{number}"));
    }
    Ok(folder)
}
