//! The default search: greedy starts, a descent, and annealing with ruin-and-recreate.

mod anneal;
mod clock;
mod directions;
pub(crate) mod fleet;
pub(crate) mod instance;
mod margins;
mod neighbours;
pub(crate) mod penalty;
pub(crate) mod placement;
mod polish;
mod reassign;
pub(crate) mod recreate;
mod reshape;
mod ruin;
pub(crate) mod rulebook;
pub mod scan;
mod scatter;
pub(crate) mod snapshot;
mod start;
pub(crate) mod state;
mod steering;
mod stretches;
#[cfg(test)]
mod tests;
pub(crate) mod toil;
pub(crate) mod tour;
mod trip;
mod unloading;

use directions::Directions;
use instance::Code;
use penalty::{Penalties, Tariff};
use rulebook::{Rulebook, Rules};
use scan::Kernel;
use state::State;
use toil::Toil;
use tour::{Facts, Standing, Tour};
use unloading::Unloading;

use crate::random::Random;
use crate::unit::Grant;

/// The most jobs that count as a handful.
pub(crate) const TINY: usize = 18;
/// How much the tightest windows add to the scale.
const WINDOW_HEAT: f64 = 1.5;
/// What new directions, and new unloadings, may win back, relative to the scale.
const DIRECTIONS_GAIN: f64 = 0.25;
const UNLOADINGS_GAIN: f64 = 0.1;

/// A working plan with the random numbers, prices and buffers that change it.
pub(crate) struct Search<'a, R> {
    pub state: State<'a, R>,
    pub random: Random,
    pub penalties: Penalties,
    pub tariff: Tariff,
    /// Since the search began.
    pub toil: Toil,
    /// The cost of a short move: the unit of temperature.
    scale: f64,
    /// The most that polishing is expected to win back.
    slack: f64,
    /// Seeds picked in this sweep over the jobs.
    sweep: usize,
    least_rate: f64,
    has_two_way_jobs: bool,
    has_linked_jobs: bool,
    /// On a handful of jobs every odd corner is worth a look, and looks are cheap.
    is_tiny: bool,
    /// Whether a stretch driven backwards is likely to cost about the same.
    is_reversible: bool,
    pub kernel: Kernel,
    /// An empty tour for each truck type, on which new routes are priced.
    blanks: Vec<Tour>,
    rival: Tour,
    drafts: [Vec<Code>; 2],
    directions: Directions,
    unloading: Unloading,
}

impl<'a, R: Rules> Search<'a, R> {
    /// Starts with every job absent.
    pub fn new(book: &'a Rulebook<'a>, grant: &'a Grant, mut random: Random) -> Self {
        let sweep = random.bits() as u32 as usize;
        let (instance, tariff) = (book.instance, Tariff::new(book));
        let rates = || book.trucks.iter().map(|truck| truck.rate as f64);
        let reach = instance.mean(|job| job.remoteness.into());
        let scale = instance.neighbours.scale.max(reach / 500.0).max(1.0)
            * (rates().sum::<f64>() / rates().len() as f64).max(1.0);
        // Under windows the next job is seldom a near one, so moves are larger than distances suggest.
        let scale = scale * (1.0 + WINDOW_HEAT * book.window_tightness().sqrt());
        let has_two_way_jobs = instance.jobs.iter().any(|job| job.two_way);
        let blank = |truck: usize| {
            let mut tour = Tour::default();
            tour.facts.truck = truck;
            tour.rebuild::<R>(book);
            tour
        };
        let is_tiny = instance.jobs.len() <= TINY;
        let polishing_gains = f64::from(u8::from(has_two_way_jobs)) * DIRECTIONS_GAIN
            + f64::from(u8::from(book.has_sites)) * UNLOADINGS_GAIN;
        Self {
            state: State::new(book, grant),
            random,
            penalties: tariff.start,
            tariff,
            toil: 0,
            scale,
            slack: if is_tiny {
                f64::INFINITY
            } else if book.trucks.len() > 1 {
                tariff.absence / 2.0
            } else {
                scale * polishing_gains
            },
            sweep,
            least_rate: rates().fold(f64::INFINITY, f64::min),
            has_two_way_jobs,
            is_tiny,
            has_linked_jobs: instance.jobs.iter().any(|job| job.linked),
            is_reversible: !book.has_clock && (has_two_way_jobs || instance.is_symmetric()),
            kernel: Kernel::detect(),
            blanks: (0..book.trucks.len()).map(blank).collect(),
            rival: Tour::default(),
            drafts: Default::default(),
            directions: Directions::default(),
            unloading: Unloading::default(),
        }
    }

    /// What the tentative change adds, penalties included.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        let (fleet_cost, absent) = self.state.change_beside_tours();
        let value = |(before, after): (&Facts, &Facts)| {
            self.penalties.of(after).value(Standing::default().exchanging(before.standing, after.standing))
        };
        self.state.changed_facts().map(value).sum::<f64>() + fleet_cost as f64 + self.tariff.absence * absent as f64
    }

    /// Completes and prices the tentative change, unless it is sure to add more than `threshold`.
    #[inline]
    fn complete(&mut self, threshold: f64) -> bool {
        let limit = threshold + self.slack + self.state.fleet.site_cost as f64;
        if !self.recreate(limit) || self.change() > limit {
            return false;
        }
        if self.is_tiny && self.random.chance(0.3) {
            self.appraise()
        } else {
            self.polish()
        }
        true
    }

    /// Completes the tentative change, and keeps it if it adds at most `threshold`.
    fn conclude(&mut self, threshold: f64) {
        if self.complete(threshold) && self.change() <= threshold { self.state.keep() } else { self.state.undo() }
    }
}
