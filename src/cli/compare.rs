//! `dustcart compare`.

mod charts;
mod comparison;
mod runs;
mod sources;
mod standings;
mod tables;
pub mod trials;

use std::path::PathBuf;

use dustcart_analysis::plot;
use dustcart_core::campaign::Method;
use dustcart_formats::atomic;
use dustcart_formats::study::Run;

use super::compute::ComputeOptions;
use super::exit::{Exit, Failure, say};
use super::input::{InputOptions, RuleOptions};
use super::search::{SearchOptions, method};
use comparison::Comparison;

/// What only means something when the methods are run here.
const RUNNING: [&str; 5] = ["seeds", "time", "effort", "seed", "width"];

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
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = method(), conflicts_with = "method")]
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
}

pub fn cost(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|cost: &f64| cost.is_finite() && *cost > 0.0)
        .ok_or_else(|| "give a cost above zero".into())
}

/// Found out before a long measurement, and not after it.
pub fn make_folder(folder: &std::path::Path) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| {
        Failure::bad_input(format!("{}: cannot be made: {error}; choose another --out", folder.display()))
    })
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let runs = if arguments.methods.is_empty() {
        sources::read(&arguments.sources, arguments.instance.as_deref())?
    } else {
        arguments.run_methods()?
    };
    let asked: Vec<String> = arguments.search.objectives.iter().map(ToString::to_string).collect();
    let comparison = Comparison::new(&runs, runs::objectives(&runs, asked)?, arguments.best)?;
    say(tables::text(&comparison));
    let json = serde_json::to_string_pretty(&comparison).map_err(Failure::failed)? + "\n";
    for (name, content) in [("compare.json", json), ("compare.svg", plot::svg(&charts::charts(&comparison))?)] {
        atomic::write(&arguments.out.join(name), content)?;
        say(format_args!("wrote {}", arguments.out.join(name).display()));
    }
    Ok(Exit::Done)
}

impl Arguments {
    fn run_methods(&self) -> Result<Vec<Run>, Failure> {
        let mut settings = self.search.settings()?;
        if self.search.objectives.is_empty() {
            let widest = self.methods.iter().map(|method| method.objectives()).max_by_key(Vec::len);
            settings.objectives = widest.unwrap_or(settings.objectives);
        }
        if self.best.is_some() {
            comparison::allow_best(self.sources.len(), settings.objectives.len())?;
        }
        self.compute.apply()?;
        make_folder(&self.out)?;
        let inputs = self.sources.iter().map(|input| InputOptions { input: input.clone(), rules: self.rules.clone() });
        trials::run(&inputs.collect::<Vec<_>>(), &self.methods, self.seeds, &settings)
    }
}
