//! Cuts with whole multipliers, and what they leave of each edge's cost.

use dustcart_core::model::Cost;

use super::relaxation::Relaxation;
use super::tally::Set;

/// Multipliers count stored cost units divided by this. Rounding them down to it loses far less than one unit in all.
pub(super) const DENOMINATOR: i64 = 1_000_000;

#[derive(Clone, Default)]
pub(crate) struct Packing {
    pub cuts: Vec<(Set, i64)>,
}

impl Packing {
    /// For each edge. The packing is a proof if none is negative.
    pub(super) fn slacks(&self, relaxation: &Relaxation) -> Vec<i128> {
        let mut slacks: Vec<i128> =
            relaxation.edges.iter().map(|edge| i128::from(edge.cost) * i128::from(DENOMINATOR)).collect();
        for (set, multiplier) in &self.cuts {
            relaxation.boundary(&set.inside, |edge| slacks[edge] -= i128::from(*multiplier));
        }
        slacks
    }

    /// Lowers multipliers until no slack is negative, first where that loses the least.
    pub(super) fn repair(&mut self, relaxation: &Relaxation, mut slacks: Vec<i128>) {
        self.cuts.sort_by_key(|(set, _)| (set.crossings, !set.is_exact));
        for (edge, [from, to]) in relaxation.edges.iter().map(|edge| edge.ends).enumerate() {
            for (set, multiplier) in &mut self.cuts {
                if slacks[edge] >= 0 {
                    break;
                }
                if set.inside[from] != set.inside[to] {
                    let most = if set.is_exact { multiplier.saturating_add(i64::MAX) } else { *multiplier };
                    let step = (-slacks[edge]).min(most.into());
                    *multiplier -= step as i64;
                    relaxation.boundary(&set.inside, |edge| slacks[edge] += step);
                }
            }
        }
        self.cuts.retain(|&(_, multiplier)| multiplier != 0);
    }

    /// What it proves of driving, times the denominator. `None` if that is beyond any real cost.
    pub(super) fn value(&self) -> Option<i128> {
        let mut terms = self.cuts.iter().map(|(set, multiplier)| i128::from(set.crossings) * i128::from(*multiplier));
        terms.try_fold(0, i128::checked_add)
    }

    /// In stored units, of which a cost is a whole number.
    pub fn lower_bound(&self, relaxation: &Relaxation) -> Cost {
        let driving =
            self.value().and_then(|value| u128::try_from(value).ok()).unwrap_or(0).div_ceil(DENOMINATOR as u128);
        relaxation.base_cost.saturating_add(driving.try_into().unwrap_or(Cost::MAX))
    }
}
