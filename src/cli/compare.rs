//! `dustcart compare`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser};
use dustcart_analysis::compare::means::{self, Means};
use dustcart_analysis::compare::trials::{self, Design};
use dustcart_analysis::compare::{self, Comparison, sources};
use dustcart_analysis::plot;
use dustcart_analysis::sweep::Here;
use dustcart_core::campaign::Method;
use dustcart_formats::study::Run;
use dustcart_planner::Failure;

use super::Command;
use crate::cluster::SweepOptions;
use crate::options::values::{cost, method};
use crate::options::{ComputeOptions, RuleOptions, SearchOptions};
use crate::terminal::{Exit, Stderr, make_folder, save, say};

/// What only means something when the methods are run.
const RUNNING: [&str; 8] = ["swept", "solver", "seeds", "time", "effort", "seed", "width", "coordinator"];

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
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = method(&[Method::ALL, &[Method::Exact]].concat()), conflicts_with = "method")]
    methods: Vec<Method>,
    /// Runs of each method on each input, with seeds counted up from --seed
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    seeds: u16,
    /// Do so for each value of one option, such as deviation=0,0.05,0.1, and plot the cost against it
    #[arg(long = "sweep", value_name = "OPTION=LIST", value_parser = swept, conflicts_with = "best")]
    swept: Option<Swept>,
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

#[derive(Clone)]
struct Swept {
    option: String,
    values: Vec<f64>,
}

fn swept(text: &str) -> Result<Swept, String> {
    let (option, list) = text.split_once('=').ok_or("give an option and its values, such as omega=0,1,2")?;
    let options = SearchOptions::augment_args(RuleOptions::augment_args(clap::Command::default()));
    if !options.get_arguments().any(|known| known.get_long() == Some(option)) {
        return Err(format!(
            "{option:?} is no option of the problem or the search; give one such as deviation or omega"
        ));
    }
    let number = |word: &str| word.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let mut values: Vec<f64> =
        list.split(',').map(number).collect::<Option<_>>().ok_or("give numbers, such as 0,0.5,1")?;
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(Swept { option: option.into(), values })
}

/// `words` are the whole command line, which a sweep parses again for each value.
pub fn run(arguments: &Arguments, words: &[OsString]) -> Result<Exit, Failure> {
    arguments.compute.apply()?;
    let (runs, means) = match &arguments.swept {
        _ if arguments.methods.is_empty() => {
            (sources::read(&arguments.sources, arguments.instance.as_deref(), &Stderr)?, Vec::new())
        }
        Some(swept) => swept.run(words)?,
        None => arguments.run_methods()?,
    };
    let mut comparison = Comparison::new(&runs, &arguments.search.objectives, arguments.best, &Stderr)?;
    let option = arguments.swept.as_ref().map(|swept| swept.option.as_str());
    let parts =
        [if option.is_none() { compare::text(&comparison) } else { String::new() }, means::text(&means, option)];
    parts.iter().filter(|part| !part.is_empty()).for_each(say);
    let charts = option.map_or_else(|| compare::charts(&comparison), |option| means::charts(&means, option));
    // They hold times, so a plain comparison is repeatable without them.
    comparison.means = if parts[1].is_empty() { Vec::new() } else { means };
    let json = serde_json::to_string_pretty(&comparison).map_err(Failure::failed)?;
    save(&arguments.out.join("compare.json"), json + "\n")?;
    save(&arguments.out.join("compare.svg"), plot::svg(&charts)?)?;
    Ok(Exit::Done)
}

impl Swept {
    fn run(&self, words: &[OsString]) -> Result<(Vec<Run>, Vec<Means>), Failure> {
        // Each value goes through the command line's own parser, and all before the first run.
        let with = |&value: &f64| {
            let mut words = words.to_vec();
            words.insert(2, format!("--{}={value}", self.option).into());
            match Command::try_parse_from(words) {
                Ok(Command::Compare(arguments)) => Ok((value, arguments)),
                parsed => {
                    let complaint = parsed.err().map(|error| error.to_string()).unwrap_or_default();
                    let cause = complaint.lines().next().unwrap_or_default().trim_start_matches("error: ");
                    Err(Failure::bad_input(format!("--sweep: {cause}")))
                }
            }
        };
        let (mut runs, mut means) = (Vec::new(), Vec::new());
        for (value, arguments) in self.values.iter().map(with).collect::<Result<Vec<_>, _>>()? {
            let (own_runs, own_means) = arguments.run_methods()?;
            let named = |run: Run| Run { instance: Some(format!("{} --{} {value}", run.source, self.option)), ..run };
            runs.extend(own_runs.into_iter().map(named));
            means.extend(own_means.into_iter().map(|own| Means { value: Some(value), ..own }));
        }
        Ok((runs, means))
    }
}

impl Arguments {
    fn run_methods(&self) -> Result<(Vec<Run>, Vec<Means>), Failure> {
        let mut shared = self.search.settings()?;
        if self.search.objectives.is_empty() {
            shared.objectives = trials::shared_objectives(&self.methods);
        }
        if self.best.is_some() {
            compare::allow_best(self.sources.len(), shared.objectives.len())?;
        }
        make_folder(&self.out)?;
        let inputs: Vec<_> = self.sources.iter().map(|path| self.rules.source(path)).collect();
        let design = Design { methods: &self.methods, seeds: self.seeds, shared, solver: self.search.solver() };
        trials::run(&inputs, &design, &*self.sweep.runner("compare", Here::InTurn), &Stderr)
    }
}
