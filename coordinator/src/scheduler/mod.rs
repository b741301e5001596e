//! Leases units to workers. It is a plain state machine, fed by one bounded channel, and knows
//! nothing of what a unit or an outcome holds.

mod dispatch;
mod event;
mod handle;
mod job_queue;
mod reservation;
#[cfg(test)]
mod tests;
mod workers;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;
use std::time::{Duration, Instant};

use dustcart_proto::v1::coordinator_message::Kind;
use dustcart_proto::v1::{Recall, Rejection, Report, report};
pub use event::{Event, JobId, LeaseId, Notice, Outgoing, Source, UnitId, WorkerId};
pub use handle::Handle;
use job_queue::{JobQueue, Mishap, Phase};
use tonic::Status;
use tracing::{info, warn};
use workers::{Worker, Workers};

use crate::metrics::{Count, Latency, Metrics};

/// A worker's own words go into the log and the job's message, and may not flood them.
const LONGEST_REASON: usize = 500;

struct Lease {
    worker: WorkerId,
    job: JobId,
    /// `None` once its outcome is no longer wanted.
    unit: Option<UnitId>,
    /// When it was given, or left its worker's queue.
    since: Instant,
}

struct Scheduler {
    workers: Workers,
    queues: BTreeMap<JobId, JobQueue>,
    leases: HashMap<LeaseId, Lease>,
    /// Wanted leases that wait in a worker's queue.
    queued: BTreeSet<LeaseId>,
    last_lease: LeaseId,
    lease_time: Duration,
    /// When the event in hand, and the last tick, were sent.
    now: Instant,
    ticked: Instant,
    metrics: Arc<Metrics>,
}

impl Scheduler {
    fn new(lease_time: Duration, metrics: Arc<Metrics>, now: Instant) -> Self {
        let (workers, queues, leases, queued) = Default::default();
        Self { workers, queues, leases, queued, last_lease: 0, lease_time, now, ticked: now, metrics }
    }

    fn handle(&mut self, event: Event, now: Instant) {
        self.now = now;
        match event {
            Event::Joined { worker, name, slots, is_back, queues, outbox } => {
                info!(worker = &*name, slots, is_back, "worker joined");
                if is_back {
                    self.queues
                        .values_mut()
                        .flat_map(|queue| queue.units.values_mut())
                        .for_each(|state| state.pardon(&name));
                }
                self.workers.add(worker, Worker::new(name, slots, queues, outbox, now));
            }
            Event::Heard(worker) => self.hear(worker, |_| {}),
            Event::Draining(worker) => self.drain(worker),
            Event::Reported(worker, report) => self.take_report(worker, report),
            Event::Left(worker) => self.lose(worker),
            Event::Admitted { job, problem_hash, width, scheduling } => {
                self.end_rounds(&job, u32::MAX);
                // A newcomer is owed nothing for the time before it came.
                let used = self.queues.values().map(|queue| queue.used).min().unwrap_or_default();
                let arrival = self.queues.values().map(|queue| queue.arrival + 1).max().unwrap_or(0);
                let queue = self.queues.entry(job);
                queue.or_insert_with(|| JobQueue::new(problem_hash, scheduling, arrival, used)).width = width;
            }
            Event::Opened { job, round, count, units, notices } => {
                self.end_rounds(&job, round);
                self.queues
                    .entry(job)
                    .and_modify(|queue| queue.open(count, notices))
                    .and_modify(|queue| queue.add(units));
            }
            Event::Freed { job, units } => _ = self.queues.entry(job).and_modify(|queue| queue.add(units)),
            Event::Rejected { job, source, reason } => self.reject(&job, source, reason),
            Event::WrapUp { job, run_all } => self.wrap_up(&job, run_all),
            Event::Ended(job) => {
                self.end_rounds(&job, u32::MAX);
                self.queues.remove(&job);
            }
            Event::Share(job, reply) => _ = reply.send(self.share(&job)),
            Event::Reserve(job, reply) => _ = reply.send(self.reserve(&job)),
            Event::Occupancy(reply) => _ = reply.send(self.occupancy()),
            Event::Tick => {
                let since_tick = now.saturating_duration_since(std::mem::replace(&mut self.ticked, now));
                self.queues.values_mut().for_each(|queue| queue.forget(since_tick));
                self.expire(since_tick);
                self.dispatch();
                self.copy_stragglers();
            }
        }
        self.dispatch();
    }

    /// Renews the worker's leases, and lets it go if it has drained.
    fn hear(&mut self, id: WorkerId, change: impl FnOnce(&mut Worker)) {
        let has_drained = self.workers.change(id, |worker| {
            worker.heard = self.now;
            change(worker);
            worker.is_draining && worker.leases.is_empty()
        });
        if has_drained == Some(true) {
            self.lose(id);
        }
    }

    /// What is still in its queue goes to others.
    fn drain(&mut self, id: WorkerId) {
        let queued: Vec<LeaseId> =
            self.queued.iter().copied().filter(|lease| self.leases[lease].worker == id).collect();
        for lease in queued {
            let Lease { job, unit: Some(unit), .. } = &self.leases[&lease] else { continue };
            let (job, unit) = (Arc::clone(job), *unit);
            self.supersede([lease]);
            self.queues.entry(job).and_modify(|queue| queue.retry(unit, &"".into(), Mishap::HandedBack));
        }
        self.hear(id, |worker| worker.is_draining = true);
    }

    /// Notes that the first in a worker's queue has got a slot.
    fn advance_queue(&mut self, worker: WorkerId) {
        let newest = self.workers.change(worker, |worker| worker.leases.iter().nth(worker.slots - 1).copied());
        if let Some(id) = newest.flatten().filter(|id| self.queued.remove(id)) {
            self.leases.entry(id).and_modify(|lease| lease.since = self.now);
        }
    }

