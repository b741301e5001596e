//! The scan under hard time windows: distance and lateness in one pass.

use super::{Ends, Probe};

/// Times stop counting here, so that sums fit a lane. As a closing time it means never.
pub const HORIZON: i32 = 1 << 29;

/// What the stops on either side of a gap leave of the day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Margin {
    /// The earliest departure into the gap.
    pub leaves: i32,
    /// The latest arrival out of it.
    pub due: i32,
    /// Lateness before the gap and after it, which no insertion mends. Each is at most half the horizon.
    pub warp_before: i32,
    pub warp_after: i32,
}

/// A hard window, cut off at the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hours {
    pub opens: i32,
    pub closes: i32,
}

impl Hours {
    /// When work starts after an arrival, and how late the arrival is.
    #[inline(always)]
    pub fn meet(self, arrival: i32) -> (i32, i32) {
        let arrival = arrival.min(HORIZON);
        (arrival.max(self.opens).min(self.closes), (arrival - self.closes).max(0))
    }
}

impl Margin {
    /// The lateness of the whole route, if the gap's far end is reached at `arrival`.
    #[inline(always)]
    pub fn warp(self, arrival: i32) -> i32 {
        self.warp_before + self.warp_after + (arrival.min(HORIZON) - self.due).max(0)
    }
}

/// One approach of a task with a window, and the prices that weigh its detour against lateness.
#[derive(Clone, Copy, Debug)]
pub struct TimedProbe<'a> {
    pub distance: Probe<'a>,
    /// Its rows are those of `distance` where the two are the same.
    pub time: Probe<'a>,
    pub hours: Hours,
    /// The route's lateness now.
    pub warp: i32,
    pub distance_price: f32,
    pub warp_price: f32,
}

impl TimedProbe<'_> {
    #[inline(always)]
    pub fn value(&self, ends: Ends, link: i32, margin: Margin) -> f32 {
        let (starts, late) = self.hours.meet(margin.leaves + self.time.to[usize::from(ends.exit())]);
        let warp = late + margin.warp(starts + self.time.service + self.time.from[usize::from(ends.entry())]);
        self.distance_price * self.distance.added(ends, link) as f32
            + self.warp_price * (warp - self.warp).max(0) as f32
    }
}
