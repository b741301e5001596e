//! What a truck carries. A load is a short vector, and [`ENTRY`] says what each of its entries counts.

mod capacity;
mod fills;
mod overflow;
mod payload;
mod protection;
mod reserve;
mod risk;

pub(crate) use capacity::Capacity;
pub(crate) use fills::fills;
pub(crate) use overflow::Overflow;
pub(crate) use payload::Payload;
pub(crate) use protection::Protection;
pub use protection::gamma;
pub(crate) use reserve::ProtectedCapacity;
pub(crate) use risk::{Detours, OverflowRisk};

use super::{Breach, Drive, Family, Kind, RouteReport, Stage, TripReport, Violation, Wording};
use crate::model::validate::{Checked, quantity};
use crate::model::{Load, Problem, Stop, Task, TruckType};

/// One thing that a truck has only so much room for.
struct Entry {
    /// Of a task's amount, and of a truck's limit.
    names: [&'static str; 2],
    amount: fn(&Task) -> Load,
    limit: fn(&TruckType) -> Option<Load>,
    kind: Kind,
}

pub(crate) const ENTRIES: usize = 4;
/// This many entries come first and begin again at each unloading. The rest add up over the day.
const TRIP_ENTRIES: usize = 2;
const VOLUME: usize = 0;
const WEIGHT: usize = 1;

static ENTRY: [Entry; ENTRIES] = [
    Entry {
        names: ["its load", "its capacity"],
        amount: |task| task.load,
        limit: |truck| Some(truck.capacity),
        kind: Kind {
            describe: needs_room,
            alone: Some((Stage::Loading(0), |problem, task, breach| {
                let (load, capacity) = (task.load as f64 / problem.units.load, breach.in_units(problem.units.load).1);
                format!("its load of {load} is over the largest capacity of {capacity}; split it or add a larger truck")
            })),
        },
    },
    Entry {
        names: ["its weight", "its weight capacity"],
        amount: |task| task.weight,
        limit: |truck| truck.weight_capacity,
        kind: Kind {
            describe: |problem, breach| {
                let (weight, limit) = breach.in_units(problem.units.load);
                format!("carries a weight of {weight} on trip {}, over the limit of {limit}", breach.subject + 1)
            },
            alone: Some((Stage::Loading(2), |problem, _, breach| {
                let (weight, limit) = breach.in_units(problem.units.load);
                format!(
                    "its weight of {weight} is over the largest weight capacity of {limit}; split it or add a stronger truck"
                )
            })),
        },
    },
    Entry {
        names: ["its load", "its daily load"],
        amount: |task| task.load,
        limit: |truck| truck.day_load,
        kind: Kind {
            describe: |problem, breach| {
                let (load, limit) = breach.in_units(problem.units.load);
                format!("collects {load}, over the daily limit of {limit}")
            },
            alone: Some((Stage::Loading(3), over_a_day)),
        },
    },
    Entry {
        names: ["its stops", "its daily stops"],
        amount: |task| task.stops.into(),
        limit: |truck| truck.day_stops.map(Load::from),
        kind: Kind {
            describe: |_, Breach { amount, limit, .. }| {
                format!("makes {amount} stops, over the daily limit of {limit}")
            },
            alone: Some((Stage::Loading(3), over_a_day)),
        },
    },
];

/// A trip that holds its load, but not its deviations as well.
static UNPROTECTED: Kind = Kind {
    describe: needs_room,
    alone: Some((Stage::Loading(1), |problem, task, breach| {
        let (load, (protected, capacity)) =
            (task.load as f64 / problem.units.load, breach.in_units(problem.units.load));
        format!(
            "its load of {load}, with its deviation {protected}, is over the largest capacity of {capacity}; split it or lower the deviation"
        )
    })),
};

fn needs_room(problem: &Wording, breach: &Breach) -> String {
    let (load, capacity) = breach.in_units(problem.units.load);
    format!("needs room for {load} on trip {}, over the capacity of {capacity}", breach.subject + 1)
}

fn over_a_day(_: &Wording, _: &Task, _: &Breach) -> String {
    "it is over every truck's daily load or stop limit; split it or raise the limit".into()
}

impl Violation {
    /// Whether it would be none if every load were certain.
    pub fn lacks_only_protection(&self) -> bool {
        self.breach.is(&UNPROTECTED)
    }
}

pub(super) struct Loads;

impl Family for Loads {
    fn validate(&self, problem: &Problem) -> Checked {
        for Entry { names: [of_task, of_truck], amount, limit, .. } in &ENTRY {
            problem.each_task(|task| quantity(of_task, Some(amount(task))))?;
            problem.each_truck(|truck| quantity(of_truck, limit(truck)))?;
        }
        protection::validate(problem)?;
        overflow::validate(problem)
    }

