//! Runs a campaign on some threads, and records where its time went.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use dustcart_core::campaign::{Host, Settings, Status, UnitReport};
use dustcart_formats::InputError;
use dustcart_planner::{Failure, Request, on_threads};

use super::study::{QUANTILES, Study, Timed};
use crate::replay::{Trace, UnitTime};
use crate::sample::Sample;

pub struct Recording {
    pub timed: Timed,
    pub setup: Setup,
    pub trace: Trace,
}

/// The seconds before the first round.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub reading: f64,
    pub screening: f64,
    /// Building the street hierarchy and the layout.
    pub preparing: f64,
}

impl Setup {
    pub fn on_threads(self) -> f64 {
        self.reading + self.screening + self.preparing
    }

    /// The client, the coordinator and the workers screen the problem one after another, then prepare it at once.
    pub fn on_cluster(self) -> f64 {
        self.reading + 3.0 * self.screening + self.preparing
    }
}

struct Recorder<'a> {
    began: Instant,
    signals: &'a dyn Host,
    units_at_once: Option<usize>,
    rounds: Mutex<Vec<Vec<UnitReport>>>,
}

impl Host for Recorder<'_> {
    fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    fn is_interrupted(&self) -> bool {
        self.signals.is_interrupted()
    }

    fn units_at_once(&self) -> Option<usize> {
        self.units_at_once
    }

    fn round_finished(&self, _: Status, units: &[UnitReport]) {
        self.rounds.lock().expect("nothing panics while it holds the lock").push(units.to_vec());
    }
}

/// The input is read afresh, on a pool of its own, so that set-up is part of what is timed. With `at_once`, so many
/// of a round's units take turns, so that drift in this machine's speed does not pass for imbalance.
pub fn record(study: &Study, settings: Settings, threads: usize, at_once: Option<usize>) -> Result<Recording, Failure> {
    study.unless_interrupted(on_threads(threads, || record_here(study, settings, at_once)))
}

fn record_here(study: &Study, settings: Settings, units_at_once: Option<usize>) -> Result<Recording, Failure> {
    let host = Recorder { began: Instant::now(), signals: &study.stopwatch, units_at_once, rounds: Mutex::default() };
    let now = || host.elapsed().as_secs_f64();
    let (input, reading) = (study.input.read(study.log)?, now());
    let loaded = study.input.validate(input)?;
    let screened = now();
    loaded.engine.prepare();
    let setup = Setup { reading, screening: screened - reading, preparing: now() - screened };
    let solution = Request::new(&loaded, settings).measure(study.rounds, &host)?;
    let seconds = now();

    let rounds = host.rounds.into_inner().expect("nothing panics while it holds the lock");
    let trace = trace(&rounds, seconds - setup.on_threads());
    let Some(times) = Sample::new(trace.units().map(UnitTime::total)) else {
        return Err(InputError::in_file(&study.input.path, "has no task that can be served; give one that has").into());
    };
    let (busy, units) = (trace.units().map(UnitTime::total).sum(), trace.units().count());
    let latencies = QUANTILES.map(|share| times.quantile(share));
    Ok(Recording { timed: Timed { seconds, busy, latencies, units, solution }, setup, trace })
}

/// Whatever part of the campaign's `seconds` lies outside the rounds is folding.
fn trace(rounds: &[Vec<UnitReport>], seconds: f64) -> Trace {
    let span = |units: &Vec<UnitReport>| {
        let (first, last) = (units.iter().map(|unit| unit.began).min()?, units.iter().map(|unit| unit.ended).max()?);
        Some((last - first).as_secs_f64())
    };
    let time = |unit: &UnitReport| UnitTime {
        search: unit.search.as_secs_f64(),
        verify: unit.verify.as_secs_f64(),
        frees: unit.frees.clone(),
    };
    Trace {
        folding: (seconds - rounds.iter().filter_map(span).sum::<f64>()).max(0.0),
        rounds: rounds.iter().map(|units| units.iter().map(time).collect()).collect(),
    }
}
