//! The archive of non-dominated plans. A one-objective run is an archive of one.

mod score;

use serde::{Deserialize, Serialize};

pub(crate) use score::{Rank, Score};

use crate::settings::Objective;

/// The most plans that a unit sends back. Each must be verified, and a front holds only a few times as many.
pub(crate) const MOST_FOUND: usize = 24;

/// What it holds depends on what was offered, never on the order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Archive<T> {
    objectives: Vec<Objective>,
    /// Cheapest first.
    members: Vec<(Score, T)>,
}

impl<T: Ord> Archive<T> {
    pub fn new(objectives: &[Objective]) -> Self {
        Self { objectives: objectives.to_vec(), members: Vec::new() }
    }

    pub fn members(&self) -> &[(Score, T)] {
        &self.members
    }

    /// Whether a plan with this score would be a new point.
    pub fn gains_from(&self, score: &Score) -> bool {
        !self.members.iter().any(|(member, _)| member.covers(score, &self.objectives))
    }

    pub fn offer(&mut self, score: Score, plan: T) {
        let (objectives, newcomer) = (&self.objectives, (score, plan));
        let beats = |one: &(Score, T), other: &(Score, T)| {
            one.0.covers(&other.0, objectives) && (!other.0.covers(&one.0, objectives) || one <= other)
        };
        if !self.members.iter().any(|member| beats(member, &newcomer)) {
            self.members.retain(|member| !beats(&newcomer, member));
            let place = self.members.partition_point(|member| *member < newcomer);
            self.members.insert(place, newcomer);
        }
    }

    /// How far apart two scores are, each objective measured against its range in the archive.
    pub fn ruler(&self) -> impl Fn(&Score, &Score) -> f64 + use<T> {
        let range = |&objective: &Objective| {
            let values = || self.members.iter().map(|(score, _)| score.of(objective));
            (objective, (values().max().unwrap_or(0) - values().min().unwrap_or(0)).max(1) as f64)
        };
        let ranges: Vec<(Objective, f64)> = self.objectives.iter().map(range).collect();
        move |one, other| {
            ranges
                .iter()
                .map(|&(objective, range)| (one.of(objective) - other.of(objective)).abs() as f64 / range)
                .sum()
        }
    }

    /// Drops the most crowded members until `most` are left, but never the best on an objective. Crowding is
    /// the distance to the nearest members, as in SPEA2 (Zitzler, Laumanns and Thiele, 2001).
    pub fn thin(&mut self, most: usize) {
        let apart = self.ruler();
        while self.members.len() > most {
            let score = |member: usize| &self.members[member].0;
            let all = || 0..self.members.len();
            let extremes: Vec<usize> = self
                .objectives
                .iter()
                .filter_map(|&objective| all().min_by_key(|&member| score(member).of(objective)))
                .collect();
            let room = |member: usize| {
                let others = all().filter(|&other| other != member).map(|other| apart(score(member), score(other)));
                let nearest = others
                    .fold([f64::INFINITY; 2], |[first, second], gap| [first.min(gap), second.min(first.max(gap))]);
                (nearest[0] + nearest[1], member)
            };
            let crowded =
                all().skip(1).filter(|member| !extremes.contains(member)).map(room).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, crowded)) = crowded else { return };
            self.members.remove(crowded);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const ALL: [Objective; 3] = [Objective::Cost, Objective::Longest, Objective::Trucks];

    fn offers() -> impl Strategy<Value = Vec<(Score, u8)>> {
        let score = (0..2u32, 0..12i64, 0..12i64, 0..4u32).prop_map(|(unserved, cost, longest, trucks)| Score {
            unserved,
            cost,
            longest: longest + (12 - cost),
            trucks,
            ..Score::default()
        });
        prop::collection::vec((score, 0..3u8), 1..80)
    }

    fn filled(objectives: &[Objective], offers: &[(Score, u8)]) -> Archive<u8> {
        let mut archive = Archive::new(objectives);
        offers.iter().for_each(|&(score, plan)| archive.offer(score, plan));
        archive
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn order_of_arrival_does_not_matter(
            (offers, shuffled) in offers().prop_flat_map(|offers| (Just(offers.clone()), Just(offers).prop_shuffle())),
            count in 1..=3usize,
        ) {
            let (mut one, mut other) = (filled(&ALL[..count], &offers), filled(&ALL[..count], &shuffled));
            prop_assert_eq!(&one, &other);
            one.thin(5);
            other.thin(5);
            prop_assert_eq!(one, other);
        }

        #[test]
        fn members_cover_every_offer_and_not_each_other(offers in offers()) {
            let archive = filled(&ALL, &offers);
            prop_assert!(offers.iter().all(|(score, _)| !archive.gains_from(score)));
            for (place, (one, _)) in archive.members().iter().enumerate() {
                let covering = archive.members().iter().enumerate().filter(|(_, (other, _))| other.covers(one, &ALL));
                prop_assert_eq!(covering.map(|(place, _)| place).collect::<Vec<_>>(), [place]);
            }
        }

        #[test]
        fn thinning_keeps_the_bound_and_the_extremes(offers in offers()) {
            let mut archive = filled(&ALL, &offers);
            let best = |archive: &Archive<u8>| ALL.map(|objective| archive.members().iter().map(|(score, _)| score.of(objective)).min());
            let before = best(&archive);
            archive.thin(4);
            prop_assert!(archive.members().len() <= 4);
            prop_assert_eq!(best(&archive), before);
        }
    }
}
