//! Turns settings into rounds of work units, and their results into an archive.
//!
//! A campaign is a plain state machine. The local runner and the coordinator drive it alike:
//! [`Campaign::next_round`], then [`Engine::run`] and [`Round::verify`] for each unit in any order
//! and anywhere, then [`Campaign::finish_round`] with the results in unit order. A runner need not wait for that
//! to begin the next round's units: [`Round::heirs`] says which of them a result frees.

mod districts;
mod draft;
mod extension;
mod local;
mod pass;
mod priced;
mod round;
mod salvage;
mod schedule;
mod sequel;
mod shares;
mod solution;
mod steering;
mod stints;
mod targets;
#[cfg(test)]
mod tests;
mod tied;
mod turns;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use crate::settings::{
    Limit, MAX_EFFORT, MAX_TIME, MAX_WIDTH, Method, Objective, Parameters, Settings, SettingsError,
};
use draft::Drafter;
pub use local::{Host, run_locally};
use pass::{Chain, Pass, Purpose, best_try};
use priced::Priced;
pub use round::Round;
use schedule::Scale;
pub use schedule::{EFFORT_WIDTH, LARGEST_PIECE};
use sequel::Sequel;
pub use solution::{Solution, Status};
pub use turns::UnitReport;

use crate::archive::{Archive, Score};
use crate::engine::Engine;
use crate::model::Plan;
use crate::random::Random;
use crate::rules::Target;
use crate::unit::Verified;

/// The most plans that a front holds: more than a planner will look through.
pub const MAX_FRONT: usize = 64;
/// More points than a chart of the run can show.
const MOST_HISTORY: usize = 512;
/// The share of the budget for the plan that ignores uncertainty.
const BASELINE_SHARE: f64 = 0.15;
/// It begins from the robust plan at this share of a fresh start's heat, which moves trips without undoing them.
const BASELINE_WARMTH: f64 = 0.5;
/// The share of chains that give way after each round. More would soon leave only copies of one.
const CULLED: f64 = 0.25;
/// How far into a pass that begins. Earlier, a plan's cost says little about where it will end.
const CULLING_BEGINS: f64 = 0.5;
/// How far into a pass its plans are cool.
const COOLED: f64 = 0.8;

/// A plan that is still hot may owe its balance to the detours that chance left in it. So colder ones come first.
#[derive(Clone, Copy, PartialEq)]
enum Cooling {
    Cold,
    /// As good as cold if it meets the limit.
    Cool,
    Hot,
}

/// Serialise it between rounds to carry on later: under an effort the answer does not change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Campaign {
    settings: Settings,
    archive: Archive<Priced>,
    baseline: Option<Priced>,
    pass: Option<Pass>,
    passes: u32,
    fixed_rounds: Option<u32>,
    status: Status,
    history: Vec<Status>,
}

impl Campaign {
    /// Whatever part of `start` keeps the rules is the first plan.
    pub fn new(engine: &Engine, settings: Settings, start: Option<&Plan>) -> Result<Self, SettingsError> {
        settings.validate(engine.problem())?;
        if settings.method != Method::Default {
            crate::methods::validate(engine, &settings)?;
        }
        let archive = Archive::new(&settings.objectives);
        let mut campaign = Self {
            settings,
            archive,
            baseline: None,
            pass: None,
            passes: 0,
            fixed_rounds: None,
            status: Status::default(),
            history: Vec::new(),
        };
        let start = salvage::salvage(engine, start.unwrap_or(&Plan::default()));
        campaign.offer(if start.unmet > 0 { Cooling::Hot } else { Cooling::Cold }, start);
        campaign.note_best();
        Ok(campaign)
    }

