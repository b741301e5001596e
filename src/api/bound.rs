//! A lower bound on the cost.

use std::sync::Arc;
use std::time::Duration;

use dustcart_core::campaign::Host;
use dustcart_planner::{Stopwatch, bound_json};

use super::error::Error;
use super::problem::Problem;
use super::progress::Interrupt;

/// A proof of how little any plan can cost.
#[derive(Clone, Debug)]
pub struct Bound {
    pub(crate) proof: dustcart_exact::Bound,
}

impl Problem {
    /// Tightens a lower bound until it finds no more cuts, the time is over or it is interrupted.
    pub fn bound(&self, limit: Duration, interrupt: &Interrupt) -> Result<Bound, Error> {
        self.bound_by(limit, &Stopwatch::interrupted_by(Arc::clone(&interrupt.0)))
    }

    pub(crate) fn bound_by(&self, limit: Duration, host: &dyn Host) -> Result<Bound, Error> {
        Ok(Bound { proof: dustcart_exact::Bound::find(&self.loaded.engine, limit, host).map_err(Error::of_search)? })
    }
}

impl Bound {
    /// No plan that serves the required tasks costs less.
    pub fn value(&self) -> f64 {
        self.proof.lower_bound
    }

    /// The problem's rules that the proof makes no use of.
    pub fn dropped(&self) -> &[String] {
        &self.proof.dropped
    }

    /// The text of `bound.json`, which `dustcart check` verifies.
    pub fn to_json(&self) -> String {
        bound_json(&self.proof)
    }
}
