//! How a command ends: its exit code, and the signals that end it early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use dustcart_planner::{Cause, Stopwatch};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// A plan breaks a rule, or a run failed.
    Failed = 1,
    BadInput = 2,
    /// No plan serves everything; the best partial one was written.
    Partial = 3,
}

impl From<Cause> for Exit {
    fn from(cause: Cause) -> Self {
        match cause {
            Cause::BadInput => Self::BadInput,
            Cause::Failed => Self::Failed,
        }
    }
}

/// From now on Ctrl-C or SIGTERM asks for the best plan so far, and a second Ctrl-C quits.
pub fn catch_signals(stopwatch: &Stopwatch) -> std::io::Result<()> {
    flag::register_conditional_default(SIGINT, Arc::clone(&stopwatch.interrupted))?;
    for signal in [SIGINT, SIGTERM] {
        flag::register(signal, Arc::clone(&stopwatch.interrupted))?;
    }
    Ok(())
}

/// While a run reads its input and contracts its streets there is no plan to wait for, so a signal ends it at once.
/// That takes a handler, since a container's first process ignores any signal that has none.
pub struct SetUp(Arc<AtomicBool>);

impl SetUp {
    pub fn begin(stopwatch: &Stopwatch) -> std::io::Result<Self> {
        let lasts = Arc::new(AtomicBool::new(true));
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(signal, 128 + signal, Arc::clone(&lasts))?;
        }
        // Handlers run in this order, so these count only once the set-up has ended.
        catch_signals(stopwatch)?;
        Ok(Self(lasts))
    }

    /// Goes over to [`catch_signals`].
    pub fn end(&self) {
        self.0.store(false, Ordering::SeqCst);
    }
}
