//! Chooses the direction of every street for a given order, by dynamic programming.

use std::ops::Range;

use super::instance::{Code, Instance};

/// Dearer than any real way, yet safe to add to.
const BARRED: i64 = 1 << 52;

#[derive(Default)]
pub(crate) struct Directions {
    /// For each visit, bit `w` tells which way the visit before takes if this one takes way `w`.
    choices: Vec<u8>,
    last: Code,
}

impl Directions {
    /// The least distance from `from` through `visits` to `to`.
    pub fn solve(&mut self, instance: &Instance, truck: usize, from: u16, visits: &[Code], to: u16) -> i64 {
        self.choices.clear();
        let (mut exits, mut totals) = ([from; 2], [0, BARRED]);
        for &code in visits {
            let ways = [instance.way(code & !1), instance.way(code | 1)];
            let rows = exits.map(|exit| instance.distances_from(exit));
            let mut choice = 0;
            totals = std::array::from_fn(|index| {
                let way = ways[index];
                let arrivals = [0, 1].map(|before| totals[before] + i64::from(rows[before][usize::from(way.entry)]));
                choice |= u8::from(arrivals[1] < arrivals[0]) << index;
                let service = if way.trucks >> truck & 1 == 1 { way.distance.into() } else { BARRED };
                arrivals[0].min(arrivals[1]) + service
            });
            self.choices.push(choice);
            exits = ways.map(|way| way.exit);
        }
        let arrivals = [0, 1].map(|way| totals[way] + i64::from(instance.distance(exits[way], to)));
        self.last = Code::from(arrivals[1] < arrivals[0]);
        arrivals[0].min(arrivals[1])
    }

    /// Writes the last solution into the visits that it was found for.
    pub fn apply(&self, visits: &mut [Code]) {
        let mut way = self.last;
        for (code, choice) in visits.iter_mut().zip(&self.choices).rev() {
            *code = *code & !1 | way;
            way = Code::from(choice >> way & 1);
        }
    }
}

/// The visits worth a new look: those that changed, and a few on either side.
pub(crate) fn unsettled(visits: usize, (front, back): (usize, usize)) -> Range<usize> {
    const MARGIN: usize = 6;
    let start = front.saturating_sub(MARGIN).min(visits);
    start..visits.saturating_sub(back.saturating_sub(MARGIN)).max(start)
}
