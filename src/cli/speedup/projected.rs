//! Projects a campaign onto more cores than are here, and checks the method on those that are.

use std::fmt;
use std::time::Duration;

use clap::value_parser;
use dustcart_analysis::plot::{Chart, Corner, Series, Style};
use dustcart_analysis::replay::{Coordinator, Loss, Machine, Projection};
use dustcart_analysis::sample::summarise;
use dustcart_analysis::scaling::Scaling;
use dustcart_analysis::table::{Table, fixed};
use dustcart_core::campaign::{Limit, MAX_WIDTH, Settings};

use super::measured::{Measurements, Mode};
use super::recording::{Recording, record, record_in_turns};
use super::study::{Study, doubling_marks};
use super::{ascending, loopback};
use crate::cli::exit::{Failure, note};
use crate::cli::search::{count, duration};

#[derive(clap::Args)]
#[command(next_help_heading = "Projection")]
pub struct ProjectionOptions {
    /// Core counts to project to; a campaign of each width is run here once
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "16,64,256,1024",
        value_parser = value_parser!(u32).range(2..=i64::from(MAX_WIDTH)))]
    project: Vec<u32>,
    /// Iterations in each projected campaign; a large machine is for more work than can be measured here [default: --effort]
    #[arg(long, value_name = "N", value_parser = count)]
    project_effort: Option<u64>,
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

pub struct Projections {
    coordinator: Coordinator,
    is_cost_measured: bool,
    check: Table,
    effort: u64,
    /// Of the campaign that was measured, if it had that effort.
    measured_on_one: Option<f64>,
    rows: Vec<Row>,
}

struct Row {
    cores: usize,
    projection: Projection,
    units_a_round: f64,
    cost: f64,
}

fn median(recordings: &[Recording], figure: impl Fn(&Recording) -> f64) -> f64 {
    summarise(recordings.iter().map(figure)).map_or(f64::NAN, |summary| summary.median)
}

impl ProjectionOptions {
    /// `cores` are those of this machine. No recording uses more, since its units would be slowed.
    pub fn project(
        &self,
        study: &Study,
        measured: &Measurements,
        cores: usize,
    ) -> Result<Option<Projections>, Failure> {
        if self.no_projection {
            return Ok(None);
        }
        note("preparing the projection");
        let unit_cost = self.unit_cost.map_or_else(|| loopback::unit_cost(study), |cost| Ok(cost.as_secs_f64()))?;
        let coordinator = Coordinator { unit_cost, cores: self.coordinator_cores.into() };
        let extra = (measured.mode == Mode::Workers).then(|| record(study, study.settings.clone(), 1)).transpose()?;
        let on_one = if extra.is_some() { extra.as_slice() } else { measured.counts[0].recordings() };
        let setup_on_one = median(on_one, |recording| recording.setup.on_threads());
        let threads = measured.counts.last().map_or(1, |most| most.count).min(cores);
        let effort = self.project_effort.unwrap_or(study.effort);
        let row = |width: u32| {
            note(format_args!("recording a campaign of width {width}"));
            let settings = Settings { width: Some(width), limit: Limit::Effort(effort), ..study.settings.clone() };
            let Recording { timed, setup, trace } = record_in_turns(study, settings, threads)?;
            let machine = Machine { cores: width as usize, setup: setup.on_cluster(), coordinator: Some(coordinator) };
            Ok(Row {
                cores: machine.cores,
                projection: trace.replay(machine, setup_on_one),
                units_a_round: timed.units as f64 / trace.rounds.len() as f64,
                cost: study.cost(&timed.solution),
            })
        };
        Ok(Some(Projections {
            coordinator,
            is_cost_measured: self.unit_cost.is_none(),
            check: check(measured, on_one, Coordinator { cores, ..coordinator }),
            effort,
            measured_on_one: (effort == study.effort).then(|| median(on_one, |recording| recording.timed.seconds)),
            rows: ascending(self.project.clone()).into_iter().map(row).collect::<Result<_, Failure>>()?,
        }))
    }
}

