//! `dustcart compare`.

use std::path::PathBuf;

use dustcart_analysis::compare::{self, Comparison, sources, trials};
use dustcart_analysis::plot;
use dustcart_analysis::sweep::Here;
use dustcart_core::campaign::Method;
use dustcart_formats::study::Run;
use dustcart_planner::Failure;

use crate::cluster::SweepOptions;
use crate::options::values::{cost, method};
use crate::options::{ComputeOptions, RuleOptions, SearchOptions};
use crate::terminal::{Exit, Stderr, make_folder, save, say};

/// What only means something when the methods are run.
const RUNNING: [&str; 6] = ["seeds", "time", "effort", "seed", "width", "coordinator"];

#[derive(clap::Args)]
#[command(mut_arg("method", |method| method.hide(true).requires("methods")))]
#[command(mut_arg("objectives", |objectives| objectives.help("What to compare on [default: what the runs minimised]")))]
#[command(mut_arg("time", |time| time.help("A time limit for each run, after reading [default: 30s]")))]
#[command(group(clap::ArgGroup::new("running").args(RUNNING).multiple(true).requires("methods")))]
pub struct Arguments {
    /// Result folders, front.json files or CSV tables, each as PATH or NAME=PATH; with --methods, inputs to solve
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// Run these methods on the inputs, each with the same budget
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = method(Method::ALL), conflicts_with = "method")]
    methods: Vec<Method>,
    /// Runs of each method on each input, with seeds counted up from --seed
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    seeds: u16,
    /// Keep only this problem's results; its folder and extension may be left out
    #[arg(long, value_name = "NAME", conflicts_with = "methods")]
    instance: Option<String>,
    /// Measure gaps from this cost [default: a table's reference column, or the lowest cost seen]
    #[arg(long, value_name = "COST", value_parser = cost)]
    best: Option<f64>,
    /// Folder for compare.json and compare.svg
    #[arg(long, value_name = "DIR", default_value = "comparison")]
    out: PathBuf,
    #[command(flatten)]
    rules: RuleOptions,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    compute: ComputeOptions,
    #[command(flatten)]
    sweep: SweepOptions,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let runs = if arguments.methods.is_empty() {
        sources::read(&arguments.sources, arguments.instance.as_deref(), &Stderr)?
    } else {
        arguments.run_methods()?
    };
    let comparison = Comparison::new(&runs, &arguments.search.objectives, arguments.best, &Stderr)?;
    say(compare::text(&comparison));
    let json = serde_json::to_string_pretty(&comparison).map_err(Failure::failed)?;
    save(&arguments.out.join("compare.json"), json + "\n")?;
    save(&arguments.out.join("compare.svg"), plot::svg(&compare::charts(&comparison))?)?;
    Ok(Exit::Done)
}

impl Arguments {
    fn run_methods(&self) -> Result<Vec<Run>, Failure> {
        let mut settings = self.search.settings()?;
        if self.search.objectives.is_empty() {
            settings.objectives = trials::shared_objectives(&self.methods);
        }
        if self.best.is_some() {
            compare::allow_best(self.sources.len(), settings.objectives.len())?;
        }
        self.compute.apply()?;
        make_folder(&self.out)?;
        let inputs: Vec<_> = self.sources.iter().map(|path| self.rules.source(path)).collect();
        trials::run(
            &inputs,
            &self.methods,
            self.seeds,
            &settings,
            &*self.sweep.runner("compare", Here::InTurn),
            &Stderr,
        )
    }
}
