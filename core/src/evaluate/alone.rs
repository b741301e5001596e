//! The clock of a route that serves a single task.

use super::Obstacle;
use crate::model::{Break, Time, TruckType, Window};

/// A drive, then work that must start within a window.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub travel: Time,
    pub window: Window,
    pub work: Time,
}

/// `steps` are the task, any site, and the way home. Returns the route's duration.
pub(super) fn drive(truck: &TruckType, rest: Option<Break>, steps: &[Step]) -> Result<Time, Obstacle> {
    let duration = steps.iter().map(|step| step.travel + step.work).sum();
    if let Some(shift) = truck.shift.filter(|&shift| duration > shift) {
        return Err(Obstacle::TooFar { duration, shift });
    }
    let leaves = truck.hours.map_or(0, |hours| hours.opens);
    let returns = keep_windows(leaves, steps, None)?;
    match rest.filter(|rest| (leaves..returns).contains(&rest.window.closes)) {
        Some(rest) if (0..steps.len()).all(|leg| keep_windows(leaves, steps, Some((leg, rest))).is_err()) => {
            Err(Obstacle::NoBreak)
        }
        _ => Ok(duration),
    }
}

/// When the truck is back, with the break on the given leg.
fn keep_windows(leaves: Time, steps: &[Step], rest: Option<(usize, Break)>) -> Result<Time, Obstacle> {
    steps.iter().enumerate().try_fold(leaves, |now, (leg, step)| {
        let arrives = match rest.filter(|&(resting, _)| resting == leg) {
            Some((_, rest)) if now > rest.window.closes => return Err(Obstacle::NoBreak),
            Some((_, rest)) => (now + step.travel).max(rest.window.opens) + rest.duration,
            None => now + step.travel,
        };
        match arrives - step.window.closes {
            ..=0 => Ok(arrives.max(step.window.opens) + step.work),
            by if leg == 0 => Err(Obstacle::WindowMissed { by }),
            _ if leg + 1 < steps.len() => Err(Obstacle::SitesClosed),
            _ => Err(Obstacle::BackTooLate),
        }
    })
}
