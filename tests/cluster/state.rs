//! The state folder: who may hold it, what it survives, and that old ones still open.

use serde_json::Value;

use crate::process::wait_until;
use crate::rig::{JOB, QUICK_JOB, Rig, listening};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cluster/fixtures");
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

#[test]
fn state_of_schema_version_1_opens() {
    let rig = Rig::new();
    std::fs::create_dir(rig.path("state")).unwrap();
    std::fs::copy(format!("{FIXTURES}/state-1.sqlite"), rig.path(DATABASE)).unwrap();
    let _coordinator = rig.coordinator("");
    let [done, running] = &rig.jobs()[..] else { panic!("the fixture holds two jobs") };

    let fetched = rig.run(&format!("jobs fetch {}", done["id"])).succeeds();
    assert!(!fetched.stderr.contains("attachment"), "{}", fetched.stderr);
    let written: Value =
        serde_json::from_slice(&std::fs::read(format!("{FIXTURES}/state-1-plan.json")).unwrap()).unwrap();
    let outline = |plan: &Value| {
        let stops = plan["routes"].as_array().unwrap().iter().flat_map(|route| route["stops"].as_array().unwrap());
        let names = stops.map(|stop| ["task", "from", "to", "unload"].map(|key| stop[key].clone()));
        (plan["cost"].as_f64(), names.collect::<Vec<_>>())
    };
    assert_eq!(outline(&rig.json("out/plan.json")), outline(&written));
    assert_eq!(running["state"], "running");
    assert_carries_on(&rig, running, "");
}

/// Only until version 1 is released. From then on the fixture stands for users' folders, and a new
/// schema gets a new fixture.
#[test]
#[ignore = "rewrites the fixture"]
fn write_the_fixture() {
    let rig = Rig::new();
    {
        let _cluster = [rig.coordinator(""), rig.worker()];
        rig.run(&format!("solve {QUICK_JOB}")).succeeds();
    }
    stop_mid_job(&rig);
    std::fs::copy(rig.path(DATABASE), format!("{FIXTURES}/state-1.sqlite")).unwrap();
    std::fs::copy(rig.path("out/plan.json"), format!("{FIXTURES}/state-1-plan.json")).unwrap();
}
