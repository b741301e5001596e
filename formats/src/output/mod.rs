//! Writes a run's results into a folder.

use std::io;
use std::path::{Path, PathBuf};

use dustcart_core::Engine;
use dustcart_core::campaign::Solution;
use dustcart_core::model::Plan;

use crate::atlas::Atlas;
use crate::{atomic, plan_file};

/// Everything that the files of one run are made from.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub engine: &'a Engine,
    pub atlas: &'a Atlas,
    pub solution: &'a Solution,
    /// The plan that the run started from, to show the saving.
    pub start: Option<&'a Plan>,
    pub warnings: &'a [String],
}

/// Returns the files written, `plan.json` first.
pub fn write_all(folder: &Path, results: Results<'_>) -> io::Result<Vec<PathBuf>> {
    let path = folder.join("plan.json");
    atomic::write(&path, plan_file::plan_json(results.engine, results.atlas, results.solution.cheapest()))?;
    Ok(vec![path])
}
