//! `dustcart bench`.

mod cases;
mod table;

use std::path::PathBuf;

use dustcart_core::campaign::{Campaign, Host, Settings, run_locally};
use dustcart_formats::atomic;
use dustcart_formats::study::read_references;

use super::compute::ComputeOptions;
use super::exit::{Exit, Failure, note, say};
use super::input::{InputOptions, RuleOptions};
use super::search::SearchOptions;
use super::stopwatch::Stopwatch;
use cases::Case;
use table::{Run, Table};

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of instances; its subfolders are included
    folder: PathBuf,
    /// A CSV with the columns file and best, and optionally round and suite; only its files are run
    #[arg(long, value_name = "CSV")]
    reference: Option<PathBuf>,
    /// The column of reference values
    #[arg(long, value_name = "NAME", default_value = "best", requires = "reference")]
    column: String,
    /// Run only the rows of these suites
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "reference")]
    suite: Vec<String>,
    /// Runs for each instance, with seeds counted up from --seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    seeds: u16,
    /// Also write a CSV with a row for each run
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    rules: RuleOptions,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    compute: ComputeOptions,
}

/// An instance that fails does not stop the others, but decides the exit code.
pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let settings = arguments.search.settings()?;
    let cases = match &arguments.reference {
        Some(path) => cases::listed(&arguments.folder, read_references(path, &arguments.column, &arguments.suite)?),
        None => cases::all(&arguments.folder),
    }?;
    arguments.compute.apply()?;
    let (mut table, mut exit) = (Table::new(&cases, settings.method), Exit::Done);
    say(table.titles());
    for case in &cases {
        let seeds = (0..arguments.seeds.into()).map(|turn| settings.seed.wrapping_add(turn));
        match seeds.map(|seed| solve(case, &arguments.rules, Settings { seed, ..settings.clone() })).collect() {
            Ok(runs) => say(table.add(case, runs)),
            Err(Failure { exit: failed, message }) => {
                say(table.failure(case));
                note(format_args!("error: {message}"));
                exit = failed;
            }
        }
        // Written as it grows, so that a long bench can be stopped without losing its runs.
        if let Some(path) = &arguments.out {
            atomic::write(path, table.csv()?)?;
        }
    }
    say(table.summary(cases.len()));
    Ok(if exit == Exit::Done && !table.is_complete() { Exit::Partial } else { exit })
}

/// The file is read again for each run, so that a time limit covers reading as it does in `solve`.
fn solve(case: &Case, rules: &RuleOptions, settings: Settings) -> Result<Run, Failure> {
    let (stopwatch, seed) = (Stopwatch::start(), settings.seed);
    let input = InputOptions { input: case.path.clone(), rules: rules.clone() };
    let engine = input.load_rounded(case.round.unwrap_or(rules.round.into()))?.engine;
    let solution = run_locally(&engine, Campaign::new(&engine, settings, None)?, &stopwatch)?;
    let evaluation = engine.evaluate(solution.cheapest());
    if let Some(violation) = evaluation.violations.first() {
        return Err(Failure::failed(format!("the plan breaks a rule: {}", violation.describe(engine.problem()))));
    }
    Ok(Run {
        seed,
        cost: evaluation.reported_cost,
        trucks: evaluation.totals.trucks,
        unserved: evaluation.unserved.len(),
        iterations: solution.status().iterations,
        seconds: stopwatch.elapsed().as_secs_f64(),
    })
}
