//! What a truck carries between two unloadings.

use super::instance::Code;
use super::rulebook::{Rulebook, Rules, Truck};
use crate::model::{Load, Time};
use crate::uncertainty::Protection;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Trip {
    /// The place of its unloading among the tour's visits, or one past the last visit.
    pub end: usize,
    pub load: Load,
    pub weight: Load,
    pub variance: f64,
    /// The part of the unloading time that depends on the load.
    pub unloading: Time,
    /// Room kept free for deviations.
    pub reserve: Load,
    outlook: Outlook,
}

/// Enough about a trip's deviations to tell its reserve with any one job more.
#[derive(Clone, Copy, Debug, Default)]
struct Outlook {
    /// Deviations that are held whole whatever joins.
    secure: i64,
    /// The smallest that is held whole, unless a larger one joins.
    last_whole: Option<i64>,
    next: i64,
    share: f64,
}

impl Trip {
    pub fn holding(load: Load, end: usize) -> Self {
        Self { load, end, ..Self::default() }
    }

    /// `sign` is 1 for a job that joins and -1 for one that leaves.
    #[inline(always)]
    pub fn count<R: Rules>(&mut self, book: &Rulebook, code: Code, sign: i64) {
        self.load += sign * book.instance.jobs[code as usize / 2].load;
        if R::RICH {
            let detail = book.instance.detail(code);
            self.weight += sign * detail.weight;
            self.variance = (self.variance + sign as f64 * detail.variance).max(0.0);
        }
    }

    /// `ranked` holds the trip's deviations from the largest down.
    pub fn protect(&mut self, protection: &Protection, ranked: &[i64]) {
        self.reserve = protection.reserve(ranked);
        let (held, share) = protection.budget(ranked.len() + 1);
        let at = |rank: usize| ranked.get(rank).copied().unwrap_or(0);
        self.outlook = Outlook {
            secure: ranked[..held.saturating_sub(1)].iter().sum(),
            last_whole: held.checked_sub(1).map(at),
            next: at(held),
            share,
        };
    }

    #[inline(always)]
    pub fn excess<R: Rules>(&self, truck: &Truck) -> Load {
        truck.excess::<R>(self.load + if R::RICH { self.reserve } else { 0 }, self.weight)
    }

    /// The excess if the job joined.
    #[inline(always)]
    pub fn excess_with<R: Rules>(&self, book: &Rulebook, truck: &Truck, code: Code, load: Load) -> Load {
        if !R::RICH {
            return truck.excess::<R>(self.load + load, 0);
        }
        let detail = book.instance.detail(code);
        let Outlook { secure, last_whole, next, share } = self.outlook;
        let reserve = match (book.protection, last_whole) {
            (None, _) => 0,
            (_, Some(last)) => {
                Protection::round_up(secure + last.max(detail.deviation), detail.deviation.min(last).max(next), share)
            }
            (_, None) => Protection::round_up(0, detail.deviation.max(next), share),
        };
        truck.excess::<R>(self.load + load + reserve, self.weight + detail.weight)
    }
}
