//! Decides which unit goes to which worker, and how the slots are shared.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use dustcart_core::campaign::EFFORT_WIDTH;
use dustcart_proto::v1::Assignment;
use dustcart_proto::v1::coordinator_message::Kind;

use super::job_queue::{JobQueue, Phase, UnitState};
use super::workers::{Room, Worker};
use super::{JobId, Lease, Scheduler, UnitId, WorkerId};
use crate::metrics::{Count, Occupancy};

/// Attempts at one unit that may run side by side. If three are slow, the unit is slow and not its workers.
const MOST_COPIES: usize = 3;

impl Scheduler {
    /// Once every slot is busy, workers get their next units ahead, so that none waits for a round trip.
    pub(super) fn dispatch(&mut self) {
        self.fill(Room::Slot);
        self.move_queued();
        if !self.workers.has(Room::Slot) && self.may_queue() {
            self.fill(Room::Queue);
        }
    }

    /// A queued unit takes the next free slot, whoever is owed it. So only one job may queue, or the runs of a sweep, and
    /// not while a reservation or a unit that must run alone waits for slots to empty.
    fn may_queue(&self) -> bool {
        let priority = self.queues.values().next().map(|queue| queue.scheduling.priority);
        self.queues.values().all(|queue| {
            queue.shares()
                && (self.queues.len() == 1 || queue.scheduling.in_sweep && Some(queue.scheduling.priority) == priority)
                && queue.waiting.front().is_none_or(|unit| !queue.units[unit].must_run_alone())
        })
    }

    /// Room goes to a job that has reserved it; or else to the highest priority, then to the job that holds
    /// the fewest, and then to the one that has had least.
    fn fill(&mut self, room: Room) {
        let mut stuck: Vec<JobId> = Vec::new();
        while self.workers.has(room) {
            let waiting = self.queues.iter().filter(|(job, queue)| !queue.waiting.is_empty() && !stuck.contains(job));
            let rank =
                |queue: &JobQueue| (queue.shares(), Reverse(queue.scheduling.priority), queue.running, queue.used);
            let Some((job, queue)) = waiting.min_by_key(|(_, queue)| rank(queue)) else { return };
            let (job, unit) = (Arc::clone(job), queue.waiting[0]);
            if !self.reservations_allow(queue) || self.must_leave_room(&job, &stuck) {
                stuck.push(job);
                continue;
            }
            let state = &queue.units[&unit];
            match self.worker_for(state, room) {
                Some(worker) => {
                    self.queues.entry(Arc::clone(&job)).and_modify(|queue| _ = queue.waiting.pop_front());
                    self.assign(job, unit, worker);
                }
                // No worker would ever be empty if other jobs went on filling its slots.
                None if state.must_run_alone() && state.faults.is_empty() => return,
                None => stuck.push(job),
            }
        }
    }

    /// A unit does not wait in one worker's queue while another's slot is free.
    fn move_queued(&mut self) {
        while let Some(&id) = self.queued.last()
            && let Lease { job, unit: Some(unit), .. } = &self.leases[&id]
            && let queue = &self.queues[job]
            && queue.phase != Phase::Closing
            && let Some(worker) = self.worker_for(&queue.units[unit], Room::Slot)
            && self.reservations_allow(queue)
            && !self.must_leave_room(job, &[])
        {
            let (job, unit) = (Arc::clone(job), *unit);
            self.supersede([id]);
            self.assign(job, unit, worker);
        }
    }

    /// Units are never interrupted, so a job of short rounds would lose its slots between every two
    /// of them. They stay free for it while the job that wants them has its share and has had more,
    /// or has a lower priority. A sweep's runs fill each other's gaps, so nothing is kept for them.
    fn must_leave_room(&self, job: &JobId, stuck: &[JobId]) -> bool {
        let own = &self.queues[job];
        let is_ahead = |queue: &JobQueue| match queue.scheduling.priority.cmp(&own.scheduling.priority) {
            Ordering::Equal => queue.used < own.used && !queue.scheduling.in_sweep,
            order => order.is_gt(),
        };
        let is_owed = |queue: &JobQueue| {
            queue.shares() && is_ahead(queue) && queue.width.is_none_or(|width| queue.running < width)
        };
        own.shares()
            && self.queues.iter().any(|(other, queue)| is_owed(queue) && !stuck.contains(other))
            && own.running >= self.equal_share(job)
    }

