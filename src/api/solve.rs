//! The one way from a problem and its options to a solution, here or on a cluster.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use dustcart_core::campaign::{self, Host, Limit, Method, Settings, Status, UnitReport};
use dustcart_core::{Engine, model};
use dustcart_exact::{Proof, Solver};
#[cfg(feature = "cluster")]
use dustcart_planner::Checkpoint;
use dustcart_planner::{Failure, Loaded, Log, Request, Stopwatch, on_threads};
use dustcart_report::Optimality;

use super::bound::Bound;
use super::error::{Error, ErrorKind};
use super::problem::Problem;
use super::progress::Progress;
use super::search::Search;
use super::solution::Solution;
use super::solve_options::SolveOptions;

/// The share of a time limit that a bound may take, and its time under an effort.
const BOUND_SHARE: f64 = 0.3;
const BOUND_TIME: Duration = Duration::from_secs(60);

/// A search whose options have been checked, with its clock running.
pub(crate) struct Order<'a> {
    pub problem: Problem,
    options: &'a SolveOptions,
    settings: Settings,
    solver: Option<Solver>,
    start: Option<model::Plan>,
    #[cfg(feature = "cluster")]
    checkpoint: Mutex<Option<Checkpoint>>,
    warnings: Mutex<Vec<String>>,
    stopwatch: Stopwatch,
    /// By the callback, which must not end other searches as an `Interrupt` does.
    is_stopped: AtomicBool,
}

impl Problem {
    /// Blocks until the search ends. If no plan serves everything, the best partial plan is no error:
    /// see [`Plan::is_valid`](super::Plan::is_valid).
    pub fn solve(&self, options: &SolveOptions) -> Result<Solution, Error> {
        let order = self.clone().order(options)?;
        options
            .threads
            .map_or_else(|| order.solve(), |threads| on_threads(threads, || order.solve()))
            .map_err(Error::of_search)
    }

    pub(crate) fn order(mut self, options: &SolveOptions) -> Result<Order<'_>, Error> {
        let own_clock = || Stopwatch::interrupted_by(Arc::clone(&options.interrupt.0));
        let stopwatch = options.command_clock.clone().unwrap_or_else(own_clock);
        let (start, warnings) = self.carry_on(options)?.unzip();
        let (settings, solver) = options.looked_up().map_err(Error::of_search)?;
        let order = Order {
            problem: self,
            options,
            settings,
            solver,
            start,
            #[cfg(feature = "cluster")]
            checkpoint: Mutex::default(),
            warnings: Mutex::default(),
            stopwatch,
            is_stopped: false.into(),
        };
        warnings.iter().flatten().for_each(|warning| order.warning(warning));
        order.check().map_err(Error::of_search)?;
        Ok(order)
    }

    /// Binds it by the names and locks of the start. Returns that plan, with its warnings.
    fn carry_on(&mut self, options: &SolveOptions) -> Result<Option<(model::Plan, Vec<String>)>, Error> {
        let Some(start) = &options.start else {
            let refusal = |_| Err(ErrorKind::Options.because("max_moved counts from an earlier plan; give a start"));
            return options.max_moved.map_or(Ok(None), refusal);
        };
        if Arc::strong_count(&self.loaded) > 1 {
            let Loaded { engine, annotations, warnings } = &*self.loaded;
            let engine = Engine::new(engine.problem().clone()).map_err(|cause| ErrorKind::Input.because(cause))?;
            *self = Self::of(Loaded { engine, annotations: annotations.clone(), warnings: warnings.clone() });
        }
        let loaded = Arc::get_mut(&mut self.loaded).expect("nothing else holds it");
        loaded.carry_on(start, options.max_moved).map(Some).map_err(|cause| ErrorKind::Input.because(cause))
    }
}

