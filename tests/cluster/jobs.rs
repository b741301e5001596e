//! What users do with jobs.

use crate::process::wait_until;
use crate::rig::{ENDLESS_JOB, QUICK_JOB, Rig};

fn await_a_plan(rig: &Rig) {
    wait_until("a first plan", || rig.jobs().first().is_some_and(|job| job["cost"].is_number()));
}

#[test]
fn a_detached_job_is_fetched_without_its_input() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator("");
    let id = rig.detach(QUICK_JOB);
    rig.solve_locally(QUICK_JOB);
    std::fs::remove_file(rig.path("town.dat")).unwrap();
    rig.run(&format!("jobs fetch {id}")).exits(1, "is running and has no plan");

    let _worker = rig.worker();
    assert!(rig.run(&format!("jobs watch {id}")).succeeds().stdout.contains("done"));
    rig.run(&format!("jobs fetch {id}")).succeeds();
    let names = |folder| {
        let entries = std::fs::read_dir(rig.path(folder)).unwrap();
        entries.map(|entry| entry.unwrap().file_name()).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(names("out"), names("local"));
    for file in ["plan.json", "stops.csv"] {
        assert!(rig.read(&format!("out/{file}")) == rig.read(&format!("local/{file}")), "{file}");
    }
    assert_eq!(rig.jobs()[0]["cost"].as_f64(), rig.json("out/plan.json")["cost"].as_f64());
    assert!(rig.run("jobs list").succeeds().stdout.contains(&id));
    assert!(rig.run(&format!("jobs cancel {id}")).succeeds().stdout.contains("done"));
    rig.run("jobs fetch nonsense").exits(2, "there is no job");
}

#[test]
fn a_short_job_does_not_wait_for_a_long_one_which_is_then_cancelled_for_good() {
    let rig = Rig::new();
    let (coordinator, _worker) = (rig.coordinator(""), rig.client("worker --threads 2"));
    let long = rig.detach(ENDLESS_JOB);
    await_a_plan(&rig);
    rig.run("solve town.dat --effort 500 --width 1").succeeds();
    rig.run(&format!("jobs fetch {long}")).exits(0, "best plan so far");
    assert!(rig.metric(&format!("best_cost{{job_id=\"{long}\"}}")) > 0.0);
    assert!(rig.metric("wanted_slots") >= 2.0);

    assert!(rig.run(&format!("jobs cancel {long}")).succeeds().stdout.contains("cancelled"));
    wait_until("idle workers", || rig.metric("busy_slots") + rig.metric("wanted_slots") == 0.0);
    drop(coordinator);
    let _coordinator = rig.coordinator("");
    rig.run(&format!("jobs fetch {long}")).exits(0, "is cancelled");
}

#[test]
fn ctrl_c_writes_the_best_plan_so_far() {
    let rig = Rig::new();
    let _cluster = [rig.coordinator(""), rig.worker()];
    let client = rig.client(&format!("solve {ENDLESS_JOB}"));
    await_a_plan(&rig);
    client.signal("INT");
    client.finish().succeeds();
    let job = &rig.jobs()[0];
    assert_eq!(job["state"], "cancelled");
    assert_eq!(job["cost"].as_f64(), rig.json("out/plan.json")["cost"].as_f64());
}

#[test]
fn without_workers_a_client_is_told_so_and_can_leave() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator("--lease 200ms");
    rig.run("solve town.dat --time 200ms").exits(1, "no worker ran it within its time limit");
    let client = rig.client(&format!("solve {QUICK_JOB}"));
    client.wait_for_log("waiting for a worker");
    client.signal("INT");
    client.finish().exits(1, "cancelled before a worker had made a plan");
    assert!(!rig.path("out/plan.json").exists());
}

#[test]
fn a_time_limit_too_short_for_a_round_still_gives_a_whole_plan() {
    let rig = Rig::new();
    let _cluster = [rig.coordinator(""), rig.worker()];
    assert!(rig.run("solve town.dat --time 1ms --width 3").succeeds().stdout.contains("120 of 120 tasks served"));
}

#[test]
fn limits_are_stated_and_old_jobs_are_forgotten() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator("--max-jobs 1 --keep-jobs 2 --max-workers 1");
    let first = rig.detach(QUICK_JOB);
    rig.run(&format!("solve {QUICK_JOB}")).exits(1, "limit of 1 running jobs");
    let _worker = rig.worker();
    rig.run(&format!("jobs fetch {first} --wait")).succeeds();
    rig.worker().wait_for_log("limit of 1 workers");
    for _ in 0..2 {
        rig.run(&format!("solve {QUICK_JOB}")).succeeds();
    }
    assert_eq!(rig.jobs().len(), 2);
    rig.run(&format!("jobs fetch {first}")).exits(2, "there is no job");
}

#[test]
fn a_missing_coordinator_or_a_bad_url_is_an_error() {
    let rig = Rig::new();
    rig.run("jobs list --connect-wait 100ms").exits(1, "check that the coordinator runs there");
    rig.spawn("worker --coordinator localhost:7420").finish().exits(2, "give http://host:port");
    rig.spawn("solve town.dat --detach").finish().exits(2, "--coordinator");
}

#[test]
fn a_name_stays_text() {
    let rig = Rig::new();
    let coordinator = rig.coordinator("");
    let name = "a'); DROP TABLE jobs; --\u{1b}[2J\nforged";
    rig.detach(&format!("{QUICK_JOB} --name \"{name}\""));
    assert_eq!(rig.jobs()[0]["name"], name);
    for shown in [rig.run("jobs list").stdout, coordinator.stderr()] {
        assert!(shown.contains("DROP TABLE") && !shown.contains('\u{1b}') && !shown.contains("\nforged"), "{shown}");
    }
    rig.spawn("solve town.dat --priority 1").finish().exits(2, "--coordinator");
}

#[test]
fn a_default_width_that_leaves_most_slots_idle_is_pointed_out() {
    let rig = Rig::new();
    let _cluster = [rig.coordinator(""), rig.client("worker --threads 16")];
    rig.await_metric("slots", 16);
    let advises = |options: &str| rig.run(&format!("solve {options}")).succeeds().stderr.contains("would fill it");
    assert!(!advises(QUICK_JOB));
    let _more = rig.client("worker --threads 4");
    rig.await_metric("slots", 20);
    assert!(!advises(&format!("{QUICK_JOB} --width 8")) && !advises("town.dat --time 100ms"));
    rig.run(&format!("solve {QUICK_JOB}")).exits(0, "--width 20 would fill it");
    assert!(advises(&format!("{QUICK_JOB} --detach")));
}
