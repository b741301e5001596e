//! Projects a campaign onto more cores than are here, and checks the method on those that are.

use std::fmt;
use std::time::Duration;

use dustcart_core::campaign::{Limit, Settings};
use dustcart_core::model::Rounding;
use dustcart_planner::{Failure, Overrides, Source};

use super::measured::{Measurements, Mode};
use super::recording::{Recording, record};
use super::study::{Study, Timed, ascending, doubling_marks};
use crate::generate::benchmark::Recipe;
use crate::plot::{Chart, Series, Style};
use crate::replay::{Coordinator, Loss, Machine, Projection};
use crate::sample::summarise;
use crate::scaling::Scaling;
use crate::table::{Table, fixed};

/// So few that a unit has next to nothing to compute.
const PROBE_TASKS: usize = 10;
/// So many units that the job's own start and end do not show in their mean.
const PROBE_WIDTH: u32 = 512;
/// Enough to even out drift. A wider round is recorded in waves of this many.
const MOST_AT_ONCE: usize = 64;

/// The machines to project onto.
pub struct Targets {
    pub cores: Vec<u32>,
    /// Each is run on each count of cores. With none, it is that of the measured runs.
    pub efforts: Vec<u64>,
    /// The cost to time the way to. Left out, it is the lowest that every count reaches.
    pub cost: Option<f64>,
    /// The coordinator's time for each unit. Left out, it is measured.
    pub unit_cost: Option<Duration>,
    pub coordinator_cores: usize,
}

pub struct Projections {
    coordinator: Coordinator,
    is_cost_measured: bool,
    check: Table,
    target: f64,
    rows: Vec<Row>,
}

struct Row {
    cores: usize,
    effort: u64,
    projection: Projection,
    scaling: Scaling,
    /// The efficiency without set-up and the first rounds, which a long job comes near.
    steady: f64,
    /// Of the campaign that was measured, if it had this effort.
    measured_on_one: Option<f64>,
    units_a_round: f64,
    cost: f64,
}

fn median(recordings: &[Recording], figure: impl Fn(&Recording) -> f64) -> f64 {
    summarise(recordings.iter().map(figure)).map_or(f64::NAN, |summary| summary.median)
}

impl Targets {
    /// `cores` are those of this machine. No recording uses more, since its units would be slowed.
    pub fn project(&self, study: &Study, measured: &Measurements, cores: usize) -> Result<Projections, Failure> {
        study.log.progress("preparing the projection");
        let unit_cost = self.unit_cost.map_or_else(|| measure_unit_cost(study), |cost| Ok(cost.as_secs_f64()))?;
        let coordinator = Coordinator { unit_cost, cores: self.coordinator_cores };
        let extra =
            (measured.mode == Mode::Workers).then(|| record(study, study.settings.clone(), 1, None)).transpose()?;
        let on_one = if extra.is_some() { extra.as_slice() } else { &measured.counts[0].recordings };
        let setup_on_one = median(on_one, |recording| recording.setup.on_threads());
        let threads = measured.counts.last().map_or(1, |most| most.count).min(cores);
        let efforts = if self.efforts.is_empty() { vec![study.effort] } else { ascending(self.efforts.clone()) };
        let row = |(width, effort): (u32, u64)| {
            study.log.progress(&format!("recording a campaign of width {width} and effort {effort}"));
            let settings = Settings { width: Some(width), limit: Limit::Effort(effort), ..study.settings.clone() };
            let Recording { timed, setup, trace } = record(study, settings, threads, Some(MOST_AT_ONCE))?;
            let machine = Machine { cores: width as usize, setup: setup.on_cluster(), coordinator: Some(coordinator) };
            let projection = trace.replay(machine, setup_on_one);
            let annealing = trace.annealing().replay(Machine { setup: 0.0, ..machine }, 0.0);
            Ok(Row {
                cores: machine.cores,
                effort,
                steady: Scaling::new(annealing.seconds_on_one, machine.cores, annealing.seconds).efficiency,
                measured_on_one: (effort == study.effort).then(|| median(on_one, |recording| recording.timed.seconds)),
                projection,
                scaling: Scaling::new(projection.seconds_on_one, machine.cores, projection.seconds),
                units_a_round: timed.units as f64 / trace.rounds.len() as f64,
                cost: study.cost(&timed.solution),
            })
        };
        let widths = ascending(self.cores.clone());
        let runs = widths.into_iter().flat_map(|width| efforts.iter().map(move |&effort| (width, effort)));
        let rows: Vec<Row> = runs.map(row).collect::<Result<_, Failure>>()?;
        let lowest = |rows: &[Row]| rows.iter().map(|row| row.cost).fold(f64::INFINITY, f64::min);
        Ok(Projections {
            coordinator,
            is_cost_measured: self.unit_cost.is_none(),
            check: check(measured, on_one, Coordinator { cores, ..coordinator }),
            target: self.cost.unwrap_or_else(|| by_cores(&rows).map(lowest).fold(0.0, f64::max)),
            rows,
        })
    }
}

