//! Reads benchmarks, city scenarios, earlier plans and the results of studies.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

#![cfg_attr(not(feature = "maps"), allow(dead_code, reason = "shared with the map readers"))]

pub mod annotations;
pub mod atomic;
pub mod benchmark;
mod city;
mod code_page;
pub mod csv_rows;
mod error;
pub mod file;
mod flat_map;
mod gis;
#[cfg(feature = "maps")]
mod guard;
mod notation;
mod origin;
pub mod plan_file;
pub mod study;
mod table;
pub mod text;

use std::path::Path;

pub use benchmark::Arrays;
pub use city::{Draft, Given};
use dustcart_core::model::{Problem, Rounding};
pub use error::InputError;

use crate::annotations::Annotations;

/// Recognises the input by its content. `rounding` applies to VRPLIB coordinates only.
pub fn read(path: &Path, rounding: Rounding) -> Result<Input, InputError> {
    let text = file::read_text(path)?;
    if city::is_scenario(&text) { city::read_scenario(path, &text) } else { benchmark::read(path, &text, rounding) }
        .map(laid_out)
}

/// A scenario from a program. `path` names it in messages.
pub fn from_keys(path: &Path, keys: &[(String, Given)]) -> Result<Input, InputError> {
    city::read_keys(path, keys).map(laid_out)
}

pub fn from_arrays(arrays: Arrays, rounding: Rounding) -> Result<Input, InputError> {
    arrays.read(rounding).map(laid_out)
}

fn laid_out(mut input: Input) -> Input {
    input.problem.shape.positions = flat_map::positions(&input.problem, &input.annotations).unwrap_or_default();
    input
}

/// A problem, and what is needed to speak of it in the input's own terms.
#[derive(Clone, Debug)]
pub struct Input {
    pub problem: Problem,
    pub annotations: Annotations,
    /// Things the user should know that did not stop the reading.
    pub warnings: Vec<String>,
}
