//! `dustcart bench`.

use std::path::PathBuf;

use dustcart_analysis::bench::{Bench, Table, cases};
use dustcart_analysis::sweep::Here;
use dustcart_formats::atomic;
use dustcart_formats::study::read_references;
use dustcart_planner::Failure;

use crate::cluster::SweepOptions;
use crate::options::{ComputeOptions, RuleOptions, SearchOptions};
use crate::terminal::{Exit, Stderr, note, say};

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
    #[command(flatten)]
    sweep: SweepOptions,
}

/// An instance that fails does not stop the others, but decides the exit code.
pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let settings = arguments.search.settings()?;
    let cases = match &arguments.reference {
        Some(path) => {
            cases::listed(&arguments.folder, read_references(path, &arguments.column, &arguments.suite)?, &Stderr)
        }
        None => cases::all(&arguments.folder),
    }?;
    arguments.compute.apply()?;
    let (mut table, mut exit) = (Table::new(&cases, settings.method), Exit::Done);
    say(table.titles());
    let rules = &arguments.rules;
    let bench = Bench { source: &|path| rules.source(path), settings: &settings, seeds: arguments.seeds, log: &Stderr };
    bench.run(&cases, &*arguments.sweep.runner("bench", Here::InTurn), |case, runs| {
        match runs {
            Ok(runs) => say(table.add(case, runs)),
            Err(Failure { cause, message }) => {
                say(table.failure(case));
                note(format_args!("error: {message}"));
                exit = cause.into();
            }
        }
        // Written as it grows, so that a long bench can be stopped without losing its runs.
        if let Some(path) = &arguments.out {
            atomic::write(path, table.csv()?)?;
        }
        Ok(())
    })?;
    say(table.summary(cases.len()));
    Ok(if exit == Exit::Done && !table.is_complete() { Exit::Partial } else { exit })
}