fn by_cores(rows: &[Row]) -> impl Iterator<Item = &[Row]> {
    rows.chunk_by(|one, other| one.cores == other.cores)
}

/// The seconds of a run that would end at `target`, interpolated on the logarithm of time between the rows around it.
fn seconds_to(target: f64, rows: &[Row]) -> Option<f64> {
    let first = rows.iter().position(|row| row.cost <= target)?;
    let (before, after) = (&rows[first.saturating_sub(1)], &rows[first]);
    let share = if first == 0 { 0.0 } else { (before.cost - target) / (before.cost - after.cost) };
    Some(before.projection.seconds * libm::pow(after.projection.seconds / before.projection.seconds, share))
}

/// The seconds that one worker takes for each unit of a job with next to nothing to compute. That is
/// a whole round trip, so the coordinator's own part is less.
fn measure_unit_cost(study: &Study) -> Result<f64, Failure> {
    let (folder, made) = (tempfile::tempdir()?, Recipe::Carp { tasks: PROBE_TASKS }.make(1).map_err(Failure::failed)?);
    let path = folder.path().join(made.file_name);
    let input = Source { path, rounding: Rounding::Nearest, overrides: Overrides::default() };
    std::fs::write(&input.path, made.text)?;
    let settings = Settings { width: Some(PROBE_WIDTH), ..Settings::new(Limit::Effort(PROBE_WIDTH.into())) };
    let Timed { solution, units, .. } = study.time_on_cluster(&input, settings, 1)?;
    Ok(solution.status().seconds / units as f64)
}

/// Replays the one-thread recordings on each count that was measured.
fn check(measured: &Measurements, on_one: &[Recording], coordinator: Coordinator) -> Table {
    let mut table = Table::new([measured.mode.name(), "measured", "replayed", "error_percent"]);
    for count in &measured.counts {
        let (setup, coordinator) = match measured.mode {
            Mode::Threads => (median(&count.recordings, |recording| recording.setup.on_threads()), None),
            Mode::Workers => (median(on_one, |recording| recording.setup.on_cluster()), Some(coordinator)),
        };
        let machine = Machine { cores: count.count, setup, coordinator };
        let (real, replayed) = (count.seconds().median, median(on_one, |one| one.trace.replay(machine, setup).seconds));
        let error = 100.0 * (replayed / real - 1.0);
        table.add([count.count.to_string(), fixed(real, 3), fixed(replayed, 3), fixed(error, 1)]);
    }
    table
}

impl Projections {
    pub fn table(&self) -> Table {
        let titles = "projected_cores,seconds,speedup,efficiency,setup,folding,waiting,few_units,coordinator,\
                      vs_measured,units_a_round,cost,limited_by,effort,steady";
        let mut table = Table::new(titles.split(','));
        for row in &self.rows {
            let (Projection { seconds, losses, .. }, scaling) = (row.projection, row.scaling);
            let cells =
                [row.cores.to_string(), fixed(seconds, 3), fixed(scaling.speedup, 1), fixed(scaling.efficiency, 3)];
            let against_measured = row.measured_on_one.map(|one| one / seconds);
            let others = [fixed(against_measured, 1), fixed(row.units_a_round, 1), fixed(row.cost, 2)];
            let last = [row.projection.greatest_loss().name().into(), row.effort.to_string(), fixed(row.steady, 3)];
            table.add(cells.into_iter().chain(losses.map(|share| fixed(share, 3))).chain(others).chain(last));
        }
        table
    }

