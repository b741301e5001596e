//! Reads benchmarks, city scenarios, earlier plans and the results of studies.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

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
mod guard;
mod notation;
mod origin;
pub mod plan_file;
pub mod study;
mod table;
pub mod text;

use std::path::Path;

pub use city::Draft;
use dustcart_core::model::{Problem, Rounding};
pub use error::InputError;

use crate::annotations::Annotations;

/// Recognises the input by its content. `rounding` applies to VRPLIB coordinates only.
pub fn read(path: &Path, rounding: Rounding) -> Result<Input, InputError> {
    let text = file::read_text(path)?;
    let mut input = if city::is_scenario(&text) {
        city::read_scenario(path, &text)
    } else {
        benchmark::read(path, &text, rounding)
    }?;
    input.problem.shape.positions = flat_map::positions(&input.problem, &input.annotations).unwrap_or_default();
    Ok(input)
}

/// A problem, and what is needed to speak of it in the input's own terms.
#[derive(Clone, Debug)]
pub struct Input {
    pub problem: Problem,
    pub annotations: Annotations,
    /// Things the user should know that did not stop the reading.
    pub warnings: Vec<String>,
}
