//! The cuts of the lower bound, added to the model. Every plan keeps them, but without them a solver's own bound is far
//! too low to prove much: it sees neither that trucks come in whole numbers nor that a junction is left as often as it
//! is reached.

use std::collections::BTreeMap;

use dustcart_core::Engine;

use super::Builder;
use super::protection::least_room;
use crate::bound::{Relaxation, tighten};
use crate::program::{Linear, Variable};
use crate::watch::Watch;

/// Of separation. Counted and not timed, so that an exported model is the same everywhere.
const ROUNDS: usize = 60;

impl Builder<'_> {
    /// Returns the cost that they prove, in reported units.
    pub(super) fn add_cuts(&mut self, engine: &Engine, trucks: Linear, watch: Watch) -> f64 {
        if self.goal.unserved > 0 {
            return 0.0;
        }
        let mut relaxation = Relaxation::between_stops(engine);
        if let Some((loads, scale)) = least_room(self.problem) {
            relaxation.replace_loads(self.problem, &loads, scale);
        }
        self.program.at_most("fewest_trucks".into(), relaxation.fewest_trucks(self.problem) as f64, trucks);
        let packing = tighten(&relaxation, ROUNDS, watch.share(0.3));
        let mut between = BTreeMap::<[usize; 2], Linear>::new();
        for (number, arc) in self.arcs.iter().enumerate() {
            for (from, to) in arc.way.legs(self.problem) {
                let mut ends = [from, to].map(|port| relaxation.vertex(port).expect("every stop has a vertex"));
                ends.sort_unstable();
                *between.entry(ends).or_default() += Variable(number);
            }
        }
        // Counting the legs between two places keeps the cuts short, and gives a solver something good to branch on.
        let (most, mut legs) = (3.0 * self.problem.visit_count() as f64, Vec::new());
        for (ends, arcs) in between.into_iter().filter(|([from, to], _)| from != to) {
            let name = format!("p{}_p{}", relaxation.port(ends[0]), relaxation.port(ends[1]));
            let count = self.program.whole(format!("legs_{name}"), most);
            self.program.equal(format!("count_legs_{name}"), arcs, count);
            legs.push((ends, count));
        }
        // An optional street may cross a cut as well, and the relaxation takes that for a leg.
        for (number, arc) in self.arcs.iter().enumerate() {
            let Some(call) = arc.way.to.filter(|call| !relaxation.requires(call.task)) else { continue };
            let approach = call.approach(self.problem);
            let ends = [approach.entry, approach.exit].map(|port| relaxation.vertex(port).expect("it is a stop"));
            legs.push((ends, Variable(number)));
        }
        for (number, (set, _)) in (1..).zip(&packing.cuts) {
            let crossing = legs.iter().filter(|&&([from, to], _)| set.inside[from] != set.inside[to]).map(|leg| leg.1);
            self.program.at_most(format!("cut_{number}"), set.crossings as f64, crossing.sum::<Linear>());
        }
        packing.lower_bound(&relaxation) as f64 / self.problem.units.cost
    }
}
