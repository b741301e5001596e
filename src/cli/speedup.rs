//! `dustcart speedup`.

mod children;
mod loopback;
mod measured;
mod projected;
mod recording;
mod study;
mod widths;

use std::path::PathBuf;

use clap::value_parser;
use dustcart_analysis::plot::{self, Chart};
use dustcart_analysis::table::Table;
use dustcart_core::campaign::{Limit, MAX_WIDTH, Settings};
use dustcart_formats::atomic;

use super::compare::{cost, make_folder};
use super::compute::ComputeOptions;
use super::exit::{Exit, Failure, say, warn};
use super::input::InputOptions;
use super::search::SearchOptions;
use super::stopwatch::Stopwatch;
use measured::{Measurements, Mode};
use projected::ProjectionOptions;
use study::Study;

const EFFORT_FOR_A_TASK: u64 = 500;
const LEAST_DEFAULT_EFFORT: u64 = 200_000;
const LEAST_DEFAULT_WIDTH: u32 = 8;

#[derive(clap::Args)]
#[command(mut_arg("time", |time| time.hide(true)))]
#[command(mut_arg("effort", |effort| effort.help(format!("Iterations in each run [default: {EFFORT_FOR_A_TASK} for each task, and at least {LEAST_DEFAULT_EFFORT}]"))))]
#[command(mut_arg("width", |width| width.help(format!("Units in a round [default: the greatest count, and at least {LEAST_DEFAULT_WIDTH}]"))))]
pub struct Arguments {
    /// Thread counts to measure; 1 is always among them [default: 1, 2, 4 and so on up to the cores here]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = value_parser!(u32).range(1..=4096))]
    threads: Vec<u32>,
    /// Counts of one-thread worker processes to measure, under a coordinator on loopback
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = value_parser!(u32).range(1..=256), conflicts_with = "threads")]
    workers: Vec<u32>,
    /// Measure the cost reached at these widths instead; --effort is the narrowest's, and grows with the width
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = value_parser!(u32).range(1..=i64::from(MAX_WIDTH)),
        conflicts_with_all = ["workers", "width", "target", "ProjectionOptions"])]
    widths: Vec<u32>,
    /// Rounds of annealing at each of those widths
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = value_parser!(u32).range(1..=10_000), requires = "widths")]
    rounds: u32,
    /// Runs for each count or width
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u16).range(1..))]
    repeats: u16,
    /// The cost to time the way to [default: 1% above the final cost]
    #[arg(long, value_name = "COST", value_parser = cost)]
    target: Option<f64>,
    /// Folder for the CSV and SVG files
    #[arg(long, value_name = "DIR", default_value = "speedup")]
    out: PathBuf,
    #[command(flatten)]
    projection: ProjectionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    search: SearchOptions,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let cores = ComputeOptions::default().thread_count();
    let (mode, counts) = arguments.counts(cores);
    let most = counts.last().copied().unwrap_or(1);
    let study = arguments.study(most)?;
    if most > cores {
        warn(format_args!("this machine has {cores} cores, so a count of {most} cannot run at once"));
    }
    make_folder(&arguments.out)?;
    study.stopwatch.catch_signals()?;
    if !arguments.widths.is_empty() {
        let (table, chart) = widths::measure(&study, &ascending(arguments.widths.clone()), most.min(cores))?;
        say(format_args!("Measured; only projected_seconds, on one core for each unit, is a projection\n{table}"));
        arguments.write("widths", &table, &[chart])?;
        return Ok(Exit::Done);
    }
    let measurements = Measurements::take(&study, mode, &counts, arguments.target)?;
    say(&measurements);
    arguments.write("speedup", &measurements.table(), &measurements.charts())?;
    if let Some(projections) = arguments.projection.project(&study, &measurements, cores)? {
        say(format_args!("\n{projections}"));
        arguments.write("projection", &projections.table(), &projections.charts())?;
    }
    Ok(Exit::Done)
}

fn ascending(mut counts: Vec<u32>) -> Vec<u32> {
    counts.sort_unstable();
    counts.dedup();
    counts
}

impl Arguments {
    fn counts(&self, cores: usize) -> (Mode, Vec<usize>) {
        let (mode, mut counts) = match (&self.threads[..], &self.workers[..]) {
            ([], []) => (Mode::Threads, (0..=cores.ilog2()).map(|power| 1 << power).chain([cores as u32]).collect()),
            (threads, []) => (Mode::Threads, threads.to_vec()),
            (_, workers) => (Mode::Workers, workers.to_vec()),
        };
        counts.push(1);
        (mode, ascending(counts).into_iter().map(|count| count as usize).collect())
    }

    /// Reading the input here also brings it into the page cache before anything is timed.
    fn study(&self, most: usize) -> Result<Study<'_>, Failure> {
        if self.search.time.is_some() {
            return Err(Failure::bad_input("speed-up needs identical work; give --effort in place of --time"));
        }
        let (settings, problem) = (self.search.settings()?, self.input.read()?.problem);
        let usual = (EFFORT_FOR_A_TASK * problem.tasks.len() as u64).max(LEAST_DEFAULT_EFFORT);
        let effort = self.search.effort.unwrap_or(usual);
        let width = settings.width.or(Some(LEAST_DEFAULT_WIDTH.max(most as u32)));
        let settings = Settings { limit: Limit::Effort(effort), width, ..settings };
        settings.validate(&problem)?;
        let (repeats, cost_unit) = (self.repeats.into(), problem.units.cost);
        let rounds = (!self.widths.is_empty()).then_some(self.rounds);
        Ok(Study { input: &self.input, settings, effort, repeats, rounds, cost_unit, stopwatch: Stopwatch::start() })
    }

    fn write(&self, name: &str, table: &Table, charts: &[Chart]) -> Result<(), Failure> {
        for (extension, content) in [("csv", table.csv()), ("svg", plot::svg(charts)?)] {
            let path = self.out.join(name).with_extension(extension);
            atomic::write(&path, content)?;
            say(format_args!("wrote {}", path.display()));
        }
        Ok(())
    }
}
