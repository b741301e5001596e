//! When a truck leaves, and in which of its windows it makes each stop.
//!
//! It leaves so that it waits least, and takes the first window that it can reach. Soft windows then move the times
//! within those windows, as far as that pays for the wages and keeps the limit on the time out.

use super::hours::Hours;
use super::outing::Leeway;
use super::schedule::{Appointment, Scheduler};
use crate::model::{SoftWindow, Time, TruckType, Window};

#[derive(Clone, Copy)]
pub(super) struct Timetable {
    /// Zero unless it matters to the truck.
    pub time_out: Time,
    pub penalty: f64,
}

/// Whether the time out costs money or has a limit.
#[inline]
pub(super) fn time_out_matters(truck: &TruckType) -> bool {
    truck.time_out.is_some() || truck.wage.is_paid()
}

/// Narrows each appointment to the window that a truck leaving then would take. `None` if it would be late.
fn drive<'w>(
    appointments: &[Appointment],
    windows: &impl Fn(usize) -> &'w [Window],
    leaves: Time,
    narrowed: &mut Vec<Window>,
) -> Option<Leeway> {
    let (mut now, mut whole) = (leaves, Leeway::of(Window { opens: leaves, ..Window::ALWAYS }, 0));
    narrowed.clear();
    for (index, &Appointment { after, hard, .. }) in appointments.iter().enumerate() {
        let earliest = (now + after).max(hard.opens);
        let Window { opens, closes } = Hours::of(windows(index)).next(earliest);
        let window = Window { opens: opens.max(hard.opens), closes: closes.min(hard.closes) };
        now = Some(earliest.max(opens)).filter(|&start| start <= window.closes)?;
        whole = whole.then(after, Leeway::of(window, 0));
        narrowed.push(window);
    }
    Some(whole)
}

/// Narrows the appointments to the windows with the least waiting. `None` if the truck is late whenever it leaves.
fn choose_windows<'w>(appointments: &mut [Appointment], windows: impl Fn(usize) -> &'w [Window]) -> Option<Leeway> {
    let (earliest, mut narrowed) = (appointments[0].hard.opens, Vec::with_capacity(appointments.len()));
    let mut best = drive(appointments, &windows, earliest, &mut narrowed)?;
    // Leaving just too late for some window leads to the next choice of windows.
    let (mut last, mut others) = (best, Vec::new());
    while best.unhindered > best.latest
        && let Some(next) = drive(appointments, &windows, last.latest + 1, &mut others)
    {
        if next.time_out(earliest) < best.time_out(earliest) {
            best = next;
            std::mem::swap(&mut narrowed, &mut others);
        }
        last = next;
    }
    appointments.iter_mut().zip(narrowed).for_each(|(appointment, window)| appointment.hard = window);
    Some(best)
}

impl Scheduler {
    /// Fills `starts` for the departure, the stops and the return. `windows` gives those of each appointment.
    pub fn arrange<'w>(
        &mut self,
        appointments: &mut Vec<Appointment>,
        windows: impl Fn(usize) -> &'w [Window],
        truck: &TruckType,
    ) -> Timetable {
        let (departure, count) = (appointments[0].hard, appointments.len());
        let has_choice = truck.latest_start.is_some() || (0..count).any(|index| windows(index).len() > 1);
        let chosen = (has_choice || time_out_matters(truck)).then(|| choose_windows(appointments, windows)).flatten();
        let Some(leeway) = chosen else { return Timetable { time_out: 0, penalty: self.schedule(appointments) } };
        let (leaves, time_out) = (leeway.leaves(departure.opens), leeway.time_out(departure.opens));
        let limit = truck.time_out.unwrap_or(Window::NEVER);
        if time_out > limit || appointments.iter().all(|appointment| appointment.soft.is_none()) {
            appointments[0].hard = Window { opens: leaves, closes: leaves };
            appointments.iter_mut().for_each(|appointment| appointment.soft = None);
            return Timetable { time_out, penalty: self.schedule(appointments) };
        }
        if !time_out_matters(truck) {
            let penalty = self.schedule(appointments);
            self.starts[0] = (self.starts[1] - appointments[1].after).min(appointments[0].hard.closes);
            return Timetable { time_out: 0, penalty };
        }
        // The least cost is convex in the departure, since it is the value of a linear programme.
        let (mut low, mut high) = (departure.opens.max(leeway.unhindered + leeway.busy - limit), leeway.latest);
        while low < high {
            let middle = low.midpoint(high);
            let [now, later] = [middle, middle + 1].map(|leaves| self.schedule_from(appointments, leaves, truck));
            if later < now - 1e-12 * now.abs() { low = middle + 1 } else { high = middle }
        }
        self.schedule_from(appointments, low, truck);
        let penalties =
            appointments.iter().zip(&self.starts).rev().filter_map(|(call, &start)| Some(call.soft?.penalty(start)));
        Timetable { time_out: self.starts[count - 1] - low, penalty: penalties.sum() }
    }

    /// The least penalties and wages for a given departure. Wages are soft windows on the return.
    fn schedule_from(&mut self, appointments: &mut Vec<Appointment>, leaves: Time, truck: &TruckType) -> f64 {
        let until = |time: Time| Window { opens: 0, closes: (leaves + time).min(Window::NEVER) };
        let paid = |after: Time, late_rate: f64| Appointment {
            soft: Some(SoftWindow { window: until(after), early_rate: 0.0, late_rate }),
            ..Appointment::within(until(truck.time_out.unwrap_or(Window::NEVER)))
        };
        appointments[0].hard = Window { opens: leaves, closes: leaves };
        appointments.extend([paid(0, truck.wage.rate), paid(truck.wage.regular, truck.wage.premium)]);
        let cost = self.schedule(appointments);
        appointments.truncate(appointments.len() - 2);
        cost
    }
}
