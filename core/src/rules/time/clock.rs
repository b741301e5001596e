//! Windows, the break and the time out in the search.

use std::ops::Range;

use super::day::{Calendar, Day, Price};
use super::departure::time_out_matters;
use super::outing::Outing;
use super::rest::Rested;
use super::schedule::{Appointment, Scheduler};
use super::slack::{self, Bound, Slack, Steps};
use crate::model::{Load, Stop, Time, Window};
use crate::rules::rule::FREE;
use crate::rules::{Advice, Insertion, Measure, Path, PerMeasure, RouteTotals, Rule, Scope, Splice, Weights};
use crate::travel::visit_of;

/// The odds of inserting the narrowest windows first, beside SISR's 4, 4, 2 and 1. Wide ones fit anywhere.
const NARROWEST_FIRST: usize = 2;

#[derive(Clone)]
pub(crate) struct Clock<'a> {
    calendar: Calendar<'a>,
    /// Whether any truck's time out costs money or has a limit.
    minds_time_out: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Timing {
    /// For each gap.
    slack: Vec<Slack>,
    warp: Time,
    volumes: Vec<Load>,
    rested: Rested,
    outing: Outing,
    /// By the outing alone.
    estimate: Price,
    /// The time out beyond the limit, as the route's totals have it.
    over: Time,
    appointments: Vec<Appointment>,
    scheduler: Scheduler,
}

impl<'a> Clock<'a> {
    pub fn new(scope: Scope<'a>) -> Option<Self> {
        let (calendar, trucks) = (Calendar::new(scope), &scope.instance.types);
        let mut spans = calendar.spans.iter().chain(calendar.days.iter().map(|(hours, _)| hours));
        let is_in_use = spans.any(|&span| span != Window::ALWAYS)
            || scope.problem.rest.is_some()
            || calendar.soft.len() + calendar.windows.len() > 0
            || trucks.iter().any(|truck| truck.time_out.is_some());
        is_in_use.then(|| Self { calendar, minds_time_out: trucks.iter().any(time_out_matters) })
    }

    /// Whether the slack and the outing say all there is to say about a route's hard times.
    #[inline(always)]
    fn is_plain(&self, path: &Path) -> bool {
        self.calendar.days[path.truck].1.is_none() && self.calendar.windows.is_empty()
    }

    fn warp_at(day: &Day, slack: &[Slack], rested: &mut Rested, gap: usize) -> Time {
        day.lateness(gap, rested.beside(day, slack, gap), std::iter::empty()).0
    }

    fn timetable(&self, path: &Path, timing: &mut Timing) -> (Price, Option<usize>) {
        let Timing { slack, volumes, rested, outing, appointments, scheduler, .. } = timing;
        let day = self.calendar.day(path, volumes);
        let owing = day.rest.map_or(Bound::default(), |_| rested.beside(&day, slack, path.nodes.len()).1.owing);
        let busy = if self.minds_time_out { outing.whole(&day).busy } else { 0 };
        day.timetable((slack, owing, busy), appointments, scheduler)
    }

    /// The share of the working day that the mean visit's window rules out.
    fn tightness(&self) -> f64 {
        let (windows, hours) = (&self.calendar.spans[..self.calendar.instance.visits.len()], self.calendar.days[0].0);
        let latest =
            windows.iter().map(|window| window.closes).filter(|&closes| closes < Window::NEVER).max().unwrap_or(0);
        let day = Window { closes: if hours.closes < Window::NEVER { hours.closes } else { latest }, ..hours };
        let ruled_out = |window: &Window| (window.opens - day.opens).max(0) + (day.closes - window.closes).max(0);
        let share = |window: &Window| (ruled_out(window) as f64 / (day.closes - day.opens).max(1) as f64).min(1.0);
        windows.iter().map(share).sum::<f64>() / windows.len().max(1) as f64
    }
}

