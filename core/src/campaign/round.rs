//! One round: the units that run side by side, and what their results free for the next.

use std::ops::Range;

use super::draft::{Draft, Part};
use super::pass::{Chain, Pass, best_try};
use super::schedule::Scale;
use super::sequel::Sequel;
use crate::engine::Engine;
use crate::unit::{Outcome, Rejection, Unit, Verified};

/// Made by [`super::Campaign::next_round`], and handed back with its results.
#[derive(Debug)]
pub struct Round {
    pub(super) units: Vec<Unit>,
    /// For each chain and each of its districts, the units that try it.
    pub(super) tries: Vec<Vec<Range<usize>>>,
    pub(super) pass: Pass,
    pub(super) chains: Vec<Chain>,
    /// The share of the budget that is spent when it ends.
    pub(super) reaches: f64,
    pub(super) scale: Scale,
    pub(super) sequel: Option<Sequel>,
}

impl Round {
    pub(super) fn new(pass: Pass, chains: Vec<Chain>, draft: Draft, scale: Scale, sequel: Option<Sequel>) -> Self {
        let mut units = Vec::new();
        let mut add = |part: Part| {
            let first = units.len();
            units.extend(part.units());
            first..units.len()
        };
        let tries = draft.parts.into_iter().map(|parts| parts.into_iter().map(&mut add).collect()).collect();
        Self { units, tries, pass, chains, reaches: draft.reaches, scale, sequel }
    }

    /// Never empty.
    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// As [`Engine::verify`], but a try that another has beaten is not re-priced, since only its iterations will count.
    /// `known` gives the results so far.
    pub fn verify<'a>(
        &self,
        engine: &Engine,
        unit: usize,
        outcome: Outcome,
        known: impl Fn(usize) -> Option<&'a Verified>,
    ) -> Result<Verified, Rejection> {
        let tries = self.tries.iter().flatten().find(|tries| tries.contains(&unit));
        let mut rivals = tries.cloned().into_iter().flatten().filter_map(known);
        match rivals.any(|rival| rival.last.is_some() && rival.rank < outcome.rank) {
            true => Ok(Verified { iterations: outcome.iterations, ..Verified::default() }),
            false => engine.verify(&self.units[unit], outcome),
        }
    }

    /// The districts of the next round that take routes from this unit. None if they wait for the whole round.
    pub fn heirs(&self, unit: usize) -> Vec<usize> {
        let district = self.tries[0].partition_point(|tries| tries.end <= unit);
        self.sequel.as_ref().map_or(Vec::new(), |sequel| sequel.heirs(district))
    }

    /// The units of this round that an heir waits for.
    pub fn awaited_by(&self, heir: usize) -> impl Iterator<Item = usize> {
        self.sequel.iter().flat_map(move |sequel| sequel.sources(heir)).flat_map(|&own| self.tries[0][own].clone())
    }

    /// The numbers of an heir's units in the next round.
    pub fn numbers_of(&self, heir: usize) -> Range<usize> {
        self.sequel.as_ref().map_or(0..0, |sequel| sequel.numbers(heir))
    }

    /// Those units, just as the next round will have them. `result` is asked only for what the heir waits for.
    pub fn units_of<'a>(&self, engine: &Engine, heir: usize, result: impl Fn(usize) -> &'a Verified) -> Vec<Unit> {
        self.sequel.iter().flat_map(|sequel| sequel.part(engine, heir, self.ends(&result)).units()).collect()
    }

    /// The whole of the next round, if it was drawn with this one.
    pub(super) fn draft_of_next(&self, engine: &Engine, results: &[Verified]) -> Option<Draft> {
        self.sequel.as_ref().map(|sequel| sequel.draft(engine, self.ends(|unit| &results[unit])))
    }

    /// A district's unit, and the result that counts for it.
    fn ends<'a, 'b>(&'a self, result: impl Fn(usize) -> &'b Verified) -> impl Fn(usize) -> (&'a Unit, &'b Verified) {
        move |district| {
            let tries = self.tries[0][district].clone();
            (&self.units[tries.start], best_try(tries.map(&result)))
        }
    }
}
