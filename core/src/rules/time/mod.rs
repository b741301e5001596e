//! Time: the shift, hard and soft windows, the driver's break, the time out and its wages.

mod clock;
mod day;
mod departure;
mod hours;
mod outing;
mod rest;
mod schedule;
mod shift;
mod slack;
mod timetable;
mod wages;

pub(crate) use clock::Clock;
pub(crate) use shift::{ByLoad, Shift, time_added};
pub(crate) use wages::Wages;

use super::{Breach, Drive, Family, Kind, RouteReport, Stage};
use crate::model::validate::{Checked, at_most, quantity, real_within, require, within};
use crate::model::{Problem, Window, limits};

static OVER_SHIFT: Kind = Kind {
    describe: |problem, breach| {
        let (duration, shift) = (problem.time(breach.amount), problem.time(breach.limit));
        format!("takes {duration}, over the shift of {shift}")
    },
    alone: Some((Stage::Driving(1), |problem, _, breach| {
        let (duration, shift) = (problem.time(breach.amount), problem.time(breach.limit));
        format!("it is too far: serving it alone takes {duration}, over the shift of {shift}; lengthen the shift")
    })),
};

static LATE_AT_TASK: Kind = Kind {
    describe: |problem, breach| {
        format!("reaches {} {} after its window closes", breach.task(problem), problem.time(breach.excess()))
    },
    alone: Some((Stage::Driving(2), |problem, _, breach| {
        let by = problem.time(breach.excess());
        format!(
            "its window cannot be met: the first truck arrives {by} after it closes; widen the window or start earlier"
        )
    })),
};

static LATE_AT_SITE: Kind = Kind {
    describe: |problem, breach| {
        format!("reaches site {:?} {} after it closes", problem.sites[breach.subject].id, problem.time(breach.excess()))
    },
    alone: Some((Stage::Driving(3), |_, _, _| {
        "every disposal site has closed by the time it is served; widen its window or the sites' hours".into()
    })),
};

static LATE_HOME: Kind = Kind {
    describe: |problem, breach| format!("returns {} after its working hours end", problem.time(breach.excess())),
    alone: Some((Stage::Driving(4), |_, _, _| {
        "no truck can serve it in its window and be back within working hours; widen one of them".into()
    })),
};

static BREAK_MISSING: Kind = Kind {
    describe: |_, _| "is out too late to go without a break".into(),
    alone: Some((Stage::Driving(5), |_, _, _| {
        "serving it leaves the driver no time for the break; widen its window or the break's, or shorten its service"
            .into()
    })),
};

static OUT_TOO_LONG: Kind = Kind {
    describe: |problem, breach| {
        format!("is out for {}, over the limit of {}", problem.time(breach.amount), problem.time(breach.limit))
    },
    alone: Some((Stage::Driving(6), |problem, _, breach| {
        let (time, limit) = (problem.time(breach.amount), problem.time(breach.limit));
        format!(
            "serving it alone keeps a truck out for {time}, over the limit of {limit}; raise that, or let it start later"
        )
    })),
};

static BREAK_LATE: Kind = Kind {
    describe: |problem, breach| format!("starts its break {} too late", problem.time(breach.excess())),
    alone: None,
};

/// A second break, or one in a problem that has none.
static BREAK_UNEXPECTED: Kind = Kind { describe: |_, _| "takes a break that no rule provides".into(), alone: None };

fn window(what: &str, window: Option<Window>) -> Checked {
    let Window { opens, closes } = window.unwrap_or(Window::ALWAYS);
    within(what, opens, limits::QUANTITY)?;
    within(what, closes, Window::NEVER)?;
    require(opens <= closes, || format!("{what} closes before it opens; swap its ends"))
}

fn windows(what: &str, windows: &[Window]) -> Checked {
    at_most("windows", windows.len(), limits::WINDOWS)?;
    windows.iter().try_for_each(|&one| window(what, Some(one)))?;
    require(windows.is_sorted_by(|one, next| one.closes < next.opens), || {
        "its windows overlap or are out of order; list them from the earliest, apart".into()
    })
}

pub(super) struct Times;

impl Family for Times {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_task(|task| {
            windows("its window", &task.windows)?;
            task.soft_window.iter().try_for_each(|soft| {
                window("its soft window", Some(soft.window))?;
                real_within("its early penalty", soft.early_rate, limits::LEG)?;
                real_within("its late penalty", soft.late_rate, limits::LEG)
            })
        })?;
        let fullest = problem.trucks.iter().map(|truck| truck.capacity).fold(1, i64::max);
        problem.each_site(|site| {
            within("its unloading time", site.unload_time, limits::LEG)?;
            real_within("its time for a full load", site.time_per_load * fullest as f64, limits::LEG)?;
            windows("its opening time", &site.hours)
        })?;
        problem.each_truck(|truck| {
            quantity("its shift", truck.shift)?;
            quantity("its time out", truck.time_out)?;
            quantity("its regular time", Some(truck.wage.regular))?;
            real_within("its wage", truck.wage.rate, limits::LEG)?;
            real_within("its overtime premium", truck.wage.premium, limits::LEG)?;
            window("its working time", truck.hours)?;
            window("its time for leaving", Some(truck.departure()))
        })?;
        window("the break's window", problem.rest.map(|rest| rest.window))?;
        within("the break", problem.rest.map_or(0, |rest| rest.duration), limits::LEG)
    }

    fn check_route(&self, drive: &Drive, report: &mut RouteReport, breaches: &mut Vec<Breach>) {
        let first = breaches.len();
        timetable::keep(drive, None, report, breaches);
        if breaches.len() == first {
            timetable::put_off(drive, report);
            breaches.extend(OUT_TOO_LONG.exceeded(0, report.returns - report.leaves, drive.truck.time_out));
        }
        if let Some(breach) = OVER_SHIFT.exceeded(0, report.price.duration, drive.truck.shift) {
            breaches.insert(first, breach);
        }
    }

    fn price_route(&self, drive: &Drive, report: &mut RouteReport, breaches: &[Breach]) {
        let kinds = [&LATE_AT_TASK, &LATE_AT_SITE, &LATE_HOME, &BREAK_MISSING, &BREAK_LATE];
        let is_late = breaches.iter().any(|breach| kinds.iter().any(|kind| breach.is(kind)));
        timetable::price_soft_windows(drive, is_late, report);
        report.price.wages = drive.truck.wage.of(report.returns - report.leaves);
    }
}
