//! Drives a campaign round by round, as `run_locally` does.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dustcart_core::campaign::{Limit, Status};
use dustcart_proto::opaque;
use dustcart_proto::v1::JobState;

use super::round::gather;
use crate::blocking::off_thread;
use crate::job::{LiveJob, Search};
use crate::scheduler::Event;
use crate::shared::Shared;

/// How often a waiting job looks for workers and cancellation: a small part of even a one-second limit.
pub const POLL: Duration = Duration::from_millis(25);

pub struct Driver<'a> {
    pub shared: &'a Shared,
    pub job: &'a LiveJob,
    pub search: &'a Arc<Search>,
    pub status: Status,
}

/// The error says why the job failed.
pub async fn drive(shared: &Shared, job: &LiveJob, search: &Arc<Search>) -> Result<JobState, String> {
    // Re-pricing will need this, and it can be done while the workers do the same.
    let early = Arc::clone(search);
    std::thread::spawn(move || early.engine.prepare());
    let mut driver = Driver { shared, job, search, status: search.status() };
    let width = match search.settings.limit {
        // Stands until the first round shows the real width.
        Limit::Effort(_) => Some(search.settings.width.unwrap_or(1)),
        Limit::Time(_) => search.settings.width,
    };
    let (problem_hash, width) = (search.problem_hash.clone(), width.map(|width| width as usize));
    shared.scheduler.tell(Event::Admitted { job: Arc::clone(&job.id), problem_hash, width }).await;
    while !job.is_cancelled() && driver.run_round().await? {}
    if job.is_cancelled() {
        Ok(JobState::Cancelled)
    } else if driver.has_plan() || search.engine.problem().tasks.is_empty() || driver.slots().await > 0 {
        Ok(JobState::Done)
    } else {
        Err("no worker ran it within its time limit; start one with `dustcart worker`, then submit it again".into())
    }
}

impl Driver<'_> {
    /// Whether there may be another.
    async fn run_round(&mut self) -> Result<bool, String> {
        let Some(slots) = self.await_slots().await else { return Ok(false) };
        let (search, elapsed) = (Arc::clone(self.search), self.job.elapsed());
        let opened = off_thread(move || {
            let round = search.campaign.lock().next_round(&search.engine, elapsed, slots)?;
            let units = round.units().iter().map(opaque::pack).collect();
            Some((round, units))
        });
        let Some((round, units)) = opened.await? else { return Ok(false) };
        let (round, results) = gather(self, round, units).await?;
        if results.iter().all(Option::is_none) {
            return Ok(false);
        }
        let (search, elapsed) = (Arc::clone(self.search), self.job.elapsed());
        let finished = off_thread(move || {
            let mut campaign = search.campaign.lock();
            let results = results.into_iter().map(Option::unwrap_or_default).collect();
            campaign.finish_round(&search.engine, round, results, elapsed);
            campaign.status()
        });
        self.status = finished.await?;
        self.job.summary.send_modify(|summary| summary.status = Some(self.status.into()));
        Ok(true)
    }

    /// A timed round is cut to fit its slots, so it is not made before there are some.
    async fn await_slots(&self) -> Option<usize> {
        loop {
            let slots = self.slots().await;
            if slots > 0 || self.deadline().is_none() {
                return Some(slots);
            }
            let grace = if self.has_plan() { Duration::ZERO } else { self.shared.config.lease };
            if self.job.is_cancelled() || self.deadline().is_some_and(|deadline| Instant::now() >= deadline + grace) {
                return None;
            }
            tokio::time::sleep(POLL).await;
        }
    }

    pub async fn slots(&self) -> usize {
        self.shared.scheduler.share(&self.job.id).await
    }

    pub fn deadline(&self) -> Option<Instant> {
        let Limit::Time(limit) = self.search.settings.limit else { return None };
        Some(self.job.deadline(limit))
    }

    /// From a round, a warm start or an earlier release.
    pub fn has_plan(&self) -> bool {
        let required = self.search.engine.problem().tasks.iter().filter(|task| task.skip_cost.is_none());
        self.status.rounds > 0 || self.status.unserved < required.map(|task| task.frequency()).sum()
    }
}
