//! Peers that are mistaken are told why, and harm no other job.

use dustcart_core::unit::Outcome;
use dustcart_proto::v1::coordinator_message::Kind as Told;
use dustcart_proto::v1::{Hello, SubmitJobRequest};
use dustcart_proto::{Bytes, opaque};
use tonic::{Code, Status};

use crate::rig::{QUICK_JOB, Rig};
use crate::stand_in::{StandIn, dial, engine, hello, outcome, submission, submit};

#[track_caller]
fn assert_refused<T>(result: Result<T, Status>, code: Code, saying: &str) {
    let status = result.err().expect("it was accepted");
    assert!(status.code() == code && status.message().contains(saying), "{status}");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn malformed_jobs_and_other_versions_are_refused_with_a_reason() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator("--max-job-mb 1");
    let bystander = rig.detach(QUICK_JOB);

    let mut broken = submission(&engine(&rig, "town.dat"), 100);
    broken.problem.as_mut().unwrap().tasks[4].approaches[0].entry = 1 << 30;
    assert_refused(submit(&rig, &broken, "").await, Code::InvalidArgument, "task \"5\": node 1073741824 is not among");
    let mut wide = submission(&engine(&rig, "points.vrp"), 100);
    let problem = wide.problem.as_mut().unwrap();
    problem.tasks.extend(problem.tasks.clone());
    problem.shape = None;
    wide.settings.as_mut().unwrap().width = Some(65_536);
    assert_refused(submit(&rig, &wide, "").await, Code::InvalidArgument, "width for this problem is at most 37500");
    broken.settings = None;
    assert_refused(submit(&rig, &broken, "").await, Code::InvalidArgument, "Submission.settings is missing");
    for (protocol_version, total_bytes, code, saying) in [
        (1, 3, Code::InvalidArgument, "not a whole Submission"),
        (1, 4, Code::InvalidArgument, "3 bytes came"),
        (1, 1 << 40, Code::ResourceExhausted, "--max-job-mb"),
        (999, 3, Code::FailedPrecondition, "protocol version 999"),
    ] {
        let piece = SubmitJobRequest { protocol_version, total_bytes, data: Bytes::from("???"), ..Default::default() };
        assert_refused(dial(&rig).submit_job(tokio_stream::once(piece)).await, code, saying);
    }
    for (hello, code, saying) in [
        (Hello { protocol_version: 999, ..hello("a") }, Code::FailedPrecondition, "protocol version 999"),
        (Hello { search_version: 0, ..hello("b") }, Code::FailedPrecondition, "search version 0"),
        (Hello { slots: 0, ..hello("c") }, Code::InvalidArgument, "slots"),
    ] {
        assert_refused(StandIn::join(dial(&rig), hello).await, code, saying);
    }

    let _worker = rig.worker();
    rig.run(&format!("jobs fetch {bystander} --wait")).succeeds();
    assert_eq!(rig.jobs().len(), 1);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_job_from_another_client_is_taken_once_and_fetched_without_an_attachment() {
    let rig = Rig::new();
    let _cluster = [rig.coordinator(""), rig.worker()];
    let town = engine(&rig, "town.dat");
    let mut plain = submission(&town, 5000);
    plain.problem.as_mut().unwrap().name = "bell\u{7}\nforged".into();
    let id = submit(&rig, &plain, "key").await.unwrap().id;
    assert_eq!(submit(&rig, &plain, "key").await.unwrap().id, id);
    assert_refused(submit(&rig, &submission(&town, 1), "key").await, Code::AlreadyExists, "request key");

    rig.run(&format!("jobs fetch {id} --wait")).succeeds();
    rig.solve_locally(QUICK_JOB);
    assert_eq!(rig.json("out/plan.json")["cost"], rig.json("local/plan.json")["cost"]);
    let table = rig.run("jobs list").stdout;
    assert!(table.lines().count() == 2 && !table.contains('\u{7}'), "{table}");

    plain.attachment = "its own notes".into();
    let id = submit(&rig, &plain, "").await.unwrap().id;
    rig.run(&format!("jobs fetch {id} --wait")).exits(0, "attachment cannot be read");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn false_results_are_rejected_and_a_repeated_one_counts_once() {
    let rig = Rig::new();
    let (_coordinator, town) = (rig.coordinator("--lease 10min"), engine(&rig, "town.dat"));
    let client = rig.client(&format!("solve {QUICK_JOB}"));
    let mut stand_in = StandIn::join(dial(&rig), hello("mistaken")).await.unwrap();

    let first = stand_in.assignment().await;
    let mut doubled: Outcome = opaque::unpack(&outcome(&town, &first)).unwrap();
    let routes = &mut doubled.last.as_mut().unwrap().routes;
    routes.push(routes[0].clone());
    stand_in.report(first.lease, opaque::pack(&doubled));
    let second = stand_in.assignment().await;
    assert!(matches!(stand_in.next().await, Told::Rejection(why) if why.reason.contains("served too often")));
    stand_in.report(second.lease, "nonsense".into());
    let third = stand_in.assignment().await;
    assert!(matches!(stand_in.next().await, Told::Rejection(why) if why.lease == second.lease));

    stand_in.report(third.lease, outcome(&town, &third));
    stand_in.report(third.lease, opaque::pack(&Outcome::default()));
    rig.await_metric("ignored_results_total", 1);
    rig.await_metric("results_total", 1);
    assert_eq!((rig.metric("rejected_results_total"), rig.metric("results_total")), (2.0, 1.0));
    drop(stand_in);

    let _worker = rig.worker();
    client.finish().succeeds();
    assert!(rig.read("out/plan.json") == rig.solve_locally(QUICK_JOB));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_unit_that_keeps_crashing_workers_fails_its_job() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator("--lease 10min");
    let client = rig.client(&format!("solve {QUICK_JOB}"));
    for crashes in 1..=5 {
        StandIn::join(dial(&rig), hello("doomed")).await.unwrap().assignment().await;
        rig.await_metric("lost_units_total", crashes);
    }
    client.finish().exits(1, "tried 5 times; the last worker, doomed, crashed");
    let _worker = rig.worker();
    rig.run(&format!("solve {QUICK_JOB}")).succeeds();
}
