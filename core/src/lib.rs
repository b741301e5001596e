//! Dustcart's model and search. It opens no file or socket and reads no clock.
//!
//! This crate is internal; the `dustcart` crate holds the stable API. Its modules are listed in layers:
//! each group uses only itself and those above.

mod bits;
pub mod model;
pub mod random;
mod settings;
pub mod simd;

mod travel;

mod rules;

mod archive;
pub mod evaluate;

mod engine;
mod search;

mod methods;
pub mod simulate;

pub mod unit;

pub mod campaign;

#[cfg(test)]
mod samples;

pub use engine::Engine;
pub use rules::gamma;
pub use travel::{Choice, Directions, Leg};
