//! What the coordinator counts and times.

mod page;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use hdrhistogram::Histogram;
pub use page::{CONTENT_TYPE, render};
use parking_lot::Mutex;

/// Quantiles cover the last one or two of these: several scrapes, and not the whole life of the process.
const QUANTILE_WINDOW: Duration = Duration::from_secs(300);
/// Results come in bursts, at the ends of rounds, and this evens them out.
const RATE_WINDOW: Duration = Duration::from_secs(10);
/// A histogram needs a bound. Anything slower than a day counts as a day.
const LONGEST_MICROSECONDS: u64 = 24 * 3600 * 1_000_000;

#[derive(Clone, Copy)]
pub enum Count {
    Results,
    RejectedResults,
    IgnoredResults,
    LeaseExpiries,
    LostUnits,
    CopiedUnits,
    StoreErrors,
    SecretErrors,
    Iterations,
}

#[derive(Clone, Copy)]
pub enum Latency {
    Handout,
    Unit,
    Verify,
    Commit,
}

/// How full the cluster is at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Occupancy {
    pub workers: usize,
    pub slots: usize,
    pub busy_slots: usize,
    pub queued_units: usize,
    /// What the running jobs could keep busy, whether or not they have it.
    pub wanted_slots: usize,
}

#[derive(Default)]
pub struct Metrics {
    counts: [AtomicU64; Count::Iterations as usize + 1],
    latencies: [Mutex<Timings>; Latency::Commit as usize + 1],
    /// Iterations reported in each of the last seconds.
    recent: Mutex<VecDeque<(Instant, u64)>>,
}

impl Metrics {
    pub fn add(&self, count: Count, amount: u64) {
        self.counts[count as usize].fetch_add(amount, Ordering::Relaxed);
    }

    pub fn record(&self, latency: Latency, took: Duration) {
        let mut timings = self.latencies[latency as usize].lock();
        timings.rotate();
        timings.current.saturating_record(took.as_micros() as u64);
        timings.count += 1;
        timings.sum += took;
    }

    pub fn accept_result(&self, iterations: u64) {
        self.add(Count::Results, 1);
        self.add(Count::Iterations, iterations);
        let mut recent = self.recent.lock();
        match recent.back_mut().filter(|(since, _)| since.elapsed().as_secs() == 0) {
            Some((_, sum)) => *sum = sum.saturating_add(iterations),
            None => {
                recent.retain(|(since, _)| since.elapsed() < RATE_WINDOW);
                recent.push_back((Instant::now(), iterations));
            }
        }
    }

    fn iterations_per_second(&self) -> f64 {
        let recent = self.recent.lock();
        let within = recent.iter().filter(|(since, _)| since.elapsed() < RATE_WINDOW);
        within.fold(0.0, |sum, &(_, iterations)| sum + iterations as f64) / RATE_WINDOW.as_secs_f64()
    }
}

/// In microseconds.
struct Timings {
    current: Histogram<u64>,
    previous: Histogram<u64>,
    rotated: Instant,
    count: u64,
    sum: Duration,
}

impl Default for Timings {
    fn default() -> Self {
        let empty = Histogram::new_with_max(LONGEST_MICROSECONDS, 2).expect("the bounds are valid");
        Self { current: empty.clone(), previous: empty, rotated: Instant::now(), count: 0, sum: Duration::ZERO }
    }
}

impl Timings {
    fn rotate(&mut self) {
        let windows = self.rotated.elapsed().as_secs() / QUANTILE_WINDOW.as_secs();
        for _ in 0..windows.min(2) {
            std::mem::swap(&mut self.current, &mut self.previous);
            self.current.reset();
            self.rotated = Instant::now();
        }
    }

    /// In seconds, and not a number where nothing was timed lately.
    fn quantile(&mut self, quantile: f64) -> f64 {
        self.rotate();
        let both = self.current.clone() + &self.previous;
        if both.is_empty() { f64::NAN } else { both.value_at_quantile(quantile) as f64 / 1e6 }
    }
}
