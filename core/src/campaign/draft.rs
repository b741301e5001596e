//! Draws a round: cuts each plan into districts, and gives each its length and temperatures.

use serde::{Deserialize, Serialize};

use super::pass::{Chain, Division, Pass, Purpose};
use super::priced::Priced;
use super::schedule::Scale;
use super::steering::steer;
use super::{Limit, Settings, stints};
use crate::engine::Engine;
use crate::methods::Published;
use crate::random::Random;
use crate::rules::intake;
use crate::unit::{Length, Step, Unit};

/// Routes are taken apart if they have this many trips on average, and their trips make this many districts.
const FEWEST_TRIPS: f64 = 1.3;
const FEWEST_DISTRICTS: usize = 2;
/// About so many rounds then have whole routes, and at most one in the second number. On 30,000 containers, one or seven
/// of fifteen lost 0.4% against three.
const WHOLE_ROUNDS: u32 = 5;
const SHORTEST_PERIOD: u32 = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Draft {
    /// For each chain.
    pub parts: Vec<Vec<Part>>,
    /// The share of the budget that is spent when the round ends.
    pub reaches: f64,
}

/// One district's work. Cores that have no district of their own try it again with other seeds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Part {
    pub unit: Unit,
    pub tries: usize,
}

impl Part {
    pub fn units(self) -> impl Iterator<Item = Unit> {
        (0..).zip(std::iter::repeat_n(self.unit, self.tries)).map(|(number, unit)| Unit {
            seed: if number == 0 { unit.seed } else { Random::stream(unit.seed, number).bits() },
            ..unit
        })
    }
}

/// What a round is drawn from.
pub(super) struct Drafter<'a> {
    pub engine: &'a Engine,
    pub settings: &'a Settings,
    pub pass: &'a Pass,
    pub scale: Scale,
    /// The units that can run at once.
    pub slots: usize,
    /// Its number in the campaign.
    pub round: u32,
}

