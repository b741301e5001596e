//! The clock of a run, and the signals that end it early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use dustcart_core::campaign::Host;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[derive(Clone, Debug)]
pub struct Stopwatch {
    started: Instant,
    interrupted: Arc<AtomicBool>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { started: Instant::now(), interrupted: Arc::default() }
    }

    /// From now on Ctrl-C or SIGTERM asks for the best plan so far, and a second Ctrl-C quits.
    pub fn catch_signals(&self) -> std::io::Result<()> {
        flag::register_conditional_default(SIGINT, Arc::clone(&self.interrupted))?;
        for signal in [SIGINT, SIGTERM] {
            flag::register(signal, Arc::clone(&self.interrupted))?;
        }
        Ok(())
    }
}

impl Host for Stopwatch {
    fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}
