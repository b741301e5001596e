//! The time from leaving to returning, for a truck that may put off its departure to avoid waiting (Savelsbergh, 1992).

use super::slack::Steps;
use crate::model::{Time, TruckType, Window};

/// Consecutive stops. Its times are those at which the first is begun.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leeway {
    /// From then on there is no waiting.
    pub unhindered: Time,
    /// After that a window is missed.
    pub latest: Time,
    pub busy: Time,
}

impl Leeway {
    #[inline(always)]
    pub fn of(window: Window, work: Time) -> Self {
        Self { unhindered: window.opens, latest: window.closes, busy: work }
    }

    #[inline(always)]
    pub fn then(self, drive: Time, next: Self) -> Self {
        let before = self.busy + drive;
        let (unhindered, latest) =
            (self.unhindered.max(next.unhindered - before), self.latest.min(next.latest - before));
        Self { unhindered, latest, busy: before + next.busy }
    }

    /// Of a whole route: the earliest of the departures with the least waiting.
    #[inline(always)]
    pub fn leaves(self, earliest: Time) -> Time {
        self.unhindered.min(self.latest).max(earliest)
    }

    #[inline(always)]
    pub fn time_out(self, earliest: Time) -> Time {
        self.unhindered + self.busy - self.leaves(earliest)
    }
}

/// For each gap of a working route, the stops before it and those after it. Only the span of a stop's windows counts,
/// and no break, so the time out is a lower bound where there are more.
#[derive(Clone, Default)]
pub(super) struct Outing(pub Vec<[Leeway; 2]>);

impl Outing {
    pub fn update(&mut self, steps: &impl Steps, truck: &TruckType, stops: usize) {
        let home = Leeway::of(truck.hours.unwrap_or(Window::ALWAYS), 0);
        let stop = |position: usize| Leeway::of(steps.hours(position).span, steps.work(position));
        self.0.clear();
        self.0.resize(stops + 1, [Leeway::of(truck.departure(), 0), home]);
        for (ahead, behind) in (0..stops).zip((0..stops).rev()) {
            self.0[ahead + 1][0] = self.0[ahead][0].then(steps.time_over(ahead), stop(ahead));
            self.0[behind][1] = stop(behind).then(steps.time_over(behind + 1), self.0[behind + 1][1]);
        }
    }

    pub fn whole(&self, steps: &impl Steps) -> Leeway {
        self.0[0][0].then(steps.time_over(0), self.0[0][1])
    }
}