    fn worker_for(&self, state: &UnitState, room: Room) -> Option<WorkerId> {
        let is_untried = |worker: &Worker| !state.faults.contains(&worker.name);
        let all_have_failed = !self.workers.staying().any(is_untried);
        self.workers.first_with(room, |id, worker| {
            (is_untried(worker) || all_have_failed)
                && (worker.leases.is_empty() || !state.must_run_alone())
                && state.leases.iter().all(|lease| self.leases[lease].worker != id)
        })
    }

    fn assign(&mut self, job: JobId, unit: UnitId, worker: WorkerId) {
        let Some(queue) = self.queues.get_mut(&job) else { return };
        self.last_lease += 1;
        queue.running += 1;
        let (lease, problem_hash, state) = (self.last_lease, queue.problem_hash.clone(), queue.unit(unit));
        let assignment = Assignment { lease, job: job.to_string(), problem_hash, unit: state.packed.clone() };
        state.leases.push(lease);
        self.leases.insert(lease, Lease { worker, job, unit: Some(unit), since: self.now });
        self.workers.change(worker, |worker| {
            worker.leases.insert(lease);
            self.queued.extend((worker.leases.len() > worker.slots).then_some(lease));
            worker.is_reserved = state.must_run_alone();
            worker.send(Kind::Assignment(assignment), self.now);
        });
        if queue.phase == Phase::Hurrying {
            self.recall(lease);
        }
    }

    /// Gives slots that nobody wants to copies of slow units. The first outcome counts.
    pub(super) fn copy_stragglers(&mut self) {
        let mut slow = Vec::new();
        for (job, queue) in self.queues.iter().filter(|(_, queue)| queue.phase != Phase::Closing) {
            let patience = queue.patience().unwrap_or(self.lease_time);
            let is_slow = |state: &UnitState| {
                (1..MOST_COPIES).contains(&state.leases.len())
                    && state.leases.iter().all(|lease| self.leases[lease].since + patience < self.now)
            };
            let units = queue.units.iter().filter(|(_, state)| is_slow(state));
            slow.extend(units.map(|(&unit, _)| (Arc::clone(job), unit)));
        }
        for (job, unit) in slow {
            let queue = &self.queues[&job];
            if let Some(worker) =
                self.worker_for(&queue.units[&unit], Room::Slot).filter(|_| self.reservations_allow(queue))
            {
                self.metrics.add(Count::CopiedUnits, 1);
                self.assign(job, unit, worker);
            }
        }
    }

    /// With more jobs than slots, each still gets one now and then.
    pub(super) fn share(&self, job: &JobId) -> usize {
        match self.queues.get(job) {
            _ if self.workers.staying().next().is_none() => 0,
            Some(queue) if !queue.shares() => queue.scheduling.reserved_slots as usize,
            _ => self.equal_share(job).max(1),
        }
    }

    /// Of the slots that reservations and higher priorities leave, and of those that narrower jobs leave over.
    fn equal_share(&self, job: &JobId) -> usize {
        let priority = self.queues.get(job).map_or(0, |queue| queue.scheduling.priority);
        let (mut slots, mut widths) = (self.slots().saturating_sub(self.reserved()), Vec::new());
        for (_, queue) in self.queues.iter().filter(|(other, queue)| *other != job && queue.shares()) {
            let width = queue.width.unwrap_or(usize::MAX);
            match queue.scheduling.priority.cmp(&priority) {
                Ordering::Greater => slots = slots.saturating_sub(width),
                Ordering::Equal => widths.push(width),
                Ordering::Less => {}
            }
        }
        widths.sort_unstable();
        let (mut left, mut sharers) = (slots, widths.len() + 1);
        for width in widths {
            if width <= left / sharers {
                (left, sharers) = (left - width, sharers - 1);
            }
        }
        left / sharers
    }

    pub(super) fn occupancy(&self) -> Occupancy {
        // A job whose rounds follow the slots that there are asks an autoscaler for the usual width.
        let wanted = |queue: &JobQueue| match queue.scheduling.reserved_slots {
            0 => queue.widest.max(queue.width.unwrap_or(EFFORT_WIDTH)),
            reserved => reserved as usize,
        };
        Occupancy {
            workers: self.workers.all().count(),
            slots: self.workers.all().map(|(_, worker)| worker.slots).sum(),
            busy_slots: self.workers.all().map(|(_, worker)| worker.leases.len().min(worker.slots)).sum(),
            queued_units: self.queued.len() + self.queues.values().map(|queue| queue.waiting.len()).sum::<usize>(),
            wanted_slots: self.queues.values().map(wanted).sum(),
        }
    }
}
