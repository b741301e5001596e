//! What a search says while it runs, and how it is stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use dustcart_core::campaign::Status;
use serde::Serialize;

/// A search between two rounds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the budget that is spent, from 0 to 1.
    pub done: f64,
    /// On the search's clock.
    pub seconds: f64,
    /// On all threads together.
    pub iterations: u64,
    /// Of the cheapest plan.
    pub cost: f64,
    /// Required visits that it leaves out.
    pub unserved: u32,
    /// On the front.
    pub plans: u32,
}

impl Progress {
    pub(crate) fn new(Status { done, seconds, iterations, cost, unserved, plans, .. }: Status, cost_unit: f64) -> Self {
        Self { done, seconds, iterations, cost: cost as f64 / cost_unit, unserved, plans }
    }
}

/// A line that the command would print while it solves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message<'a> {
    /// Such as that a job is waiting for a worker.
    Note(&'a str),
    /// It may quote the input's own text.
    Warning(&'a str),
}

/// Asks a search for its best plan so far. Clones share one signal.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub(super) Arc<AtomicBool>);

impl Interrupt {
    /// Ends every search that was given this, now or later.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::raise`] was called.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
