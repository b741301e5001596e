//! Child processes of this binary that never outlive their owner.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

/// Gathers process ids until its input closes, which happens however we die, and then kills them.
const WATCHDOG: &str = r#"trap '' INT TERM HUP; all=; while read -r id; do all="$all $id"; done; kill -9 $all"#;

pub struct Children {
    program: Vec<OsString>,
    children: Vec<Child>,
    /// For when this process is killed before it can drop anything. There is none without a shell.
    watchdog: Option<Child>,
}

impl Children {
    /// `program` is the words that start this command; with none, it is this process's own binary.
    pub fn new(program: &[OsString]) -> Self {
        let mut shell = Command::new("sh");
        shell.args(["-c", WATCHDOG]).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Self { program: program.into(), children: Vec::new(), watchdog: shell.spawn().ok() }
    }

    /// Starts `dustcart` and returns its output. The variables that point at a real cluster are
    /// not passed on.
    pub fn start(&mut self, arguments: &[&str], folder: &std::path::Path) -> io::Result<ChildStdout> {
        let mut command =
            Command::new(self.program.first().map_or_else(std::env::current_exe, |first| Ok(first.into()))?);
        command.args(self.program.iter().skip(1));
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"DUSTCART_")) {
            command.env_remove(name);
        }
        command.args(arguments).args(["--log", "error"]).current_dir(folder);
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        if let Some(input) = self.watchdog.as_mut().and_then(|watchdog| watchdog.stdin.as_mut()) {
            let _ = writeln!(input, "{}", child.id());
        }
        let output = child.stdout.take().expect("it was piped");
        self.children.push(child);
        Ok(output)
    }

    pub fn any_has_ended(&mut self) -> bool {
        self.children.iter_mut().any(|child| !matches!(child.try_wait(), Ok(None)))
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        // The watchdog goes first, so that it never signals an id that has been given out again.
        for child in self.watchdog.iter_mut().chain(self.children.iter_mut().rev()) {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