impl Rule for Clock<'_> {
    type Summary = Timing;

    fn advise(&self, advice: &mut Advice) {
        let Calendar { instance, trucks, spans, soft, days, .. } = &self.calendar;
        (advice.order_matters, advice.tightness) = (true, self.tightness());
        advice.limits.windows.clone_from(spans);
        advice.limits.has_time_out = trucks.iter().any(|truck| truck.time_out.is_some());
        let latest = (days.iter().map(|(hours, _)| hours.opens).max().unwrap_or(0) + instance.outward.time) as f64;
        let penalties = soft.iter().flatten().map(|soft| soft.penalty(0).max(soft.late_rate * latest));
        let longest_wait =
            spans.iter().map(|span| span.opens).max().unwrap_or(0) + days[0].1.map_or(0, |rest| rest.duration);
        let waiting = trucks.iter().map(|truck| truck.wage.of(longest_wait)).max().unwrap_or(0);
        advice.dearest_surcharge += penalties.fold(0.0, f64::max) + waiting as f64;
        let windows =
            (0..).zip(spans).map(|(stop, &hard)| self.calendar.soft_window(2 * stop).map_or(hard, |soft| soft.window));
        advice.difficulties.push((NARROWEST_FIRST, windows.map(|window| window.opens - window.closes).collect()));
    }

    #[inline]
    fn copy(&self, from: &Timing, to: &mut Timing) {
        to.slack.clone_from(&from.slack);
        to.warp = from.warp;
        to.rested.copy_from(&from.rested);
        if self.calendar.by_load.is_some() {
            to.volumes.clone_from(&from.volumes);
        }
        if self.minds_time_out {
            to.outing.0.clone_from(&from.outing.0);
            (to.estimate, to.over) = (from.estimate, from.over);
        }
    }

    fn reset(&self, path: &Path, timing: &mut Timing) {
        timing.slack.resize(path.ends.len(), Slack::default());
        timing.rested.forget();
        self.calendar.by_load.iter().for_each(|by_load| by_load.reset(path, &mut timing.volumes));
    }

    #[inline(always)]
    fn count(&self, timing: &mut Timing, fill: usize, visit: usize, sign: i64) {
        self.calendar.by_load.iter().for_each(|by_load| timing.volumes[fill] += sign * by_load.volume(visit));
    }

    #[inline]
    fn price(&self, path: &Path, changed: Range<usize>, timing: &mut Timing, totals: &mut RouteTotals) {
        let (gaps, gap) = (path.ends.len(), changed.start);
        match timing.slack.len().checked_sub(gaps) {
            Some(lost) => _ = timing.slack.drain(gap..gap + lost),
            None => timing.slack.insert(gap, Slack::default()),
        }
        // The trip's unloading takes another time now, too.
        let changed = gap..if self.calendar.by_load.is_some() { gaps } else { changed.end };
        timing.rested.keep(gap + 1, gaps + 1 - changed.end);
        let day = self.calendar.day(path, &timing.volumes);
        slack::update(&mut timing.slack, &day, day.hours, changed);
        timing.warp = match day.rest {
            _ if path.is_empty() => 0,
            None => timing.slack[gap].leaves.after(day.time_over(gap)).meeting(timing.slack[gap].due),
            Some(_) => Self::warp_at(&day, &timing.slack, &mut timing.rested, gap),
        };
        if self.minds_time_out {
            timing.outing.update(&day, day.truck, path.nodes.len());
            timing.estimate = if path.is_empty() { (0, 0.0) } else { day.estimate(timing.outing.whole(&day)) };
            timing.over = timing.estimate.0;
        }
        totals.price.excess[Measure::Time] += timing.warp + timing.over;
    }

    #[inline]
    fn surcharge(&self, path: &Path, timing: &mut Timing, totals: &mut RouteTotals) -> f64 {
        let (is_plain, before) = (self.is_plain(path), timing.warp + timing.over);
        // Whether such a route is late is the same at every gap, but not by how much. The last gap counts.
        if timing.warp > 0 && !is_plain {
            let day = self.calendar.day(path, &timing.volumes);
            timing.warp = Self::warp_at(&day, &timing.slack, &mut timing.rested, path.nodes.len());
        }
        let needs_timetable = !self.calendar.soft.is_empty() || self.minds_time_out && !is_plain && timing.warp == 0;
        let mut price = timing.estimate;
        if needs_timetable && !path.is_empty() {
            let (over, cost) = self.timetable(path, timing).0;
            price = if timing.warp == 0 { (over, cost) } else { (price.0, price.1.max(cost)) };
        }
        timing.over = price.0;
        totals.price.excess[Measure::Time] += timing.warp + timing.over - before;
        price.1
    }

    #[inline(always)]
    fn price_gap(&self, path: &Path, timing: &mut Timing, insertion: Insertion, weights: Weights) -> f64 {
        let (day, Insertion { gap, node, site, .. }) = (self.calendar.day(path, &timing.volumes), insertion);
        let volume = || self.calendar.by_load.map_or(0, |by_load| by_load.volume(visit_of(node)));
        let stops = [node].into_iter().chain(site).map(|node| (node, day.work_at(node, volume)));
        let (warp, mut cost) = if day.rest.is_none() && self.calendar.soft.is_empty() {
            let (ends, Slack { leaves, due }) = (path.ends[gap], timing.slack[gap]);
            (day.arrival((ends.exit(), ends.entry()), leaves, stops.clone(), Time::MAX).meeting(due), FREE)
        } else {
            day.lateness(gap, timing.rested.beside(&day, &timing.slack, gap), stops.clone())
        };
        let mut late = (warp - timing.warp).max(0);
        if self.minds_time_out {
            let (over, wages) = day.estimate(day.leeway(gap, timing.outing.0[gap], stops));
            (late, cost) = (late + (over - timing.estimate.0).max(0), cost + wages - timing.estimate.1);
        }
        weights[Measure::Time] * late as f64 + cost
    }

    #[inline(always)]
    fn hours(&self, path: &Path, timing: &Timing, [first, last]: [usize; 2], lot: f64) -> Option<[Time; 2]> {
        let (leaves, due) = (timing.slack[first].leaves.time, timing.slack[last].due.time);
        let Some(limit) = self.calendar.trucks[path.truck].time_out else { return Some([leaves, due]) };
        // Once the departure is fixed, the limit on the time out is a time to be home by.
        let (day, sides) = (self.calendar.day(path, &timing.volumes), &timing.outing.0);
        let (whole, departure) = (timing.outing.whole(&day), day.truck.departure());
        let [early, late] = [whole.unhindered + whole.busy - limit, whole.latest]
            .map(|time| time.clamp(departure.opens, departure.closes));
        let start = early + (lot * (late - early) as f64) as Time;
        let home = start + limit - day.sure_rest(whole);
        Some([leaves.max(start + sides[first][0].busy), due.min(home - sides[last][1].busy)])
    }

    /// By the hard windows alone, and only for a truck that keeps the head of its route.
    #[inline]
    fn foresee(
        &self,
        paths: [&Path; 2],
        timings: [&Timing; 2],
        splice: &Splice,
        enough: PerMeasure<i64>,
        excess: &mut PerMeasure<i64>,
    ) {
        let Splice { truck, head: (head, gap), reversed: (side, positions), tail: (tail, tail_gap) } = splice.clone();
        if truck == paths[head].truck {
            let (instance, day) = (self.calendar.instance, self.calendar.day(paths[side], &timings[side].volumes));
            let stops = positions.rev().map(|at| (instance.flipped(paths[side].nodes[at]), day.work(at)));
            let ports = (paths[head].ends[gap].exit(), paths[tail].ends[tail_gap].entry());
            let arrival = day.arrival(ports, timings[head].slack[gap].leaves, stops, enough[Measure::Time]);
            excess[Measure::Time] += arrival.meeting(timings[tail].slack[tail_gap].due);
        }
    }

    fn finish(&self, path: &Path, timing: &mut Timing, stops: &mut Vec<Stop>) {
        if self.calendar.days[path.truck].1.is_some() {
            self.timetable(path, timing).1.into_iter().for_each(|gap| stops.insert(gap, Stop::Break));
        }
    }
}
