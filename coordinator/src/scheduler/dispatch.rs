//! Decides which unit goes to which worker, and how the slots are shared.

use std::sync::Arc;

use dustcart_proto::v1::Assignment;
use dustcart_proto::v1::coordinator_message::Kind;

use super::lane::{Lane, Phase, Ticket};
use super::roster::Worker;
use super::{Census, JobId, Lease, Scheduler, WorkerId};
use crate::metrics::Count;

/// Attempts at one unit that may run side by side.
const MOST_COPIES: usize = 3;
/// What an autoscaler is asked for by a job whose rounds follow the slots that there are.
const LEAST_WANTED: usize = 8;

impl Scheduler {
    /// A free slot goes to the job that holds the fewest, and then to the one that has had least.
    pub(super) fn dispatch(&mut self) {
        let mut stuck: Vec<JobId> = Vec::new();
        while self.roster.has_idle() {
            let waiting = self.lanes.iter().filter(|(job, lane)| !lane.queue.is_empty() && !stuck.contains(job));
            let Some((job, lane)) = waiting.min_by_key(|(_, lane)| (lane.running, lane.used)) else { return };
            let (job, unit) = (Arc::clone(job), lane.queue[0]);
            if self.must_leave_room(&job, &stuck) {
                stuck.push(job);
                continue;
            }
            match self.worker_for(&lane.tickets[unit]) {
                Some(worker) => {
                    self.lanes.entry(Arc::clone(&job)).and_modify(|lane| _ = lane.queue.pop_front());
                    self.assign(job, unit, worker);
                }
                // No worker would ever be empty if other jobs went on filling its slots.
                None if lane.tickets[unit].must_run_alone() && lane.tickets[unit].faults.is_empty() => return,
                None => stuck.push(job),
            }
        }
    }

    /// Units are never interrupted, so a job of short rounds would lose its slots between every two
    /// of them. They stay free for it while the job that wants them has its share and has had more.
    fn must_leave_room(&self, job: &JobId, stuck: &[JobId]) -> bool {
        let own = &self.lanes[job];
        let is_owed = |lane: &Lane| lane.used < own.used && lane.width.is_none_or(|width| lane.running < width);
        self.lanes.iter().any(|(other, lane)| is_owed(lane) && !stuck.contains(other))
            && own.running >= self.equal_share(job)
    }

    fn worker_for(&self, ticket: &Ticket) -> Option<WorkerId> {
        let is_untried = |worker: &Worker| !ticket.faults.contains(&worker.name);
        let all_have_failed = !self.roster.staying().any(is_untried);
        self.roster.first_idle(|id, worker| {
            (is_untried(worker) || all_have_failed)
                && (worker.leases.is_empty() || !ticket.must_run_alone())
                && ticket.leases.iter().all(|lease| self.leases[lease].worker != id)
        })
    }

    fn assign(&mut self, job: JobId, unit: usize, worker: WorkerId) {
        let Some(lane) = self.lanes.get_mut(&job) else { return };
        self.last_lease += 1;
        let (lease, ticket) = (self.last_lease, &mut lane.tickets[unit]);
        let assignment = Assignment {
            lease,
            job: job.to_string(),
            problem_hash: lane.problem_hash.clone(),
            unit: ticket.unit.clone(),
        };
        ticket.leases.push(lease);
        lane.running += 1;
        self.leases.insert(lease, Lease { worker, job, unit: Some(unit), since: self.now });
        self.roster.change(worker, |worker| {
            worker.leases.insert(lease);
            worker.is_reserved = ticket.must_run_alone();
            worker.send(Kind::Assignment(assignment), self.now);
        });
        if lane.phase == Phase::Hurrying {
            self.recall(lease);
        }
    }

    /// Gives slots that nobody wants to copies of slow units. The first outcome counts.
    pub(super) fn copy_stragglers(&mut self) {
        let mut slow = Vec::new();
        for (job, lane) in self.lanes.iter().filter(|(_, lane)| lane.phase != Phase::Closing) {
            let patience = lane.patience().unwrap_or(self.lease_time);
            let is_slow = |ticket: &Ticket| {
                (1..MOST_COPIES).contains(&ticket.leases.len())
                    && ticket.leases.iter().all(|lease| self.leases[lease].since + patience < self.now)
            };
            let units = lane.tickets.iter().enumerate().filter(|(_, ticket)| is_slow(ticket));
            slow.extend(units.map(|(unit, _)| (Arc::clone(job), unit)));
        }
        for (job, unit) in slow {
            if let Some(worker) = self.worker_for(&self.lanes[&job].tickets[unit]) {
                self.metrics.add(Count::CopiedUnits, 1);
                self.assign(job, unit, worker);
            }
        }
    }

    /// With more jobs than slots, each still gets one now and then.
    pub(super) fn share(&self, job: &JobId) -> usize {
        self.equal_share(job).max(self.roster.staying().next().is_some().into())
    }

    /// Of the slots, and of those that narrower jobs leave over.
    fn equal_share(&self, job: &JobId) -> usize {
        let slots: usize = self.roster.staying().map(|worker| worker.slots).sum();
        let others = self.lanes.iter().filter(|(other, _)| *other != job);
        let mut widths: Vec<usize> = others.map(|(_, lane)| lane.width.unwrap_or(usize::MAX)).collect();
        widths.sort_unstable();
        let (mut left, mut sharers) = (slots, widths.len() + 1);
        for width in widths {
            if width <= left / sharers {
                (left, sharers) = (left - width, sharers - 1);
            }
        }
        left / sharers
    }

    pub(super) fn census(&self) -> Census {
        let wanted = |lane: &Lane| lane.widest.max(lane.width.unwrap_or(LEAST_WANTED));
        Census {
            workers: self.roster.all().count(),
            slots: self.roster.all().map(|(_, worker)| worker.slots).sum(),
            busy_slots: self.leases.len(),
            queued_units: self.lanes.values().map(|lane| lane.queue.len()).sum(),
            wanted_slots: self.lanes.values().map(wanted).sum(),
        }
    }
}
