//! City scenarios: a street map and a table of containers.

use std::path::Path;

use dustcart_core::Engine;
use dustcart_core::model::Plan;

use crate::atlas::Atlas;
use crate::{Input, InputError};

pub fn is_scenario(_text: &str) -> bool {
    false
}

pub fn read_scenario(path: &Path, _text: &str) -> Result<Input, InputError> {
    Err(InputError::in_file(path, "scenarios are not read yet"))
}

/// Today's routes as a table of truck, order and container.
pub fn read_route_table(path: &Path, _engine: &Engine, _atlas: &Atlas) -> Result<Plan, InputError> {
    Err(InputError::in_file(path, "tables of routes are not read yet"))
}
