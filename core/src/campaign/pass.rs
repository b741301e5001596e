//! A pass: some plans cooled side by side over a share of the budget, round by round.

use serde::{Deserialize, Serialize};

use super::districts::{District, carve, regions};
use super::draft::Draft;
use super::priced::Priced;
use super::schedule::Scale;
use super::shares::shares;
use super::stints;
use crate::engine::Engine;
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::rules::{Target, Weights};
use crate::search::work;
use crate::unit::{Length, PricedRoute, Unit, Verified};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Purpose {
    /// The best plan with uncertainty ignored.
    Baseline,
    Cost,
    /// Each chain has its own target.
    Front,
    Published,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Pass {
    pub purpose: Purpose,
    /// Shares of the whole budget.
    pub begins: f64,
    pub ends: f64,
    pub target: Target,
    /// Empty until the starts have been built.
    pub chains: Vec<Chain>,
    /// Its next round, if that was drawn with the last.
    pub drawn: Option<Draft>,
}

/// One plan on its way from hot to cold.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Chain {
    pub plan: Priced,
    /// The same in stints, while its districts are made of trips.
    pub trips: Option<Priced>,
    pub target: Target,
    /// Multiplies the first temperature; a plan that is good already is reheated less.
    pub warmth: f64,
    pub weights: Option<Weights>,
    /// What an iteration took in the last round.
    pub work: Option<f64>,
}

/// One chain's part of a round.
#[derive(Clone, Debug)]
pub(super) struct Division {
    pub districts: Vec<District>,
    pub shares: Vec<FleetShare>,
}

impl Division {
    /// For each district. Where it is known what an iteration takes, they get equal work in place of equal iterations.
    pub fn lengths(&self, each: Length, work: Option<f64>) -> Vec<Length> {
        let sizes: Option<Vec<usize>> =
            self.districts.iter().map(|district| district.visits.as_ref().map(Vec::len)).collect();
        match (each, work, sizes) {
            (Length::Iterations(count), Some(work), Some(sizes)) if count >= work::FEWEST_ITERATIONS => {
                work::shares((count as f64 * work) as u64, &sizes).into_iter().map(Length::Work).collect()
            }
            _ => vec![each; self.districts.len()],
        }
    }
}

/// No honest iteration takes more, and workers are not trusted.
const MOST_WORK: f64 = 1e6;

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

pub(super) fn median_weights(results: &[&Verified]) -> Option<Weights> {
    let weights = || results.iter().filter_map(|result| result.weights);
    let medians = Weights::from_fn(|measure| median(weights().map(|weights| weights[measure])).unwrap_or(0.0));
    weights().next().map(|_| medians)
}

/// Of the results for one district, the one that the plan goes on with.
pub(super) fn best_try<'a>(results: impl Iterator<Item = &'a Verified>) -> &'a Verified {
    results.min_by_key(|result| (result.last.is_none(), result.rank)).expect("every district is tried")
}

impl Pass {
    pub fn new(purpose: Purpose, begins: f64, ends: f64, target: Target, chains: Vec<Chain>) -> Self {
        Self { purpose, begins, ends, target, chains, drawn: None }
    }
}

impl Chain {
    pub fn new(plan: Priced, target: Target, warmth: f64) -> Self {
        Self { plan, trips: None, target, warmth, weights: None, work: None }
    }

    /// What its districts are made of.
    pub fn pieces(&self) -> &Priced {
        self.trips.as_ref().unwrap_or(&self.plan)
    }

    pub fn divide(&self, engine: &Engine, scale: &Scale, count: usize, random: &mut Random) -> Division {
        let districts = if count == 1 && scale.fits_one_matrix() {
            self.whole()
        } else {
            carve(engine, self.pieces(), count, random)
        };
        self.share_fleet(engine, districts, random)
    }

    pub fn divide_for_start(&self, engine: &Engine, scale: &Scale, random: &mut Random) -> Division {
        self.share_fleet(
            engine,
            if scale.fits_one_matrix() { self.whole() } else { regions(engine, scale.regions()) },
            random,
        )
    }

    pub fn undivided(&self, engine: &Engine, random: &mut Random) -> Division {
        self.share_fleet(engine, self.whole(), random)
    }

    fn whole(&self) -> Vec<District> {
        vec![District { routes: (0..self.plan.routes.len()).collect(), visits: None }]
    }

    fn share_fleet(&self, engine: &Engine, districts: Vec<District>, random: &mut Random) -> Division {
        Division { shares: shares(engine, self.pieces(), &districts, &self.target, random), districts }
    }

    /// Moves on to where the districts ended. Returns the other plans worth offering.
    pub fn advance(&mut self, engine: &Engine, districts: &[&Unit], results: &[&Verified]) -> Vec<Priced> {
        self.weights = median_weights(results);
        let counted = results.iter().filter(|result| result.work > 0 && result.iterations > 0);
        self.work = median(counted.map(|result| (result.work as f64 / result.iterations as f64).clamp(1.0, MOST_WORK)));

        let pieces = self.pieces();
        let merged = |pick: &dyn Fn(&Verified) -> Option<&Vec<PricedRoute>>| {
            let (mut routes, mut replaced) = (Vec::new(), vec![false; pieces.routes.len()]);
            for (district, new) in
                districts.iter().zip(results).filter_map(|(district, result)| Some((district, pick(result)?)))
            {
                let indices = district.routes.iter().filter_map(|route| pieces.index_of(route));
                indices.for_each(|index| replaced[index] = true);
                routes.extend_from_slice(new);
            }
            routes.extend(
                pieces.routes.iter().zip(replaced).filter(|(_, replaced)| !replaced).map(|(route, _)| route.clone()),
            );
            Priced::new(engine, routes)
        };
        let last = merged(&|result| result.last.as_ref());
        if self.trips.is_some() {
            // Each join prices the whole plan, so what was found on the way is let go.
            (self.plan, self.trips) = (stints::join(engine, &last), Some(last));
            return Vec::new();
        }
        let most_found = results.iter().map(|result| result.found.len()).max().unwrap_or(0);
        let others =
            (0..most_found).map(|rank| merged(&|result| result.found.get(rank).or(result.last.as_ref()))).collect();
        self.plan = last;
        others
    }
}
