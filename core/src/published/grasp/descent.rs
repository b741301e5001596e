//! Best-improvement descent, back to the first neighbourhood after each gain.

use std::collections::HashSet;

use super::neighbourhoods::{Neighbourhood, Pair, Proposal};
use super::{Goal, Mix};
use crate::published::edit::Edit;
use crate::published::{Bench, Working};
use crate::search::placement::{Place, Placement};
use crate::search::rulebook::AllRules;

const ORDER: [Neighbourhood; 4] =
    [Neighbourhood::Chain, Neighbourhood::Exchange, Neighbourhood::Relocate, Neighbourhood::Swap];

pub(super) struct Descent<'s, 'a> {
    search: &'s mut Working<'a>,
    chain: usize,
    /// The best move for cost, by pair of tours and neighbourhood, until one of the two changes.
    known: Vec<[Option<Option<Proposal>>; 4]>,
}

impl<'s, 'a> Descent<'s, 'a> {
    pub fn new(search: &'s mut Working<'a>, chain: usize) -> Self {
        let known = vec![Default::default(); search.state.tours.len().pow(2)];
        Self { search, chain, known }
    }

    /// With no mix, cost is the only goal. Every plan visited is offered to the archive.
    pub fn run(&mut self, bench: &mut Bench, mix: Option<Mix>) {
        let (mut goal, mut idle, mut seen) = (Goal::Cost, 0, HashSet::new());
        while idle < 1 + usize::from(mix.is_some()) && !bench.pace.watch.is_interrupted() {
            let moved = goal == Goal::Cost && self.pull()
                || ORDER.into_iter().any(|neighbourhood| self.step(neighbourhood, goal));
            bench.iterations += 1;
            idle = if moved { 0 } else { idle + 1 };
            if moved {
                self.search.offer_to(&mut bench.archive);
                // The goals can undo each other's moves for ever.
                if !seen.insert((self.search.state.standing.cost, self.search.longest().1)) {
                    return;
                }
            }
            if mix == Some(Mix::Combined) || mix == Some(Mix::Pure) && !moved {
                goal = if goal == Goal::Cost { Goal::Longest } else { Goal::Cost };
            }
        }
    }

    /// What the edits really gain, if they keep the rules.
    fn trial(&mut self, edits: &[Edit], goal: Goal, longest: i64) -> Option<i64> {
        let change = self.search.edit(edits).filter(|change| change.is_feasible());
        let durations = edits.iter().map(|edit| self.search.state.tours[edit.tour].facts.duration);
        let value =
            change.map(|change| if goal == Goal::Cost { change.cost } else { durations.max().unwrap_or(0) - longest });
        self.search.state.undo();
        value.filter(|&value| value < 0)
    }

    fn best_between(&mut self, neighbourhood: Neighbourhood, goal: Goal, from: usize, to: usize) -> Option<Proposal> {
        let slot = from * self.search.state.tours.len() + to;
        if let Some(known) = self.known[slot][neighbourhood as usize].as_ref().filter(|_| goal == Goal::Cost) {
            return known.clone();
        }
        let (proposals, longest) = (
            Pair { search: self.search, goal, from, to }.proposals(neighbourhood, self.chain),
            self.search.state.tours[from].facts.duration,
        );
        let best = proposals.into_iter().find_map(|(_, edits)| Some((self.trial(&edits, goal, longest)?, edits)));
        if goal == Goal::Cost {
            self.known[slot][neighbourhood as usize] = Some(best.clone());
        }
        best
    }

    /// For the longest route these are N2* to N5*: only moves out of it or within it.
    fn step(&mut self, neighbourhood: Neighbourhood, goal: Goal) -> bool {
        let (tours, (longest, duration)) = (self.search.used_tours(), self.search.longest());
        let sources = tours.iter().filter(|&&tour| goal == Goal::Cost || tour == longest);
        let pairs = sources.flat_map(|&from| tours.iter().map(move |&to| (from, to)));
        let mut proposals: Vec<Proposal> =
            pairs.filter_map(|(from, to)| self.best_between(neighbourhood, goal, from, to)).collect();
        proposals.sort_by_key(|proposal| proposal.0);
        // A remembered move may have been spoilt by another tour's days or sites.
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
        let tours = self.search.used_tours();
        let mut best: Option<(i64, usize, Vec<u32>)> = None;
        for &to in &tours {
            let sources = tours.iter().filter(|&&from| from != to);
            let mut offers: Vec<Proposal> =
                sources.filter_map(|&from| self.best_between(Neighbourhood::Relocate, Goal::Cost, from, to)).collect();
            offers.sort_by_key(|offer| offer.0);
            let (mut jobs, mut gain) = (Vec::new(), 0);
            for (_, edits) in offers.iter().filter(|_| offers.len() > 1) {
                jobs.push(edits[1].codes[0] / 2);
                match self.gather(to, &jobs).filter(|&together| together < gain) {
                    Some(together) => gain = together,
                    None => drop(jobs.pop()),
                }
                self.search.state.undo();
            }
            if jobs.len() > 1 && best.as_ref().is_none_or(|best| gain < best.0) {
                best = Some((gain, to, jobs));
            }
        }
        let Some((_, to, jobs)) = best else { return false };
        self.gather(to, &jobs);
        self.commit();
        true
    }

    /// Tentatively moves each job to its best gap in the tour. Returns the cost added.
    fn gather(&mut self, tour: usize, jobs: &[u32]) -> Option<i64> {
        let search = &mut *self.search;
        for &job in jobs {
            let mut best = Placement::none_below(search.tariff.absence);
            search.applicant(job).try_gaps::<AllRules>(&mut search.state.tours[tour], tour, &mut best);
            (best.place != Place::Nowhere).then_some(())?;
            search.state.cut_job(job);
            search.put(job, best.place);
        }
        search.appraise();
        Some(search.state.change().0).filter(|change| change.is_feasible()).map(|change| change.cost)
    }

    /// The thesis has one-way tasks only; here an order is priced at its best directions.
    fn commit(&mut self) {
        let count = self.search.state.tours.len();
        for tour in self.search.state.touched().to_vec() {
            self.search.direct_whole(tour);
            for other in 0..count {
                self.known[tour * count + other] = Default::default();
                self.known[other * count + tour] = Default::default();
            }
        }
        self.search.state.keep();
    }
}
