//! Anneals a patch: the gaps around one visit, as a problem of its own that fits a few vector registers.
//!
//! What lies between two of its gaps is one piece, so a patch is small however long its routes are. It knows the
//! volume, wages, the shift, balance, hard windows and what a piece costs on each route. The rules then price its outcome, and what they add beyond the patch's own
//! figure must pass a threshold of its own (a surrogate transition: Liu, 2001).

mod affinity;
mod ground;
mod iterate;
mod outline;
mod recreate;
mod rejoin;
mod replica;
mod ruin;
mod stretch;
mod table;
#[cfg(test)]
mod tests;
mod trips;

use iterate::{Chance, Iterations};
use outline::Outline;
use replica::Replica;

use super::Search;
use crate::rules::Rule;

/// The iterations within one patch. With fewer, copying it takes most of the time, and more find little.
const ITERATIONS: u64 = 64;
/// What they count as in an effort, so that an effort buys at least as good a plan with patches as without.
pub(super) const EFFORT: u64 = ITERATIONS / 2;
/// The most gaps opened beyond those beside a visit, in each direction, on short trips and on long. In between it is
/// a twelfth of a trip. A wider margin reaches fewer routes.
const WIDEST_MARGIN: (usize, usize) = (3, 8);
const MARGINS_A_TRIP: usize = 12;
/// The seeds, four to a visit, that the sweep skips for each patch, so that the next overlaps it by about half.
const SWEEP_STEP: usize = 100;

pub(super) struct Patch {
    outline: Outline,
    replica: Box<Replica>,
    chance: Box<Chance>,
    /// Apart from that of whole iterations, which its long steps could keep bringing to one spot.
    sweep: usize,
}

impl Patch {
    pub fn new<R: Rule>(search: &mut Search<R>) -> Self {
        let outline = Outline::new(search);
        Self {
            replica: Box::new(Replica::new(search, &outline)),
            outline,
            sweep: search.sweep,
            chance: Box::new(Chance::new(&mut search.random)),
        }
    }

    /// Leaves the outcome in the search's plan as a tentative change, and returns what the patch thinks it adds.
    pub fn anneal<R: Rule>(&mut self, search: &mut Search<R>, temperature: f64) -> f64 {
        self.sweep += SWEEP_STEP;
        let whole = std::mem::replace(&mut search.sweep, self.sweep);
        let seed = search.pick_seed();
        search.sweep = whole;
        let widest = search.plan.mean_trip() as usize / MARGINS_A_TRIP;
        let margin = search.random.below(widest.clamp(WIDEST_MARGIN.0, WIDEST_MARGIN.1) + 1);
        self.outline.draw(&search.plan, seed, margin);
        if self.outline.trips.is_empty() {
            return 0.0;
        }
        let lot = if search.advice.limits.has_time_out { search.random.unit() } else { 0.0 };
        let first = self.replica.read(search, &self.outline, lot);
        let mut last = first;
        search.kernel.run(Iterations {
            ground: self.replica.ground.view(),
            kept: &mut last,
            random: &mut search.random,
            chance: &self.chance,
            count: ITERATIONS,
            temperature: temperature as f32,
        });
        self.replica.write(search, &self.outline, [&first, &last]);
        self.replica.ground.view().change(&first, &last).into()
    }

    /// Those of the last patch.
    pub fn routes(&self) -> impl Iterator<Item = usize> {
        self.outline.routes().map(|trips| trips[0].route)
    }
}
