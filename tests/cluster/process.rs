//! A `dustcart` process that ends with its test.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Only a hang takes this long, however busy the machine is.
const LONGEST_WAIT: Duration = Duration::from_secs(240);

/// The binary under test: `DUSTCART_BIN`, or the one that cargo built.
pub fn binary() -> PathBuf {
    std::env::var_os("DUSTCART_BIN").map_or(env!("CARGO_BIN_EXE_dustcart").into(), PathBuf::from)
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < LONGEST_WAIT, "never saw: {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Process {
    child: Child,
    stem: PathBuf,
}

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Process {
    /// Its output goes to files named after `stem`, so that it never waits on a pipe.
    pub fn spawn(mut command: Command, stem: &Path) -> Self {
        let [stdout, stderr] = ["stdout", "stderr"].map(|kind| File::create(stem.with_extension(kind)).unwrap());
        Self { child: command.stdin(Stdio::null()).stdout(stdout).stderr(stderr).spawn().unwrap(), stem: stem.into() }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn stdout(&self) -> String {
        self.output("stdout")
    }

    pub fn stderr(&self) -> String {
        self.output("stderr")
    }

    fn output(&self, kind: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.stem.with_extension(kind)).unwrap_or_default()).into_owned()
    }

    /// By its name, such as "TERM".
    pub fn signal(&self, name: &str) {
        assert!(Command::new("sh").arg("-c").arg(format!("kill -s {name} {}", self.id())).status().unwrap().success());
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    #[track_caller]
    pub fn wait_for_log(&self, text: &str) {
        wait_until(text, || self.stderr().contains(text));
    }

    #[track_caller]
    pub fn finish(mut self) -> Ended {
        wait_until("the process's end", || !self.is_running());
        Ended { code: self.child.wait().unwrap().code(), stdout: self.stdout(), stderr: self.stderr() }
    }
}

/// Dropping it is `kill -9`.
impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("--- {}\n{}", self.stem.display(), self.stderr());
        }
    }
}

impl Ended {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0, "")
    }

    #[track_caller]
    pub fn exits(self, code: i32, saying: &str) -> Self {
        assert!(self.code == Some(code) && self.stderr.contains(saying), "wanted {code} and {saying:?}: {self:#?}");
        self
    }
}
