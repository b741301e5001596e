//! The expected number of overflows along a trip with random loads.
//!
//! A truck that has met a total load `S` has overflowed once for each multiple of its capacity
//! below `S`, so the expected count is the sum over `k` of `P(S > k * capacity)`.

use std::collections::BTreeSet;

use crate::model::validate::{Checked, at_most, quantity, real_within, require};
use crate::model::{Demand, Load, Problem, TruckType, limits};

/// Chances further out than this many standard deviations count as zero.
const REACH: f64 = 6.0;
/// Entries of the tables, for each standard deviation and in all. They keep interpolation within a millionth.
const NORMAL_STEPS: f64 = 512.0;
const POISSON_STEPS: Load = 4096;
/// Above this mean a Poisson tail is taken from the normal distribution.
const LARGE_MEAN: f64 = 1e5;

#[derive(Debug)]
pub(crate) struct Overflow {
    /// Mean and variance of each task's load.
    moments: Vec<(Load, f64)>,
    /// For each truck type and fraction, the number of its capacity among those that differ.
    sizes: Vec<Vec<usize>>,
    capacities: Vec<Load>,
    law: Law,
    /// `P(Z > z)` from `-REACH` to `REACH`.
    normal_tail: Curve,
}

#[derive(Debug)]
enum Law {
    /// For each capacity, expected overflows by mean load.
    Poisson(Vec<Curve>),
    Normal,
    /// For each task, its load in each scenario.
    Scenarios(Vec<Vec<Load>>),
}

/// A tabulated function, interpolated, and flat beyond its ends.
#[derive(Debug)]
struct Curve {
    first: f64,
    steps_per_unit: f64,
    values: Vec<f64>,
}

impl Curve {
    fn new(first: f64, step: f64, steps: usize, function: impl Fn(f64) -> f64) -> Self {
        let values = (0..=steps + 1).map(|index| function(first + step * index.min(steps) as f64)).collect();
        Self { first, steps_per_unit: 1.0 / step, values }
    }

    #[inline]
    fn at(&self, x: f64) -> f64 {
        let place = ((x - self.first) * self.steps_per_unit).clamp(0.0, (self.values.len() - 2) as f64);
        let below = place as usize;
        self.values[below] + (self.values[below + 1] - self.values[below]) * (place - below as f64)
    }
}

pub(super) fn validate(problem: &Problem) -> Checked {
    problem.each_task(|task| real_within("its spread", task.spread, limits::QUANTITY))?;
    require(problem.demand.is_none() || problem.trucks.iter().all(|truck| truck.capacity > 0), || {
        "random demand needs trucks with a capacity above zero".into()
    })?;
    let Some(Demand::Scenarios(scenarios)) = &problem.demand else { return Ok(()) };
    at_most("demand scenarios", scenarios.len(), limits::SCENARIOS)?;
    require(!scenarios.is_empty(), || "there is no demand scenario; give one".into())?;
    scenarios.iter().try_for_each(|loads| {
        require(loads.len() == problem.tasks.len(), || {
            format!("a scenario has {} loads for {} tasks", loads.len(), problem.tasks.len())
        })?;
        loads.iter().try_for_each(|&load| quantity("a scenario's load", Some(load)))
    })
}

fn normal_tail(z: f64) -> f64 {
    libm::erfc(z / std::f64::consts::SQRT_2) / 2.0
}

/// `P(X > bound)` for a Poisson variable whose mean is not far above the bound.
fn poisson_tail(mean: f64, bound: f64) -> f64 {
    let mut count = (bound + 1e-9).floor() + 1.0;
    if mean <= 0.0 {
        return 0.0;
    }
    if mean > LARGE_MEAN {
        return normal_tail((count - 0.5 - mean) / mean.sqrt());
    }
    let mut term = libm::exp(count * libm::log(mean) - mean - libm::lgamma(count + 1.0));
    let mut tail = 0.0;
    while term > 1e-15 {
        tail += term;
        count += 1.0;
        term *= mean / count;
    }
    tail
}

fn poisson_curve(capacity: Load, unit: f64) -> Curve {
    let full = capacity as f64 / unit;
    let span = (((REACH + 1.0) * full.sqrt() * unit) as Load).clamp(1, capacity);
    let step = (span + POISSON_STEPS - 1) / POISSON_STEPS;
    let steps = span / step;
    let first = capacity - steps * step;
    Curve::new(first as f64, step as f64, steps as usize, |mean| {
        let tails = (1..=10_000).map(|k| poisson_tail(mean / unit, f64::from(k) * full));
        tails.take_while(|&tail| tail > 1e-10).sum()
    })
}

