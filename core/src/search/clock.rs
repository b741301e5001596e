//! The break and soft windows, by summaries of a tour's two ends.
//!
//! A summary of everything before a gap and one of everything after it tell in constant time how
//! late an insertion there would make the tour. Lateness is counted as "warp": time that would have
//! to be won back (Nagata, Bräysy and Dullaert, 2010). Summaries are worked out only as far as they
//! are asked for, so a change costs what lies between it and the next question.

use super::instance::Code;
use super::rulebook::Rulebook;
use super::tour::Tour;
use crate::evaluate::{Appointment, Scheduler};
use crate::model::{Break, Load, Time, Window};

/// The earliest time something can be done, or the latest time it may be.
#[derive(Clone, Copy, Debug)]
struct Bound {
    time: Time,
    warp: Time,
}

const IMPOSSIBLE: Bound = Bound { time: 0, warp: 1 << 56 };

impl Bound {
    #[inline(always)]
    fn after(self, duration: Time) -> Self {
        Self { time: self.time + duration, ..self }
    }

    #[inline(always)]
    fn started_within(self, window: Window) -> Self {
        Self {
            time: self.time.max(window.opens).min(window.closes),
            warp: self.warp + (self.time - window.closes).max(0),
        }
    }

    #[inline(always)]
    fn due_within(self, window: Window) -> Self {
        Self {
            time: self.time.max(window.opens).min(window.closes),
            warp: self.warp + (window.opens - self.time).max(0),
        }
    }

    /// The arrival after a leg on which the break is taken.
    #[inline(always)]
    fn resting(self, travel: Time, rest: Break) -> Self {
        let leaves = self.started_within(Window { opens: 0, ..rest.window });
        Self { time: (leaves.time + travel).max(rest.window.opens) + rest.duration, ..leaves }
    }

    #[inline(always)]
    fn meeting(self, due: Self) -> Time {
        self.warp + due.warp + (self.time - due.time).max(0)
    }
}

/// The earliest departure into a gap, with the break taken or not needed, and with it still owed.
#[derive(Clone, Copy, Debug)]
struct Ahead {
    rested: Bound,
    owing: Bound,
}

impl Ahead {
    #[inline(always)]
    fn drive(self, travel: Time, rest: Option<Break>) -> Self {
        let rested = self.rested.after(travel);
        let Some(rest) = rest else { return Self { rested, ..self } };
        let rested = std::cmp::min_by_key(rested, self.owing.resting(travel, rest), |bound| (bound.warp, bound.time));
        Self { rested, owing: self.owing.after(travel) }
    }

    #[inline(always)]
    fn serve(self, window: Window, work: Time) -> Self {
        Self {
            rested: self.rested.started_within(window).after(work),
            owing: self.owing.started_within(window).after(work),
        }
    }

    /// The earliest that a stop is reached, by a driver who may put the break off.
    fn earliest(self, rest: Option<Break>) -> Time {
        if rest.is_some_and(|rest| self.owing.warp < IMPOSSIBLE.warp && self.owing.time <= rest.window.closes) {
            self.owing.time
        } else {
            self.rested.time
        }
    }
}

/// The latest arrival out of a gap, for a driver who has rested and for one who has not.
#[derive(Clone, Copy, Debug)]
struct Behind {
    rested: Bound,
    owing: Bound,
    /// The latest arrival that misses no later soft window, and the rate of the first missed.
    soft: (Time, f64),
}

#[derive(Debug, Default)]
pub(crate) struct Clock {
    /// By gap, from the first.
    ahead: Vec<Ahead>,
    /// By gap, from the last.
    behind: Vec<Behind>,
    appointments: Vec<Appointment>,
    scheduler: Scheduler,
}

impl Clock {
    pub fn copy_from(&mut self, other: &Self) {
        self.ahead.clone_from(&other.ahead);
        self.behind.clone_from(&other.behind);
    }

    /// Keeps what depends only on the first `front` or the last `back` visits.
    #[inline(always)]
    pub fn keep(&mut self, front: usize, back: usize) {
        self.ahead.truncate(front + 1);
        self.behind.truncate(back + 1);
    }

    pub fn forget(&mut self) {
        self.ahead.clear();
        self.behind.clear();
    }
}

pub(crate) struct Lateness {
    pub warp: Time,
    /// An estimate of what is added in soft-window penalties.
    pub penalty: f64,
}

