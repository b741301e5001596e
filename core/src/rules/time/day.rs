//! One working route as time passes over it, and its best timetable.

use super::departure::{Timetable, time_out_matters};
use super::hours::Hours;
use super::outing::Leeway;
use super::rest::{Ahead, Behind};
use super::schedule::{Appointment, Scheduler};
use super::shift::ByLoad;
use super::slack::{Bound, Slack, Steps};
use crate::model::{Break, Load, SoftWindow, Time, TruckType, Window};
use crate::rules::{Path, Scope};
use crate::travel::{Instance, Matrices, Node, visit_of};

/// The times of an instance's stops and trucks.
#[derive(Clone)]
pub(super) struct Calendar<'a> {
    pub instance: &'a Instance,
    pub trucks: &'a [TruckType],
    /// For each stop, the span of its windows.
    pub spans: Vec<Window>,
    /// For each stop; each of these is empty if no stop has several windows, or a soft one.
    pub windows: Vec<&'a [Window]>,
    pub soft: Vec<Option<SoftWindow>>,
    /// For each truck type: its working hours, and the break unless it leaves too late to owe one.
    pub days: Vec<(Window, Option<Break>)>,
    pub by_load: Option<ByLoad<'a>>,
}

impl<'a> Calendar<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        let Scope { problem, instance, .. } = scope;
        let mut windows = instance.for_each_stop(problem, |task| &task.windows[..], |site| &site.hours[..]);
        let spans = windows.iter().copied().map(Window::spanning).collect();
        windows.truncate(if windows.iter().any(|own| own.len() > 1) { usize::MAX } else { 0 });
        let mut soft = instance.for_each_stop(problem, |task| task.soft_window, |_| None);
        soft.truncate(if soft.iter().any(Option::is_some) { usize::MAX } else { 0 });
        let hours = instance.types.iter().map(|truck| truck.hours.unwrap_or(Window::ALWAYS));
        let days = hours.map(|hours| (hours, problem.rest.filter(|rest| hours.opens <= rest.window.closes))).collect();
        Self { instance, trucks: &instance.types, spans, windows, soft, days, by_load: ByLoad::new(scope) }
    }

    #[inline(always)]
    pub fn day<'r>(&'r self, path: &'r Path, volumes: &'r [Load]) -> Day<'r> {
        let ((hours, rest), matrices) = (self.days[path.truck], self.instance.matrices(path.truck));
        Day { calendar: self, matrices, truck: &self.trucks[path.truck], path, volumes, hours, rest }
    }

    #[inline(always)]
    pub fn hours(&self, node: Node) -> Hours<'a> {
        Hours { span: self.spans[visit_of(node)], windows: self.windows.get(visit_of(node)).copied().unwrap_or(&[]) }
    }

    #[inline(always)]
    pub fn soft_window(&self, node: Node) -> Option<SoftWindow> {
        *self.soft.get(visit_of(node))?
    }
}

pub(super) struct Day<'r> {
    calendar: &'r Calendar<'r>,
    matrices: &'r Matrices,
    pub truck: &'r TruckType,
    path: &'r Path,
    volumes: &'r [Load],
    pub hours: Window,
    pub rest: Option<Break>,
}

/// What a route's timing adds: time out beyond the limit, then penalties and the wages for not working.
pub(super) type Price = (Time, f64);

impl Steps for Day<'_> {
    #[inline(always)]
    fn time_over(&self, gap: usize) -> Time {
        self.path.time_over(self.matrices, gap)
    }

    #[inline(always)]
    fn hours(&self, position: usize) -> Hours<'_> {
        self.calendar.hours(self.path.nodes[position])
    }

    #[inline(always)]
    fn work(&self, position: usize) -> Time {
        self.work_at(self.path.nodes[position], || ByLoad::tipped(self.path, self.volumes, self.path.trip_at(position)))
    }

    fn soft(&self, position: usize) -> Option<SoftWindow> {
        self.calendar.soft_window(*self.path.nodes.get(position)?)
    }

    fn rest(&self) -> Option<Break> {
        self.rest
    }
}

