//! `dustcart speedup`.

use std::path::PathBuf;
use std::time::Duration;

use clap::value_parser;
use dustcart_analysis::plot::{self, Chart};
use dustcart_analysis::speedup::study::{EFFORT_FOR_A_TASK, LEAST_DEFAULT_EFFORT, Study};
use dustcart_analysis::speedup::{self, Measurements, Targets, widths};
use dustcart_analysis::table::Table;
use dustcart_core::campaign::EFFORT_WIDTH;
use dustcart_core::campaign::MAX_WIDTH;
use dustcart_planner::Failure;

use crate::cluster::Loopback;
use crate::options::values::{cost, count, duration};
use crate::options::{ComputeOptions, InputOptions, SearchOptions};
use crate::terminal::{Exit, Stderr, catch_signals, make_folder, save, say, warn};

const ROUNDS_AT_EACH_WIDTH: u32 = 12;

#[derive(clap::Args)]
#[command(mut_arg("time", |time| time.hide(true)))]
#[command(mut_arg("effort", |effort| effort.help(format!("Iterations in each run [default: {EFFORT_FOR_A_TASK} for each task, and at least {LEAST_DEFAULT_EFFORT}]"))))]
#[command(mut_arg("width", |width| width.help(format!("Units in a round [default: the greatest count, and at least {EFFORT_WIDTH}]"))))]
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
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000), conflicts_with = "workers",
        help = format!("Rounds of annealing in each run [default: {ROUNDS_AT_EACH_WIDTH} with --widths, or else as the search chooses]"))]
    rounds: Option<u32>,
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

#[derive(clap::Args)]
#[command(next_help_heading = "Projection")]
struct ProjectionOptions {
    /// Core counts to project to; a campaign of each width is run here once
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "16,64,256,1024",
        value_parser = value_parser!(u32).range(1..=i64::from(MAX_WIDTH)))]
    project: Vec<u32>,
    /// Iterations in each projected campaign; several give the cost against time [default: --effort]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = count)]
    project_effort: Vec<u64>,
    /// Only measure
    #[arg(long, conflicts_with_all = ["project", "project_effort", "unit_cost", "coordinator_cores"])]
    no_projection: bool,
    /// The coordinator's time for each unit, such as 200us [default: measured on loopback]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    unit_cost: Option<Duration>,
    /// Cores on which the projected coordinator verifies results
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..))]
    coordinator_cores: u16,
}

pub fn run(arguments: &Arguments, cluster: &Loopback) -> Result<Exit, Failure> {
    let cores = ComputeOptions::default().thread_count();
    let (mode, counts) = speedup::counts(&arguments.threads, &arguments.workers, cores);
    let most = counts.last().copied().unwrap_or(1);
    let study = arguments.study(most, cluster)?;
    if most > cores {
        warn(format_args!("this machine has {cores} cores, so a count of {most} cannot run at once"));
    }
    make_folder(&arguments.out)?;
    catch_signals(&study.stopwatch)?;
    if !arguments.widths.is_empty() {
        let (table, chart) = widths::measure(&study, &arguments.widths, most.min(cores))?;
        say(format_args!("Measured; only projected_seconds, on one core for each unit, is a projection\n{table}"));
        arguments.write("widths", &table, &[chart])?;
        return Ok(Exit::Done);
    }
    let measurements = Measurements::take(&study, mode, &counts, arguments.target)?;
    say(&measurements);
    arguments.write("speedup", &measurements.table(), &measurements.charts())?;
    let options = &arguments.projection;
    if !options.no_projection {
        let targets = Targets {
            cores: options.project.clone(),
            efforts: options.project_effort.clone(),
            cost: arguments.target,
            unit_cost: options.unit_cost,
            coordinator_cores: options.coordinator_cores.into(),
        };
        let projections = targets.project(&study, &measurements, cores)?;
        say(format_args!("\n{projections}"));
        arguments.write("projection", &projections.table(), &projections.charts())?;
    }
    Ok(Exit::Done)
}

impl Arguments {
    fn study<'a>(&self, most: usize, cluster: &'a Loopback) -> Result<Study<'a>, Failure> {
        if self.search.time.is_some() {
            return Err(Failure::bad_input("speed-up needs identical work; give --effort in place of --time"));
        }
        let study = Study::new(self.input.source(), self.search.settings()?, most, cluster, &Stderr)?;
        let rounds = self.rounds.or((!self.widths.is_empty()).then_some(ROUNDS_AT_EACH_WIDTH));
        Ok(Study { repeats: self.repeats.into(), rounds, ..study })
    }

    fn write(&self, name: &str, table: &Table, charts: &[Chart]) -> Result<(), Failure> {
        save(&self.out.join(name).with_extension("csv"), table.csv())?;
        save(&self.out.join(name).with_extension("svg"), plot::svg(charts)?)
    }
}
