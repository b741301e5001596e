//! A folder, a port, and the commands that tests run against them.

use std::cell::Cell;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use dustcart_analysis::generate::benchmark::Recipe;
use serde_json::Value;
use tempfile::TempDir;

use crate::process::{Ended, Process, binary, wait_until};

/// Some dozens of units and a second or two of work: long enough to be disturbed.
pub const JOB: &str = "points.vrp --effort 40000 --width 4";
pub const QUICK_JOB: &str = "town.dat --effort 5000";
/// Runs until it is stopped, with a first plan at once.
pub const ENDLESS_JOB: &str = "town.dat --effort 1e11 --width 3";

pub struct Rig {
    folder: TempDir,
    pub address: String,
    spawned: Cell<u32>,
}

/// Below the range that the system hands out, so that it stays free while a coordinator is down.
fn free_address() -> String {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    let next = || 12_000 + (std::process::id() % 300 * 64 + TAKEN.fetch_add(1, Ordering::Relaxed)) % 20_000;
    let addresses = std::iter::repeat_with(|| format!("127.0.0.1:{}", next()));
    addresses.take(1000).find(|address| TcpListener::bind(address).is_ok()).unwrap()
}

impl Rig {
    /// Its folder holds two made-up problems: `town.dat`, and `points.vrp`, which is cut into districts.
    pub fn new() -> Self {
        let rig = Self { folder: tempfile::tempdir().unwrap(), address: free_address(), spawned: Cell::new(0) };
        rig.make("town.dat", Recipe::Streets { tasks: 120, one_way: 0.2, sites: 2, shift: 14_400 });
        rig.make("points.vrp", Recipe::Points { tasks: 400, clusters: 3, windows: false });
        rig
    }

    /// Also with a folder `set` of two small instances, `a.dat` and `b.dat`.
    pub fn with_set() -> Self {
        let rig = Self::new();
        std::fs::create_dir(rig.path("set")).unwrap();
        for (name, tasks) in [("set/a.dat", 15), ("set/b.dat", 40)] {
            rig.spawn(&format!("generate carp --tasks {tasks} --out {name}")).finish().succeeds();
        }
        rig
    }

    pub fn make(&self, name: &str, recipe: Recipe) {
        self.write(name, recipe.make(1).unwrap().text);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The rows of `bench --out`, without their last cell, the seconds.
    pub fn untimed(&self, name: &str) -> Vec<String> {
        self.read(name).lines().map(|row| row.rsplit_once(',').unwrap().0.into()).collect()
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Runs `line` in a shell, where `"$0"` is the binary. The line must end in an `exec`.
    pub fn shell(&self, line: &str) -> Process {
        let mut command = Command::new("sh");
        command.arg("-c").arg(line).arg(binary()).current_dir(self.folder.path());
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("DUSTCART_")) {
            command.env_remove(name);
        }
        Process::spawn(command, &self.path(&format!("process-{}", self.spawned.replace(self.spawned.get() + 1))))
    }

    pub fn spawn(&self, arguments: &str) -> Process {
        self.shell(&format!("exec \"$0\" {arguments}"))
    }

    pub fn coordinator(&self, options: &str) -> Process {
        listening(self.spawn(&format!("coordinator --listen {} --state state {options}", self.address)))
    }

    pub fn worker(&self) -> Process {
        self.client("worker --threads 1")
    }

    pub fn client(&self, arguments: &str) -> Process {
        self.spawn(&format!("{arguments} --coordinator {}", self.url()))
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Ended {
        self.client(arguments).finish()
    }

    /// Returns the job's id.
    #[track_caller]
    pub fn detach(&self, job: &str) -> String {
        self.run(&format!("solve {job} --detach")).succeeds().stdout.trim().into()
    }

    /// Returns the id of the job that has the further budget.
    #[track_caller]
    pub fn extend(&self, id: &str, more: &str) -> String {
        self.run(&format!("jobs extend {id} {more}")).succeeds().stdout.trim().into()
    }

    pub fn jobs(&self) -> Vec<Value> {
        serde_json::from_str(&self.run("jobs list --json").succeeds().stdout).unwrap()
    }

    /// Writes the folder `local`, and returns its `plan.json`.
    pub fn solve_locally(&self, job: &str) -> String {
        self.spawn(&format!("solve {job} --threads 2 --out local")).finish().succeeds();
        self.read("local/plan.json")
    }

    /// The whole response to a request for `/metrics`.
    pub fn scrape(&self, headers: &str) -> String {
        let (mut stream, mut response) = (TcpStream::connect(&self.address).unwrap(), String::new());
        stream.write_all(format!("GET /metrics HTTP/1.0\r\n{headers}\r\n").as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    #[track_caller]
    pub fn metric(&self, name: &str) -> f64 {
        let (page, prefix) = (self.scrape(""), format!("dustcart_{name} "));
        page.lines().find_map(|line| line.strip_prefix(&prefix)).expect(&page).parse().unwrap()
    }

    #[track_caller]
    pub fn await_metric(&self, name: &str, at_least: u32) {
        wait_until(&format!("{name} at {at_least}"), || self.metric(name) >= at_least.into());
    }
}

#[track_caller]
pub fn listening(mut coordinator: Process) -> Process {
    wait_until("the coordinator's address", || {
        assert!(coordinator.is_running(), "{}", coordinator.stderr());
        coordinator.stdout().starts_with("listening on")
    });
    coordinator
}