impl Order<'_> {
    /// Also takes the checkpoint's folder, so that a wrong one is found out before the search.
    fn check(&self) -> Result<(), Failure> {
        if !self.is_exact() {
            self.settings.validate(self.problem.loaded.engine.problem())?;
        }
        #[cfg(feature = "cluster")]
        if let Some(folder) = &self.options.checkpoint {
            if self.options.remote.is_some() {
                let remedy = "leave out --checkpoint, or --coordinator and DUSTCART_COORDINATOR";
                return Err(Failure::bad_input(format!("a coordinator keeps checkpoints of its own; {remedy}")));
            }
            *locked(&self.checkpoint) = Some(Checkpoint::open(folder, &self.as_asked())?);
        }
        Ok(())
    }

    pub fn solve(&self) -> Result<Solution, Failure> {
        let bound_time =
            if let Limit::Time(limit) = self.settings.limit { limit.mul_f64(BOUND_SHARE) } else { BOUND_TIME };
        let bound = self.options.bound.then(|| self.problem.bound_by(bound_time, self)).transpose();
        let bound = bound.map_err(Error::into_failure)?;
        let (found, proof) = self.search()?;
        let found = campaign::Solution { settings: self.settings.clone(), ..found };
        let mut search = Search::new(self.problem.clone(), found, self.start.clone());
        search.optimality = proof.map(|proof| Optimality { lower_bound: proof.lower_bound, optimal: proof.is_optimal });
        if bound.as_ref().is_some_and(|bound| !take_bound(&mut search, bound)) {
            self.warning("the bound is for plans that serve every task, so it says nothing of this one");
        }
        let solver = proof.map(|proof| proof.solver);
        Solution::new(Search { bound, solver, ..search }, locked(&self.warnings).clone(), &*self.options.log)
    }

    /// Leaves it to the coordinator, and returns the job's id.
    #[cfg(feature = "cli")]
    pub fn detach(&self) -> Result<String, Failure> {
        let remote = self.options.remote.clone().unwrap_or_default();
        remote.run(self, self, async |client| remote.submit(client, &self.request()).await)
    }

    fn search(&self) -> Result<(campaign::Solution, Option<Proof>), Failure> {
        let request = self.request();
        if self.is_exact() {
            let (engine, solver) = (&request.loaded.engine, self.solver.unwrap_or_else(Solver::find));
            let (found, proof) = dustcart_exact::solve(engine, &request.settings, request.start, solver, self)?;
            return Ok((found, Some(proof)));
        }
        #[cfg(feature = "cluster")]
        if let Some(remote) = &self.options.remote {
            return Ok((remote.solve(request, self, self)?, None));
        } else if let Some(checkpoint) = locked(&self.checkpoint).take() {
            return Ok((checkpoint.solve(&request, self, self)?, None));
        }
        Ok((request.solve(self)?, None))
    }

    /// The exact method runs only here and in one go. Anywhere else, validation refuses it.
    fn is_exact(&self) -> bool {
        #[cfg(feature = "cluster")]
        if self.options.checkpoint.is_some() || self.options.remote.is_some() {
            return false;
        }
        self.settings.method == Method::Exact
    }

    fn as_asked(&self) -> Request<'_> {
        Request { loaded: &self.problem.loaded, settings: self.settings.clone(), start: self.start.as_ref() }
    }

    fn request(&self) -> Request<'_> {
        if self.options.command_clock.is_some() { self.as_asked().leaving_time_to_write() } else { self.as_asked() }
    }
}

impl Host for Order<'_> {
    fn elapsed(&self) -> Duration {
        self.stopwatch.elapsed()
    }

    fn is_interrupted(&self) -> bool {
        self.stopwatch.is_interrupted() || self.is_stopped.load(Ordering::Relaxed)
    }

    fn round_finished(&self, status: Status, _: &[UnitReport]) {
        let progress = Progress::new(status, self.problem.loaded.engine.problem().units.cost);
        if self.options.on_progress.as_ref().is_some_and(|call| call(&progress).is_break()) {
            self.is_stopped.store(true, Ordering::Relaxed);
        }
    }
}

impl Log for Order<'_> {
    fn progress(&self, line: &str) {
        self.options.log.progress(line);
    }

    fn warning(&self, line: &str) {
        locked(&self.warnings).push(line.into());
        self.options.log.warning(line);
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the better of what the solver and the bound prove. False if the bound does not apply to the plan.
fn take_bound(Search { problem, found, optimality, .. }: &mut Search, bound: &Bound) -> bool {
    let engine = &problem.loaded.engine;
    let plan = engine.evaluate(found.cheapest());
    if !dustcart_exact::Bound::applies_to(engine, &plan) {
        return false;
    }
    let own = optimality.get_or_insert(Optimality { lower_bound: None, optimal: false });
    own.lower_bound = Some(own.lower_bound.unwrap_or(0.0).max(bound.value()));
    // The bound is on the planned cost, which is not all that a front or random demand asks for.
    let is_cost_alone = found.settings.objectives.len() == 1 && engine.problem().demand.is_none();
    own.optimal |= is_cost_alone && plan.reported_cost <= bound.value() + 1e-9;
    true
}
