//! The connected workers, and which of them have room.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use dustcart_proto::v1::CoordinatorMessage;
use dustcart_proto::v1::coordinator_message::Kind;
use tokio::sync::mpsc;

use super::{LeaseId, Outgoing, WorkerId};

pub struct Worker {
    pub name: Arc<str>,
    pub slots: usize,
    pub heard: Instant,
    pub queues: bool,
    /// Recalled ones too: a slot is busy until it reports. Those beyond its slots wait in its queue.
    pub leases: BTreeSet<LeaseId>,
    pub is_draining: bool,
    /// It runs one unit that may crash it, and nothing beside.
    pub is_reserved: bool,
    /// It does not read what it is sent.
    pub is_deaf: bool,
    pub outbox: mpsc::Sender<Outgoing>,
}

impl Worker {
    pub fn new(name: Arc<str>, slots: usize, queues: bool, outbox: mpsc::Sender<Outgoing>, heard: Instant) -> Self {
        let leases = BTreeSet::new();
        Self { name, slots, queues, heard, leases, is_draining: false, is_reserved: false, is_deaf: false, outbox }
    }

    pub fn send(&mut self, kind: Kind, caused: Instant) {
        let outgoing = Outgoing { content: Ok(CoordinatorMessage { kind: Some(kind) }), caused };
        self.is_deaf |= self.outbox.try_send(outgoing).is_err();
    }

    fn room(&self) -> Option<Room> {
        match self.leases.len() / self.slots {
            _ if self.is_draining || self.is_reserved || self.is_deaf => None,
            0 => Some(Room::Slot),
            1 if self.queues => Some(Room::Queue),
            _ => None,
        }
    }
}

/// Where a worker would put another unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Room {
    Slot,
    Queue,
}

#[derive(Default)]
pub struct Workers {
    by_id: HashMap<WorkerId, Worker>,
    /// Those with each kind of room, taking turns so that work spreads over machines.
    open: [VecDeque<WorkerId>; 2],
}

impl Workers {
    pub fn add(&mut self, id: WorkerId, worker: Worker) {
        self.relist(id, None, worker.room());
        self.by_id.insert(id, worker);
    }

    pub fn remove(&mut self, id: WorkerId) -> Option<Worker> {
        let worker = self.by_id.remove(&id)?;
        self.relist(id, worker.room(), None);
        Some(worker)
    }

    /// The one way to change a worker, so that the lists stay true.
    pub fn change<T>(&mut self, id: WorkerId, change: impl FnOnce(&mut Worker) -> T) -> Option<T> {
        let worker = self.by_id.get_mut(&id)?;
        let (before, leases) = (worker.room(), worker.leases.len());
        let result = change(worker);
        let (after, had_its_turn) = (worker.room(), worker.leases.len() > leases);
        if had_its_turn || before != after {
            self.relist(id, before, after);
        }
        Some(result)
    }

    fn relist(&mut self, id: WorkerId, from: Option<Room>, to: Option<Room>) {
        if let Some(list) = from.map(|room| &mut self.open[room as usize])
            && let Some(place) = list.iter().position(|&other| other == id)
        {
            list.remove(place);
        }
        to.into_iter().for_each(|room| self.open[room as usize].push_back(id));
    }

    pub fn has(&self, room: Room) -> bool {
        !self.open[room as usize].is_empty()
    }

    pub fn first_with(&self, room: Room, suits: impl Fn(WorkerId, &Worker) -> bool) -> Option<WorkerId> {
        self.open[room as usize].iter().copied().find(|&id| suits(id, &self.by_id[&id]))
    }

    pub fn all(&self) -> impl Iterator<Item = (WorkerId, &Worker)> {
        self.by_id.iter().map(|(&id, worker)| (id, worker))
    }

    /// Those that will take further units.
    pub fn staying(&self) -> impl Iterator<Item = &Worker> {
        self.by_id.values().filter(|worker| !worker.is_draining)
    }

    pub fn renew_all(&mut self, now: Instant) {
        self.by_id.values_mut().for_each(|worker| worker.heard = now);
    }
}
