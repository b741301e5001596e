//! Slots that a job has to itself, so that a timed run of an experiment gets the threads that it would have locally.

use std::cmp::Reverse;

use super::job_queue::JobQueue;
use super::{JobId, Scheduler};

impl Scheduler {
    pub(super) fn slots(&self) -> usize {
        self.workers.staying().map(|worker| worker.slots).sum()
    }

    pub(super) fn reserved(&self) -> usize {
        self.queues.values().map(|queue| queue.reserved).sum()
    }

    /// Grants the job's reservation when its turn has come. Returns whether other jobs' units have left its slots.
    pub(super) fn reserve(&mut self, job: &JobId) -> bool {
        let is_due = self.queues.get(job).is_some_and(|queue| queue.reserved > 0 || self.is_next(queue));
        let Some(queue) = self.queues.get_mut(job).filter(|_| is_due) else { return false };
        queue.reserved = queue.scheduling.reserved_slots as usize;
        self.leases.len() + self.unused() <= self.slots()
    }

    /// Whether the job may begin another unit.
    pub(super) fn reservations_allow(&self, queue: &JobQueue) -> bool {
        match self.unused() {
            _ if !queue.shares() => queue.running < queue.reserved,
            0 => true,
            unused => self.leases.len() + unused < self.slots(),
        }
    }

    /// Reserved slots that hold no unit of their job.
    fn unused(&self) -> usize {
        self.queues.values().map(|queue| queue.reserved.saturating_sub(queue.running)).sum()
    }

    /// Reservations go by priority, then by arrival. One that the cluster is too small for holds up no other.
    /// Jobs of a higher priority keep all that they can use, and earlier ones of the same up to half the slots.
    fn is_next(&self, own: &JobQueue) -> bool {
        let rank = |queue: &JobQueue| (Reverse(queue.scheduling.priority), queue.arrival);
        let (slots, mut higher, mut earlier) = (self.slots(), 0, 0);
        for queue in self.queues.values().filter(|queue| queue.reserved == 0 && rank(queue) < rank(own)) {
            match queue.scheduling.reserved_slots as usize {
                0 if queue.scheduling.priority > own.scheduling.priority => higher += queue.width.unwrap_or(slots),
                0 => earlier += queue.width.unwrap_or(slots),
                wanted if wanted <= slots => return false,
                _ => {}
            }
        }
        self.reserved() + higher + earlier.min(slots / 2) + own.scheduling.reserved_slots as usize <= slots
    }
}
