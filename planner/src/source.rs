//! An input file, and the problem that is made of it.

use std::path::{Path, PathBuf};

use dustcart_core::Engine;
use dustcart_core::model::{Earlier, Plan, Rounding};
use dustcart_formats::annotations::Annotations;
use dustcart_formats::file::File;
use dustcart_formats::plan_file::{self, Start, StoredPlan};
use dustcart_formats::{Input, InputError};

use crate::{Failure, Log, Overrides};

#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub rounding: Rounding,
    pub overrides: Overrides,
}

/// An input, ready to be planned.
pub struct Loaded {
    pub engine: Engine,
    pub annotations: Annotations,
    pub warnings: Vec<String>,
}

impl Source {
    pub fn load(&self, log: &dyn Log) -> Result<Loaded, Failure> {
        self.validate(self.read(log)?)
    }

    /// The first half of [`Self::load`].
    pub fn read(&self, log: &dyn Log) -> Result<Input, Failure> {
        self.adopt(dustcart_formats::read(&self.path, self.rounding)?, log)
    }

    /// In its place, for an input that a program gave. The path then only names it.
    pub fn adopt(&self, mut input: Input, log: &dyn Log) -> Result<Input, Failure> {
        self.overrides.apply(&mut input)?;
        input.warnings.iter().for_each(|warning| log.warning(warning));
        Ok(input)
    }

    /// The second half of [`Self::load`].
    pub fn validate(&self, Input { problem, annotations, warnings }: Input) -> Result<Loaded, Failure> {
        let engine = Engine::new(problem).map_err(|error| InputError::in_file(&self.path, error.to_string()))?;
        Ok(Loaded { engine, annotations, warnings })
    }
}

impl Loaded {
    /// A `plan.json`, a table of routes, or each plan of a `front.json`.
    pub fn read_plans(&self, path: &Path) -> Result<Vec<StoredPlan>, InputError> {
        plan_file::read(path, &self.engine, &self.annotations)
    }

    /// Takes such a file for the plan that the crews drive now, whose names and locks then hold. Returns that plan,
    /// and warnings.
    pub fn carry_on(&mut self, path: &File, max_moved: Option<f64>) -> Result<(Plan, Vec<String>), InputError> {
        let Start { plan, routes, vanished, warnings } = Start::read(path, &self.engine, &self.annotations)?;
        self.engine.carry_on(Earlier { routes, max_moved }).map_err(|error| InputError::in_file(path, error.0))?;
        self.annotations.vanished = vanished;
        Ok((plan, warnings))
    }
}
