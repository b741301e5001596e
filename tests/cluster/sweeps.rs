//! `bench`, `compare` and `tune` on a cluster.

use crate::process::wait_until;
use crate::rig::Rig;

const BENCH: &str = "bench set --effort 3000 --seeds 3";

#[test]
fn the_tables_equal_the_local_ones_and_the_runs_are_kept() {
    let rig = Rig::with_set();
    rig.write("set/cut.dat", "NOMBRE : cut");
    let _cluster = [rig.coordinator("--max-jobs 3 --keep-jobs 1"), rig.client("worker --threads 2")];
    let locally = |command: &str| rig.spawn(command).finish();
    let [there, here] = [rig.run(&format!("{BENCH} --out there.csv")), locally(&format!("{BENCH} --out here.csv"))];
    assert!(there.code == Some(2) && here.code == Some(2) && there.stdout.contains("2 of 3 instances"), "{there:?}");
    assert_eq!(rig.untimed("there.csv"), rig.untimed("here.csv"));
    assert_eq!(rig.jobs().len(), 6);
    assert_eq!(rig.jobs()[0]["name"], "bench: a.dat, default, seed 1");

    for (command, file) in [
        ("compare set/a.dat set/b.dat --methods default,sa-arc --seeds 2 --effort 1000", "comparison/compare.json"),
        ("tune set/a.dat --method sa-trips --seeds 1 --effort 800", "parameters.toml"),
    ] {
        let there = (rig.run(command).succeeds().stdout, rig.read(file));
        assert_eq!(there, (locally(command).succeeds().stdout, rig.read(file)));
    }
    assert_eq!(rig.jobs().len(), 6 + 8 + 29);
}

#[test]
fn an_interrupted_sweep_repeats_only_a_cancelled_run() {
    let rig = Rig::with_set();
    let _coordinator = rig.coordinator("");
    let client = rig.client(BENCH);
    wait_until("two runs", || rig.jobs().len() == 2);
    drop(client);
    let [cancelled, finished] = [0, 1].map(|place| rig.jobs()[place]["id"].clone());
    rig.run(&format!("jobs extend {cancelled} --effort 1")).exits(2, "equal budgets");
    rig.run(&format!("jobs cancel {cancelled}")).succeeds();
    let worker = rig.worker();
    rig.run(&format!("jobs watch {finished}")).succeeds();
    rig.run(&format!("{BENCH} --out first.csv")).succeeds();
    assert_eq!(rig.jobs().len(), 7);

    drop(worker);
    rig.run(&format!("{BENCH} --out second.csv")).succeeds();
    assert_eq!(rig.read("second.csv"), rig.read("first.csv"));
    let _again = rig.client(&format!("{BENCH} --name again"));
    wait_until("a run under the new name", || rig.jobs().len() > 7);
}

#[test]
fn a_timed_run_waits_for_its_threads_with_its_clock_stopped() {
    let rig = Rig::with_set();
    let _cluster = [rig.coordinator("--lease 200ms"), rig.worker()];
    let client = rig.client("bench set --time 200ms --threads 2 --out runs.csv");
    client.wait_for_log("needs 2 slots");
    // An ordinary job of a longer limit comes and goes, while the runs neither begin nor run out.
    rig.run("solve town.dat --time 500ms").succeeds();
    assert!(rig.jobs()[..2].iter().all(|run| run["state"] == "running" && run["rounds"] == 0), "{:?}", rig.jobs());
    let _second = rig.worker();
    assert!(client.finish().succeeds().stdout.contains("2 of 2 instances solved"));
}

#[test]
fn the_variable_does_not_send_an_experiment_to_a_cluster() {
    let rig = Rig::with_set();
    let _cluster = [rig.coordinator(""), rig.worker()];
    rig.shell(&format!("export DUSTCART_COORDINATOR={}; exec \"$0\" {BENCH}", rig.url())).finish().succeeds();
    assert_eq!(rig.jobs().len(), 0);
}
