//! Hard windows as the scan reads them: for each gap, what is left of the day on either side.
//!
//! Without a break this is the whole truth about lateness. With one it is a lower bound, and
//! [`super::clock`] has the last word.

use std::ops::Range;

use super::instance::Code;
use super::rulebook::Rulebook;
use super::scan::{HORIZON, Margin};
use super::tour::Tour;
use crate::model::{Load, Time};

#[inline(always)]
fn capped(time: Time) -> i32 {
    time.min(HORIZON.into()) as i32
}

#[inline(always)]
fn plus_warp(warp: i32, late: i32) -> i32 {
    (warp + late).min(HORIZON / 2)
}

impl Tour {
    /// Works out the margins of `gaps` afresh, and those beyond as far as the change is felt.
    #[inline]
    pub fn retime(&mut self, book: &Rulebook, gaps: Range<usize>) {
        let (instance, day, last) = (book.instance, book.trucks[self.facts.truck].day, self.visits.len());
        (self.margins[0].leaves, self.margins[0].warp_before) = (day.opens, 0);
        (self.margins[last].due, self.margins[last].warp_after) = (day.closes, 0);

        let first = gaps.start.saturating_sub(1);
        let Margin { mut leaves, mut warp_before, .. } = self.margins[first];
        for place in first..last {
            let (starts, late) = instance.hours(self.visits[place]).meet(leaves + self.travel_over(book, place));
            (leaves, warp_before) =
                (capped(Time::from(starts) + self.work_at(book, place)), plus_warp(warp_before, late));
            let next = &mut self.margins[place + 1];
            if (next.leaves, next.warp_before) == (leaves, warp_before) && place + 1 >= gaps.end {
                break;
            }
            (next.leaves, next.warp_before) = (leaves, warp_before);
        }

        let first = gaps.end.min(last);
        let Margin { mut due, mut warp_after, .. } = self.margins[first];
        for place in (0..first).rev() {
            let (hours, busy) = (
                instance.hours(self.visits[place]),
                self.travel_over(book, place + 1) + capped(self.work_at(book, place)),
            );
            let latest = if due == HORIZON { due } else { due - busy };
            (due, warp_after) =
                (latest.max(hours.opens).min(hours.closes), plus_warp(warp_after, (hours.opens - latest).max(0)));
            let before = &mut self.margins[place];
            if (before.due, before.warp_after) == (due, warp_after) && place < gaps.start {
                break;
            }
            (before.due, before.warp_after) = (due, warp_after);
        }
    }

    /// The lateness by hard windows with `codes` in the gap; a site among them unloads `load`.
    #[inline(always)]
    pub fn plain_warp_with(&self, book: &Rulebook, gap: usize, codes: &[Code], load: Load) -> Time {
        let (instance, ends, margin) = (book.instance, self.ends[gap], self.margins[gap]);
        let (mut leaves, mut at, mut warp) = (margin.leaves, ends.exit(), 0);
        for &code in codes {
            let way = instance.way(code);
            let (starts, late) = instance.hours(code).meet(leaves + instance.time_into(at, way.entry));
            leaves = capped(Time::from(starts + way.time) + book.extra_work(self.facts.truck, code, load));
            (at, warp) = (way.exit, warp + Time::from(late));
        }
        let travel = if codes.is_empty() { self.travel_over(book, gap) } else { instance.time(at, ends.entry()) };
        warp + Time::from(margin.warp(leaves + travel))
    }

    /// The lateness of the route that follows this one up to `gap`, and `other` from `other_gap` on.
    #[inline]
    pub fn warp_joining(&self, book: &Rulebook, gap: usize, other: &Self, other_gap: usize) -> Time {
        let (head, tail) = (self.margins[gap], other.margins[other_gap]);
        let travel = book.instance.time(self.ends[gap].exit(), other.ends[other_gap].entry());
        Margin { warp_before: head.warp_before, ..tail }.warp(head.leaves + travel).into()
    }

    /// The lateness with `places` driven backwards, or some figure above `limit`.
    pub fn warp_reversing(&self, book: &Rulebook, places: Range<usize>, limit: Time) -> Time {
        let (instance, head, tail) = (book.instance, self.margins[places.start], self.margins[places.end]);
        let (mut leaves, mut at, mut warp) = (head.leaves, self.ends[places.start].exit(), 0);
        for place in places.clone().rev() {
            let code = instance.flipped(self.visits[place]);
            let way = instance.way(code);
            let (starts, late) = instance.hours(code).meet(leaves + instance.time(at, way.entry));
            (leaves, at) = (capped(Time::from(starts) + self.work_at(book, place)), way.exit);
            warp += Time::from(late);
            if warp > limit {
                return warp;
            }
        }
        let arrival = leaves + instance.time(at, self.ends[places.end].entry());
        warp + Time::from(Margin { warp_before: head.warp_before, ..tail }.warp(arrival))
    }
}
