//! The fleet.

use std::ops::{BitAnd, BitOr};

use serde::{Deserialize, Serialize};

use super::{Cost, Distance, Fractions, Load, Port, Time, Window, limits};

/// Trucks that are alike.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TruckType {
    pub name: String,
    pub depot: Port,
    /// Where it ends its day, if not at `depot`.
    pub end_depot: Option<Port>,
    /// Which of [`super::Problem::networks`] it drives on.
    pub profile: u32,
    /// `None` means as many as needed.
    pub count: Option<u32>,
    /// With compartments, their sum.
    pub capacity: Load,
    pub weight_capacity: Option<Load>,
    /// What it may carry, one at a time. `None` means any.
    pub fractions: Option<Fractions>,
    /// In place of `fractions`: the room for each, side by side. Zero for one that it does not carry.
    pub compartments: Vec<Load>,
    /// Paid once for the period, however many days the truck works.
    pub fixed_cost: Cost,
    /// Cost units for each distance unit.
    pub distance_cost: Cost,
    pub wage: Wage,
    /// Limit on a route's travel, service and unloading, without waiting or the break.
    pub shift: Option<Time>,
    /// The truck leaves its depot at `opens` and is back by `closes`.
    pub hours: Option<Window>,
    /// It may put off leaving until then.
    pub latest_start: Option<Time>,
    /// Limit on the time from leaving to returning.
    pub time_out: Option<Time>,
    pub day_load: Option<Load>,
    pub day_stops: Option<u32>,
    /// The most that it drives in a day, from leaving to returning.
    pub range: Option<Distance>,
}

impl TruckType {
    /// As many trucks as needed, paid by distance alone.
    pub fn new(name: impl Into<String>, depot: Port, capacity: Load) -> Self {
        Self { name: name.into(), depot, capacity, distance_cost: 1, ..Self::default() }
    }

    /// Where it ends its day.
    pub fn home(&self) -> Port {
        self.end_depot.unwrap_or(self.depot)
    }

    /// When it may leave.
    pub fn departure(&self) -> Window {
        let opens = self.hours.map_or(0, |hours| hours.opens);
        Window { opens, closes: self.latest_start.unwrap_or(opens) }
    }

    #[inline]
    pub fn has_compartments(&self) -> bool {
        !self.compartments.is_empty()
    }

    pub fn carries(&self, fraction: u8) -> bool {
        let has_room = self.compartments.get(usize::from(fraction)).is_none_or(|&room| room > 0);
        has_room && self.fractions.is_none_or(|set| set >> fraction & 1 == 1)
    }

    #[inline]
    pub fn capacity_for(&self, fraction: u8) -> Load {
        self.compartments.get(usize::from(fraction)).copied().unwrap_or(self.capacity)
    }
}

/// Cost units for each time unit from leaving to returning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Wage {
    pub rate: f64,
    /// Time beyond `regular` costs `premium` on top of the rate.
    pub regular: Time,
    pub premium: f64,
}

impl Wage {
    #[inline]
    pub fn is_paid(self) -> bool {
        self.rate + self.premium > 0.0
    }

    #[inline]
    pub fn of(self, time: Time) -> Cost {
        (self.rate * time as f64 + self.premium * (time - self.regular).max(0) as f64 + 0.5).min(1e15) as Cost
    }
}

/// Some of [`super::Problem::trucks`]: bit `k` stands for type `k`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TruckSet(pub [u32; limits::TRUCK_TYPES / 32]);

impl TruckSet {
    pub const NONE: Self = Self([0; _]);
    pub const ALL: Self = Self([u32::MAX; _]);

    #[inline(always)]
    pub fn contains(&self, truck: usize) -> bool {
        self.0.get(truck / 32).is_some_and(|word| word >> (truck % 32) & 1 == 1)
    }

    #[inline]
    pub fn insert(&mut self, truck: usize) {
        self.0[truck / 32] |= 1 << (truck % 32);
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::NONE
    }

    pub fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

impl FromIterator<usize> for TruckSet {
    fn from_iter<I: IntoIterator<Item = usize>>(trucks: I) -> Self {
        let mut set = Self::NONE;
        trucks.into_iter().for_each(|truck| set.insert(truck));
        set
    }
}

impl BitAnd for TruckSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for TruckSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}
