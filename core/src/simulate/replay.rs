//! Drives a plan through one batch of scenarios.

use super::draws::{BATCH, Draws, Sampler};
use crate::engine::Engine;
use crate::evaluate::{Evaluation, RouteReport};
use crate::model::{Plan, Problem, Route, Stop, Time};
use crate::rules::load::fills;
use crate::travel::Leg;

/// A load that fills the truck exactly must not overflow through rounding.
const BRIM: f64 = 1.0 + 1e-12;

/// A plan, reduced to what a scenario can change.
pub(super) struct Script {
    shifts: Vec<Shift>,
}

#[derive(Default)]
struct Shift {
    distance_cost: f64,
    /// The fills that each trip empties.
    trips: Vec<Vec<Fill>>,
    /// How much more work fits into the shift.
    spare_work: Option<Time>,
    /// How much later the truck may be home, plus all its waiting.
    spare_clock: Option<Time>,
}

struct Fill {
    capacity: f64,
    lifts: Vec<Lift>,
}

struct Lift {
    row: usize,
    detour: Leg,
    /// Planned waiting up to here. Waiting absorbs only the delays that come before it.
    waited: Time,
}

/// One scenario over the whole plan, in stored units.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome {
    pub detours: f64,
    pub distance: f64,
    pub cost: f64,
    pub overtime: bool,
}

pub(super) struct Tally {
    pub outcomes: Vec<Outcome>,
    /// For each route, the scenarios in which it ran over.
    pub overtimes: Vec<u32>,
    /// For each trip of each route in turn, the scenarios in which it overflowed.
    pub overflows: Vec<u32>,
}

impl Tally {
    pub fn join(mut self, mut later: Self) -> Self {
        self.outcomes.append(&mut later.outcomes);
        let counts = self.overtimes.iter_mut().chain(&mut self.overflows);
        counts.zip(later.overtimes.iter().chain(&later.overflows)).for_each(|(count, more)| *count += more);
        self
    }
}

/// The time that detours add to one truck's day in one scenario.
#[derive(Clone, Copy, Default)]
struct Delay {
    work: f64,
    /// The delay after the latest detour, plus the planned waiting up to it.
    clock: f64,
}

impl Script {
    pub fn new(engine: &Engine, sampler: &Sampler, plan: &Plan, evaluation: &Evaluation) -> Self {
        let mut visits = vec![0; engine.problem().tasks.len()];
        let mut next_row = |task: u32| {
            visits[task as usize] += 1;
            sampler.row(task, visits[task as usize] - 1)
        };
        // By day, so that the order of the routes does not decide which visit gets which load.
        let mut driven: Vec<usize> =
            (0..plan.routes.len()).filter(|&route| !evaluation.routes[route].stops.is_empty()).collect();
        driven.sort_by_key(|&route| plan.routes[route].day);
        let mut shifts: Vec<Shift> = plan.routes.iter().map(|_| Shift::default()).collect();
        for route in driven {
            shifts[route] = Shift::new(engine, &plan.routes[route], &evaluation.routes[route], &mut next_row);
        }
        Self { shifts }
    }

    pub fn blank_tally(&self) -> Tally {
        let trips = self.shifts.iter().map(|shift| shift.trips.len()).sum();
        Tally { outcomes: Vec::new(), overtimes: vec![0; self.shifts.len()], overflows: vec![0; trips] }
    }

    /// Adds the first `wanted` scenarios of the batch to the tally.
    pub fn play(&self, draws: &Draws, wanted: usize, tally: &mut Tally) {
        let mut outcomes = [Outcome::default(); BATCH];
        let mut overflows = tally.overflows.iter_mut();
        for (shift, overtimes) in self.shifts.iter().zip(&mut tally.overtimes) {
            let mut delays = [Delay::default(); BATCH];
            for (trip, overflows) in shift.trips.iter().zip(&mut overflows) {
                let mut detours = [0.0; BATCH];
                for fill in trip {
                    let made = shift.play_fill(fill, draws, &mut outcomes, &mut delays);
                    detours.iter_mut().zip(made).for_each(|(detours, made)| *detours += made);
                }
                *overflows += detours[..wanted].iter().filter(|&&count| count > 0.0).count() as u32;
            }
            for (outcome, _) in outcomes[..wanted].iter_mut().zip(delays).filter(|(_, delay)| shift.runs_over(*delay)) {
                outcome.overtime = true;
                *overtimes += 1;
            }
        }
        tally.outcomes.extend(&outcomes[..wanted]);
    }
}

