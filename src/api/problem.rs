//! A problem, and what can be done with it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use dustcart_core::{Engine, model};
use dustcart_planner::{Cause, Failure, Loaded, Overrides, Request, Silent, Source, Stopwatch, on_threads};

use super::{Error, ErrorKind, Plan, ReadOptions, Rounding, Solution, SolveOptions};

/// A scenario or a benchmark file, ready to be planned. Clones are cheap, and may be used from any thread.
#[derive(Clone)]
pub struct Problem {
    pub(super) loaded: Arc<Loaded>,
}

impl Problem {
    /// Reads a file, whose format is recognised from its content.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// As [`Self::read`], with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let rounding = match options.rounding {
            Rounding::Nearest => model::Rounding::Nearest,
            Rounding::None => model::Rounding::None,
            Rounding::Dimacs => model::Rounding::Dimacs,
        };
        let overrides = Overrides { vehicles: options.vehicles, ..Overrides::default() };
        let source = Source { path: path.as_ref().into(), rounding, overrides };
        let loaded = source.load(&Silent).map_err(|failure| ErrorKind::Input.because(failure.message))?;
        // Done here, so that it takes nothing from a search's time limit.
        loaded.engine.prepare();
        Ok(Self { loaded: loaded.into() })
    }

    /// The name that the file gives it.
    pub fn name(&self) -> &str {
        &self.loaded.engine.problem().name
    }

    /// How many streets, points or spots with containers are to be served.
    pub fn task_count(&self) -> usize {
        self.loaded.engine.problem().tasks.len()
    }

    /// What was odd in the input, but did not stop the reading.
    pub fn warnings(&self) -> &[String] {
        &self.loaded.warnings
    }

    /// Blocks until the search ends. If no plan serves everything, the best partial plan is no error:
    /// see [`Plan::is_valid`].
    pub fn solve(&self, options: &SolveOptions) -> Result<Solution, Error> {
        let stopwatch = Stopwatch::interrupted_by(Arc::clone(&options.interrupt.0));
        let (carried_on, start) = options.start.as_ref().map(|path| self.carried_on(path)).transpose()?.unzip();
        let problem = carried_on.as_ref().unwrap_or(self);
        let settings = options.settings().map_err(|cause| ErrorKind::Options.because(cause))?;
        let request = Request { loaded: &problem.loaded, settings, start: start.as_ref().map(|(plan, _)| plan) };
        let found = match options.threads {
            Some(threads) => on_threads(threads, || request.solve(&stopwatch)),
            None => request.solve(&stopwatch),
        };
        let found = found.map_err(|Failure { cause, message }| match cause {
            Cause::BadInput => ErrorKind::Options.because(message),
            Cause::Failed => ErrorKind::Search.because(message),
        })?;
        Ok(Solution::new(problem, found, start))
    }

    /// A copy that is bound by the names and locks of an earlier plan; and that plan, with its warnings.
    fn carried_on(&self, path: &Path) -> Result<(Self, (model::Plan, Vec<String>)), Error> {
        let Loaded { engine, annotations, warnings } = &*self.loaded;
        let engine = Engine::new(engine.problem().clone()).map_err(|cause| ErrorKind::Input.because(cause))?;
        let mut loaded = Loaded { engine, annotations: annotations.clone(), warnings: warnings.clone() };
        let start = loaded.carry_on(path, None).map_err(|cause| ErrorKind::Input.because(cause))?;
        Ok((Self { loaded: loaded.into() }, start))
    }

    /// Re-prices a `plan.json`, a table of routes, or each plan of a `front.json`. The list is never empty.
    pub fn check(&self, plans: impl AsRef<Path>) -> Result<Vec<Plan>, Error> {
        let stored = self.loaded.read_plans(plans.as_ref()).map_err(|cause| ErrorKind::Input.because(cause))?;
        Ok(stored.into_iter().map(|stored| Plan::new(self, stored)).collect())
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut summary = formatter.debug_struct("Problem");
        summary.field("name", &self.name()).field("tasks", &self.task_count()).finish_non_exhaustive()
    }
}