impl Overflow {
    pub fn of(problem: &Problem) -> Option<Self> {
        problem.demand.as_ref()?;
        let rooms = |truck: &TruckType| -> Vec<Load> {
            (0..problem.fraction_count() as u8).map(|fraction| truck.capacity_for(fraction).max(1)).collect()
        };
        let capacities = Vec::from_iter(BTreeSet::from_iter(problem.trucks.iter().flat_map(rooms)));
        let size = |room: Load| capacities.partition_point(|&other| other < room);
        let sizes = problem.trucks.iter().map(|truck| rooms(truck).into_iter().map(size).collect()).collect();
        let (tasks, unit) = (problem.tasks.iter(), problem.units.load);
        let (law, moments) = match problem.demand.as_ref()? {
            Demand::Poisson => (
                Law::Poisson(capacities.iter().map(|&capacity| poisson_curve(capacity, unit)).collect()),
                tasks.map(|task| (task.load, task.load as f64 * unit)).collect(),
            ),
            Demand::Normal => (Law::Normal, tasks.map(|task| (task.load, task.spread * task.spread)).collect()),
            Demand::Scenarios(scenarios) => {
                let by_task: Vec<Vec<Load>> =
                    (0..tasks.len()).map(|task| scenarios.iter().map(|loads| loads[task]).collect()).collect();
                let moments = by_task.iter().map(|loads| moments_of(loads)).collect();
                (Law::Scenarios(by_task), moments)
            }
        };
        let steps = (2.0 * REACH * NORMAL_STEPS) as usize;
        let normal_tail = Curve::new(-REACH, 1.0 / NORMAL_STEPS, steps, normal_tail);
        Some(Self { moments, sizes, capacities, law, normal_tail })
    }

    pub fn variance(&self, task: u32) -> f64 {
        self.moments[task as usize].1
    }

    /// Expected overflows of a truck's compartment, or its single chamber, with these moments. For scenarios it is an
    /// estimate.
    #[inline]
    pub fn expected(&self, (truck, fraction): (usize, u8), mean: Load, variance: f64) -> f64 {
        let size = self.sizes[truck][usize::from(fraction)];
        if let Law::Poisson(curves) = &self.law {
            let curve = &curves[size];
            return if (mean as f64) < curve.first { 0.0 } else { curve.at(mean as f64) };
        }
        let capacity = self.capacities[size] as f64;
        let (mut room, mut expected) = (capacity - mean as f64, 0.0);
        for _ in 0..64 {
            if room >= 0.0 && room * room >= REACH * REACH * variance {
                break;
            }
            expected += self.normal_tail.at(room / variance.sqrt());
            room += capacity;
        }
        expected
    }

    /// Calls `visit(position, expected overflows there)` wherever a fill may overflow.
    #[inline]
    pub fn along(
        &self,
        (truck, fraction): (usize, u8),
        tasks: impl Iterator<Item = u32>,
        mut visit: impl FnMut(usize, f64),
    ) {
        let (mut mean, mut variance, mut before) = (0, 0.0, 0.0);
        let mut totals: Vec<Load> = Vec::new();
        for (position, task) in tasks.enumerate() {
            let so_far = if let Law::Scenarios(by_task) = &self.law {
                let loads = &by_task[task as usize];
                totals.resize(loads.len(), 0);
                let capacity = self.capacities[self.sizes[truck][usize::from(fraction)]];
                let mut overflows = 0;
                for (total, load) in totals.iter_mut().zip(loads) {
                    *total += load;
                    overflows += if *total > capacity { (*total - 1) / capacity } else { 0 };
                }
                overflows as f64 / loads.len() as f64
            } else {
                mean += self.moments[task as usize].0;
                variance += self.moments[task as usize].1;
                self.expected((truck, fraction), mean, variance)
            };
            if so_far > before {
                visit(position, so_far - before);
                before = so_far;
            }
        }
    }
}

fn moments_of(loads: &[Load]) -> (Load, f64) {
    let count = loads.len() as f64;
    let mean = loads.iter().sum::<Load>() as f64 / count;
    (mean as Load, loads.iter().map(|&load| (load as f64 - mean) * (load as f64 - mean)).sum::<f64>() / count)
}
