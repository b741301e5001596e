//! The model and the bound against the exhaustive oracle, on its own tiny problems.
//!
//! `EXHAUSTIVE_SEEDS` chooses the seeds as it does there, and `EXACT_SOLVER=highs` tries an installed solver.

#[path = "../../../core/tests/exhaustive"]
#[allow(dead_code, unused_imports, reason = "the search's tests use more of it")]
mod exhaustive {
    pub mod city_rules;
    pub mod dice;
    pub mod oracle;
    pub mod problems;
    pub mod trial;
}

mod bounds;
mod optima;

use std::time::Duration;

use dustcart_core::campaign::Host;
use dustcart_exact::Solver;
use exhaustive::{city_rules, dice, oracle, problems, trial};

/// A clock that moves only when it is read, so that a test's outcome does not depend on the machine.
#[derive(Default)]
struct Ticks(std::sync::atomic::AtomicU64);

impl Host for Ticks {
    fn elapsed(&self) -> Duration {
        Duration::from_millis(self.0.fetch_add(1, std::sync::atomic::Ordering::Relaxed))
    }
}

fn solver() -> Solver {
    let named = |name: String| Solver::ALL.into_iter().find(|solver| solver.name() == name).expect("a solver's name");
    std::env::var("EXACT_SOLVER").map_or(Solver::Microlp, named)
}
