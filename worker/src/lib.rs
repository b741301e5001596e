//! The worker: dials a coordinator, fetches problems by their hash, and runs the units that it is leased.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

mod cache;
mod pool;
mod probe;
mod session;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use cache::Cache;
use dustcart_proto::dial::{Dialer, explain, is_passing};
use pool::Pool;
use probe::Probe;
use session::Session;
use tokio::sync::watch;
use tonic::Code;
use tracing::{info, warn};

/// The first pause between attempts to connect: short, since a coordinator that is starting is soon there.
const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
/// The pause doubles up to this, so workers are back well within the default lease after a restart.
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

#[derive(Clone, Debug)]
pub struct Config {
    pub dialer: Dialer,
    pub name: String,
    /// Units run at once, each on a thread of its own.
    pub slots: u32,
    /// Prepared problems that are kept.
    pub cached_problems: usize,
    /// How long running units may go on after `stop`.
    pub drain_time: Duration,
    /// Where to answer gRPC health checks.
    pub health: Option<SocketAddr>,
}

/// What outlives a connection.
struct Worker {
    config: Config,
    pool: Pool,
    cache: Cache,
}

/// Works until `stop` turns true and the running units have drained. A coordinator that is not
/// there is waited for; the error is a refusal that waiting would not mend.
pub async fn run(config: Config, mut stop: watch::Receiver<bool>) -> Result<(), String> {
    let probe = Probe::start(config.health).await?;
    let pool = Pool::new(config.slots).map_err(|error| format!("cannot start threads: {error}; lower --threads"))?;
    let worker = Arc::new(Worker { cache: Cache::new(config.cached_problems), pool, config });
    let (url, mut pause, mut last_reason) = (worker.config.dialer.url(), SHORTEST_PAUSE, String::new());
    let mut is_back = false;
    while let Some(opened) = unless_stopped(&mut stop, Session::open(&worker, is_back)).await {
        let broken = match opened {
            Ok(session) => {
                info!(coordinator = url, name = worker.config.name, slots = worker.config.slots, "connected");
                (pause, last_reason, is_back) = (SHORTEST_PAUSE, String::new(), true);
                probe.set_ready(true).await;
                let ended = session.work(stop.clone()).await;
                probe.set_ready(false).await;
                ended.err()
            }
            // A token is being replaced, and the new one may reach this worker's file later than the coordinator's.
            Err(refusal) if is_back && refusal.code() == Code::Unauthenticated => Some(refusal),
            Err(refusal) if !is_passing(&refusal) => return Err(format!("{url}: {}", explain(&refusal))),
            Err(status) => Some(status),
        };
        if let Some(reason) = broken.as_ref().map(explain).filter(|reason| *reason != last_reason) {
            warn!(coordinator = url, reason, "not connected; trying again");
            last_reason = reason;
        }
        unless_stopped(&mut stop, tokio::time::sleep(spread(pause))).await;
        pause = LONGEST_PAUSE.min(2 * pause);
    }
    info!("stopped");
    Ok(())
}

async fn unless_stopped<T>(stop: &mut watch::Receiver<bool>, work: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        biased;
        _ = stop.wait_for(|&stop| stop) => None,
        done = work => Some(done),
    }
}

/// From half to all of `pause`, so that a restarted coordinator is not dialled by everybody at once.
fn spread(pause: Duration) -> Duration {
    use std::hash::{BuildHasher, RandomState};
    pause.mul_f64(0.5 + 0.5 * (RandomState::new().hash_one(()) as f64 / u64::MAX as f64))
}
