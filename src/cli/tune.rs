//! `dustcart tune`.

mod design;
mod experiment;

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use dustcart_analysis::table::{Table, fixed};
use dustcart_analysis::taguchi::{Effect, FACTORS, Trial, effects, l27, signal_to_noise};
use dustcart_core::campaign::{Limit, Method, Objective, Parameters, Settings};
use dustcart_formats::atomic;

use super::compare::make_folder;
use super::compute::ComputeOptions;
use super::exit::{Exit, Failure, say};
use super::input::{InputOptions, RuleOptions};
use super::search::SearchOptions;
use design::{Design, Levels, NAMES};
use experiment::Experiment;

const ANNEALERS: [Method; 5] = [Method::SaArc, Method::SaTrips, Method::Sa1, Method::Sa2, Method::SavingsSa];
/// At width 1, each unit then has room for several annealings on the paper's slowest schedule.
const DEFAULT_EFFORT: u64 = 100_000;

#[derive(clap::Args)]
#[command(mut_arg("method", |method| method.value_parser(annealer()).default_value("sa-arc").help("The annealer to tune")))]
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
}

fn annealer() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(ANNEALERS.map(Method::name)).try_map(|name| name.parse::<Method>())
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let settings = arguments.settings()?;
    let design = Design::new(&arguments.levels, settings.parameters.clone())?;
    arguments.compute.apply()?;
    let load =
        |input: &PathBuf| Ok(InputOptions { input: input.clone(), rules: arguments.rules.clone() }.load()?.engine);
    let engines = arguments.inputs.iter().map(load).collect::<Result<_, Failure>>()?;
    if arguments.out.is_dir() {
        return Err(Failure::bad_input(format!("{}: is a folder; give --out a file", arguments.out.display())));
    }
    make_folder(arguments.out.parent().unwrap_or(Path::new("")))?;
    let experiment = Experiment { engines, settings, seeds: arguments.seeds.into() };

    let responses = experiment.responses(&l27().map(|trial| design.parameters(trial)), 0)?;
    let ratios = std::array::from_fn(|trial| signal_to_noise(&responses[trial]));
    let effects = effects(&ratios);
    let chosen = design.parameters(effects.map(Effect::best_level));
    say(format_args!("{}\n\n{}\n", trials_table(&design, &ratios), effects_table(&design, &effects)));
    write(&arguments.out, experiment.settings.method, &chosen)?;

    // The best levels need not have been tried together, so they are, on seeds not used so far.
    let confirmed = experiment.responses(&[chosen, experiment.settings.parameters.clone()], experiment.seeds)?;
    let [tuned, paper] = [0, 1].map(|place| confirmed[place].iter().sum::<f64>());
    let change = 100.0 * (tuned / paper - 1.0);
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

fn trials_table(design: &Design, ratios: &[f64]) -> Table {
    let mut table = Table::new([&["trial"], &NAMES[..], &["S/N dB"]].concat());
    for (number, (trial, &ratio)) in (1..).zip(l27().into_iter().zip(ratios)) {
        let values = design.values(trial).map(|value| value.to_string());
        table.add([number.to_string()].into_iter().chain(values).chain([fixed(ratio, 4)]));
    }
    table
}

fn effects_table(design: &Design, effects: &[Effect; FACTORS]) -> Table {
    let mut table = Table::new(["mean S/N dB", "level 1", "level 2", "level 3", "range", "chosen"]);
    let chosen: Trial = effects.map(Effect::best_level);
    for ((name, effect), value) in NAMES.into_iter().zip(effects).zip(design.values(chosen)) {
        let figures = effect.0.into_iter().chain([effect.range()]).map(|ratio| fixed(ratio, 4));
        table.add([name.into()].into_iter().chain(figures).chain([value.to_string()]));
    }
    table
}

fn write(path: &Path, method: Method, parameters: &Parameters) -> Result<(), Failure> {
    let values = toml::to_string(parameters).map_err(Failure::failed)?;
    Ok(atomic::write(path, format!("# For: dustcart solve INPUT --method {method} --parameters FILE\n{values}"))?)
}
