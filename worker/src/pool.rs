//! The threads that compute. They are apart from `tokio`'s, so a heartbeat never waits for a unit.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use dustcart_core::Engine;
use dustcart_core::unit::{Unit, Watch};
use dustcart_proto::{Bytes, MAX_MESSAGE_BYTES, opaque, panic_message};
use tokio::sync::oneshot;

/// Leaves room in a report for the fields around the outcome.
const LARGEST_OUTCOME: usize = MAX_MESSAGE_BYTES - 64;

struct UnitWatch<'a> {
    began: Instant,
    recalled: &'a AtomicBool,
}

impl Watch for UnitWatch<'_> {
    fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    fn is_interrupted(&self) -> bool {
        self.recalled.load(Ordering::Relaxed)
    }
}

type Task = Box<dyn FnOnce() + Send>;

pub struct Pool(crossbeam_channel::Sender<Task>);

impl Pool {
    pub fn new(threads: u32) -> std::io::Result<Self> {
        // The coordinator leases no more than two units for each thread, which bounds the queue.
        let (sender, tasks) = crossbeam_channel::unbounded::<Task>();
        for number in 0..threads {
            let tasks = tasks.clone();
            let work = move || tasks.iter().for_each(|task| task());
            std::thread::Builder::new().name(format!("compute-{number}")).spawn(work)?;
        }
        Ok(Self(sender))
    }

    /// The packed outcome, or why there is none.
    pub async fn run(&self, engine: Arc<Engine>, unit: Bytes, recalled: Arc<AtomicBool>) -> Result<Bytes, String> {
        let (reply, answer) = oneshot::channel();
        let _ = self.0.send(Box::new(move || {
            if !reply.is_closed() {
                let outcome = catch_unwind(AssertUnwindSafe(|| compute(&engine, &unit, &recalled)));
                let _ = reply.send(outcome.unwrap_or_else(|payload| Err(panic_message(&*payload))));
            }
        }));
        answer.await.map_err(|_| "the compute threads have stopped".to_owned())?
    }
}

fn compute(engine: &Engine, unit: &[u8], recalled: &AtomicBool) -> Result<Bytes, String> {
    let watch = UnitWatch { began: Instant::now(), recalled };
    let unit: Unit = opaque::unpack(unit).map_err(|error| error.0)?;
    let outcome = opaque::pack(&engine.run(&unit, &watch));
    match outcome.len() {
        ..=LARGEST_OUTCOME => Ok(outcome),
        bytes => Err(format!("the outcome has {bytes} bytes, more than a message holds")),
    }
}
