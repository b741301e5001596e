//! How to search.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use dustcart_core::campaign::{Limit, Method, Settings, SettingsError};
use dustcart_exact::Solver;
use dustcart_formats::file::{Content, File};
use dustcart_planner::{Log, Silent, Stopwatch};
use serde_json::{Map, Value};

use super::progress::{Interrupt, Message, Progress};

type OnProgress = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

/// Options for [`Problem::solve`](super::Problem::solve). Begin with [`Self::time`] or [`Self::effort`].
#[derive(Clone)]
#[must_use]
pub struct SolveOptions {
    pub(crate) settings: Settings,
    pub(crate) names: Names,
    pub(crate) solver: Option<Solver>,
    pub(crate) threads: Option<usize>,
    pub(crate) start: Option<File>,
    pub(crate) max_moved: Option<f64>,
    pub(crate) bound: bool,
    #[cfg(feature = "cluster")]
    pub(crate) checkpoint: Option<PathBuf>,
    #[cfg(feature = "cluster")]
    pub(crate) remote: Option<crate::client::Remote>,
    pub(crate) interrupt: Interrupt,
    /// With the command's own signals. Its time limit covers reading and writing too.
    pub(crate) command_clock: Option<Stopwatch>,
    pub(crate) on_progress: Option<Arc<OnProgress>>,
    pub(crate) log: Arc<dyn Log>,
}

/// Settings that are yet to be looked up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    method: Option<String>,
    objectives: Vec<String>,
    solver: Option<String>,
    parameters: Map<String, Value>,
}

// They held before it had callbacks, and a search changes nothing in it.
impl UnwindSafe for SolveOptions {}
impl RefUnwindSafe for SolveOptions {}

/// Searches for 30 s, which is long enough for a good plan of a town, and short enough to wait for.
impl Default for SolveOptions {
    fn default() -> Self {
        Self::time(Duration::from_secs(30))
    }
}

impl SolveOptions {
    /// Searches for this long, counted from the call to `solve`.
    pub fn time(limit: Duration) -> Self {
        Self::of(Settings::new(Limit::Time(limit)))
    }

    /// Searches for this many iterations, which gives the same plans on any machine and any number of threads.
    pub fn effort(iterations: u64) -> Self {
        Self::of(Settings::new(Limit::Effort(iterations)))
    }

    pub(crate) fn of(settings: Settings) -> Self {
        Self {
            settings,
            names: Names::default(),
            solver: None,
            threads: None,
            start: None,
            max_moved: None,
            bound: false,
            #[cfg(feature = "cluster")]
            checkpoint: None,
            #[cfg(feature = "cluster")]
            remote: None,
            interrupt: Interrupt::default(),
            command_clock: None,
            on_progress: None,
            log: Arc::new(Silent),
        }
    }

    /// Sets the seed of the random numbers, which is otherwise 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Sets the number of work units in a round.
    pub fn width(mut self, width: u32) -> Self {
        self.settings.width = Some(width);
        self
    }

    /// Runs on this many threads of its own, and not on the current `rayon` pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Runs a published method such as `grasp`, or `exact`, named as on the command line.
    pub fn method(mut self, name: impl Into<String>) -> Self {
        self.names.method = Some(name.into());
        self
    }

    /// Sets a parameter of a published method, named as in a file of `--parameters`, such as `cooling`.
    pub fn parameter(mut self, name: impl Into<String>, value: f64) -> Self {
        let value = if value.is_finite() && value.fract() != 0.0 { value.to_string() } else { format!("{value:.0}") };
        self.names.parameters.insert(name.into(), value.parse().unwrap_or(Value::String(value)));
        self
    }

    /// Names what solves the `exact` model, such as `highs`. Otherwise it is the first that is installed.
    pub fn solver(mut self, name: impl Into<String>) -> Self {
        self.names.solver = Some(name.into());
        self
    }

    /// Looks for a front over two or three of `cost`, `longest`, `trucks`, `risk` and `compactness`.
    pub fn objectives(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names.objectives = names.into_iter().map(Into::into).collect();
        self
    }

    /// Starts from whatever keeps the rules in this `plan.json` or table of routes.
    pub fn start(self, plan: impl Into<PathBuf>) -> Self {
        Self { start: Some(File { path: plan.into(), given: None }), ..self }
    }

    /// The same with the text of [`Plan::to_json`](super::Plan::to_json). The problem may have changed since.
    pub fn start_json(self, plan: impl Into<String>) -> Self {
        let given = Some(Content::Bytes(plan.into().into_bytes()).into());
        Self { start: Some(File { path: "start".into(), given }), ..self }
    }

    /// Lets at most this share of the start's containers change their truck or day.
    pub fn max_moved(self, share: f64) -> Self {
        Self { max_moved: Some(share), ..self }
    }

    /// Proves a lower bound first, in up to 30% of the time, or a minute under an effort.
    pub fn bound(self, is_wanted: bool) -> Self {
        Self { bound: is_wanted, ..self }
    }

    /// Keeps the search in this folder. Run again, it carries on from there.
    #[cfg(feature = "cluster")]
    pub fn checkpoint(self, folder: impl Into<PathBuf>) -> Self {
        Self { checkpoint: Some(folder.into()), ..self }
    }

    /// Searches on a cluster.
    #[cfg(feature = "cluster")]
    pub fn coordinator(self, coordinator: super::coordinator::Coordinator) -> Self {
        Self { remote: Some(coordinator.0), ..self }
    }

    /// Lets another thread end the search early.
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: interrupt.clone(), ..self }
    }

    /// Calls this after each round, perhaps on another thread. `Break` ends the search with its best plan so far.
    pub fn on_progress(self, call: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(call)), ..self }
    }

    /// Calls this with each note and warning as it arises, perhaps on another thread.
    pub fn on_message(self, call: impl Fn(Message<'_>) + Send + Sync + 'static) -> Self {
        Self { log: Arc::new(Relay(call)), ..self }
    }

    pub(super) fn looked_up(&self) -> Result<(Settings, Option<Solver>), SettingsError> {
        let (Names { method, objectives, solver, parameters }, mut settings) = (&self.names, self.settings.clone());
        if let Some(name) = method {
            settings.method = if name == Method::Exact.name() { Method::Exact } else { name.parse()? };
            settings.objectives = settings.method.objectives();
        }
        if !objectives.is_empty() {
            settings.objectives = objectives.iter().map(|name| name.parse()).collect::<Result<_, _>>()?;
        }
        if !parameters.is_empty() {
            let parameters = serde_json::from_value(parameters.clone().into());
            settings.parameters = parameters.map_err(|cause| SettingsError(format!("parameters: {cause}")))?;
        }
        let named = |name: &String| {
            let unknown = || format!("{name:?} is no solver; use one of: {}", Solver::ALL.map(Solver::name).join(", "));
            Solver::ALL.into_iter().find(|solver| solver.name() == name).ok_or_else(|| SettingsError(unknown()))
        };
        Ok((settings, solver.as_ref().map(named).transpose()?.or(self.solver)))
    }
}

impl fmt::Debug for SolveOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut summary = formatter.debug_struct("SolveOptions");
        summary.field("settings", &self.settings).field("names", &self.names).finish_non_exhaustive()
    }
}

struct Relay<F>(F);

impl<F: Fn(Message<'_>) + Send + Sync> Log for Relay<F> {
    fn progress(&self, line: &str) {
        self.0(Message::Note(line));
    }

    fn warning(&self, line: &str) {
        self.0(Message::Warning(line));
    }
}