pub(crate) struct Timetable {
    pub penalty: f64,
    /// The gap in which the break is taken.
    pub rest: Option<usize>,
}

impl Tour {
    #[inline(always)]
    pub fn work_at(&self, book: &Rulebook, place: usize) -> Time {
        let code = self.visits[place];
        let by_load = || self.trips.iter().find(|trip| trip.end == place).map_or(0, |trip| trip.unloading);
        Time::from(book.instance.way(code).time)
            + if book.unloads_by_load && book.instance.is_site(code) { by_load() } else { 0 }
    }

    #[inline(always)]
    pub fn travel_over(&self, book: &Rulebook, gap: usize) -> i32 {
        book.instance.link_time(self.ends[gap], self.links[gap])
    }

    #[inline(always)]
    fn ahead(&mut self, book: &Rulebook, gap: usize) -> Ahead {
        if gap >= self.clock.ahead.len() {
            self.look_ahead(book, gap);
        }
        self.clock.ahead[gap]
    }

    #[inline(always)]
    fn behind(&mut self, book: &Rulebook, gap: usize) -> Behind {
        if self.visits.len() - gap >= self.clock.behind.len() {
            self.look_behind(book, gap);
        }
        self.clock.behind[self.visits.len() - gap]
    }

    fn look_ahead(&mut self, book: &Rulebook, gap: usize) {
        if self.clock.ahead.is_empty() {
            let leaves = Bound { time: book.trucks[self.facts.truck].hours.opens, warp: 0 };
            let owes = book.rest.is_some_and(|rest| leaves.time <= rest.window.closes);
            let (rested, owing) = if owes { (IMPOSSIBLE, leaves) } else { (leaves, IMPOSSIBLE) };
            self.clock.ahead.push(Ahead { rested, owing });
        }
        let known = self.clock.ahead.len() - 1;
        let mut ahead = self.clock.ahead[known];
        for place in known..gap {
            let window = book.instance.detail(self.visits[place]).window;
            ahead = ahead
                .drive(Time::from(self.travel_over(book, place)), book.rest)
                .serve(window, self.work_at(book, place));
            self.clock.ahead.push(ahead);
        }
    }

    fn look_behind(&mut self, book: &Rulebook, gap: usize) {
        if self.clock.behind.is_empty() {
            let rested = Bound { time: book.trucks[self.facts.truck].hours.closes, warp: 0 };
            let owing =
                Bound { time: rested.time.min(book.rest.map_or(Window::NEVER, |rest| rest.window.closes)), warp: 0 };
            self.clock.behind.push(Behind { rested, owing, soft: (Window::NEVER, 0.0) });
        }
        let last = self.visits.len();
        let known = self.clock.behind.len() - 1;
        let mut behind = self.clock.behind[known];
        for place in (gap..last - known).rev() {
            let (travel, work) = (Time::from(self.travel_over(book, place + 1)), self.work_at(book, place));
            let detail = book.instance.detail(self.visits[place]);
            if let Some(rest) = book.rest {
                let arrival = behind
                    .rested
                    .due_within(Window { opens: rest.window.opens + rest.duration, closes: Window::NEVER });
                let resting =
                    Bound { time: (arrival.time - rest.duration - travel).min(rest.window.closes), ..arrival };
                let options =
                    [behind.owing.after(-travel), resting].map(|leaves| leaves.after(-work).due_within(detail.window));
                behind.owing = std::cmp::min_by_key(options[0], options[1], |bound| (bound.warp, -bound.time));
            }
            behind.rested = behind.rested.after(-travel - work).due_within(detail.window);
            behind.soft.0 -= travel + work;
            if let Some(soft) = detail.soft.filter(|soft| soft.window.closes < behind.soft.0) {
                behind.soft = (soft.window.closes, soft.late_rate);
            }
            self.clock.behind.push(behind);
        }
    }

    /// How late the tour would be with `codes` in the gap; a site among them unloads `load`.
    #[inline(always)]
    pub fn warp_with(&mut self, book: &Rulebook, gap: usize, codes: &[Code], load: Load) -> Lateness {
        if book.has_plain_clock {
            Lateness { warp: self.plain_warp_with(book, gap, codes, load), penalty: 0.0 }
        } else {
            self.lateness_with(book, gap, codes, load)
        }
    }

