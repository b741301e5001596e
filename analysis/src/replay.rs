//! Projects a recorded campaign onto any number of cores, by replaying its rounds.
//!
//! All times are in seconds. A unit is taken to last as long as it did when it was recorded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// Making rounds and folding their results, during which no unit runs.
    pub folding: f64,
    pub rounds: Vec<Vec<UnitTime>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnitTime {
    pub search: f64,
    /// Re-pricing its result.
    pub verify: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Machine {
    pub cores: usize,
    /// Before the first round.
    pub setup: f64,
    /// Without one, the cores are threads that take units and verify results themselves.
    pub coordinator: Option<Coordinator>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coordinator {
    /// Spent on each unit, one unit at a time, before it can start.
    pub unit_cost: f64,
    /// Results that it verifies at once.
    pub cores: usize,
}

/// Why cores stand idle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    Setup,
    Folding,
    /// For the round's slowest unit.
    Waiting,
    TooFewUnits,
    Coordinator,
}

impl Loss {
    pub const ALL: [Self; 5] = [Self::Setup, Self::Folding, Self::Waiting, Self::TooFewUnits, Self::Coordinator];

    pub fn name(self) -> &'static str {
        match self {
            Self::Setup => "set-up",
            Self::Folding => "serial folding",
            Self::Waiting => "waiting at the end of a round",
            Self::TooFewUnits => "too few units",
            Self::Coordinator => "the coordinator",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    pub seconds: f64,
    pub seconds_on_one: f64,
    /// Shares of all the cores' time, in the order of [`Loss::ALL`]. The rest is the efficiency.
    pub losses: [f64; 5],
}

impl Projection {
    pub fn greatest_loss(&self) -> Loss {
        let shares = Loss::ALL.into_iter().zip(self.losses);
        shares.max_by(|one, other| one.1.total_cmp(&other.1)).map_or(Loss::Setup, |(loss, _)| loss)
    }
}

impl UnitTime {
    pub fn total(&self) -> f64 {
        self.search + self.verify
    }
}

impl Trace {
    pub fn units(&self) -> impl Iterator<Item = &UnitTime> {
        self.rounds.iter().flatten()
    }

    /// `setup_on_one` is the set-up of the one-thread run that the machine is set against.
    pub fn replay(&self, machine: Machine, setup_on_one: f64) -> Projection {
        let cores = machine.cores as f64;
        let (mut seconds, mut waiting, mut too_few, mut coordinating) = (machine.setup + self.folding, 0.0, 0.0, 0.0);
        for units in &self.rounds {
            let unhindered = span_on_threads(units, machine.cores);
            // The coordinator's own cores are not counted, so they earn no credit either.
            let span =
                machine.coordinator.map_or(0.0, |hub| span_on_cluster(units, machine.cores, hub)).max(unhindered);
            let used = units.len().min(machine.cores) as f64;
            seconds += span;
            waiting += used * unhindered - units.iter().map(UnitTime::total).sum::<f64>();
            too_few += (cores - used) * unhindered;
            coordinating += cores * (span - unhindered);
        }
        let lost = [cores * machine.setup - setup_on_one, (cores - 1.0) * self.folding, waiting, too_few, coordinating];
        Projection {
            seconds,
            seconds_on_one: setup_on_one + self.folding + self.units().map(UnitTime::total).sum::<f64>(),
            losses: lost.map(|core_seconds| core_seconds / (cores * seconds)),
        }
    }
}

/// When each of some cores is next free. Times are not negative, so their bits sort as they do.
struct Cores(BinaryHeap<Reverse<u64>>);

impl Cores {
    fn new(count: usize) -> Self {
        Self(vec![Reverse(0); count].into())
    }

    /// Occupies the first free core until the time that `ends` works out from when it is free.
    fn occupy(&mut self, ends: impl FnOnce(f64) -> f64) -> f64 {
        let ends = ends(self.0.pop().map_or(0.0, |Reverse(bits)| f64::from_bits(bits)));
        self.0.push(Reverse(ends.to_bits()));
        ends
    }
}

fn span_on_threads(units: &[UnitTime], cores: usize) -> f64 {
    let mut cores = Cores::new(cores);
    units.iter().map(|unit| cores.occupy(|free| free + unit.total())).fold(0.0, f64::max)
}

fn span_on_cluster(units: &[UnitTime], cores: usize, coordinator: Coordinator) -> f64 {
    let (mut workers, mut verifiers, mut sent) = (Cores::new(cores), Cores::new(coordinator.cores), 0.0);
    let run = |unit: &UnitTime| {
        let reported = workers.occupy(|free| {
            sent = free.max(sent) + coordinator.unit_cost;
            sent + unit.search
        });
        (reported, unit.verify)
    };
    let mut results: Vec<(f64, f64)> = units.iter().map(run).collect();
    results.sort_by(|one, other| one.0.total_cmp(&other.0));
    results.iter().map(|&(reported, verify)| verifiers.occupy(|free| free.max(reported) + verify)).fold(0.0, f64::max)
}
