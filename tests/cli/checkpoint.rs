//! `solve --checkpoint` carries a stopped run on.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::scratch::*;

const SOLVE: &str = "solve input --effort 150000 --width 3 --objectives cost,longest";

fn town() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("generate streets --tasks 60 --out input", 0);
    scratch
}

/// Returns once the run has shown its progress twice. Its first round has then been saved.
fn under_way(scratch: &Scratch, arguments: &str) -> Child {
    let mut child = scratch.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stderr.as_mut().unwrap()).lines().map(Result::unwrap);
    assert!(lines.filter(|line| line.contains("cost")).nth(1).is_some());
    child
}

fn stop(mut child: Child, signal: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
    child.wait().unwrap();
}

#[test]
fn a_stopped_run_ends_with_the_answer_of_an_unbroken_one() {
    let scratch = town();
    scratch.run(&format!("{SOLVE} --threads 2 --out unbroken"), 0);
    for signal in ["KILL", "TERM"] {
        let solve = format!("{SOLVE} --checkpoint {signal}");
        stop(under_way(&scratch, &format!("{solve} --threads 1 --out first")), signal);
        assert!(scratch.run(&format!("{solve} --threads 2"), 0).err.contains("carrying on from the checkpoint"));
        assert!(scratch.run(&format!("{solve} --out again"), 0).err.ends_with("at 100%\n"));
        for file in ["out/plan.json", "out/front.json", "again/front.json"] {
            let unbroken = format!("unbroken/{}", file.split_once('/').unwrap().1);
            assert!(scratch.read(file) == scratch.read(&unbroken), "{signal}: {file}");
        }
    }
}

#[test]
fn a_time_limit_that_has_been_spent_stays_spent() {
    let scratch = town();
    let [first, second] = [1, 2].map(|threads| {
        scratch.run(&format!("solve input --time 300ms --threads {threads} --checkpoint kept"), 0);
        scratch.json("out/run.json")["iterations"].as_u64().unwrap()
    });
    assert_eq!(first, second);
}

#[test]
fn another_runs_checkpoint_or_a_damaged_one_is_refused_and_left_alone() {
    let scratch = town();
    let solve = "solve input --effort 2000 --checkpoint kept";
    scratch.run(solve, 0);
    let whole = std::fs::read(scratch.path("kept/checkpoint")).unwrap();
    let refused = |arguments: &str, complaint: &str| {
        let err = scratch.run(arguments, 2).err;
        assert!(err.contains(complaint), "{err}");
    };
    refused(&format!("{solve} --seed 2"), "other settings (--seed 1)");
    refused(&solve.replace("2000", "3000"), "other settings (--effort 2000)");
    refused(&format!("{solve} --vehicles 50"), "another problem");
    refused(&format!("{solve} --start out/plan.json"), "another problem");
    refused(&format!("{solve} --coordinator http://127.0.0.1:0"), "leave out --checkpoint");
    refused("solve input --checkpoint input", "cannot hold a checkpoint");
    assert!(std::fs::read(scratch.path("kept/checkpoint")).unwrap() == whole);

    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for content in [&flipped, &whole[..whole.len() - 1], b""] {
        scratch.write("kept/checkpoint", content);
        refused(solve, "is damaged");
    }
    scratch.write("kept/checkpoint", "dustcart checkpoint 2\n");
    refused(solve, "newer dustcart");

    let lock = std::fs::File::create(scratch.path("kept/checkpoint.lock")).unwrap();
    lock.try_lock().unwrap();
    refused(solve, "in use by another run");
}

#[test]
fn another_search_version_carries_on_from_the_best_plan() {
    let scratch = town();
    let solve = format!("{SOLVE} --checkpoint kept");
    stop(under_way(&scratch, &solve), "KILL");
    let mut file = std::fs::read(scratch.path("kept/checkpoint")).unwrap();
    let (sum, contents) = file["dustcart checkpoint 1\n".len()..].split_at_mut(32);
    // The search version is the first field of the first message.
    contents[3] = 1;
    sum.copy_from_slice(&dustcart_proto::hash(contents));
    scratch.write("kept/checkpoint", file);
    assert!(scratch.run(&solve, 0).err.contains("carries on from its best plan"));
    scratch.run("check input out/plan.json", 0);
}