    fn lateness_with(&mut self, book: &Rulebook, gap: usize, codes: &[Code], load: Load) -> Lateness {
        let instance = book.instance;
        let (leaves, behind) = (self.ahead(book, gap), self.behind(book, gap));
        let (mut ahead, mut at, mut penalty) = (leaves, self.ends[gap].exit(), 0.0);
        for &code in codes {
            let (way, detail) = (instance.way(code), instance.detail(code));
            ahead = ahead.drive(instance.time_into(at, way.entry).into(), book.rest);
            if let Some(soft) = detail.soft {
                let latest =
                    behind.rested.time - Time::from(way.time + instance.time(way.exit, self.ends[gap].entry()));
                let earliest = ahead.earliest(book.rest).max(detail.window.opens);
                penalty += soft.penalty(soft.window.opens.min(latest).max(earliest));
            }
            ahead = ahead.serve(detail.window, Time::from(way.time) + book.extra_work(self.facts.truck, code, load));
            at = way.exit;
        }
        let arrives = ahead.drive(instance.time(at, self.ends[gap].entry()).into(), book.rest);
        if book.has_soft_windows {
            let unhindered = leaves.drive(Time::from(self.travel_over(book, gap)), book.rest).earliest(book.rest);
            penalty += behind.soft.1 * (arrives.earliest(book.rest) - unhindered.max(behind.soft.0)).max(0) as f64;
        }
        let owing = if book.rest.is_some() { arrives.owing.meeting(behind.owing) } else { Time::MAX };
        Lateness { warp: arrives.rested.meeting(behind.rested).min(owing), penalty }
    }

    /// The least soft-window penalty over all timings and all places for the break.
    pub fn timetable(&mut self, book: &Rulebook) -> Timetable {
        let last = self.visits.len();
        let soft = self.visits.iter().any(|&code| book.instance.detail(code).soft.is_some());
        let Some(rest) = book.rest.filter(|rest| book.trucks[self.facts.truck].hours.opens <= rest.window.closes)
        else {
            return Timetable {
                penalty: if soft { self.least_penalty(book, None, Window::NEVER) } else { 0.0 },
                rest: None,
            };
        };
        let mut best = (Time::MAX, Timetable { penalty: f64::INFINITY, rest: None });
        // Going without comes first, then the latest gap: nobody lunches on the way out by choice.
        for choice in [None].into_iter().chain((0..=last).rev().map(Some)) {
            let gap = choice.unwrap_or(last);
            let (leaves, behind, travel) =
                (self.ahead(book, gap).owing, self.behind(book, gap), Time::from(self.travel_over(book, gap)));
            let warp = match choice {
                Some(_) => leaves.resting(travel, rest).meeting(behind.rested),
                None => leaves.after(travel).meeting(behind.owing),
            };
            if warp < best.0 || warp == 0 && best.1.penalty > 0.0 {
                let home_by = if choice.is_some() { Window::NEVER } else { rest.window.closes };
                let penalty = if soft && (warp == 0 || choice.is_none()) {
                    self.least_penalty(book, choice, home_by)
                } else {
                    best.1.penalty
                };
                let penalty = if soft { penalty } else { 0.0 };
                if warp < best.0 || penalty < best.1.penalty {
                    best = (warp, Timetable { penalty, rest: choice });
                }
            }
        }
        best.1
    }

    fn least_penalty(&mut self, book: &Rulebook, rest: Option<usize>, home_by: Time) -> f64 {
        let hours = book.trucks[self.facts.truck].hours;
        let mut appointments = std::mem::take(&mut self.clock.appointments);
        appointments.clear();
        let mut work = hours.opens;
        for gap in 0..self.ends.len() {
            let detail = self.visits.get(gap).map(|&code| book.instance.detail(code));
            let hard = detail.map_or(Window { closes: hours.closes.min(home_by), ..hours }, |detail| detail.window);
            appointments.push(Appointment {
                after: work + Time::from(self.travel_over(book, gap)),
                hard,
                soft: detail.and_then(|detail| detail.soft),
            });
            if let Some(rest) = book.rest.filter(|_| rest == Some(gap)) {
                Appointment::rest_before_last(&mut appointments, work, rest);
            }
            work = if detail.is_some() { self.work_at(book, gap) } else { 0 };
        }
        let penalty = self.clock.scheduler.schedule(&appointments);
        self.clock.appointments = appointments;
        penalty
    }
}
