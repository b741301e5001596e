//! Many runs under seeded random kills, freezes and partitions. See "Measurements" in docs/cluster-checks.md.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::process::Process;
use crate::relay::Relay;
use crate::rig::{QUICK_JOB, Rig};

const OPTIONS: &str = "--lease 1s";
/// Bounded, since five deaths under one unit rightly fail its job.
const MOST_FAULTS: usize = 5;
/// Runs of each of the sweep's two instances.
const SEEDS: usize = 3;
const MORE: &str = "--effort 60000";

type Counts = BTreeMap<&'static str, u32>;

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % bound
    }

    fn pause(&mut self, least_ms: u64, most_ms: u64) {
        std::thread::sleep(Duration::from_millis(least_ms + self.below(most_ms - least_ms)));
    }
}

/// Each of the two workers has its own way to the coordinator.
fn worker(rig: &Rig, relay: &Relay) -> Process {
    rig.spawn(&format!("worker --threads 1 --coordinator {}", relay.url()))
}

/// Does one random harm, mends it, and returns its name.
fn disturb(
    rig: &Rig,
    dice: &mut Dice,
    coordinator: &mut Option<Process>,
    workers: &mut Vec<Process>,
    relays: &[Relay],
) -> &'static str {
    let victim = dice.below(workers.len() as u64) as usize;
    match dice.below(9) {
        0..=1 => {
            workers[victim] = worker(rig, &relays[victim]);
            "kills of one worker"
        }
        2 => {
            workers.clear();
            dice.pause(0, 200);
            workers.extend(relays.iter().map(|relay| worker(rig, relay)));
            "kills of every worker"
        }
        3..=5 => {
            *coordinator = None;
            dice.pause(0, 300);
            *coordinator = Some(rig.coordinator(OPTIONS));
            "kills of the coordinator"
        }
        6 => {
            workers[victim].signal("STOP");
            dice.pause(1100, 1400);
            workers[victim].signal("CONT");
            "freezes past the lease"
        }
        7 => {
            relays[victim].cut_for(Duration::from_millis(1100 + dice.below(300)));
            "partitions past the lease"
        }
        _ => {
            workers[victim].signal("TERM");
            std::mem::replace(&mut workers[victim], worker(rig, &relays[victim])).finish();
            "drains"
        }
    }
}

/// A detached job; and clients of a job, a sweep and an ended job's extension, which may still be submitting when
/// the first fault comes.
fn soak_once(seed: u64, counts: &mut Counts) {
    let (rig, mut dice) = (Rig::with_set(), Dice(seed));
    let jobs = ["points.vrp --effort 120000", "town.dat --effort 160000 --width 3 --objectives cost,longest"]
        .map(|job| format!("{job} --seed {seed}"));
    let bench = format!("bench set --effort 20000 --seeds {SEEDS} --seed {seed}");
    let (mut coordinator, relays) = (Some(rig.coordinator(OPTIONS)), [(); 2].map(|()| Relay::to(&rig.address)));
    let mut workers = Vec::from_iter(relays.iter().map(|relay| worker(&rig, relay)));
    let ended = rig.detach(&format!("{QUICK_JOB} --seed {seed}"));
    rig.run(&format!("jobs watch {ended}")).succeeds();
    let id = rig.detach(&jobs[0]);
    let mut client = rig.client(&format!("solve {} --out waited", jobs[1]));
    let mut sweep = rig.client(&format!("{bench} --out swept.csv"));
    let extending = rig.client(&format!("jobs extend {ended} {MORE}"));
    for _ in 0..MOST_FAULTS {
        dice.pause(0, 500);
        if rig.metric("running_jobs") == 0.0 && !client.is_running() {
            break;
        }
        *counts.entry(disturb(&rig, &mut dice, &mut coordinator, &mut workers, &relays)).or_default() += 1;
        if dice.below(4) == 0 && sweep.is_running() {
            drop(sweep);
            sweep = rig.client(&format!("{bench} --out swept.csv"));
            *counts.entry("kills of a sweep's client").or_default() += 1;
        }
    }
    client.finish().succeeds();
    sweep.finish().succeeds();
    let extension = extending.finish().succeeds().stdout;
    rig.run(&format!("jobs fetch {} --wait --out extended", extension.trim())).succeeds();
    rig.run(&format!("jobs fetch {id} --wait --out fetched")).succeeds();
    assert_eq!(rig.jobs().len(), jobs.len() + 2 * SEEDS + 2, "seed {seed}: a job was lost, or taken twice");
    for (job, folder) in jobs.iter().zip(["fetched", "waited"]) {
        assert!(rig.read(&format!("{folder}/plan.json")) == rig.solve_locally(job), "seed {seed}: {job}");
        *counts.entry("jobs accepted, ended and equal to the local plan").or_default() += 1;
    }
    assert!(rig.read("waited/front.json") == rig.read("local/front.json"), "seed {seed}");

    rig.spawn(&format!("{bench} --out local.csv")).finish().succeeds();
    assert_eq!(rig.untimed("swept.csv"), rig.untimed("local.csv"), "seed {seed}");
    rig.run(&format!("jobs fetch {} --wait --out undisturbed", rig.extend(&ended, MORE))).succeeds();
    assert!(rig.read("extended/plan.json") == rig.read("undisturbed/plan.json"), "seed {seed}: the extension");
    *counts.entry("sweeps and extensions equal to those without faults").or_default() += 2;
}

#[test]
#[ignore = "takes minutes"]
fn random_kills_lose_no_job_and_change_no_answer() {
    let mut counts = Counts::new();
    let runs = std::env::var("SOAK_RUNS").map_or(50, |runs| runs.parse().expect("SOAK_RUNS is a count"));
    for seed in 1..=runs {
        soak_once(seed, &mut counts);
        println!("after run {seed}: {counts:?}");
    }
}