impl Day<'_> {
    #[inline(always)]
    pub fn work_at(&self, node: Node, volume: impl FnOnce() -> Load) -> Time {
        let by_load = self.calendar.by_load.as_ref().filter(|_| self.calendar.instance.is_site(node));
        Time::from(self.calendar.instance.way(node).time)
            + by_load.map_or(0, |by_load| by_load.time(self.path.truck, node, volume()))
    }

    /// The arrival at port `to`, after some stops. It is given up once its warp is over `enough`.
    #[inline(always)]
    pub fn arrival(
        &self,
        (mut at, to): (u16, u16),
        mut now: Bound,
        stops: impl Iterator<Item = (Node, Time)>,
        enough: Time,
    ) -> Bound {
        for (node, work) in stops {
            let way = self.calendar.instance.way(node);
            now = now.after(self.matrices.time_into(at, way.entry).into());
            (now, at) = (now.started_within(self.calendar.hours(node)).after(work), way.exit);
            if now.warp > enough {
                break;
            }
        }
        now.after(self.matrices.time(at, to).into())
    }

    /// The warp with some stops in a gap, where the break or soft windows matter too, and an estimate of what the
    /// stops add in soft-window penalties.
    pub fn lateness(
        &self,
        gap: usize,
        (leaves, behind): (Ahead, Behind),
        stops: impl Iterator<Item = (Node, Time)>,
    ) -> (Time, f64) {
        let (matrices, rest, to) = (self.matrices, self.rest, self.path.ends[gap].entry());
        let (mut ahead, mut at, mut penalty) = (leaves, self.path.ends[gap].exit(), 0.0);
        for (node, work) in stops {
            let (way, hours) = (self.calendar.instance.way(node), self.calendar.hours(node));
            ahead = ahead.drive(matrices.time_into(at, way.entry).into(), rest);
            if let Some(soft) = self.calendar.soft_window(node) {
                let latest = behind.rested.time - work - Time::from(matrices.time(way.exit, to));
                penalty += soft.penalty(soft.window.opens.min(latest).max(ahead.earliest(rest).max(hours.span.opens)));
            }
            (ahead, at) = (ahead.serve(hours, work), way.exit);
        }
        let arrives = ahead.drive(matrices.time(at, to).into(), rest);
        if !self.calendar.soft.is_empty() {
            let (unhindered, (soft_due, rate)) = (leaves.drive(self.time_over(gap), rest).earliest(rest), behind.soft);
            penalty += rate * (arrives.earliest(rest) - unhindered.max(soft_due)).max(0) as f64;
        }
        (arrives.meeting(behind, rest), penalty)
    }

    /// The whole route, with some stops between the two sides of a gap.
    pub fn leeway(
        &self,
        gap: usize,
        [before, after]: [Leeway; 2],
        stops: impl Iterator<Item = (Node, Time)>,
    ) -> Leeway {
        let (mut whole, mut at) = (before, self.path.ends[gap].exit());
        for (node, work) in stops {
            let (way, stop) = (self.calendar.instance.way(node), Leeway::of(self.calendar.spans[visit_of(node)], work));
            (whole, at) = (whole.then(self.matrices.time_into(at, way.entry).into(), stop), way.exit);
        }
        whole.then(self.matrices.time(at, self.path.ends[gap].entry()).into(), after)
    }

    /// The length of the break, if even the earliest return is too late to go without.
    pub fn sure_rest(&self, whole: Leeway) -> Time {
        self.rest.filter(|rest| whole.unhindered + whole.busy > rest.window.closes).map_or(0, |rest| rest.duration)
    }

    /// A lower bound of the route's price, without penalties.
    pub fn estimate(&self, whole: Leeway) -> Price {
        self.price(whole.busy, whole.time_out(self.hours.opens).max(whole.busy + self.sure_rest(whole)))
    }

    fn price(&self, busy: Time, time_out: Time) -> Price {
        let (wage, over) = (self.truck.wage, self.truck.time_out.map_or(0, |limit| (time_out - limit).max(0)));
        (over, (wage.of(time_out.max(busy)) - wage.of(busy)) as f64)
    }

    /// With the break in this gap, or not at all.
    fn arrange(
        &self,
        rest_in: Option<usize>,
        appointments: &mut Vec<Appointment>,
        scheduler: &mut Scheduler,
    ) -> Timetable {
        let home_by = self.rest.filter(|_| rest_in.is_none()).map_or(Window::NEVER, |rest| rest.window.closes);
        let (last, mut work) = (self.path.nodes.len(), 0);
        appointments.clear();
        appointments.push(Appointment::within(self.truck.departure()));
        for gap in 0..=last {
            let home = Window { closes: self.hours.closes.min(home_by), ..self.hours };
            let hard = if gap < last { Steps::hours(self, gap).span } else { home };
            appointments.push(Appointment { after: work + self.time_over(gap), hard, soft: self.soft(gap) });
            if let Some(rest) = self.rest.filter(|_| rest_in == Some(gap)) {
                Appointment::rest_before_last(appointments, work, rest);
            }
            work = if gap < last { self.work(gap) } else { 0 };
        }
        let windows =
            |index: usize| if (1..=last).contains(&index) { Steps::hours(self, index - 1).windows } else { &[] };
        scheduler.arrange(appointments, windows, self.truck)
    }

    /// The least price over all timings, and the gap for the break that gives it. `owing` is the latest return of a
    /// driver who has not rested.
    pub fn timetable(
        &self,
        (slack, owing, busy): (&[Slack], Bound, Time),
        appointments: &mut Vec<Appointment>,
        scheduler: &mut Scheduler,
    ) -> (Price, Option<usize>) {
        let last = self.path.nodes.len();
        let is_priced = time_out_matters(self.truck) || (0..last).any(|position| self.soft(position).is_some());
        let mut price_with = |gap: Option<usize>| {
            let timetable = is_priced.then(|| self.arrange(gap, appointments, scheduler));
            timetable.map_or((0, 0.0), |Timetable { time_out, penalty }| {
                let (over, wages) = self.price(busy, time_out);
                (over, wages + penalty.round())
            })
        };
        let Some(rest) = self.rest else { return (price_with(None), None) };
        let (mut least_warp, mut best) = (Time::MAX, ((Time::MAX, f64::INFINITY), None));
        let floor = self.price(busy, busy + rest.duration);
        // Going without comes first, then the latest gap: nobody lunches on the way out by choice.
        for choice in [None].into_iter().chain((0..=last).rev().map(Some)) {
            let gap = choice.unwrap_or(last);
            let (Slack { leaves, due }, travel) = (slack[gap], self.time_over(gap));
            let warp = match choice {
                Some(_) => leaves.resting(travel, rest).meeting(due),
                None => leaves.after(travel).meeting(owing),
            };
            if warp < least_warp || warp == 0 && best.0 > floor {
                let price = if warp == 0 || choice.is_none() { price_with(choice) } else { best.0 };
                if warp < least_warp || price < best.0 {
                    (least_warp, best) = (warp, (price, choice));
                }
            }
        }
        best
    }
}
