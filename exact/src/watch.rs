//! When to stop.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{panic, thread};

use dustcart_core::campaign::Host;

const POLL: Duration = Duration::from_millis(10);

/// A deadline on a host's clock.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    pub host: &'a dyn Host,
    pub deadline: Duration,
}

struct Stopped;

impl Host for Stopped {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

impl Watch<'_> {
    /// For work that must give the same answer on any machine.
    pub const NEVER: Watch<'static> = Watch { host: &Stopped, deadline: dustcart_core::campaign::MAX_TIME };

    pub fn left(self) -> Duration {
        if self.host.is_interrupted() { Duration::ZERO } else { self.deadline.saturating_sub(self.host.elapsed()) }
    }

    pub fn is_over(self) -> bool {
        self.left().is_zero()
    }

    /// Ends after this share of the time that is left.
    pub fn share(self, share: f64) -> Self {
        Self { deadline: self.host.elapsed() + self.left().mul_f64(share), ..self }
    }

    /// The last thing that the work sends before it ends or time runs out. It gets a thread that can be left behind,
    /// since microlp reads its clock only every thousand pivots, which can take many seconds.
    pub fn last_of<T: Send + 'static>(self, work: impl FnOnce(Sender<T>) + Send + 'static) -> Option<T> {
        if self.is_over() {
            return None;
        }
        let ((sender, receiver), mut last) = (mpsc::channel(), None);
        let worker = thread::spawn(move || work(sender));
        while !self.is_over() {
            match receiver.recv_timeout(POLL) {
                Ok(sent) => last = Some(sent),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
                    break;
                }
            }
        }
        receiver.try_iter().last().or(last)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;

    struct Late(AtomicBool);

    impl Host for Late {
        fn elapsed(&self) -> Duration {
            Duration::from_secs(self.0.load(Ordering::SeqCst).into())
        }
    }

    #[test]
    fn work_that_is_stuck_is_left_with_its_last_answer() {
        static HOST: Late = Late(AtomicBool::new(false));
        let (_held, stuck) = mpsc::channel::<()>();
        let last = Watch { host: &HOST, deadline: Duration::from_secs(1) }.last_of(move |answers| {
            (1..=2).for_each(|answer| answers.send(answer).unwrap());
            HOST.0.store(true, Ordering::SeqCst);
            _ = stuck.recv();
        });
        assert_eq!(last, Some(2));
    }
}