/// Replays the one-thread recordings on each count that was measured.
fn check(measured: &Measurements, on_one: &[Recording], coordinator: Coordinator) -> Table {
    let mut table = Table::new([measured.mode.name(), "measured", "replayed", "error_percent"]);
    for count in &measured.counts {
        let (setup, coordinator) = match measured.mode {
            Mode::Threads => (median(count.recordings(), |recording| recording.setup.on_threads()), None),
            Mode::Workers => (median(on_one, |recording| recording.setup.on_cluster()), Some(coordinator)),
        };
        let machine = Machine { cores: count.count, setup, coordinator };
        let (real, replayed) = (count.seconds().median, median(on_one, |one| one.trace.replay(machine, setup).seconds));
        table.add([
            count.count.to_string(),
            fixed(real, 3),
            fixed(replayed, 3),
            fixed(100.0 * (replayed / real - 1.0), 1),
        ]);
    }
    table
}

impl Row {
    fn scaling(&self) -> Scaling {
        Scaling::new(self.projection.seconds_on_one, self.cores, self.projection.seconds)
    }
}

impl Projections {
    pub fn table(&self) -> Table {
        let titles = "projected_cores,seconds,speedup,efficiency,setup,folding,waiting,few_units,coordinator,\
                      vs_measured,units_a_round,cost,limited_by";
        let mut table = Table::new(titles.split(','));
        for row in &self.rows {
            let (Projection { seconds, losses, .. }, scaling) = (row.projection, row.scaling());
            let cells =
                [row.cores.to_string(), fixed(seconds, 3), fixed(scaling.speedup, 1), fixed(scaling.efficiency, 3)];
            let others = [
                fixed(self.measured_on_one.map(|one| one / seconds), 1),
                fixed(row.units_a_round, 1),
                fixed(row.cost, 2),
            ];
            let limit = row.projection.greatest_loss().name().into();
            table.add(cells.into_iter().chain(losses.map(|share| fixed(share, 3))).chain(others).chain([limit]));
        }
        table
    }

    pub fn charts(&self) -> [Chart; 2] {
        let series = |name: &str, of: &dyn Fn(&Row) -> f64| {
            Series::new(name, Style::Dashes, self.rows.iter().map(|row| ((row.cores as f64).log2(), of(row))))
        };
        let marks = doubling_marks(self.rows.iter().map(|row| row.cores));
        let blank = Chart { x_title: "cores".into(), x_marks: marks, legend: Corner::UpperLeft, ..Chart::default() };
        let most = self.rows.last().map_or(1, |row| row.cores);
        let speedups = Chart {
            title: "Projected speed-up, not measured".into(),
            y_title: "speed-up".into(),
            y_marks: doubling_marks((0..=most.ilog2()).map(|power| 1 << power)),
            series: vec![
                series("projected", &|row| row.scaling().speedup.log2()),
                series("ideal", &|row| (row.cores as f64).log2()),
            ],
            ..blank.clone()
        };
        let losses = (0..).zip(Loss::ALL).map(|(place, loss)| series(loss.name(), &|row| row.projection.losses[place]));
        let shares = Chart {
            title: "Projected use of the cores, not measured".into(),
            y_title: "share of their time".into(),
            series: [series("useful work", &|row| row.scaling().efficiency)].into_iter().chain(losses).collect(),
            ..blank
        };
        [speedups, shares]
    }
}

impl fmt::Display for Projections {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Coordinator { unit_cost, cores } = self.coordinator;
        let origin = if self.is_cost_measured { "measured on loopback" } else { "as given" };
        writeln!(formatter, "Check of the replay: seconds\n{}\n", self.check)?;
        writeln!(
            formatter,
            "Projection, not measured: effort {}, with one unit in a round for each core",
            self.effort
        )?;
        writeln!(formatter, "The coordinator takes {:.3} ms a unit ({origin}) and has {cores} cores", 1e3 * unit_cost)?;
        write!(formatter, "{}", self.table())
    }
}
