//! These check what the figures must satisfy at any speed.

use std::collections::BTreeMap;

use crate::scratch::Scratch;
use crate::{assert_refused, streets};

/// The cells that hold a number, by their column's title.
fn rows(scratch: &Scratch, name: &str) -> Vec<BTreeMap<String, f64>> {
    let text = scratch.read(&format!("speedup/{name}.csv"));
    assert!(scratch.read(&format!("speedup/{name}.svg")).contains("<polyline"));
    let (titles, body) = text.split_once('\n').unwrap();
    let cell = |(title, cell): (&str, &str)| Some((title.to_owned(), cell.parse().ok()?));
    body.lines().map(|line| titles.split(',').zip(line.split(',')).filter_map(cell).collect()).collect()
}

fn assert_consistent(scratch: &Scratch, counted: &str) {
    let rows = rows(scratch, "speedup");
    assert_eq!(rows.iter().map(|row| row[counted]).collect::<Vec<_>>(), [1.0, 2.0]);
    assert_eq!((rows[0]["speedup"], rows[0].get("karp_flatt")), (1.0, None));
    assert!((rows[1]["efficiency"] - rows[1]["speedup"] / 2.0).abs() < 2e-3);
    for row in rows {
        assert!(row["least"] <= row["seconds"] && row["seconds"] <= row["most"] && row["to_target"] <= row["most"]);
        assert!((0.0..=1.0).contains(&row["idle"]), "{row:?}");
        assert!(0.0 < row["unit_p50_ms"] && row["unit_p50_ms"] <= row["unit_p99_ms"], "{row:?}");
    }
}

#[test]
fn threads_are_measured_and_every_projected_core_is_accounted_for() {
    let scratch = streets(40);
    let out = scratch.run("speedup input --threads 2 --effort 4000 --repeats 2 --project 32,16 --unit-cost 1ms", 0).out;
    assert_consistent(&scratch, "threads");
    assert!(out.contains("Projection, not measured") && out.contains("replayed"), "{out}");
    let rows = rows(&scratch, "projection");
    assert_eq!(rows.iter().map(|row| row["projected_cores"]).collect::<Vec<_>>(), [16.0, 32.0]);
    for row in rows {
        let shares = ["efficiency", "setup", "folding", "waiting", "few_units", "coordinator"].map(|title| row[title]);
        assert!((shares.iter().sum::<f64>() - 1.0).abs() < 4e-3, "{row:?}");
        assert!(row["seconds"] >= 1e-3 * row["units_a_round"], "{row:?}");
    }
}

#[test]
fn a_projection_can_sample_a_few_rounds() {
    let scratch = streets(40);
    let run = scratch.run("speedup input --threads 1 --effort 4000 --repeats 1 --project 4 --rounds 3", 0);
    let row = &rows(&scratch, "projection")[0];
    assert!(row["units_a_round"] == 4.0 && row["steady"] > 0.0 && row["steady"] <= 1.0, "{}", run.out);
    assert_refused(&scratch, "speedup input --workers 1 --rounds 3", "cannot be used with");
}

#[test]
fn a_target_that_is_never_reached_has_no_time() {
    let scratch = streets(10);
    scratch.run("speedup input --threads 1 --effort 500 --repeats 1 --target 1 --no-projection", 0);
    assert!(!rows(&scratch, "speedup")[0].contains_key("to_target"));
    assert!(!scratch.path("speedup/projection.csv").exists());
}

#[test]
fn each_width_gets_the_same_rounds_and_the_same_effort_in_a_unit() {
    let scratch = streets(40);
    scratch.run("speedup input --widths 6,2 --effort 4000 --rounds 3 --repeats 1", 0);
    let rows = rows(&scratch, "widths");
    assert_eq!(rows.iter().map(|row| [row["width"], row["effort"]]).collect::<Vec<_>>(), [[2.0, 4e3], [6.0, 12e3]]);
    assert_eq!(rows.iter().map(|row| [row["rounds"], row["units"]]).collect::<Vec<_>>(), [[4.0, 8.0], [4.0, 24.0]]);
    assert!((rows[1]["unit_iterations"] / rows[0]["unit_iterations"] - 1.0).abs() < 0.05, "{rows:?}");
}

#[test]
fn a_projection_of_several_efforts_gives_the_time_to_a_cost() {
    let (scratch, options) = (streets(40), "--project 1,16 --project-effort 9000,600 --unit-cost 1ms");
    let out = scratch.run(&format!("speedup input --threads 1 --effort 500 --repeats 1 {options}"), 0).out;
    let rows = rows(&scratch, "projection");
    let runs = Vec::from_iter(rows.iter().map(|row| (row["projected_cores"], row["effort"])));
    assert_eq!(runs, [(1.0, 600.0), (1.0, 9000.0), (16.0, 600.0), (16.0, 9000.0)]);
    let reached_by_both = rows[0]["cost"].min(rows[1]["cost"]).max(rows[2]["cost"].min(rows[3]["cost"]));
    assert!(out.contains(&format!("Projected seconds to a cost of {reached_by_both:.2}")), "{out}");
}

#[test]
fn work_that_would_not_be_identical_is_refused() {
    let scratch = streets(5);
    assert_refused(&scratch, "speedup input --time 1s", "give --effort");
    assert_refused(&scratch, "speedup input --threads 1,2 --workers 2", "cannot be used with");
    assert_refused(&scratch, "speedup input --widths 2,4 --project 16", "cannot be used with");
    assert_refused(&scratch, "speedup input --threads 0", "1..=4096");
}

#[test]
fn workers_are_measured_whatever_cluster_the_variables_name() {
    let scratch = streets(20);
    let mut command = scratch.command("speedup input --workers 2 --effort 2000 --repeats 1 --project 16");
    let output = command.env("DUSTCART_TLS_CA", "absent.pem").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(String::from_utf8_lossy(&output.stdout).contains("measured on loopback"));
    assert_consistent(&scratch, "workers");
}

/// The children share the command's standard error, so it ends only when they all have.
#[cfg(unix)]
#[test]
fn no_child_outlives_the_command_however_it_ends() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let scratch = streets(20);
    for signal in ["-TERM", "-KILL"] {
        let mut command = scratch.command("speedup input --workers 1 --effort 5e7 --no-projection");
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        assert!(lines.any(|line| line.contains("accepted")));
        Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap();
        let (sender, ended) = std::sync::mpsc::channel();
        std::thread::spawn(move || sender.send(lines.count()));
        ended.recv_timeout(std::time::Duration::from_secs(60)).expect("a child is still running");
        assert!(!child.wait().unwrap().success());
    }
}
