//! A search on a thread of its own, which never touches the interpreter. Python asks it for news, and so stays free to
//! handle Ctrl-C.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dustcart::{Error, Interrupt, Message, Problem, SolveOptions};
use pyo3::prelude::*;

use crate::call::{guarded, json};
use crate::results::Solution;

/// Short enough that Ctrl-C feels immediate.
const WAIT: Duration = Duration::from_millis(50);

#[derive(IntoPyObject)]
enum News {
    /// Its kind and its text.
    Line(&'static str, String),
    Solved(&'static str, Solution),
}

type Reporter = Sender<PyResult<News>>;

#[pyclass(frozen, module = "dustcart._native")]
pub struct Task {
    news: Mutex<Receiver<PyResult<News>>>,
    interrupt: Interrupt,
}

impl Task {
    pub fn solve(problem: Problem, options: SolveOptions) -> PyResult<Self> {
        Self::start(move |reporter, interrupt| {
            let other = reporter.clone();
            let options = options.interrupt(interrupt).on_progress(move |progress| {
                let _ = other.send(Ok(News::Line("progress", json(progress))));
                ControlFlow::Continue(())
            });
            let options = options.on_message(move |message| match message {
                Message::Warning(line) => _ = reporter.send(Ok(News::Line("warning", line.into()))),
                Message::Note(line) => _ = reporter.send(Ok(News::Line("note", line.into()))),
                _ => {}
            });
            Ok(News::Solved("end", Solution(problem.solve(&options)?)))
        })
    }

    pub fn bound(problem: Problem, limit: Duration) -> PyResult<Self> {
        Self::start(move |_, interrupt| Ok(News::Line("end", problem.bound(limit, interrupt)?.to_json())))
    }

    fn start(work: impl FnOnce(Reporter, &Interrupt) -> Result<News, Error> + Send + 'static) -> PyResult<Self> {
        let ((reporter, news), interrupt) = (mpsc::channel(), Interrupt::default());
        let own = interrupt.clone();
        std::thread::Builder::new().spawn(move || _ = reporter.send(guarded(|| work(reporter.clone(), &own))))?;
        Ok(Self { news: news.into(), interrupt })
    }
}

#[pymethods]
impl Task {
    /// `None` if there was none for a moment. Nothing follows the kind `end`, or an exception.
    fn news(&self, py: Python<'_>) -> PyResult<Option<News>> {
        py.detach(|| self.news.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(WAIT).ok()).transpose()
    }

    fn stop(&self) {
        self.interrupt.raise();
    }
}