    fn take_report(&mut self, worker: WorkerId, Report { lease: id, result }: Report) {
        let name = self.workers.change(worker, |worker| worker.leases.remove(&id).then(|| Arc::clone(&worker.name)));
        let Some(name) = name.flatten() else {
            self.metrics.add(Count::IgnoredResults, 1);
            return self.hear(worker, |_| {});
        };
        self.hear(worker, |worker| worker.is_reserved = false);
        self.advance_queue(worker);
        let Some((job, unit, took)) = self.release(id) else { return self.metrics.add(Count::IgnoredResults, 1) };
        let Some(queue) = self.queues.get_mut(&job) else { return };
        let reason = match result {
            Some(report::Result::Outcome(outcome)) => {
                queue.note_finished(took);
                queue.notify(Notice::Outcome(Source { unit, lease: id, worker, name }, outcome));
                let copies = std::mem::take(&mut queue.unit(unit).leases);
                self.metrics.record(Latency::Unit, took);
                return self.supersede(copies);
            }
            Some(report::Result::Failure(reason)) => reason.chars().take(LONGEST_REASON).collect(),
            None => String::from("its report was empty"),
        };
        warn!(job = &*job, worker = &*name, reason, "a unit failed");
        queue.retry(unit, &name, Mishap::Fault(reason));
    }

    /// Ends a lease. Returns its job, unit and age, if its outcome was still wanted.
    fn release(&mut self, id: LeaseId) -> Option<(JobId, UnitId, Duration)> {
        self.queued.remove(&id);
        let Lease { job, unit, since, .. } = self.leases.remove(&id)?;
        let (queue, took) = (self.queues.get_mut(&job)?, self.now.saturating_duration_since(since));
        queue.used += took;
        let unit = unit?;
        queue.end_lease(unit, id);
        Some((job, unit, took))
    }

    fn reject(&mut self, job: &JobId, source: Source, reason: String) {
        let reason: String = reason.chars().take(LONGEST_REASON).collect();
        warn!(job = &**job, worker = &*source.name, reason, "a result was rejected");
        self.metrics.add(Count::RejectedResults, 1);
        let rejection = Rejection { lease: source.lease, reason: reason.clone() };
        self.workers.change(source.worker, |worker| worker.send(Kind::Rejection(rejection), self.now));
        if let Some(queue) = self.queues.get_mut(job) {
            queue.retry(source.unit, &source.name, Mishap::Fault(format!("its result was false: {reason}")));
        }
    }

    /// Dropping the worker ends its stream.
    fn lose(&mut self, id: WorkerId) {
        let Some(worker) = self.workers.remove(id) else { return };
        info!(worker = &*worker.name, units = worker.leases.len(), drained = worker.is_draining, "worker left");
        for &lease in &worker.leases {
            let is_blameless = worker.is_draining || self.queued.contains(&lease);
            let Some((job, unit, _)) = self.release(lease) else { continue };
            let mishap = if is_blameless { Mishap::HandedBack } else { Mishap::Crash };
            self.metrics.add(Count::LostUnits, 1);
            self.queues.entry(job).and_modify(|queue| queue.retry(unit, &worker.name, mishap));
        }
    }

    fn expire(&mut self, since_tick: Duration) {
        // If the coordinator itself was paused, the silence is not the workers' doing.
        if since_tick > self.lease_time / 2 {
            self.workers.renew_all(self.now);
        }
        let is_gone = |worker: &Worker| worker.is_deaf || worker.heard + self.lease_time < self.now;
        let gone: Vec<WorkerId> = self.workers.all().filter(|(_, worker)| is_gone(worker)).map(|(id, _)| id).collect();
        for id in gone {
            self.workers.change(id, |worker| {
                warn!(worker = &*worker.name, units = worker.leases.len(), "a worker fell silent");
                self.metrics.add(Count::LeaseExpiries, worker.leases.len() as u64);
                let content = Err(Status::aborted("the lease ran out, and its units went to other workers"));
                let _ = worker.outbox.try_send(Outgoing { content, caused: self.now });
            });
            self.lose(id);
        }
    }

    fn wrap_up(&mut self, job: &JobId, run_all: bool) {
        let Some(queue) = self.queues.get_mut(job) else { return };
        queue.phase = if run_all { Phase::Hurrying } else { Phase::Closing };
        if !run_all {
            std::mem::take(&mut queue.waiting).into_iter().for_each(|unit| queue.notify(Notice::Skipped(unit)));
        }
        let running: Vec<LeaseId> = queue.units.values().flat_map(|state| state.leases.clone()).collect();
        running.into_iter().for_each(|lease| self.recall(lease));
    }

    /// Those before `round`.
    fn end_rounds(&mut self, job: &JobId, round: u32) {
        let Some(queue) = self.queues.get_mut(job) else { return };
        queue.waiting.retain(|unit| unit.0 >= round);
        let later = queue.units.split_off(&(round, 0));
        let ended = std::mem::replace(&mut queue.units, later);
        self.supersede(ended.into_values().flat_map(|state| state.leases));
    }

    /// Whatever these attempts report is ignored.
    fn supersede(&mut self, leases: impl IntoIterator<Item = LeaseId>) {
        for id in leases {
            let Some(lease) = self.leases.get_mut(&id) else { continue };
            if let Some((unit, queue)) = lease.unit.take().zip(self.queues.get_mut(&lease.job)) {
                queue.end_lease(unit, id);
            }
            self.queued.remove(&id);
            self.recall(id);
        }
    }

    fn recall(&mut self, lease: LeaseId) {
        let worker = self.leases[&lease].worker;
        self.workers.change(worker, |worker| worker.send(Kind::Recall(Recall { lease }), self.now));
    }
}
