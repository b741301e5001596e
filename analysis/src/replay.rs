//! Projects a recorded campaign onto any number of cores, by replaying its rounds.
//!
//! All times are in seconds. A unit is taken to last as long as it did when it was recorded.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// Making rounds and folding their results, which one core does.
    pub folding: f64,
    pub rounds: Vec<Vec<UnitTime>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct UnitTime {
    pub search: f64,
    /// Re-pricing its result.
    pub verify: f64,
    /// The units of the next round that wait for it. One that none names waits for the whole round.
    pub frees: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Machine {
    pub cores: usize,
    /// Before the first round.
    pub setup: f64,
    /// Without one, the cores are threads that verify results themselves, and each round waits for the last.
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
    /// For the units that held a district's routes.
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
            Self::Waiting => "waiting for other units",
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
        let (overlaps, work) = (machine.coordinator.is_some(), self.units().map(UnitTime::total).sum::<f64>());
        // Each hindrance in turn. The coordinator's own cores are not counted, so they earn no credit either.
        let bare = self.span(machine.cores, overlaps, 0.0, None);
        let folded = self.span(machine.cores, overlaps, self.folding, None).max(bare + self.folding / cores);
        let whole = self.span(machine.cores, overlaps, self.folding, machine.coordinator).max(folded);
        let unused = |units: &Vec<UnitTime>| {
            machine.cores.saturating_sub(units.len()) as f64 * units.iter().map(UnitTime::total).fold(0.0, f64::max)
        };
        let (idle, seconds) = (cores * bare - work, machine.setup + whole);
        let too_few = self.rounds.iter().map(unused).sum::<f64>().min(idle);
        let lost = [
            cores * machine.setup - setup_on_one,
            cores * (folded - bare) - self.folding,
            idle - too_few,
            too_few,
            cores * (whole - folded),
        ];
        Projection {
            seconds,
            seconds_on_one: setup_on_one + self.folding + work,
            losses: lost.map(|core_seconds| core_seconds / (cores * seconds)),
        }
    }

    /// Without the round that builds the first plans, or the next, which has yet to learn what an iteration takes.
    /// That one is kept if no other follows it.
    pub fn annealing(&self) -> Self {
        let skipped = if self.rounds.len() > 2 { 2 } else { 1 };
        let rounds = self.rounds.get(skipped..).unwrap_or_default().to_vec();
        Self { folding: self.folding * rounds.len() as f64 / self.rounds.len().max(1) as f64, rounds }
    }

    /// From the end of the set-up to the last result. Each unit goes to the first free core once it is due.
    fn span(&self, cores: usize, overlaps: bool, folding: f64, coordinator: Option<Coordinator>) -> f64 {
        let (mut workers, mut verifiers) = (Cores::new(cores), Cores::new(coordinator.map_or(1, |hub| hub.cores)));
        let (mut ended, mut sent, mut freed) = (0.0, 0.0, HashMap::new());
        for units in &self.rounds {
            let opens = ended + folding / self.rounds.len() as f64;
            let due = |(number, unit)| (freed.get(&number).copied().unwrap_or(opens), unit);
            let run = |(due, unit @ &UnitTime { search, verify, .. }): (f64, _)| {
                let reported = workers.occupy(|free| match coordinator {
                    None => free.max(due) + search + verify,
                    Some(hub) => {
                        sent = due.max(sent) + hub.unit_cost;
                        free.max(sent) + search
                    }
                });
                (reported, unit)
            };
            let reported = in_order(in_order(units.iter().enumerate().map(due)).into_iter().map(run));
            (ended, freed) = (opens, HashMap::new());
            for (reported, unit) in reported {
                let known = reported.max(opens);
                let known = coordinator.map_or(known, |_| verifiers.occupy(|free| free.max(known) + unit.verify));
                ended = known.max(ended);
                for &next in unit.frees.iter().filter(|_| overlaps) {
                    freed.entry(next).and_modify(|due| *due = known.max(*due)).or_insert(known);
                }
            }
        }
        ended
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

fn in_order<'a>(timed: impl Iterator<Item = (f64, &'a UnitTime)>) -> Vec<(f64, &'a UnitTime)> {
    let mut timed: Vec<_> = timed.collect();
    timed.sort_by(|one, other| one.0.total_cmp(&other.0));
    timed
}
