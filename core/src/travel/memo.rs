//! Remembers recent legs. From one round to the next most of a plan's legs stay the same.

use std::sync::{Mutex, PoisonError};

use super::graph::Weight;
use crate::model::Port;

const WAYS: usize = 4;
const MOST_SETS: usize = 1 << 17;

/// The most recently used first. A leg from a port to itself marks a free place.
type Set = [(Port, Port, Weight); WAYS];

#[derive(Debug)]
pub(super) struct Memo(Vec<Mutex<Set>>);

impl Memo {
    pub fn new(ports: usize) -> Self {
        Self((0..ports.clamp(1, MOST_SETS)).map(|_| Mutex::default()).collect())
    }

    pub fn get_or(&self, from: Port, to: Port, find: impl FnOnce() -> Weight) -> Weight {
        let mixed = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        let mut set = self.0[mixed as usize % self.0.len()].lock().unwrap_or_else(PoisonError::into_inner);
        let known = set.iter().position(|leg| (leg.0, leg.1) == (from, to));
        set[..=known.unwrap_or(WAYS - 1)].rotate_right(1);
        if known.is_none() {
            set[0] = (from, to, find());
        }
        set[0].2
    }
}