    /// For measuring speed-up: one pass of this many rounds after the starts, with as many units as the width.
    pub fn in_rounds(self, rounds: Option<u32>) -> Self {
        Self { fixed_rounds: rounds, ..self }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// The best so far.
    pub fn solution(&self) -> Solution {
        let mut history = self.history.clone();
        history.extend((history.last() != Some(&self.status)).then_some(self.status));
        let plans = self.archive.members().iter().map(|(_, priced)| priced.plan()).collect();
        // A robust plan is also a plan for the nominal loads.
        let baseline = self
            .baseline
            .as_ref()
            .map(|baseline| std::cmp::min_by_key(baseline, self.cheapest(), |plan| plan.rank(false)));
        Solution {
            settings: self.settings.clone(),
            plans,
            baseline: baseline.map(Priced::plan),
            history,
            warning: None,
        }
    }

    /// `None` when the budget is spent; there is always a first round. `elapsed` is the time used
    /// of a time limit, and `slots` the units that can run at once. Under an effort neither matters.
    pub fn next_round(&self, engine: &Engine, elapsed: Duration, slots: usize) -> Option<Round> {
        let done = self.done(elapsed);
        if engine.visits().is_empty() || done >= 1.0 && self.status.rounds > 0 {
            return None;
        }
        let scale = Scale::new(engine, &self.settings, slots.clamp(1, MAX_WIDTH as usize), self.fixed_rounds);
        let stream = |round: u32| Random::stream(self.settings.seed, round.into());
        let (round, mut random) = (self.status.rounds, stream(self.status.rounds));
        let mut pass = match &self.pass {
            Some(pass) if done < pass.ends => pass.clone(),
            _ => self.next_pass(engine, &scale, if done < 1.0 { done } else { 0.999 }, &mut random),
        };
        let (drawn, settings) = (pass.drawn.take().map(|draft| (pass.chains.clone(), draft)), &self.settings);
        let drafter = Drafter { engine, settings, pass: &pass, scale, slots: slots.max(1), round };
        let (chains, mut draft) = drawn.unwrap_or_else(|| drafter.draw(&pass.chains, done, random));
        // Makes sure of one plan, however late the first round begins.
        draft.parts[0].iter_mut().for_each(|part| part.unit.is_essential = round == 0);
        let sequel = Sequel::draw(&Drafter { round: round + 1, ..drafter }, &chains, &draft, stream(round + 1));
        Some(Round::new(pass, chains, draft, scale, sequel))
    }

    /// `results` has one entry for each of the round's units, in their order. A unit that was never
    /// run, because time ran out, is given as [`Verified::default`].
    pub fn finish_round(&mut self, engine: &Engine, round: Round, results: Vec<Verified>, elapsed: Duration) {
        assert_eq!(results.len(), round.units.len(), "every unit needs a result");
        let drawn = round.draft_of_next(engine, &results);
        let Round { mut pass, mut chains, units, tries, reaches, scale, .. } = round;
        pass.drawn = drawn;
        self.status.iterations =
            results.iter().fold(self.status.iterations, |sum, result| sum.saturating_add(result.iterations));
        let is_last = reaches >= pass.ends;
        let cooling = match (reaches - pass.begins) / (pass.ends - pass.begins) {
            _ if is_last || engine.problem().shape.balance.is_none() => Cooling::Cold,
            COOLED.. => Cooling::Cool,
            _ => Cooling::Hot,
        };
        for (chain, tries) in chains.iter_mut().zip(tries) {
            let (districts, own): (Vec<_>, Vec<_>) =
                tries.into_iter().map(|tries| (&units[tries.start], best_try(results[tries].iter()))).unzip();
            for plan in chain.advance(engine, &districts, &own).into_iter().chain([chain.plan.clone()]) {
                if pass.purpose == Purpose::Baseline {
                    self.offer_baseline(engine, cooling, plan)
                } else {
                    self.offer(cooling, plan)
                }
            }
        }
        // A round that is drawn afresh also shares out the shifts afresh.
        chains.iter_mut().filter(|_| pass.drawn.is_none()).for_each(|chain| chain.trips = None);
        self.archive.thin(MAX_FRONT);
        if matches!(pass.purpose, Purpose::Baseline | Purpose::Cost) {
            chains = self.select(&pass, chains, &scale, reaches);
        }
        pass.chains = if pass.purpose == Purpose::Published { Vec::new() } else { chains };
        self.status.done = if let Limit::Effort(_) = self.settings.limit { reaches } else { self.done(elapsed) };
        if is_last && pass.ends >= 1.0 {
            self.status.done = 1.0;
        }
        self.passes += u32::from(is_last);
        self.pass = (!is_last).then_some(pass);
        self.status.rounds += 1;
        self.status.seconds = elapsed.as_secs_f64();
        self.note_best();
        self.remember();
    }

    fn done(&self, elapsed: Duration) -> f64 {
        match self.settings.limit {
            Limit::Time(limit) if elapsed < limit => {
                (elapsed.as_secs_f64() / limit.as_secs_f64()).max(self.status.done)
            }
            Limit::Time(_) => 1.0,
            Limit::Effort(_) => self.status.done,
        }
    }

    fn cheapest(&self) -> &Priced {
        &self.archive.members()[0].1
    }

    fn offer(&mut self, cooling: Cooling, plan: Priced) {
        let score = plan.score(&self.settings);
        let doubt = if cooling == Cooling::Cool && score.unmet == 0 { Cooling::Cold } else { cooling };
        self.archive.offer(Score { unmet: (doubt as u32) << 30 | score.unmet, ..score }, plan);
    }

    /// Under random demand it is a real plan too; under protection it is not.
    fn offer_baseline(&mut self, engine: &Engine, cooling: Cooling, plan: Priced) {
        if engine.prepared.protection.is_none() {
            self.offer(cooling, plan.clone());
        }
        if self.baseline.as_ref().is_none_or(|best| plan.rank(false) < best.rank(false)) {
            self.baseline = Some(plan);
        }
    }

    fn next_pass(&self, engine: &Engine, scale: &Scale, begins: f64, random: &mut Random) -> Pass {
        let objectives = &self.settings.objectives;
        let pass = |purpose: Purpose, ends: f64, target: Target| Pass::new(purpose, begins, ends, target, Vec::new());
        if self.settings.method != Method::Default {
            return pass(Purpose::Published, 1.0, Target::default());
        }
        let is_front = objectives.len() > 1;
        let is_uncertain = engine.prepared.protection.is_some() || engine.prepared.overflow.is_some();
        let goal = match () {
            () if is_front => scale.cost_end_share(),
            () if is_uncertain => 1.0 - BASELINE_SHARE,
            () => 1.0,
        };
        let has_plan = self.status.rounds > 0;
        if has_plan && begins >= 0.99 * goal && goal < 1.0 {
            return if is_front {
                self.front_pass(engine, scale, begins, random)
            } else {
                self.baseline_pass(scale, begins)
            };
        }
        // Reading may have taken part of a time limit already.
        let goal = if has_plan { goal } else { 1.0 - (1.0 - goal) * (1.0 - begins) };
        let left = (goal - begins).max(0.0);
        let ends = if scale.passes(left) > 1.0 { begins + left / scale.passes(left) } else { goal };
        let target = targets::cost_end(objectives);
        let mut pass = pass(Purpose::Cost, ends, target);
        let elite = self.cheapest();
        let served = elite.visits();
        let declined = engine.problem().visit_count() - served - elite.totals.left_out.required as usize;
        let is_whole = served > 0 && 4 * (served + declined) >= 3 * engine.visits().len();
        if self.passes % 2 == u32::from(has_plan) && is_whole || engine.problem().earlier.binds() {
            let count = scale.chains(ends - begins, elite.routes.len());
            pass.chains =
                (0..count).map(|_| Chain::new(elite.clone(), target, random.between_scales(0.3, 1.0))).collect();
        }
        pass
    }

    /// The robust plan is a plan for the nominal loads too, and a far better start than a short search would find.
    fn baseline_pass(&self, scale: &Scale, begins: f64) -> Pass {
        let (target, robust) = (Target { nominal: true, ..Target::default() }, self.cheapest());
        let chains =
            vec![Chain::new(robust.clone(), target, BASELINE_WARMTH); scale.chains(1.0 - begins, robust.routes.len())];
        Pass::new(Purpose::Baseline, begins, 1.0, target, chains)
    }

    fn front_pass(&self, engine: &Engine, scale: &Scale, begins: f64, random: &mut Random) -> Pass {
        let count = if scale.fits_one_matrix() { scale.width } else { scale.chains(0.0, self.cheapest().routes.len()) };
        let chain = |_| {
            let (target, plan) = targets::choose(engine, &self.archive, &self.settings.objectives, random);
            Chain::new(plan.clone(), target, random.between_scales(0.3, 2.0))
        };
        let ends = begins + scale.target_share() * count as f64;
        let ends = if 2.0 * ends - begins > 1.0 { 1.0 } else { ends };
        Pass::new(Purpose::Front, begins, ends, Target::default(), (0..count).map(chain).collect())
    }

    /// After the starts, the best become the pass's chains. Later, the worst give way to the best.
    fn select(&self, pass: &Pass, mut chains: Vec<Chain>, scale: &Scale, done: f64) -> Vec<Chain> {
        chains.sort_by_key(|chain| {
            let rank = chain.plan.rank(self.settings.counts_detours() && !pass.target.nominal);
            (rank.unserved, if pass.chains.is_empty() { 0 } else { chain.plan.unmet }, rank.cost)
        });
        let count = if pass.chains.is_empty() {
            scale.chains(pass.ends - pass.begins, chains[0].plan.routes.len())
        } else {
            chains.len()
        };
        let is_hot = done < pass.begins + CULLING_BEGINS * (pass.ends - pass.begins);
        let culled = if pass.chains.is_empty() || is_hot { 0 } else { (count as f64 * CULLED).round() as usize };
        chains.truncate((count - culled).max(1));
        chains.iter().cycle().take(count).cloned().collect()
    }

    fn note_best(&mut self) {
        (self.status.cost, self.status.unserved) =
            (self.cheapest().totals.cost, self.cheapest().totals.left_out.required as u32);
        self.status.plans = self.archive.members().len() as u32;
    }

    /// Keeps a point for each improvement, and every other one when there are too many.
    fn remember(&mut self) {
        let point = |status: &Status| (status.cost, status.unserved, status.plans);
        if self.history.last().is_none_or(|last| point(last) != point(&self.status)) {
            self.history.push(self.status);
        }
        if self.history.len() > MOST_HISTORY {
            self.history = self.history.iter().copied().step_by(2).collect();
        }
    }
}
