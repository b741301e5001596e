//! `dustcart tune`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dustcart_analysis::sweep::Here;
use dustcart_analysis::tune::{ANNEALERS, Design, Experiment, Levels};
use dustcart_core::campaign::{Limit, Objective, Settings};
use dustcart_formats::atomic;
use dustcart_planner::Failure;

use crate::cluster::SweepOptions;
use crate::options::{ComputeOptions, RuleOptions, SearchOptions, values};
use crate::terminal::{Exit, Stderr, make_folder, say};

/// At width 1, each unit then has room for several annealings on the paper's slowest schedule.
const DEFAULT_EFFORT: u64 = 100_000;

#[derive(clap::Args)]
#[command(mut_arg("method", |method| method.value_parser(values::method(&ANNEALERS)).default_value("sa-arc").help("The annealer to tune")))]
#[command(mut_arg("time", |time| time.help("A time limit for each run, in place of an effort")))]
#[command(mut_arg("effort", |effort| effort.help(format!("Iterations in each run [default: {DEFAULT_EFFORT}]"))))]
#[command(mut_arg("width", |width| width.help("Units in a round [default: 1 under an effort, where runs go side by side]")))]
#[command(mut_arg("objectives", |objectives| objectives.hide(true)))]
pub struct Arguments {
    /// Scenarios or benchmark files; all weigh the same
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Runs of each trial on each input, with seeds counted up from --seed
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..=1000))]
    seeds: u16,
    /// Three other levels for a parameter, such as cooling=0.9,0.99,0.999; may be repeated
    #[arg(long, value_name = "NAME=A,B,C")]
    levels: Vec<Levels>,
    /// The file for `solve --parameters`
    #[arg(long, value_name = "FILE", default_value = "parameters.toml")]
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
    let settings = arguments.settings()?;
    let design = Design::new(&arguments.levels, settings.parameters.clone())?;
    arguments.compute.apply()?;
    let load = |path: &PathBuf| arguments.rules.source(path).load(&Stderr).map(Arc::new);
    let problems = arguments.inputs.iter().map(load).collect::<Result<_, _>>()?;
    if arguments.out.is_dir() {
        return Err(Failure::bad_input(format!("{}: is a folder; give --out a file", arguments.out.display())));
    }
    make_folder(arguments.out.parent().unwrap_or(Path::new("")))?;
    let here = if arguments.search.time.is_some() { Here::InTurn } else { Here::SideBySide };
    let runner = &*arguments.sweep.runner("tune", here);
    let experiment = Experiment { problems, settings, seeds: arguments.seeds.into(), runner, log: &Stderr };
    let tuned = experiment.tune(&design)?;
    say(format_args!("{}\n\n{}\n", tuned.trials, tuned.effects));
    atomic::write(&arguments.out, tuned.file)?;
    let change = experiment.confirm(tuned.chosen)?;
    say(format_args!("on fresh seeds, the chosen levels cost {change:+.2}% against the method's own defaults"));
    say(format_args!("wrote {}", arguments.out.display()));
    Ok(Exit::Done)
}

impl Arguments {
    fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = self.search.settings()?;
        if settings.objectives != [Objective::Cost] {
            return Err(Failure::bad_input("tune minimises cost alone; leave out --objectives"));
        }
        if self.search.time.is_none() {
            settings.limit = Limit::Effort(self.search.effort.unwrap_or(DEFAULT_EFFORT));
            settings.width.get_or_insert(1);
        }
        Ok(settings)
    }
}
