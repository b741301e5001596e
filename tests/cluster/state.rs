//! The state folder: who may hold it, what it survives, and that old ones still open.

use serde_json::Value;

use crate::process::wait_until;
use crate::released::{FIXTURES, assert_keeps};
use crate::rig::{JOB, QUICK_JOB, Rig, listening};

const DATABASE: &str = "state/coordinator.sqlite";

/// Leaves a state folder whose last job is part of the way through. Returns that job.
fn stop_mid_job(rig: &Rig) -> Value {
    let (coordinator, worker) = (rig.coordinator("--lease 10min"), rig.worker());
    rig.detach(JOB);
    rig.await_metric("results_total", 6);
    drop(worker);
    wait_until("the worker's removal", || rig.metric("workers") == 0.0);
    let job = rig.jobs().pop().unwrap();
    assert!(job["state"] == "running" && job["cost"].is_number(), "{job}");
    coordinator.signal("TERM");
    coordinator.finish().succeeds();
    job
}

/// The job ends, and with a plan no worse than it had.
fn assert_carries_on(rig: &Rig, job: &Value, saying: &str) {
    let _worker = rig.worker();
    rig.run(&format!("jobs fetch {} --wait", job["id"])).exits(0, saying);
    assert!(rig.json("out/plan.json")["cost"].as_f64().unwrap() <= job["cost"].as_f64().unwrap());
}

#[test]
fn two_coordinators_cannot_share_a_state_folder() {
    let rig = Rig::new();
    let _first = rig.coordinator("");
    rig.spawn("coordinator --listen 127.0.0.1:0 --state state").finish().exits(1, "another coordinator is using");
    rig.detach(QUICK_JOB);
}

#[test]
fn a_disk_that_takes_no_more_refuses_the_job_and_keeps_the_others() {
    let rig = Rig::new();
    // A limit on the size of files stands in for the disk, since it needs no privilege.
    let line = format!("trap '' XFSZ; ulimit -f 300; exec \"$0\" coordinator --listen {} --state state", rig.address);
    let coordinator = listening(rig.shell(&line));
    let attempts = std::iter::repeat_with(|| rig.run(&format!("solve {QUICK_JOB} --detach")));
    let (accepted, refused) = attempts.take(60).enumerate().find(|(_, ended)| ended.code != Some(0)).unwrap();
    refused.exits(1, "disk");
    assert!(accepted > 0 && rig.jobs().len() == accepted);
    drop(coordinator);

    let (_cluster, plan) = ([rig.coordinator(""), rig.worker()], rig.solve_locally(QUICK_JOB));
    assert_eq!(rig.jobs().len(), accepted);
    for job in rig.jobs() {
        rig.run(&format!("jobs fetch {} --wait", job["id"])).succeeds();
        assert!(rig.read("out/plan.json") == plan);
    }
}

#[test]
fn a_campaign_that_cannot_be_used_carries_on_from_its_best_plan() {
    for change in ["search_version = 0", "campaign = x'c1'"] {
        let rig = Rig::new();
        let job = stop_mid_job(&rig);
        let database = rusqlite::Connection::open(rig.path(DATABASE)).unwrap();
        assert_eq!(database.execute(&format!("UPDATE checkpoints SET {change}"), []), Ok(1));
        drop(database);
        let coordinator = rig.coordinator("");
        coordinator.wait_for_log("job resumed");
        assert!(rig.jobs()[0]["cost"].as_f64().unwrap() <= job["cost"].as_f64().unwrap());
        assert_carries_on(&rig, &job, "carried on from its best plan");
    }
}

/// Its state folder holds a copy of the fixture.
fn rig_with_state(fixture: &str) -> Rig {
    let rig = Rig::new();
    std::fs::create_dir(rig.path("state")).unwrap();
    rig.write(DATABASE, std::fs::read(format!("{FIXTURES}/{fixture}")).unwrap());
    rig
}

#[test]
fn schema_1_gives_an_ended_jobs_plan_and_carries_a_running_job_on() {
    let rig = rig_with_state("state-1.sqlite");
    let _coordinator = rig.coordinator("");
    let [done, running] = &rig.jobs()[..] else { panic!("the fixture holds two jobs") };
    rig.run(&format!("jobs fetch {}", done["id"])).succeeds();
    assert_keeps(&rig.json("out/plan.json"), "state-1-plan.json", &[]);
    assert_eq!(running["state"], "running");
    assert_carries_on(&rig, running, "");
}

#[test]
fn schema_1_takes_extensions_of_both_its_jobs() {
    let rig = rig_with_state("state-1.sqlite");
    let _coordinator = rig.coordinator("");
    let [done, running] = &rig.jobs()[..] else { panic!("the fixture holds two jobs") };
    let [new, same] = [done, running].map(|job| rig.extend(job["id"].as_str().unwrap(), "--effort 2000"));
    assert!(running["id"] == same && rig.jobs()[2]["id"] == new);
    assert_carries_on(&rig, &rig.jobs()[2], "");
    assert_carries_on(&rig, running, "");
}

#[test]
fn schema_1_keeps_a_citys_rules_names_and_map() {
    let rig = rig_with_state("state-1-town.sqlite");
    let _coordinator = rig.coordinator("");
    let jobs = Value::from(rig.jobs());
    assert_keeps(&jobs, "jobs.json", &[]);
    rig.run(&format!("jobs fetch {}", jobs[0]["id"])).succeeds();
    assert_keeps(&rig.json("out/plan.json"), "town-plan.json", &[]);
    assert!(rig.read("out/stops.csv").contains("North Road") && rig.read("out/routes.geojson").contains("Made-up"));
}

/// The fixture holds a sweep's ended run, and a job of effort 5,000 with an extension of 1,000 still to come.
#[test]
fn schema_2_keeps_names_priorities_and_extensions() {
    let rig = rig_with_state("state-2.sqlite");
    let _cluster = [rig.coordinator(""), rig.worker()];
    let [run, extended] = &rig.jobs()[..] else { panic!("the fixture holds two jobs") };
    assert!(run["name"] == "bench: streets.dat, default, seed 1" && run["state"] == "done", "{run}");
    assert!(extended["name"] == "Monday" && extended["priority"] == -3, "{extended}");
    rig.run(&format!("jobs fetch {} --wait", extended["id"])).succeeds();
    assert_eq!(rig.json("out/run.json")["settings"]["effort"], 6000);
}
