//! How often every plan crosses the boundary of a set of vertices.

use fixedbitset::FixedBitSet;

use super::relaxation::{Relaxation, parts};

/// A set, and how often its boundary is crossed without service, at the least.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Set {
    pub inside: FixedBitSet,
    pub crossings: i64,
    /// Every plan crosses it exactly so often, so its multiplier may be negative.
    pub is_exact: bool,
}

/// Sums over a set of vertices, and over the tasks that have an end in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub depots: i64,
    pub outlets: i64,
    pub tasks: i64,
    pub visits: i64,
    pub load: i64,
    pub time: i64,
    /// Visits to streets with one end inside.
    pub served_crossings: i64,
}

impl Tally {
    /// With a vertex added to the set, or taken out if it is in.
    #[inline]
    pub fn flipped(mut self, relaxation: &Relaxation, inside: &FixedBitSet, vertex: usize) -> Self {
        let (place, sign) = (&relaxation.places[vertex], if inside[vertex] { -1 } else { 1 });
        self.depots += sign * i64::from(place.is_depot);
        self.outlets += sign * i64::from(place.is_outlet);
        for service in place.services.iter().map(|&service| &relaxation.services[service]) {
            let other = service.ends[usize::from(service.ends[0] == vertex)];
            if other != vertex && inside[other] {
                self.served_crossings -= sign * service.visits;
                continue;
            }
            self.served_crossings += sign * service.visits * i64::from(other != vertex);
            self.tasks += sign;
            self.visits += sign * service.visits;
            self.load += sign * service.load;
            self.time += sign * service.time;
        }
        self
    }

    /// Each trip leaves a set that has no outlet, and each route one that has no depot. A route comes in as often as it
    /// goes out.
    #[inline]
    pub fn crossings(&self, relaxation: &Relaxation) -> i64 {
        let mut exits = if self.outlets == 0 { parts(self.load, relaxation.capacity) } else { 0 };
        if self.depots == 0 && self.tasks > 0 {
            // A task's visits are on different days, and so on different routes.
            let days = if self.visits == self.tasks { 1 } else { parts(self.visits, self.tasks) };
            exits = exits.max(days).max(relaxation.shift.map_or(0, |shift| parts(self.time, shift)));
        }
        (2 * exits - self.served_crossings).max(self.served_crossings % 2)
    }
}

impl Relaxation {
    pub(super) fn empty(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.places.len())
    }

    /// No vertex may come twice.
    pub(super) fn set(&self, vertices: impl IntoIterator<Item = usize>) -> Set {
        let (mut inside, mut tally, mut lone_points) = (self.empty(), Tally::default(), 0);
        for vertex in vertices {
            tally = tally.flipped(self, &inside, vertex);
            inside.insert(vertex);
            lone_points += if self.places[vertex].is_lone_point { 1 } else { 2 };
        }
        let crossings = tally.crossings(self);
        Set { inside, crossings, is_exact: lone_points == 1 && crossings == 2 * tally.visits }
    }

    /// Calls `each` with the number of every edge that has one end in the set.
    #[inline]
    pub(super) fn boundary(&self, inside: &FixedBitSet, mut each: impl FnMut(usize)) {
        let mut from = |vertex: usize, side: bool| {
            let across = self.places[vertex].edges.iter().filter(|&&(_, other)| inside[other as usize] != side);
            across.for_each(|&(edge, _)| each(edge as usize));
        };
        if 2 * inside.count_ones(..) <= inside.len() {
            inside.ones().for_each(|vertex| from(vertex, true));
        } else {
            inside.zeroes().for_each(|vertex| from(vertex, false));
        }
    }
}
