//! Recognises an input by its content.

use std::path::Path;

use dustcart_core::model::{Problem, Rounding};

use crate::atlas::Atlas;
use crate::{InputError, benchmark, city, text};

/// A problem, and what is needed to speak of it in the input's own terms.
#[derive(Clone, Debug)]
pub struct Input {
    pub problem: Problem,
    pub atlas: Atlas,
    /// Things the user should know that did not stop the reading.
    pub warnings: Vec<String>,
}

/// `rounding` applies to VRPLIB coordinates only.
pub fn read(path: &Path, rounding: Rounding) -> Result<Input, InputError> {
    let text = text::read(path)?;
    if city::is_scenario(&text) { city::read_scenario(path, &text) } else { benchmark::read(path, &text, rounding) }
}
