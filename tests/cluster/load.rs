//! A thousand stand-in workers on one coordinator. See "Measurements" in docs/cluster-checks.md.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use dustcart_analysis::generate::benchmark::Recipe;
use dustcart_core::Engine;
use dustcart_core::unit::Outcome;
use dustcart_proto::{Bytes, opaque};

use crate::rig::Rig;
use crate::stand_in::{StandIn, dial, engine, hello, outcome};

const WORKERS: usize = 1000;
const TASKS: usize = 100;
const MEASURED: Duration = Duration::from_secs(15);

/// Answers each unit at once with one real, whole plan, which the coordinator has to re-price.
/// Returns how long it waited for each next unit, the ends of rounds included.
async fn answer(mut stand_in: StandIn, engine: Arc<Engine>, ends: Instant) -> Vec<Duration> {
    static PLAN: OnceLock<Bytes> = OnceLock::new();
    let (mut waits, mut reported) = (Vec::new(), None::<Instant>);
    while let Ok(assignment) = tokio::time::timeout_at(ends.into(), stand_in.assignment()).await {
        waits.extend(reported.map(|reported| reported.elapsed()));
        let plan = PLAN.get_or_init(|| {
            let start = outcome(&engine, &assignment);
            let routes = opaque::unpack::<Outcome>(&start).unwrap().last.unwrap().routes;
            assert_eq!(routes.iter().flat_map(|route| route.tasks()).count(), TASKS);
            start
        });
        stand_in.report(assignment.lease, plan.clone());
        reported = Some(Instant::now());
    }
    waits
}

fn peak_megabytes(process: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
#[ignore = "a measurement; needs Linux, a release binary and over 1,024 open files"]
async fn a_thousand_workers() {
    let rig = Rig::new();
    rig.make("small.vrp", Recipe::Points { tasks: TASKS, clusters: 3, windows: false });
    let (coordinator, small) = (rig.coordinator("--lease 2min"), Arc::new(engine(&rig, "small.vrp")));
    let mut stand_ins = Vec::new();
    for number in 0..WORKERS {
        stand_ins.push(StandIn::join(dial(&rig), hello(&format!("stand-in-{number}"))).await.unwrap());
    }
    rig.await_metric("workers", WORKERS as u32);
    rig.detach(&format!("small.vrp --effort 1e13 --width {WORKERS}"));

    let began = Instant::now();
    let tasks: Vec<_> = stand_ins
        .into_iter()
        .map(|stand_in| tokio::spawn(answer(stand_in, Arc::clone(&small), began + MEASURED)))
        .collect();
    tokio::time::sleep(MEASURED - Duration::from_millis(500)).await;
    let rate = rig.metric("results_total") / began.elapsed().as_secs_f64();
    assert_eq!((rig.metric("workers"), rig.metric("rejected_results_total")), (WORKERS as f64, 0.0));
    let mut waits = Vec::new();
    for task in tasks {
        waits.extend(task.await.unwrap());
    }
    waits.sort_unstable();

    println!(
        "{rate:.0} results a second; the coordinator's peak memory was {:.0} MB",
        peak_megabytes(coordinator.id())
    );
    for quantile in [0.5, 0.99] {
        let handout = 1e3 * rig.metric(&format!("handout_seconds{{quantile=\"{quantile}\"}}"));
        let wait = waits[(quantile * waits.len() as f64) as usize];
        println!("quantile {quantile}: handing out {handout:.2} ms; from a report to the next unit {wait:.1?}");
    }
}
