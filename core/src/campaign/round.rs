//! One round: the units that run side by side before the campaign looks again.

use super::pass::{Chain, Division, Pass, Purpose};
use super::priced::Priced;
use super::schedule::Scale;
use super::steering::steer;
use super::{Limit, Settings};
use crate::engine::Engine;
use crate::methods::Published;
use crate::random::Random;
use crate::unit::{Length, Step, Unit};

/// Made by [`super::Campaign::next_round`], and handed back with its results.
#[derive(Debug)]
pub struct Round {
    pub(super) units: Vec<Unit>,
    pub(super) pass: Pass,
    pub(super) chains: Vec<Chain>,
    pub(super) divisions: Vec<Division>,
    /// The share of the budget that is spent when it ends.
    pub(super) reaches: f64,
    pub(super) scale: Scale,
}

impl Round {
    /// Never empty.
    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// Makes sure of one plan, however late the round begins.
    pub(super) fn insisting(mut self, insists: bool) -> Self {
        self.units[..self.divisions[0].districts.len()].iter_mut().for_each(|unit| unit.is_essential = insists);
        self
    }

    pub(super) fn new(
        engine: &Engine,
        settings: &Settings,
        pass: Pass,
        scale: Scale,
        done: f64,
        slots: usize,
        mut random: Random,
    ) -> Self {
        let (share, is_start) = (pass.ends - pass.begins, pass.chains.is_empty());
        let fresh = |count: usize| vec![Chain::new(Priced::new(engine, Vec::new()), pass.target, 1.0); count];
        let (mut chains, mut divisions, step): (Vec<Chain>, Vec<Division>, f64) = if pass.purpose == Purpose::Published
        {
            let chains = fresh(scale.width);
            let divisions = chains.iter().map(|chain| chain.undivided(engine, &mut random)).collect();
            (chains, divisions, share / scale.published_rounds())
        } else if is_start {
            let chains = fresh(if scale.fits_one_matrix() { scale.width } else { 1 });
            let divisions = chains.iter().map(|chain| chain.divide_for_start(engine, &scale, &mut random)).collect();
            (chains, divisions, share * scale.start_share())
        } else {
            let (chains, routes) = (pass.chains.clone(), pass.chains[0].plan.routes.len());
            let is_targeted = pass.purpose == Purpose::Front && scale.fits_one_matrix();
            let count = if is_targeted { 1 } else { scale.districts(routes, chains.len()) };
            let divisions = chains.iter().map(|chain| chain.divide(engine, &scale, count, &mut random)).collect();
            let rounds = if is_targeted {
                scale.fewest_rounds(share, chains.len())
            } else {
                scale.rounds(share, chains.len(), count)
            };
            let is_uneven = count > 1 && chains[0].work.is_none() && matches!(settings.limit, Limit::Effort(_));
            (chains, divisions, share / rounds * if is_uneven { scale.trial_share(rounds) } else { 1.0 })
        };
        for (chain, division) in chains.iter_mut().zip(&mut divisions) {
            steer(engine, chain, division, done < pass.begins + share / 2.0);
        }
        // A sliver at the end joins the round before it.
        let reaches = if done + 1.4 * step > pass.ends && (!is_start || pass.purpose == Purpose::Published) {
            pass.ends
        } else {
            done + step
        };
        let mut round = Self { units: Vec::new(), pass, chains, divisions, reaches, scale };
        round.units = round.make_units(settings, done, slots, &mut random);
        round
    }

    fn make_units(&self, settings: &Settings, done: f64, slots: usize, random: &mut Random) -> Vec<Unit> {
        let count: usize = self.divisions.iter().map(|division| division.districts.len()).sum();
        let length = match settings.limit {
            Limit::Effort(effort) => {
                Length::Iterations(((self.reaches - done) * effort as f64 / count as f64).round().max(1.0) as u64)
            }
            Limit::Time(time) => {
                Length::Time(time.mul_f64((self.reaches - done).clamp(0.0, 1.0) / count.div_ceil(slots) as f64))
            }
        };
        let mut units = Vec::with_capacity(count);
        for (chain, division) in self.chains.iter().zip(&self.divisions) {
            let (lengths, step) = (division.lengths(length, chain.work), self.step(settings, chain, done));
            for ((district, share), length) in division.districts.iter().zip(&division.shares).zip(lengths) {
                units.push(Unit {
                    seed: random.bits(),
                    length,
                    visits: district.visits.clone(),
                    routes: district.routes.iter().map(|&index| chain.plan.routes[index].route.clone()).collect(),
                    share: share.clone(),
                    target: chain.target,
                    step: step.clone(),
                    is_essential: false,
                    objectives: settings.objectives.clone(),
                });
            }
        }
        units
    }

    fn step(&self, settings: &Settings, chain: &Chain, done: f64) -> Step {
        let Pass { begins, ends, purpose, .. } = self.pass;
        if purpose == Purpose::Published {
            return Step::Published(Published::of(settings));
        }
        if self.pass.chains.is_empty() {
            return Step::Start;
        }
        let trips = chain.plan.routes().map(|route| route.trips()).sum();
        let (first, last) = self.scale.heat(ends - begins, self.chains.len(), trips);
        let first = (first * chain.warmth).max(last);
        let heat_at = |done: f64| first * libm::pow(last / first, ((done - begins) / (ends - begins)).clamp(0.0, 1.0));
        Step::Anneal { heat: (heat_at(done), heat_at(self.reaches)), weights: chain.weights }
    }
}
