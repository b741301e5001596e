//! `dustcart solve`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use dustcart_formats::plan_file;
use dustcart_planner::{Failure, Stopwatch};

use crate::api::{Error, Progress, SolveOptions};
use crate::cluster::RemoteOptions;
use crate::options::values::percentage;
use crate::options::{ComputeOptions, InputOptions, SearchOptions};
use crate::terminal::{Exit, ProgressBar, SetUp, Stderr, make_folder, publish, say};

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
    /// Prove a lower bound first, in up to 30% of the time, and say how far the plan can be from the optimum
    #[arg(long, conflicts_with = "detach")]
    pub bound: bool,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub search: SearchOptions,
    #[command(flatten)]
    pub compute: ComputeOptions,
    #[command(flatten)]
    pub remote: RemoteOptions,
}

pub fn run(arguments: &Arguments, stopwatch: Stopwatch) -> Result<Exit, Failure> {
    let (set_up, options) = (SetUp::begin(&stopwatch)?, arguments.options(stopwatch)?);
    arguments.compute.apply()?;
    arguments.start.iter().try_for_each(|start| plan_file::preview(start, &arguments.input.input))?;
    let order = arguments.input.problem()?.order(&options).map_err(Error::into_failure)?;
    make_folder(&arguments.out)?;
    if options.remote.is_none() {
        order.problem.loaded.engine.prepare();
    }
    set_up.end();
    if arguments.remote.detach {
        say(order.detach()?);
        return Ok(Exit::Done);
    }
    let solution = order.solve()?;
    // Takes the bar away.
    drop(options);
    publish(&arguments.out, &solution)
}

impl Arguments {
    fn options(&self, stopwatch: Stopwatch) -> Result<SolveOptions, Failure> {
        let bar = ProgressBar::default();
        let show = move |progress: &Progress| {
            bar.show(progress);
            ControlFlow::Continue(())
        };
        Ok(SolveOptions {
            solver: self.search.solver,
            start: self.start.as_deref().map(Into::into),
            max_moved: self.max_moved,
            checkpoint: self.checkpoint.clone(),
            bound: self.bound,
            remote: self.remote.remote(),
            command_clock: Some(stopwatch),
            log: Arc::new(Stderr),
            ..SolveOptions::of(self.search.settings()?).on_progress(show)
        })
    }
}
