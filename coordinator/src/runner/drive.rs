//! Drives a campaign round by round, as `run_locally` does.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dustcart_core::campaign::{Limit, Settings, Status};
use dustcart_proto::opaque;
use dustcart_proto::v1::JobState;

use super::round::{Overlap, gather};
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
    settings: Settings,
    /// How many of the job's extensions the settings include.
    extensions: usize,
    status: Status,
}

/// The error says why the job failed.
pub async fn drive(shared: &Shared, job: &LiveJob, search: &Arc<Search>) -> Result<JobState, String> {
    // Re-pricing will need this, and it can be done while the workers do the same.
    let early = Arc::clone(search);
    std::thread::spawn(move || early.engine.prepare());
    let mut driver = Driver::admit(shared, job, search).await;
    if job.scheduling.reserved_slots > 0 {
        while !job.is_cancelled() && !shared.scheduler.reserve(&job.id).await {
            tokio::time::sleep(POLL).await;
        }
        job.start_clock();
    }
    // An extension waits for the budget before it to be spent, so the answer does not depend on when it came.
    loop {
        let mut overlap = Overlap::default();
        while !job.is_cancelled() && driver.run_round(&mut overlap).await? {}
        let Some(more) = driver.next_extension().await else { break };
        let (extended, elapsed) = (Arc::clone(search), job.elapsed());
        off_thread(move || extended.extend(more, elapsed)).await??;
        driver = Driver::admit(shared, job, search).await;
    }
    if job.is_cancelled() {
        Ok(JobState::Cancelled)
    } else if driver.has_plan() || search.engine.problem().tasks.is_empty() || driver.slots().await > 0 {
        Ok(JobState::Done)
    } else {
        Err("no worker ran it within its time limit; start one with `dustcart worker`, then submit it again".into())
    }
}

impl<'a> Driver<'a> {
    async fn admit(shared: &'a Shared, job: &'a LiveJob, search: &'a Arc<Search>) -> Self {
        let (settings, status) = (search.settings(), search.status());
        let extensions = search.progress.lock().extensions as usize;
        let width = match settings.limit {
            // Stands until the first round shows the real width.
            Limit::Effort(_) => Some(settings.width.unwrap_or(1)),
            Limit::Time(_) => settings.width,
        };
        let (problem_hash, width) = (search.problem_hash.clone(), width.map(|width| width as usize));
        let admitted = Event::Admitted { job: Arc::clone(&job.id), problem_hash, width, scheduling: job.scheduling };
        shared.scheduler.tell(admitted).await;
        Self { shared, job, search, settings, extensions, status }
    }

    /// If there is none, the job takes no more from now on.
    async fn next_extension(&self) -> Option<Limit> {
        let mut all = self.job.extensions.lock().await;
        let next = all.as_ref()?.get(self.extensions).copied().filter(|_| !self.job.is_cancelled());
        all.take_if(|_| next.is_none());
        next
    }

    /// The share that is done counts the extensions still to come, where they are of the budget's kind.
    async fn show_status(&self) {
        let share = |more: &Limit| match (*more, self.settings.limit) {
            (Limit::Effort(more), Limit::Effort(effort)) => more as f64 / effort as f64,
            (Limit::Time(more), Limit::Time(time)) => more.div_duration_f64(time),
            _ => 0.0,
        };
        let to_come: f64 = self.job.extensions.lock().await.iter().flatten().skip(self.extensions).map(share).sum();
        let status = Status { done: self.status.done / (1.0 + to_come), ..self.status };
        self.job.summary.send_modify(|summary| summary.status = Some(status.into()));
    }

    /// Whether there may be another.
    async fn run_round(&mut self, overlap: &mut Overlap) -> Result<bool, String> {
        let Some(slots) = self.await_slots().await else { return Ok(false) };
        let (search, elapsed) = (Arc::clone(self.search), self.job.elapsed());
        let (number, freed) = (self.status.rounds, std::mem::take(&mut overlap.freed));
        let opened = off_thread(move || {
            let round = search.progress.lock().campaign.next_round(&search.engine, elapsed, slots)?;
            let rest = round.units().iter().enumerate().filter(|(unit, _)| !freed.contains(unit));
            let units = rest.map(|(place, unit)| ((number, place), opaque::pack(unit))).collect();
            Some((round, units))
        });
        let Some((round, units)) = opened.await? else { return Ok(false) };
        if !self.job.scheduling.in_sweep {
            let advised = self.search.advised_width(&self.settings, slots, round.units().len());
            self.job.summary.send_if_modified(|job| std::mem::replace(&mut job.advised_width, advised) != advised);
        }
        let (round, results) = gather(self, overlap, (number, round), units).await?;
        if results.iter().all(Option::is_none) {
            return Ok(false);
        }
        let (search, elapsed) = (Arc::clone(self.search), self.job.elapsed());
        let finished = off_thread(move || {
            let campaign = &mut search.progress.lock().campaign;
            let results = results.into_iter().map(Option::unwrap_or_default).collect();
            campaign.finish_round(&search.engine, round, results, elapsed);
            campaign.status()
        });
        self.status = finished.await?;
        self.show_status().await;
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
        let Limit::Time(limit) = self.settings.limit else { return None };
        Some(self.job.deadline(limit))
    }

    /// From a round, a warm start or an earlier release.
    pub fn has_plan(&self) -> bool {
        let required = self.search.engine.problem().tasks.iter().filter(|task| task.skip_cost.is_none());
        self.status.rounds > 0 || self.status.unserved < required.map(|task| task.frequency()).sum()
    }
}