    fn to_target(&self) -> Table {
        let mut table = Table::new(["projected_cores", "to_target", "times_sooner"]);
        let on_fewest = by_cores(&self.rows).next().and_then(|rows| seconds_to(self.target, rows));
        for rows in by_cores(&self.rows) {
            let seconds = seconds_to(self.target, rows);
            let sooner = on_fewest.zip(seconds).map(|(fewest, own)| fewest / own);
            table.add([rows[0].cores.to_string(), fixed(seconds, 2), fixed(sooner, 1)]);
        }
        table
    }

    /// The first two are of the greatest effort.
    pub fn charts(&self) -> [Chart; 3] {
        let longest = || by_cores(&self.rows).filter_map(<[Row]>::last);
        let series = |name: &str, of: &dyn Fn(&Row) -> f64| {
            Series::new(name, Style::Dashes, longest().map(|row| ((row.cores as f64).log2(), of(row))))
        };
        let marks = doubling_marks(longest().map(|row| row.cores));
        let blank = Chart { x_title: "cores".into(), x_marks: marks, legend_on_left: true, ..Chart::default() };
        let most = self.rows.last().map_or(1, |row| row.cores);
        let speedups = Chart {
            title: "Projected speed-up, not measured".into(),
            y_title: "speed-up".into(),
            y_marks: doubling_marks((0..=most.ilog2()).map(|power| 1 << power)),
            series: vec![
                series("projected", &|row| row.scaling.speedup.log2()),
                series("ideal", &|row| (row.cores as f64).log2()),
            ],
            ..blank.clone()
        };
        let losses = (0..).zip(Loss::ALL).map(|(place, loss)| series(loss.name(), &|row| row.projection.losses[place]));
        let shares = Chart {
            title: "Projected use of the cores, not measured".into(),
            y_title: "share of their time".into(),
            series: [series("useful work", &|row| row.scaling.efficiency)].into_iter().chain(losses).collect(),
            ..blank
        };
        let curve = |rows: &[Row]| {
            let points = rows.iter().map(|row| (row.projection.seconds.log2(), row.cost));
            Series::new(rows[0].cores.to_string(), if rows.len() > 1 { Style::Dashes } else { Style::Rings }, points)
        };
        let most_seconds = self.rows.iter().map(|row| row.projection.seconds).fold(1.0, f64::max) as usize;
        let costs = Chart {
            title: "Cost against projected time, by cores".into(),
            x_title: "seconds".into(),
            y_title: "cost".into(),
            x_marks: doubling_marks((0..=most_seconds.ilog2()).map(|power| 1 << power)),
            series: by_cores(&self.rows).map(curve).collect(),
            ..Chart::default()
        };
        [speedups, shares, costs]
    }
}

impl fmt::Display for Projections {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { coordinator: Coordinator { unit_cost, cores }, target, .. } = self;
        let origin = if self.is_cost_measured { "measured on loopback" } else { "as given" };
        writeln!(formatter, "Check of the replay: seconds\n{}\n", self.check)?;
        writeln!(formatter, "Projection, not measured, with one unit in a round for each core")?;
        writeln!(formatter, "The coordinator takes {:.3} ms a unit ({origin}) and has {cores} cores", 1e3 * unit_cost)?;
        write!(formatter, "{}", self.table())?;
        if by_cores(&self.rows).any(|rows| rows.len() > 1) {
            write!(formatter, "\n\nProjected seconds to a cost of {target:.2}\n{}", self.to_target())?;
        }
        Ok(())
    }
}
