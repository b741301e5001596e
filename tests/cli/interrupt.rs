//! A signal ends a long search with the best plan so far.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::scratch::*;

#[test]
fn ctrl_c_and_sigterm_keep_the_best_plan() {
    for signal in ["INT", "TERM"] {
        let scratch = Scratch::new();
        scratch.run("generate streets --tasks 100 --out input", 0);
        let mut solve = scratch.command("solve input --time 2min --threads 1 --out out");
        let mut child = solve.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(progress.any(|line| line.contains("cost")));

        let sent = Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert!(sent.success());
        let later: Vec<String> = progress.collect();
        assert_eq!(child.wait().unwrap().code(), Some(0), "{later:?}");
        assert!(later.len() < 5, "the search ran on: {later:?}");
        scratch.run("check input out/plan.json", 0);
    }
}

#[test]
fn a_signal_during_the_set_up_ends_the_run_at_once() {
    let scratch = Scratch::new();
    let pipe = scratch.path("input");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut child = scratch.command("solve input --out out").stderr(Stdio::null()).spawn().unwrap();
    // Opening waits until the run reads its input, which never comes.
    let _writer = std::fs::File::create(pipe).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(143));
}
