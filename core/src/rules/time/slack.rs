//! How time passes in the search, forwards from the depot and backwards from home.
//!
//! A truck that is late is put back to the closing time, and what it thus wins is its "time warp" (Nagata, Bräysy
//! and Dullaert, 2010). A segment of a route, from its start or up to its end, is then one [`Bound`], and the
//! two bounds beside a gap tell in constant time how late a change there would make the whole route.

use std::ops::Range;

use super::hours::Hours;
use crate::model::{Break, SoftWindow, Time, Window};

/// The earliest time that something can be done, or the latest that it may be, and the warp on that side of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Bound {
    pub time: Time,
    pub warp: Time,
}

impl Bound {
    #[inline(always)]
    pub fn after(self, duration: Time) -> Self {
        Self { time: self.time + duration, ..self }
    }

    /// Never stays never, so that a change is not felt all the way back to the depot.
    #[inline(always)]
    pub fn before(self, duration: Time) -> Self {
        if self.time == Window::NEVER { self } else { self.after(-duration) }
    }

    #[inline(always)]
    pub fn started_within(self, hours: Hours) -> Self {
        let window = hours.next(self.time);
        let warp = self.warp + (self.time - window.closes).max(0);
        Self { time: self.time.max(window.opens).min(window.closes), warp }
    }

    #[inline(always)]
    pub fn due_within(self, hours: Hours) -> Self {
        let window = hours.latest(self.time);
        let warp = self.warp + (window.opens - self.time).max(0);
        Self { time: self.time.max(window.opens).min(window.closes), warp }
    }

    /// The warp of the whole route, if this is the arrival where the rest of it is `due`.
    #[inline(always)]
    pub fn meeting(self, due: Self) -> Time {
        self.warp + due.warp + (self.time - due.time).max(0)
    }
}

/// What the stops on either side of a gap leave of the day, with no break taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Slack {
    /// The earliest departure into the gap.
    pub leaves: Bound,
    /// The latest arrival out of it.
    pub due: Bound,
}

/// The stops of one route, and the drives between them.
pub(super) trait Steps {
    fn time_over(&self, gap: usize) -> Time;
    fn hours(&self, position: usize) -> Hours<'_>;
    fn work(&self, position: usize) -> Time;
    fn soft(&self, position: usize) -> Option<SoftWindow>;
    fn rest(&self) -> Option<Break>;

    /// The departure from a stop, given that from the one before.
    #[inline(always)]
    fn forwards(&self, position: usize, leaves: Bound) -> Bound {
        leaves.after(self.time_over(position)).started_within(self.hours(position)).after(self.work(position))
    }

    /// The latest arrival at a stop, given that at the next.
    #[inline(always)]
    fn backwards(&self, position: usize, due: Bound) -> Bound {
        due.before(self.time_over(position + 1) + self.work(position)).due_within(self.hours(position))
    }
}

/// Works out the slack of the gaps `changed` afresh, and that of the others as far as the change is felt.
#[inline(always)]
pub(super) fn update(slack: &mut [Slack], steps: &impl Steps, hours: Window, changed: Range<usize>) {
    let last = slack.len() - 1;
    slack[0].leaves = Bound { time: hours.opens, warp: 0 };
    slack[last].due = Bound { time: hours.closes, warp: 0 };

    let first = changed.start.saturating_sub(1);
    let mut leaves = slack[first].leaves;
    for position in first..last {
        leaves = steps.forwards(position, leaves);
        if std::mem::replace(&mut slack[position + 1].leaves, leaves) == leaves && position + 1 >= changed.end {
            break;
        }
    }

    let first = changed.end.min(last);
    let mut due = slack[first].due;
    for position in (0..first).rev() {
        due = steps.backwards(position, due);
        if std::mem::replace(&mut slack[position].due, due) == due && position < changed.start {
            break;
        }
    }
}
