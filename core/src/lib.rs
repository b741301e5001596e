//! Dustcart's model and search. It opens no file or socket and reads no clock.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

pub mod campaign;
mod engine;
pub mod evaluate;
pub mod model;
mod travel;
pub mod uncertainty;

pub use engine::Engine;
pub use travel::Leg;
