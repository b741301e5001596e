//! A search on a thread of its own, which never touches the interpreter. Python asks it for news, and so stays free to
//! handle Ctrl-C.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use dustcart::{Error, Interrupt, Message, Problem, SolveOptions};
use pyo3::prelude::*;

use crate::call::{guarded, json};
use crate::results::Solution;

/// Short enough that Ctrl-C feels immediate.
const WAIT: Duration = Duration::from_millis(50);

/// A solution, or the text of a bound.
#[derive(Clone, IntoPyObject)]
enum Ending {
    Solved(Solution),
    Bound(String),
}

/// Its kind and its text.
type Line = (&'static str, String);

#[pyclass(frozen, module = "dustcart._native")]
pub struct Task {
    news: Mutex<Receiver<Line>>,
    /// Kept here, since Ctrl-C can make Python drop whatever a call returns.
    ending: Arc<OnceLock<PyResult<Ending>>>,
    interrupt: Interrupt,
}

impl Task {
    pub fn solve(problem: Problem, options: SolveOptions) -> PyResult<Self> {
        Self::start(move |reporter, interrupt| {
            let other = reporter.clone();
            let options = options.interrupt(interrupt).on_progress(move |progress| {
                let _ = other.send(("progress", json(progress)));
                ControlFlow::Continue(())
            });
            let options = options.on_message(move |message| match message {
                Message::Warning(line) => _ = reporter.send(("warning", line.into())),
                Message::Note(line) => _ = reporter.send(("note", line.into())),
                _ => {}
            });
            Ok(Ending::Solved(Solution(problem.solve(&options)?)))
        })
    }

    pub fn bound(problem: Problem, limit: Duration) -> PyResult<Self> {
        Self::start(move |_, interrupt| Ok(Ending::Bound(problem.bound(limit, interrupt)?.to_json())))
    }

    fn start(work: impl FnOnce(Sender<Line>, &Interrupt) -> Result<Ending, Error> + Send + 'static) -> PyResult<Self> {
        let (reporter, news) = mpsc::channel();
        let task = Self { news: news.into(), ending: Arc::default(), interrupt: Interrupt::default() };
        let (ending, interrupt) = (Arc::clone(&task.ending), task.interrupt.clone());
        std::thread::Builder::new().spawn(move || _ = ending.set(guarded(|| work(reporter.clone(), &interrupt))))?;
        Ok(task)
    }
}

#[pymethods]
impl Task {
    /// All that has come, after a moment's wait for any. `None` once the task has ended and has no more.
    fn news(&self, py: Python<'_>) -> Option<Vec<Line>> {
        py.detach(|| {
            let news = self.news.lock().unwrap_or_else(PoisonError::into_inner);
            match news.recv_timeout(WAIT) {
                Err(RecvTimeoutError::Disconnected) => None,
                first => Some(first.into_iter().chain(news.try_iter()).collect()),
            }
        })
    }

    fn result(&self, py: Python<'_>) -> PyResult<Ending> {
        py.detach(|| self.ending.wait()).as_ref().cloned().map_err(|error| error.clone_ref(py))
    }

    fn stop(&self) {
        self.interrupt.raise();
    }
}
