//! Best-improvement descents (Algorithms 3, 6 and 7 of the thesis).

use std::collections::HashSet;

use super::neighbourhoods::{Neighbourhood, Pair, Proposal};
use super::{Goal, Mix};
use crate::methods::edit::Edit;
use crate::methods::{Runs, Working};
use crate::search::insert::Slot;

/// N1 is `None`, since it is no move between two routes.
const ORDER: [Option<Neighbourhood>; 5] = [
    None,
    Some(Neighbourhood::Chain),
    Some(Neighbourhood::Exchange),
    Some(Neighbourhood::Relocate),
    Some(Neighbourhood::Swap),
];

pub(super) struct Descent<'s, 'a> {
    search: &'s mut Working<'a>,
    chain: usize,
    /// The best move for cost, by pair of routes and neighbourhood, until one of the two changes.
    known: Vec<[Option<Option<Proposal>>; 4]>,
}

impl<'s, 'a> Descent<'s, 'a> {
    pub fn new(search: &'s mut Working<'a>, chain: usize) -> Self {
        let known = vec![Default::default(); search.plan.routes.len().pow(2)];
        Self { search, chain, known }
    }

    /// With no mix, cost is the only goal. Every plan visited is offered to the archive.
    pub fn run(&mut self, runs: &mut Runs, mix: Option<Mix>) {
        // The goals can undo each other's moves for ever, and so can the choice of directions.
        let mut seen = HashSet::new();
        let mut is_new = |search: &Working| seen.insert((search.plan.price.cost, search.longest().1));
        if mix == Some(Mix::Combined) {
            for neighbourhood in ORDER {
                while self.gains(runs, neighbourhood, Goal::Cost) | self.gains(runs, neighbourhood, Goal::Longest)
                    && is_new(self.search)
                {}
            }
            return;
        }
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for goal in [Goal::Cost, Goal::Longest].into_iter().take(1 + usize::from(mix.is_some())) {
                // Back to the first neighbourhood after each gain.
                while ORDER.into_iter().any(|neighbourhood| self.gains(runs, neighbourhood, goal))
                    && is_new(self.search)
                {
                    has_moved = mix.is_some();
                }
            }
        }
    }

    /// Makes the neighbourhood's best move, if there is one.
    fn gains(&mut self, runs: &mut Runs, neighbourhood: Option<Neighbourhood>, goal: Goal) -> bool {
        let moved = match neighbourhood {
            _ if runs.pace.watch.is_interrupted() => false,
            None => goal == Goal::Cost && self.pull(),
            Some(neighbourhood) => self.step(neighbourhood, goal),
        };
        if moved {
            runs.iterations += 1;
            self.search.offer_to(&mut runs.archive);
        }
        moved
    }

    /// What the edits really gain, if they keep the rules.
    fn trial(&mut self, edits: &[Edit], goal: Goal, longest: i64) -> Option<i64> {
        let change = self.search.edit(edits).filter(|change| change.is_feasible());
        let durations = edits.iter().map(|edit| self.search.plan.routes[edit.route].totals.duration);
        let value =
            change.map(|change| if goal == Goal::Cost { change.cost } else { durations.max().unwrap_or(0) - longest });
        self.search.plan.undo();
        value.filter(|&value| value < 0)
    }

    fn best_between(&mut self, neighbourhood: Neighbourhood, goal: Goal, from: usize, to: usize) -> Option<Proposal> {
        let slot = from * self.search.plan.routes.len() + to;
        if let Some(known) = self.known[slot][neighbourhood as usize].as_ref().filter(|_| goal == Goal::Cost) {
            return known.clone();
        }
        let (proposals, longest) = (
            Pair { search: self.search, goal, from, to }.proposals(neighbourhood, self.chain),
            self.search.plan.routes[from].totals.duration,
        );
        let best = proposals.into_iter().find_map(|(_, edits)| Some((self.trial(&edits, goal, longest)?, edits)));
        if goal == Goal::Cost {
            self.known[slot][neighbourhood as usize] = Some(best.clone());
        }
        best
    }

    /// For the longest route these are N2* to N5*: only moves out of it or within it.
    fn step(&mut self, neighbourhood: Neighbourhood, goal: Goal) -> bool {
        let (routes, (longest, duration)) = (self.search.used_routes(), self.search.longest());
        let sources = routes.iter().filter(|&&route| goal == Goal::Cost || route == longest);
        let pairs = sources.flat_map(|&from| routes.iter().map(move |&to| (from, to)));
        let mut proposals: Vec<Proposal> =
            pairs.filter_map(|(from, to)| self.best_between(neighbourhood, goal, from, to)).collect();
        proposals.sort_by_key(|proposal| proposal.0);
        // A remembered move may have been spoilt by another route's days or sites.
        let Some((_, edits)) = proposals.into_iter().find(|(_, edits)| self.trial(edits, goal, duration).is_some())
        else {
            return false;
        };
        self.search.edit(&edits);
        self.commit();
        true
    }

    /// N1: one route takes a task from each of several others, as long as it has room and gains.
    fn pull(&mut self) -> bool {
        let routes = self.search.used_routes();
        let mut best: Option<(i64, usize, Vec<u32>)> = None;
        for &to in &routes {
            let sources = routes.iter().filter(|&&from| from != to);
            let mut offers: Vec<Proposal> =
                sources.filter_map(|&from| self.best_between(Neighbourhood::Relocate, Goal::Cost, from, to)).collect();
            offers.sort_by_key(|offer| offer.0);
            let (mut visits, mut gain) = (Vec::new(), 0);
            for (_, edits) in offers.iter().filter(|_| offers.len() > 1) {
                visits.push(edits[1].nodes[0] / 2);
                match self.gather(to, &visits).filter(|&together| together < gain) {
                    Some(together) => gain = together,
                    None => drop(visits.pop()),
                }
                self.search.plan.undo();
            }
            if visits.len() > 1 && best.as_ref().is_none_or(|best| gain < best.0) {
                best = Some((gain, to, visits));
            }
        }
        let Some((_, to, visits)) = best else { return false };
        self.gather(to, &visits);
        self.commit();
        true
    }

    /// Tentatively moves each visit to its best gap in the route. Returns the cost added.
    fn gather(&mut self, route: usize, visits: &[u32]) -> Option<i64> {
        let search = &mut *self.search;
        for &visit in visits {
            let mut best = search.no_slot();
            search.try_gaps(&search.candidate(visit), route, &mut best);
            (best.slot != Slot::Nowhere).then_some(())?;
            search.plan.cut_visit(visit);
            search.put(visit, best.slot);
        }
        search.appraise();
        Some(search.plan.change()).filter(|change| change.is_feasible()).map(|change| change.cost)
    }

    /// The thesis has one-way tasks only; here an order is priced at its best directions.
    fn commit(&mut self) {
        let count = self.search.plan.routes.len();
        for route in self.search.plan.touched().to_vec() {
            self.search.direct_whole(route);
            for other in 0..count {
                self.known[route * count + other] = Default::default();
                self.known[other * count + route] = Default::default();
            }
        }
        self.search.plan.keep();
    }
}
