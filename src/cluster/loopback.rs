//! Times a job on a cluster of our own: a coordinator and one-thread workers, on loopback.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use dustcart_analysis::speedup::study::{Cluster, QUANTILES, Timed};
use dustcart_core::campaign::{Host, Settings};
use dustcart_planner::{Failure, Request, Source, Stopwatch};
use tempfile::TempDir;

use super::children::Children;
use crate::client::{Access, Remote};
use crate::terminal::{Stderr, catch_signals};

/// Enough for hundreds of workers to start on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);
/// A scrape is cheap, and every run waits for the last one.
const POLL: Duration = Duration::from_millis(10);

/// Holds the words that start this command.
pub struct Loopback(pub Vec<OsString>);

impl Cluster for Loopback {
    fn time(&self, input: &Source, settings: Settings, workers: usize, signals: &Stopwatch) -> Result<Timed, Failure> {
        Processes::start(&self.0, workers, signals)?.time(input, settings)
    }
}

struct Processes {
    /// Dropped before their folder.
    children: Children,
    folder: TempDir,
    /// Host and port.
    address: String,
}

impl Processes {
    fn start(program: &[OsString], workers: usize, signals: &Stopwatch) -> Result<Self, Failure> {
        let (folder, mut children) = (TempDir::new()?, Children::new(program));
        let output = children.start(&["coordinator", "--listen", "127.0.0.1:0", "--state", "state"], folder.path())?;
        let greeting = BufReader::new(output).lines().next().transpose()?.unwrap_or_default();
        let (_, address) = (greeting.split_once("http://"))
            .ok_or_else(|| Failure::failed("the coordinator did not start; see its message above"))?;
        let mut cluster = Self { children, folder, address: address.trim().into() };
        let url = cluster.url();
        for _ in 0..workers {
            cluster.children.start(&["worker", "--threads", "1", "--coordinator", &url], cluster.folder.path())?;
        }
        let began = Instant::now();
        while metric(&cluster.metrics()?, "workers")? < workers as f64 {
            if cluster.children.any_has_ended() || began.elapsed() > PATIENCE || signals.is_interrupted() {
                return Err(Failure::failed(format!("not all of {workers} workers connected; try fewer")));
            }
            std::thread::sleep(POLL);
        }
        Ok(cluster)
    }

    fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Goes the way of `solve --coordinator`.
    fn time(&self, input: &Source, settings: Settings) -> Result<Timed, Failure> {
        let remote = Remote { access: Access { url: Some(self.url()), ..Access::default() }, ..Remote::default() };
        let stopwatch = Stopwatch::start();
        catch_signals(&stopwatch)?;
        let solution = remote.solve(Request::new(&input.load(&Stderr)?, settings), &stopwatch, &Stderr)?;
        let (seconds, page) = (stopwatch.elapsed().as_secs_f64(), self.metrics()?);
        let [median, high, highest] =
            QUANTILES.map(|share| metric(&page, &format!("unit_seconds{{quantile=\"{share}\"}}")));
        Ok(Timed {
            seconds,
            busy: metric(&page, "unit_seconds_sum")?,
            latencies: [median?, high?, highest?],
            units: metric(&page, "results_total")? as usize,
            solution,
        })
    }

    /// HTTP/1.0 has no chunks and closes the connection, so this is all that a client has to do.
    fn metrics(&self) -> Result<String, Failure> {
        let (mut connection, mut page) = (TcpStream::connect(&self.address)?, String::new());
        connection.set_read_timeout(Some(PATIENCE))?;
        connection.write_all(b"GET /metrics HTTP/1.0\r\n\r\n")?;
        connection.read_to_string(&mut page)?;
        Ok(page)
    }
}

fn metric(page: &str, name: &str) -> Result<f64, Failure> {
    let value = page.lines().find_map(|line| line.strip_prefix(&format!("dustcart_{name} "))?.parse().ok());
    value.ok_or_else(|| Failure::failed(format!("the coordinator reports no {name}; please report this bug")))
}
