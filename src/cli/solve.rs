//! `dustcart solve`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use dustcart_core::campaign::{Host, Solution, Status, UnitReport};
use dustcart_formats::plan_file;
use dustcart_planner::{Checkpoint, Failure, Loaded, Request, Stopwatch};
use dustcart_report::Results;

use crate::cluster::{self, RemoteOptions};
use crate::options::values::percentage;
use crate::options::{ComputeOptions, InputOptions, SearchOptions};
use crate::terminal::{Exit, Progress, SetUp, Stderr, make_folder, publish, warn};

#[derive(Args, Clone, Debug)]
pub struct Arguments {
    /// Folder for the plan and the report
    #[arg(long, value_name = "DIR", default_value = "out")]
    pub out: PathBuf,
    /// Start from this plan.json, or from a table of today's routes
    #[arg(long, value_name = "PLAN")]
    pub start: Option<PathBuf>,
    /// Let at most this share of its containers change truck or day, such as 5%
    #[arg(long, value_name = "SHARE", value_parser = percentage, requires = "start", allow_hyphen_values = true)]
    pub max_moved: Option<f64>,
    /// Keep the search in this folder; run again, it carries on from there
    #[arg(long, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub search: SearchOptions,
    #[command(flatten)]
    pub compute: ComputeOptions,
    #[command(flatten)]
    pub remote: RemoteOptions,
}

struct Terminal<'a> {
    stopwatch: &'a Stopwatch,
    set_up: SetUp,
    progress: Progress,
}

impl Host for Terminal<'_> {
    fn elapsed(&self) -> Duration {
        self.stopwatch.elapsed()
    }

    fn is_interrupted(&self) -> bool {
        self.stopwatch.is_interrupted()
    }

    fn prepared(&self) {
        self.set_up.end();
    }

    fn round_finished(&self, status: Status, _: &[UnitReport]) {
        self.progress.show(status);
    }
}

pub fn run(arguments: &Arguments, stopwatch: Stopwatch) -> Result<Exit, Failure> {
    let (set_up, asked) = (SetUp::begin(&stopwatch)?, arguments.search.settings()?);
    if arguments.checkpoint.is_some() && arguments.remote.is_given() {
        let remedy = "leave out --checkpoint, or --coordinator and DUSTCART_COORDINATOR";
        return Err(Failure::bad_input(format!("a coordinator keeps checkpoints of its own; {remedy}")));
    }
    arguments.compute.apply()?;
    arguments.start.iter().try_for_each(|start| plan_file::preview(start, &arguments.input.input))?;
    let mut loaded = arguments.input.load()?;
    let start = arguments.start.as_ref().map(|path| loaded.carry_on(path, arguments.max_moved)).transpose()?;
    start.iter().flat_map(|(_, warnings)| warnings).for_each(warn);
    let start = start.as_ref().map(|(plan, _)| plan);
    let request = Request { loaded: &loaded, settings: asked.clone(), start };
    let checkpoint = arguments.checkpoint.as_ref().map(|folder| Checkpoint::open(folder, &request)).transpose()?;
    let request = request.leaving_time_to_write();
    make_folder(&arguments.out)?;

    let solved = if arguments.remote.is_given() {
        set_up.end();
        cluster::solve(&arguments.remote, request, &stopwatch)?
    } else {
        let progress = Progress::new(loaded.engine.problem().units.cost);
        let terminal = Terminal { stopwatch: &stopwatch, set_up, progress };
        Some(match checkpoint {
            Some(checkpoint) => checkpoint.solve(&request, &terminal, &Stderr)?,
            None => request.solve(&terminal)?,
        })
    };
    let Some(solution) = solved.map(|solution| Solution { settings: asked, ..solution }) else { return Ok(Exit::Done) };
    solution.warning.iter().for_each(warn);
    let Loaded { engine, annotations, warnings } = &loaded;
    publish(&arguments.out, Results { engine, annotations, solution: &solution, start, warnings })
}
