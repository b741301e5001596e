//! The cheapest service times for a fixed order of stops with hard and soft windows (Dumas, Soumis and
//! Desrosiers, 1990).

use crate::model::{Break, SoftWindow, Time, Window};

/// A stop as the scheduler sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Appointment {
    /// Least time since the start of the appointment before. The first is the departure.
    pub after: Time,
    pub hard: Window,
    pub soft: Option<SoftWindow>,
}

impl Appointment {
    pub fn within(hard: Window) -> Self {
        Self { after: 0, hard, soft: None }
    }

    /// Puts the break on the way to the last appointment; `work` is that of the one before.
    /// It only lengthens the leg and narrows the windows at the leg's two ends.
    pub fn rest_before_last(appointments: &mut [Self], work: Time, rest: Break) {
        let [.., before, last] = appointments else { return };
        last.after += rest.duration;
        last.hard.opens = last.hard.opens.max(rest.window.opens + rest.duration);
        before.hard.closes = before.hard.closes.min(rest.window.closes - work);
    }
}

/// Keeps its buffers between calls.
#[derive(Clone, Debug, Default)]
pub(super) struct Scheduler {
    /// Corners of the cost of being done by a given time, ascending, with their changes of slope.
    corners: Vec<(Time, f64)>,
    pub starts: Vec<Time>,
}

impl Scheduler {
    /// Fills `starts` with the earliest of the cheapest times and returns their penalty.
    ///
    /// The result is exact if the hard windows can be kept. The least cost of a prefix is convex and falling in
    /// the time it is done by, so only its corners are kept; times are stored less the running
    /// sum of `after`, which makes moving to the next stop free.
    pub fn schedule(&mut self, appointments: &[Appointment]) -> f64 {
        self.corners.clear();
        self.starts.clear();
        let (mut shift, mut floor) = (0, Time::MIN);
        for appointment in appointments {
            shift += appointment.after;
            floor = floor.max(0).max(appointment.hard.opens - shift);
            if let Some(soft) = appointment.soft {
                self.add_corner(soft.window.opens - shift, soft.early_rate);
                self.add_rise(soft.window.closes - shift, soft.late_rate);
            }
            self.cut_at(appointment.hard.closes - shift);
            let cheapest = self.corners.last().map_or(floor, |&(time, _)| time.max(floor));
            self.starts.push(cheapest + shift);
        }
        let (mut latest, mut penalty) = (Time::MAX, 0.0);
        for (start, appointment) in self.starts.iter_mut().zip(appointments).rev() {
            *start = (*start).min(latest);
            latest = *start - appointment.after;
            penalty += appointment.soft.map_or(0.0, |soft| soft.penalty(*start));
        }
        penalty
    }

    fn add_corner(&mut self, time: Time, slope: f64) {
        if slope > 0.0 {
            let place = self.corners.partition_point(|&(other, _)| other <= time);
            self.corners.insert(place, (time, slope));
        }
    }

    /// Adds a cost that rises from `time` on, then flattens whatever now lies past the minimum.
    fn add_rise(&mut self, time: Time, slope: f64) {
        self.add_corner(time, slope);
        let mut rising = slope;
        while let Some(last) = self.corners.last_mut().filter(|_| rising > 0.0) {
            if last.1 > rising * (1.0 + 1e-12) {
                last.1 -= rising;
                return;
            }
            rising -= last.1;
            self.corners.pop();
        }
    }

    fn cut_at(&mut self, deadline: Time) {
        let kept = self.corners.partition_point(|&(time, _)| time <= deadline);
        let slope = self.corners.drain(kept..).map(|(_, slope)| slope).sum();
        self.add_corner(deadline, slope);
    }
}
