//! The break and soft windows, beside a route's [`Slack`].
//!
//! The slack has no break in it. Here each side of a gap gets a second bound, with the break on that side. These
//! are worked out only as far as they are asked for, so a change costs what lies between it and the next question.

use super::hours::Hours;
use super::slack::{Bound, Slack, Steps};
use crate::model::{Break, Time, Window};

/// No driver has rested before setting out.
const IMPOSSIBLE: Bound = Bound { time: 0, warp: 1 << 56 };

impl Bound {
    /// The arrival after a leg on which the break is taken.
    #[inline(always)]
    pub(super) fn resting(self, travel: Time, rest: Break) -> Self {
        let leaves = self.started_within(Window { opens: 0, ..rest.window }.into());
        Self { time: (leaves.time + travel).max(rest.window.opens) + rest.duration, ..leaves }
    }
}

/// The earliest departure into a gap, with the break still owed or not needed, and with it taken.
#[derive(Clone, Copy)]
pub(super) struct Ahead {
    owing: Bound,
    rested: Bound,
}

/// The latest arrival out of a gap, for a driver who has rested or need not, and for one who owes the break.
#[derive(Clone, Copy)]
pub(super) struct Behind {
    pub rested: Bound,
    pub owing: Bound,
    /// The latest arrival that misses no later soft window, and the rate of the first missed.
    pub soft: (Time, f64),
}

impl Ahead {
    #[inline(always)]
    pub fn drive(self, travel: Time, rest: Option<Break>) -> Self {
        let rested = rest.map_or(self.rested, |rest| {
            let options = (self.rested.after(travel), self.owing.resting(travel, rest));
            std::cmp::min_by_key(options.0, options.1, |bound| (bound.warp, bound.time))
        });
        Self { owing: self.owing.after(travel), rested }
    }

    #[inline(always)]
    pub fn serve(self, hours: Hours, work: Time) -> Self {
        let [owing, rested] = [self.owing, self.rested].map(|bound| bound.started_within(hours).after(work));
        Self { owing, rested }
    }

    /// The earliest that a stop is reached, by a driver who may put the break off.
    pub fn earliest(self, rest: Option<Break>) -> Time {
        if rest.is_none_or(|rest| self.owing.time <= rest.window.closes) { self.owing.time } else { self.rested.time }
    }

    /// The least warp of the whole route.
    #[inline(always)]
    pub fn meeting(self, behind: Behind, rest: Option<Break>) -> Time {
        match rest {
            Some(_) => self.rested.meeting(behind.rested).min(self.owing.meeting(behind.owing)),
            None => self.owing.meeting(behind.rested),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Rested {
    /// [`Ahead::rested`] by gap, from the first.
    ahead: Vec<Bound>,
    /// By gap, from the last.
    behind: Vec<Behind>,
}

impl Rested {
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        if self.ahead.len() + other.ahead.len() > 0 {
            self.ahead.clone_from(&other.ahead);
            self.behind.clone_from(&other.behind);
        }
    }

    pub fn forget(&mut self) {
        self.keep(0, 0);
    }

    /// Keeps what it knows of so many gaps at the front, and at the back.
    #[inline(always)]
    pub fn keep(&mut self, front: usize, back: usize) {
        self.ahead.truncate(front);
        self.behind.truncate(back);
    }

    #[inline(always)]
    pub fn beside(&mut self, day: &impl Steps, slack: &[Slack], gap: usize) -> (Ahead, Behind) {
        let from_last = slack.len() - 1 - gap;
        if gap >= self.ahead.len() {
            self.look_ahead(day, slack, gap);
        }
        if from_last >= self.behind.len() {
            self.look_behind(day, slack, gap);
        }
        (Ahead { owing: slack[gap].leaves, rested: self.ahead[gap] }, self.behind[from_last])
    }

    fn look_ahead(&mut self, day: &impl Steps, slack: &[Slack], gap: usize) {
        if self.ahead.is_empty() {
            self.ahead.push(IMPOSSIBLE);
        }
        for (position, slack) in slack[..gap].iter().enumerate().skip(self.ahead.len() - 1) {
            let ahead = Ahead { owing: slack.leaves, rested: self.ahead[position] };
            let arrives = ahead.drive(day.time_over(position), day.rest());
            self.ahead.push(arrives.serve(day.hours(position), day.work(position)).rested);
        }
    }

    fn look_behind(&mut self, day: &impl Steps, slack: &[Slack], gap: usize) {
        let last = slack.len() - 1;
        if self.behind.is_empty() {
            let (rested, rest_by) = (slack[last].due, day.rest().map_or(Window::NEVER, |rest| rest.window.closes));
            self.behind.push(Behind {
                rested,
                owing: Bound { time: rested.time.min(rest_by), warp: 0 },
                soft: (Window::NEVER, 0.0),
            });
        }
        let mut behind = self.behind[self.behind.len() - 1];
        for position in (gap..last + 1 - self.behind.len()).rev() {
            let (travel, work) = (day.time_over(position + 1), day.work(position));
            if let Some(rest) = day.rest() {
                let arrival = behind
                    .rested
                    .due_within(Window { opens: rest.window.opens + rest.duration, closes: Window::NEVER }.into());
                let resting =
                    Bound { time: (arrival.time - rest.duration - travel).min(rest.window.closes), ..arrival };
                let [later, now] = [behind.owing.before(travel), resting]
                    .map(|leaves| leaves.before(work).due_within(day.hours(position)));
                behind.owing = std::cmp::min_by_key(later, now, |bound| (bound.warp, -bound.time));
            }
            behind.rested = slack[position].due;
            behind.soft.0 -= travel + work;
            if let Some(soft) = day.soft(position).filter(|soft| soft.window.closes < behind.soft.0) {
                behind.soft = (soft.window.closes, soft.late_rate);
            }
            self.behind.push(behind);
        }
    }
}
