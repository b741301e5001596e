//! The files of the exact model and of the lower bound.

use std::path::Path;

use dustcart_core::model::Plan;
use dustcart_exact::{Bound, Error};
use dustcart_formats::InputError;
use dustcart_formats::file::read_text;
use serde_json::Value;

use crate::{Failure, Loaded};

impl Loaded {
    /// The plan in a solver's solution of the exported model.
    pub fn import(&self, path: &Path) -> Result<Plan, Failure> {
        dustcart_exact::import(&self.engine, &read_text(path)?).map_err(|error| match error {
            Error::Solution { line: Some(line), message } => InputError::at(path, line, message).into(),
            Error::Solution { line: None, message } => InputError::in_file(path, message).into(),
            other => other.into(),
        })
    }
}

/// `None` if the file's text is no `bound.json`, and may be a plan.
pub fn read_bound(path: &Path, text: &str) -> Result<Option<Bound>, InputError> {
    if !serde_json::from_str(text).is_ok_and(|json: Value| json.get("cuts").is_some()) {
        return Ok(None);
    }
    serde_json::from_str(text).map(Some).map_err(|error| {
        InputError::at(path, error.line().max(1), format!("{error}; give a bound.json as `dustcart bound` writes it"))
    })
}

/// With a line for each cut.
pub fn bound_json(bound: &Bound) -> String {
    serde_json::to_string(bound).unwrap_or_default().replace("[{", "[\n{").replace("},{", "},\n{") + "\n"
}
