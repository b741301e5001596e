//! The evaluator's clock: walks a finished route from its depot and notes when it is where.

use super::schedule::{Appointment, Scheduler};
use super::{BREAK_LATE, BREAK_MISSING, BREAK_UNEXPECTED, LATE_AT_SITE, LATE_AT_TASK, LATE_HOME};
use crate::model::{Cost, SoftWindow, Stop, Time, Window};
use crate::rules::{Breach, Drive, Kind, RouteReport, StopReport};

/// A stop that is driven to, or the depot at the end.
struct Call<'a> {
    work: Time,
    hours: &'a [Window],
    soft: Option<SoftWindow>,
    /// How being late here breaks a rule, and whom that concerns.
    late: (&'static Kind, usize),
}

/// `None` for a break. The loads are in the report already.
fn call_at<'a>(
    &Drive { problem, route, truck, .. }: &Drive<'a>,
    position: usize,
    report: &RouteReport,
) -> Option<Call<'a>> {
    let (work, hours, soft, late) = match route.stops.get(position) {
        Some(&Stop::Serve { task: number, approach }) => {
            let task = &problem.tasks[number as usize];
            (
                task.approaches[usize::from(approach)].time,
                &task.windows[..],
                task.soft_window,
                (&LATE_AT_TASK, number as usize),
            )
        }
        Some(&Stop::Unload { site: number }) => {
            let site = &problem.sites[number as usize];
            let work = site.time_to_unload(report.stops[position].load.min(truck.capacity));
            (work, &site.hours[..], None, (&LATE_AT_SITE, number as usize))
        }
        Some(Stop::Break) => return None,
        None => (0, truck.hours.as_slice(), None, (&LATE_HOME, 0)),
    };
    Some(Call { work, hours, soft, late })
}

/// Fills in the report's times. The truck leaves, and starts each call, as early as it can, unless `starts` says when.
pub(super) fn keep(drive: &Drive, starts: Option<&[Time]>, report: &mut RouteReport, breaches: &mut Vec<Breach>) {
    let mut starts = starts.unwrap_or_default().iter().copied();
    (report.leaves, report.price.duration) = (starts.next().unwrap_or(drive.truck.departure().opens), 0);
    let (mut now, mut owed, mut resting) = (report.leaves, drive.problem.rest, None);
    let note = |report: &mut RouteReport, position: usize, times: [Time; 3]| {
        if let Some(StopReport { arrives, starts, leaves, .. }) = report.stops.get_mut(position) {
            [*arrives, *starts, *leaves] = times;
        }
    };
    for (position, leg) in drive.legs.iter().enumerate() {
        let Some(call) = call_at(drive, position, report) else {
            if let Some(rest) = owed.take() {
                breaches.extend(BREAK_LATE.exceeded(0, now, Some(rest.window.closes)));
                let begins = now.max(rest.window.opens);
                note(report, position, [begins, begins, begins + rest.duration]);
                resting = Some(rest);
            } else {
                breaches.push(BREAK_UNEXPECTED.of(0));
            }
            continue;
        };
        // The break may be taken anywhere on the leg, so the truck drives on while it waits for it.
        let arrives =
            resting.take().map_or(now + leg.time, |rest| (now + leg.time).max(rest.window.opens) + rest.duration);
        let open = call.hours.iter().find(|window| arrives <= window.closes);
        let start = starts.next().unwrap_or(open.map_or(arrives, |window| arrives.max(window.opens)));
        breaches.extend(call.late.0.exceeded(call.late.1, start, call.hours.last().map(|window| window.closes)));
        now = start + call.work;
        note(report, position, [arrives, start, now]);
        report.price.duration += leg.time + call.work;
    }
    report.returns = now;
    if owed.is_some_and(|rest| (report.leaves..now).contains(&rest.window.closes)) {
        breaches.push(BREAK_MISSING.of(0));
    }
}

/// Moves the report's times to those with the least waiting. The route must not be late.
pub(super) fn put_off(drive: &Drive, report: &mut RouteReport) {
    if drive.truck.latest_start.is_some() {
        arrange(drive, false, report);
    }
}

/// Moves the report's times to the cheapest, unless the route `is_late` as it is, and adds their penalty.
pub(super) fn price_soft_windows(drive: &Drive, is_late: bool, report: &mut RouteReport) {
    let soft_at = |report: &RouteReport, position: usize| call_at(drive, position, report)?.soft;
    if (0..report.stops.len()).all(|position| soft_at(report, position).is_none()) {
        return;
    }
    if !is_late {
        arrange(drive, true, report);
    }
    let penalty = |position: usize| Some(soft_at(report, position)?.penalty(report.stops[position].starts));
    report.price.penalty = (0..report.stops.len()).rev().filter_map(penalty).sum::<f64>().round() as Cost;
}

fn arrange(drive: &Drive, minds_soft_windows: bool, report: &mut RouteReport) {
    let departure = drive.truck.departure();
    let (mut appointments, mut windows) = (vec![Appointment::within(departure)], vec![&[][..]]);
    let (mut work, mut owed, mut resting) = (0, drive.problem.rest, None);
    for (position, leg) in drive.legs.iter().enumerate() {
        let Some(call) = call_at(drive, position, report) else {
            resting = resting.or(owed.take());
            continue;
        };
        let (hard, soft) = (Window::spanning(call.hours), call.soft.filter(|_| minds_soft_windows));
        appointments.push(Appointment { after: work + leg.time, hard, soft });
        windows.push(call.hours);
        if let Some(rest) = resting.take() {
            Appointment::rest_before_last(&mut appointments, work, rest);
        }
        work = call.work;
    }
    let owed = owed.filter(|rest| departure.opens <= rest.window.closes);
    if let (Some(rest), Some(home)) = (owed, appointments.last_mut()) {
        home.hard.closes = home.hard.closes.min(rest.window.closes);
    }
    let mut scheduler = Scheduler::default();
    scheduler.arrange(&mut appointments, |index| windows[index], drive.truck);
    keep(drive, Some(&scheduler.starts), report, &mut Vec::new());
}
