//! A job's problem and campaign, made from a submission or from the store. All of it computes, so
//! it is called off the async threads.

use std::time::Duration;

use dustcart_core::Engine;
use dustcart_core::campaign::{
    Campaign, EFFORT_WIDTH, LARGEST_PIECE, Limit, MAX_WIDTH, Method, Settings, Solution, Status,
};
use dustcart_core::model::Plan;
use dustcart_core::unit::SEARCH_VERSION;
use dustcart_proto::{Bytes, Message, Order, decode, hash, opaque, v1};
use parking_lot::Mutex;

use crate::store::Checkpoint;

const RESTARTED: &str = "its search was saved by another release, so it carried on from its best plan; \
                         the answer may differ from that of an unbroken run";

/// A round holds several copies of each unit's routes, so this bounds its memory.
const MOST_TASKS_IN_A_ROUND: usize = 30_000_000;

pub struct Search {
    pub engine: Engine,
    /// What workers fetch, and its name.
    pub problem: Bytes,
    pub problem_hash: Bytes,
    pub progress: Mutex<Progress>,
}

#[derive(Clone)]
pub struct Progress {
    pub campaign: Campaign,
    /// How many of the job's extensions the campaign's budget includes.
    pub extensions: u32,
}

impl Search {
    /// The error says what is wrong with the submission.
    pub fn new(submission: Bytes) -> Result<Self, String> {
        Self::build(submission, 0, |engine, settings, start| {
            let widest = widest(engine, &settings);
            if settings.width.is_some_and(|width| width as usize > widest) {
                return Err(format!("the width for this problem is at most {widest}; lower it"));
            }
            Campaign::new(engine, settings, start.as_ref()).map_err(|error| error.0)
        })
    }

    /// Also returns a remark for the job's owner, if the saved campaign could not be used.
    pub fn resume(submission: Bytes, checkpoint: Checkpoint) -> Result<(Self, Option<&'static str>), String> {
        let is_ours = checkpoint.search_version == SEARCH_VERSION;
        let saved: Option<Campaign> = is_ours.then(|| opaque::unpack(&checkpoint.campaign).ok()).flatten();
        let remark = saved.is_none().then_some(RESTARTED);
        let search = Self::build(submission, checkpoint.extensions, |engine, _, _| match saved {
            Some(campaign) => Ok(campaign),
            None => Campaign::carry_on(engine, stored(checkpoint.solution)?).map_err(|error| error.0),
        })?;
        Ok((search, remark))
    }

    /// Carries on from an ended job's serialised `Solution`, just as [`Self::extend`] would have.
    pub fn after(submission: Bytes, solution: Vec<u8>, more: Limit, elapsed: Duration) -> Result<Self, String> {
        Self::build(submission, 0, |engine, _, _| {
            Campaign::extend(engine, stored(solution)?, more, elapsed).map_err(|error| error.0)
        })
    }

    fn build(
        submission: Bytes,
        extensions: u32,
        campaign: impl FnOnce(&Engine, Settings, Option<Plan>) -> Result<Campaign, String>,
    ) -> Result<Self, String> {
        let Order { problem, settings, start, .. } = Order::decode(submission).map_err(|error| error.0)?;
        let engine = Engine::new(problem).map_err(|error| error.0)?;
        let progress = Mutex::new(Progress { campaign: campaign(&engine, settings, start)?, extensions });
        let problem = Bytes::from(v1::Problem::from(engine.problem()).encode_to_vec());
        Ok(Self { problem_hash: hash(&problem).to_vec().into(), problem, engine, progress })
    }

    /// Takes up the job's next extension.
    pub fn extend(&self, more: Limit, elapsed: Duration) -> Result<(), String> {
        let Progress { campaign, extensions } = self.progress.lock().clone();
        let campaign = Campaign::extend(&self.engine, campaign.solution(), more, elapsed).map_err(|error| error.0)?;
        *self.progress.lock() = Progress { campaign, extensions: extensions + 1 };
        Ok(())
    }

    pub fn settings(&self) -> Settings {
        self.progress.lock().campaign.settings().clone()
    }

    pub fn status(&self) -> Status {
        self.progress.lock().campaign.status()
    }

    /// A serialised `Solution`.
    pub fn solution(&self) -> Vec<u8> {
        let solution = self.progress.lock().campaign.solution();
        v1::Solution::from(&solution).encode_to_vec()
    }

    /// Only a job that goes on needs its campaign.
    pub fn checkpoint(&self, goes_on: bool) -> Checkpoint {
        // A copy, so that the next round does not wait for the writing.
        let Progress { campaign, extensions } = self.progress.lock().clone();
        Checkpoint {
            search_version: SEARCH_VERSION,
            solution: v1::Solution::from(&campaign.solution()).encode_to_vec(),
            campaign: if goes_on { opaque::pack_to_keep(&campaign) } else { Vec::new() },
            extensions,
        }
    }

    /// The width that would fill `slots`, if the default leaves most of them idle in a round of `units`. Otherwise 0.
    pub fn advised_width(&self, settings: &Settings, slots: usize, units: usize) -> u32 {
        let used = units.max(EFFORT_WIDTH).max(self.engine.problem().tasks.len() / LARGEST_PIECE);
        let advised = slots.min(widest(&self.engine, settings)).min(MAX_WIDTH as usize);
        let is_default = matches!(settings, Settings { limit: Limit::Effort(_), width: None, .. });
        if is_default && advised > 2 * used { advised as u32 } else { 0 }
    }
}

fn widest(engine: &Engine, settings: &Settings) -> usize {
    let visits = engine.problem().visit_count();
    let in_a_unit = if settings.method == Method::Default { visits.min(LARGEST_PIECE) } else { visits };
    MOST_TASKS_IN_A_ROUND / in_a_unit.max(1)
}

fn stored(solution: Vec<u8>) -> Result<Solution, String> {
    decode::<v1::Solution, _>(solution.into()).map_err(|error| format!("its stored plans are damaged: {error}"))
}