impl Drafter<'_> {
    /// The round that begins when the share `done` of the budget is spent, and its chains.
    pub fn draw(&self, chains: &[Chain], done: f64, mut random: Random) -> (Vec<Chain>, Draft) {
        let (pass, is_start) = (self.pass, self.pass.chains.is_empty());
        let (mut chains, mut divisions, step) = self.divide(chains, &mut random);
        for (chain, division) in chains.iter_mut().zip(&mut divisions) {
            steer(self.engine, chain, division, done < pass.begins + (pass.ends - pass.begins) / 2.0);
        }
        // A sliver at the end joins the round before it.
        let is_last = done + 1.4 * step > pass.ends && (!is_start || pass.purpose == Purpose::Published);
        let reaches = if is_last { pass.ends } else { done + step };
        let least = if is_start { 0 } else { self.scale.width / chains.len() };
        let count = |division: &Division| division.districts.len().max(least);
        let length = self.length(reaches - done, divisions.iter().map(count).sum());
        let parts = |(chain, division): (&Chain, Division)| {
            let (lengths, units, districts) =
                (division.lengths(length, chain.work), count(&division), division.districts.len());
            let step = self.step(chain, chains.len(), done, reaches);
            let each = division.districts.into_iter().zip(division.shares).zip(lengths).enumerate();
            each.map(|(number, ((district, share), length))| Part {
                tries: units * (number + 1) / districts - units * number / districts,
                unit: Unit {
                    seed: random.bits(),
                    length,
                    visits: district.visits,
                    routes: district.routes.iter().map(|&index| chain.pieces().routes[index].route.clone()).collect(),
                    share,
                    target: chain.target,
                    step: step.clone(),
                    is_essential: false,
                    objectives: self.settings.objectives.clone(),
                },
            })
            .collect()
        };
        let parts = chains.iter().zip(divisions).map(parts).collect();
        (chains, Draft { parts, reaches })
    }

    /// Also gives the round's share of the budget.
    fn divide(&self, chains: &[Chain], random: &mut Random) -> (Vec<Chain>, Vec<Division>, f64) {
        let (&Self { engine, pass, ref scale, .. }, share) = (self, self.pass.ends - self.pass.begins);
        let fresh = |count: usize| vec![Chain::new(Priced::new(engine, Vec::new()), pass.target, 1.0); count];
        if pass.purpose == Purpose::Published {
            let chains = fresh(scale.width);
            let divisions = chains.iter().map(|chain| chain.undivided(engine, random)).collect();
            return (chains, divisions, share / scale.published_rounds());
        }
        if pass.chains.is_empty() {
            let chains = fresh(if scale.fits_one_matrix() { scale.width } else { 1 });
            let divisions = chains.iter().map(|chain| chain.divide_for_start(engine, scale, random)).collect();
            return (chains, divisions, share * scale.start_share());
        }
        let (mut chains, plan) = (chains.to_vec(), &chains[0].plan);
        let is_targeted = pass.purpose == Purpose::Front && scale.fits_one_matrix();
        let (count, rounds) = if is_targeted {
            (1, scale.fewest_rounds(share, chains.len()))
        } else {
            let count = self.districts(plan);
            (count, scale.rounds(share, chains.len(), count, plan.routes.len()))
        };
        // Only rounds of whole routes can add or save a trip or a truck, or move a trip far.
        let period = (rounds as u32 / WHOLE_ROUNDS).max(SHORTEST_PERIOD);
        let is_by_trips = self.cuts_into_trips(plan) && !self.round.is_multiple_of(period);
        let mut divide = |chain: &mut Chain| {
            let trips = chain.trips.take();
            chain.trips = is_by_trips.then(|| trips.or_else(|| stints::cut(engine, &chain.plan))).flatten();
            let count = if chain.trips.is_some() || is_targeted {
                count
            } else {
                scale.districts(plan.routes.len(), pass.chains.len())
            };
            chain.divide(engine, scale, count, random)
        };
        let divisions = chains.iter_mut().map(&mut divide).collect();
        let is_uneven = count > 1 && chains[0].work.is_none() && matches!(self.settings.limit, Limit::Effort(_));
        (chains, divisions, share / rounds * if is_uneven { scale.trial_share(rounds) } else { 1.0 })
    }

    /// Whether nothing but trucks is shared out among the districts, and nothing steers them but the budget.
    pub fn shares_only_trucks(&self) -> bool {
        let (problem, visits) = (self.engine.problem(), self.engine.visits().len());
        matches!(self.pass.purpose, Purpose::Cost | Purpose::Baseline)
            && self.pass.chains.iter().all(|chain| chain.plan.visits() == visits)
            && problem.tasks.iter().all(|task| task.skip_cost.is_none())
            && intake::limited(problem) == 0
            && problem.zones.is_empty()
            && problem.shape.balance.is_none()
            && !problem.earlier.binds()
    }

    /// Whether most of the pass's rounds have districts of trips.
    fn cuts_into_trips(&self, plan: &Priced) -> bool {
        plan.trips() as f64 >= FEWEST_TRIPS * plan.routes.len() as f64
            && self.scale.districts_of_trips(plan.trips(), self.pass.chains.len()) >= FEWEST_DISTRICTS
            && self.shares_only_trucks()
            && stints::are_independent(self.engine.problem())
    }

    /// In most of the pass's rounds.
    fn districts(&self, plan: &Priced) -> usize {
        match (self.cuts_into_trips(plan), self.pass.chains.len()) {
            (true, chains) => self.scale.districts_of_trips(plan.trips(), chains),
            (false, chains) => self.scale.districts(plan.routes.len(), chains),
        }
    }

    /// Of each of `units` units that spend this share of the budget.
    fn length(&self, share: f64, units: usize) -> Length {
        match self.settings.limit {
            Limit::Effort(effort) => Length::Iterations((share * effort as f64 / units as f64).round().max(1.0) as u64),
            Limit::Time(time) => Length::Time(time.mul_f64(share.clamp(0.0, 1.0) / units.div_ceil(self.slots) as f64)),
        }
    }

    fn step(&self, chain: &Chain, chains: usize, done: f64, reaches: f64) -> Step {
        let Pass { begins, ends, purpose, .. } = *self.pass;
        if purpose == Purpose::Published {
            return Step::Published(Published::of(self.settings));
        }
        if self.pass.chains.is_empty() {
            return Step::Start;
        }
        let (first, last) = self.scale.heat(ends - begins, chains, self.districts(&chain.plan), &chain.plan);
        let first = (first * chain.warmth).max(last);
        let heat_at = |done: f64| first * libm::pow(last / first, ((done - begins) / (ends - begins)).clamp(0.0, 1.0));
        Step::Anneal { heat: (heat_at(done), heat_at(reaches)), weights: chain.weights }
    }
}
