//! A problem, and the ways to make one.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use dustcart_core::model::Rounding;
use dustcart_formats::annotations::Surface;
use dustcart_formats::{Input, InputError};
use dustcart_planner::{Loaded, Silent};

use super::error::{Error, ErrorKind};
use super::keys::Keys;
use super::points::Points;
use super::read_options::ReadOptions;

/// What is to be collected, with its streets, fleet and rules. Clones are cheap, and may be used from any thread.
#[derive(Clone)]
pub struct Problem {
    pub(crate) loaded: Arc<Loaded>,
}

impl Problem {
    /// Reads a file, whose format is recognised from its content.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// As [`Self::read`], with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        Self::new(path.as_ref(), options, dustcart_formats::read)
    }

    /// Builds a scenario from its keys. A file that they name is looked for from the working directory.
    pub fn from_scenario(keys: &Keys, options: &ReadOptions) -> Result<Self, Error> {
        Self::new("scenario".as_ref(), options, |name, _| dustcart_formats::from_keys(name, &keys.0))
    }

    /// Builds a routing problem from arrays.
    pub fn from_points(points: Points<'_>, options: &ReadOptions) -> Result<Self, Error> {
        Self::new(points.0.name.as_ref(), options, |_, rounding| dustcart_formats::from_arrays(points.0, rounding))
    }

    fn new(
        path: &Path,
        options: &ReadOptions,
        read: impl FnOnce(&Path, Rounding) -> Result<Input, InputError>,
    ) -> Result<Self, Error> {
        let source = options.source(path);
        let load = || source.validate(source.adopt(read(path, source.rounding)?, &Silent)?);
        let loaded = load().map_err(|failure| ErrorKind::Input.because(failure.message))?;
        // Done here, so that it takes nothing from a search's time limit.
        loaded.engine.prepare();
        Ok(Self::of(loaded))
    }

    pub(crate) fn of(loaded: Loaded) -> Self {
        Self { loaded: loaded.into() }
    }

    /// The name that its input gives it.
    pub fn name(&self) -> &str {
        &self.loaded.engine.problem().name
    }

    /// How many streets, points or spots with containers are to be served.
    pub fn task_count(&self) -> usize {
        self.loaded.engine.problem().tasks.len()
    }

    /// Whether its positions are longitude and latitude.
    pub fn is_on_earth(&self) -> bool {
        self.loaded.annotations.surface == Surface::Earth
    }

    /// What was odd in the input, but did not stop the reading.
    pub fn warnings(&self) -> &[String] {
        &self.loaded.warnings
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut summary = formatter.debug_struct("Problem");
        summary.field("name", &self.name()).field("tasks", &self.task_count()).finish_non_exhaustive()
    }
}