impl Shift {
    fn new(engine: &Engine, route: &Route, report: &RouteReport, mut next_row: impl FnMut(u32) -> usize) -> Self {
        let truck = &engine.problem().trucks[route.truck as usize];
        let (mut trips, mut waited) = (Vec::from_iter(report.trips.iter().map(|_| Vec::new())), 0);
        let waits = planned_waits(engine.problem(), route, report);
        let so_far = |wait: &Time| {
            waited += wait;
            waited
        };
        let waited: Vec<Time> = waits.iter().map(so_far).collect();
        for fill in fills(engine.problem(), route) {
            let lift = |(position, task, approach): (usize, u32, u8)| {
                let detour = engine.detour(route.truck as usize, task, approach);
                Lift { row: next_row(task), detour, waited: waited[position] }
            };
            let (capacity, lifts) = (fill.capacity().max(1) as f64 * BRIM, fill.visits().map(lift).collect());
            trips[report.stops[fill.emptied().min(route.stops.len() - 1)].trip].push(Fill { capacity, lifts });
        }
        let limit = truck.time_out.map(|limit| report.leaves + limit);
        let home_by = truck.hours.map(|hours| hours.closes).into_iter().chain(limit);
        // A truck that is late as planned is late whatever its loads.
        let spare = |left: Time| if left < 0 { -1 } else { left + waits.iter().sum::<Time>() };
        Self {
            distance_cost: truck.distance_cost as f64,
            trips,
            spare_work: truck.shift.map(|shift| shift - report.price.duration),
            spare_clock: home_by.min().map(|time| spare(time - report.returns)),
        }
    }

    /// Returns the detours made in each scenario.
    fn play_fill(
        &self,
        fill: &Fill,
        draws: &Draws,
        outcomes: &mut [Outcome; BATCH],
        delays: &mut [Delay; BATCH],
    ) -> [f64; BATCH] {
        let (mut met, mut made) = ([0.0; BATCH], [0.0; BATCH]);
        for lift in &fill.lifts {
            let mut any_full = false;
            for (met, load) in met.iter_mut().zip(&draws[lift.row]) {
                *met += load;
                any_full |= *met > fill.capacity;
            }
            if !any_full {
                continue;
            }
            for scenario in 0..BATCH {
                if met[scenario] > (made[scenario] + 1.0) * fill.capacity {
                    let detours = (met[scenario] / fill.capacity).floor() - made[scenario];
                    made[scenario] += detours;
                    self.charge(lift, detours, &mut outcomes[scenario], &mut delays[scenario]);
                }
            }
        }
        made
    }

    fn charge(&self, lift: &Lift, detours: f64, outcome: &mut Outcome, delay: &mut Delay) {
        let (distance, time) = (detours * lift.detour.distance as f64, detours * lift.detour.time as f64);
        outcome.detours += detours;
        outcome.distance += distance;
        outcome.cost += distance * self.distance_cost;
        delay.work += time;
        delay.clock = delay.clock.max(lift.waited as f64) + time;
    }

    fn runs_over(&self, delay: Delay) -> bool {
        let exceeds = |delay: f64, spare: Option<Time>| spare.is_some_and(|spare| delay > spare as f64);
        exceeds(delay.work, self.spare_work) || exceeds(delay.clock, self.spare_clock)
    }
}

/// The planned waiting at each stop: for its window, or for the time of the break.
pub fn planned_waits(problem: &Problem, route: &Route, report: &RouteReport) -> Vec<Time> {
    let mut waits: Vec<Time> = report.stops.iter().map(|stop| stop.starts - stop.arrives).collect();
    if let Some((place, rest)) = route.stops.iter().position(|&stop| stop == Stop::Break).zip(problem.rest) {
        // What is left of the day when work, the break and the windows are taken out.
        let accounted = report.price.duration + rest.duration + waits.iter().sum::<Time>();
        waits[place] = (report.returns - report.leaves - accounted).max(0);
    }
    waits
}
