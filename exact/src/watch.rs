//! When to stop.

use std::time::Duration;

use dustcart_core::campaign::Host;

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
}