    fn check_route(&self, drive: &Drive, report: &mut RouteReport, breaches: &mut Vec<Breach>) {
        let (Drive { prepared, problem, route, truck, .. }, last) = (drive, report.stops.len().saturating_sub(1));
        number_trips(drive, report);
        // Each stop first gets what it lifts or tips, and a task then what is on board after it.
        for (stop, report) in route.stops.iter().zip(&mut report.stops) {
            if let Stop::Serve { task, .. } = *stop {
                (report.load, report.weight) = (problem.tasks[task as usize].load, problem.tasks[task as usize].weight);
            }
        }
        let mut day = [0 as Load; ENTRIES];
        for fill in fills(problem, route) {
            let add =
                |sum: [Load; ENTRIES], task| std::array::from_fn(|at| sum[at].saturating_add((ENTRY[at].amount)(task)));
            let (load, trip) = (fill.tasks().fold([0; ENTRIES], add), report.stops[fill.emptied().min(last)].trip);
            let reserve = prepared.protection.as_ref().map_or(0, |rule| rule.reserve_for(fill.tasks()));
            let kind = if load[VOLUME] > fill.capacity() { &ENTRY[VOLUME].kind } else { &UNPROTECTED };
            breaches.extend(kind.exceeded(trip, load[VOLUME].saturating_add(reserve), Some(fill.capacity())));
            report.trips[trip].load += load[VOLUME];
            report.trips[trip].protected_load += load[VOLUME] + reserve;
            if let Some(unloading) = report.stops.get_mut(fill.emptied()) {
                (unloading.load, unloading.weight) = (unloading.load + load[VOLUME], unloading.weight + load[WEIGHT]);
            }
            day = std::array::from_fn(|at| day[at].saturating_add(load[at]));
        }
        let mut aboard = (0, 0);
        for (stop, own) in route.stops.iter().zip(&mut report.stops) {
            if let Stop::Unload { .. } = stop {
                aboard = (aboard.0 - own.load, aboard.1 - own.weight);
                continue;
            }
            aboard = (aboard.0 + own.load, aboard.1 + own.weight);
            (own.load, own.weight) = aboard;
            if let Stop::Serve { .. } = stop {
                report.trips[own.trip].weight = aboard.1;
            }
        }
        report.load = day[VOLUME];
        let exceeded =
            |at: usize, trip: usize, load: Load| ENTRY[at].kind.exceeded(trip, load, (ENTRY[at].limit)(truck));
        breaches
            .extend(report.trips.iter().enumerate().filter_map(|(number, trip)| exceeded(WEIGHT, number, trip.weight)));
        breaches.extend((TRIP_ENTRIES..ENTRIES).filter_map(|at| exceeded(at, 0, day[at])));
    }

    fn price_route(&self, drive: &Drive, report: &mut RouteReport, _: &[Breach]) {
        risk::price_route(drive, report);
    }
}

/// A trip ends with an unloading, or with several in a row if the truck has compartments.
fn number_trips(Drive { route, truck, .. }: &Drive, report: &mut RouteReport) {
    let (mut trips, mut is_under_way) = (0_usize, false);
    for (stop, report) in route.stops.iter().zip(&mut report.stops) {
        let goes_on = is_under_way || trips > 0 && truck.has_compartments() && !matches!(stop, Stop::Serve { .. });
        report.trip = trips - usize::from(goes_on);
        if *stop != Stop::Break {
            (trips, is_under_way) = (report.trip + 1, matches!(stop, Stop::Serve { .. }));
        }
    }
    report.stops.iter_mut().for_each(|stop| stop.trip = stop.trip.min(trips.saturating_sub(1)));
    report.trips.resize(trips, TripReport::default());
}
