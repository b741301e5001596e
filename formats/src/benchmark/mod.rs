//! Readers for the literature's benchmark files.

use std::path::Path;

use dustcart_core::model::Rounding;

use crate::{Input, InputError};

pub fn read(path: &Path, _text: &str, _rounding: Rounding) -> Result<Input, InputError> {
    Err(InputError::in_file(path, "benchmark files are not read yet"))
}
