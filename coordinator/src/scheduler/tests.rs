//! The scheduler with fake workers and a fake clock.

use dustcart_proto::Bytes;
use dustcart_proto::v1::{Assignment, Scheduling};
use tokio::sync::mpsc;

use super::job_queue::MOST_ATTEMPTS;
use super::*;
use crate::metrics::Occupancy;

const LEASE: Duration = Duration::from_secs(10);

struct Bench {
    scheduler: Scheduler,
    now: Instant,
    outgoing: Vec<mpsc::Receiver<Outgoing>>,
    workers_queue: bool,
}

impl Bench {
    fn new() -> Self {
        let now = Instant::now();
        Self { scheduler: Scheduler::new(LEASE, Arc::default(), now), now, outgoing: Vec::new(), workers_queue: false }
    }

    fn tell(&mut self, event: Event) {
        self.scheduler.handle(event, self.now);
    }

    fn join(&mut self, slots: usize) -> WorkerId {
        self.join_as(&format!("worker-{}", self.outgoing.len()), slots, false)
    }

    fn join_as(&mut self, name: &str, slots: usize, is_back: bool) -> WorkerId {
        let (worker, (outbox, outgoing)) = (self.outgoing.len() as WorkerId, mpsc::channel(100));
        self.outgoing.push(outgoing);
        self.tell(Event::Joined { worker, name: name.into(), slots, is_back, queues: self.workers_queue, outbox });
        worker
    }

    /// Only a job's first admission sets its scheduling.
    fn admit(&mut self, job: &str, scheduling: Scheduling) {
        self.tell(Event::Admitted { job: job.into(), problem_hash: Bytes::new(), width: Some(1), scheduling });
    }

    fn open(&mut self, job: &str, units: u8) -> mpsc::UnboundedReceiver<Notice> {
        let (notices, inbox) = mpsc::unbounded_channel();
        self.admit(job, Scheduling::default());
        self.tell(Event::Opened {
            job: job.into(),
            round: 0,
            count: units.into(),
            units: (0..units).map(|unit| ((0, unit.into()), vec![unit].into())).collect(),
            notices,
        });
        inbox
    }

    fn told(&mut self, worker: WorkerId) -> Vec<Kind> {
        let outgoing = std::iter::from_fn(|| self.outgoing[worker as usize].try_recv().ok());
        outgoing.filter_map(|outgoing| outgoing.content.ok()?.kind).collect()
    }

    fn assigned(&mut self, worker: WorkerId) -> Vec<Assignment> {
        let assignment = |kind| if let Kind::Assignment(assignment) = kind { Some(assignment) } else { None };
        self.told(worker).into_iter().filter_map(assignment).collect()
    }

    fn report(&mut self, worker: WorkerId, lease: LeaseId) {
        self.tell(Event::Reported(worker, Report { lease, result: Some(report::Result::Outcome(Bytes::new())) }));
    }

    /// Only the `alive` send heartbeats.
    fn pass(&mut self, seconds: u64, alive: &[WorkerId]) {
        for _ in 0..seconds {
            self.now += Duration::from_secs(1);
            alive.iter().for_each(|&worker| self.tell(Event::Heard(worker)));
            self.tell(Event::Tick);
        }
    }
}

fn drain(inbox: &mut mpsc::UnboundedReceiver<Notice>) -> Vec<Notice> {
    std::iter::from_fn(|| inbox.try_recv().ok()).collect()
}

#[test]
fn jobs_share_the_slots_and_a_narrow_one_leaves_the_rest() {
    let mut bench = Bench::new();
    let _inboxes = [bench.open("a", 20), bench.open("b", 20), bench.open("narrow", 1)];
    let worker = bench.join(7);
    let assigned = bench.assigned(worker);
    let held = ["a", "b", "narrow"].map(|job| assigned.iter().filter(|assignment| assignment.job == job).count());
    assert_eq!(held, [3, 3, 1]);
    assert_eq!(bench.scheduler.share(&"a".into()), 3);
    assert_eq!(
        bench.scheduler.occupancy(),
        Occupancy { workers: 1, slots: 7, busy_slots: 7, queued_units: 34, wanted_slots: 41 }
    );
}

#[test]
fn a_busy_worker_gets_its_next_unit_ahead_and_gives_it_up_to_an_idle_one() {
    let mut bench = Bench { workers_queue: true, ..Bench::new() };
    let ([quick, slow], mut inbox) = ([bench.join(1), bench.join(1)], bench.open("a", 4));
    let (first, others) = (bench.assigned(quick), bench.assigned(slow));
    assert_eq!([&first, &others].map(|held| Vec::from_iter(held.iter().map(|held| held.unit[0]))), [[0, 2], [1, 3]]);
    assert_eq!((bench.scheduler.occupancy().busy_slots, bench.scheduler.occupancy().queued_units), (2, 2));
    first.iter().for_each(|assignment| bench.report(quick, assignment.lease));
    assert_eq!(bench.assigned(quick)[0].unit, others[1].unit);
    assert_eq!(bench.told(slow), [Kind::Recall(Recall { lease: others[1].lease })]);
    others.iter().for_each(|assignment| bench.report(slow, assignment.lease));
    assert_eq!(drain(&mut inbox).len(), 3);
}

#[test]
fn a_queued_unit_is_not_blamed_for_a_crash_and_leaves_a_draining_worker() {
    let mut bench = Bench { workers_queue: true, ..Bench::new() };
    let (crashing, _inbox) = (bench.join(1), bench.open("a", 2));
    bench.tell(Event::Left(crashing));
    assert_eq!(Vec::from_iter(bench.scheduler.queues["a"].units.values().map(|state| state.crashes.len())), [1, 0]);
    let draining = bench.join(1);
    bench.tell(Event::Draining(draining));
    assert_eq!((bench.scheduler.queues["a"].waiting.len(), bench.scheduler.queues["a"].running), (1, 1));
}

#[test]
fn jobs_that_compete_for_slots_queue_no_unit() {
    let mut bench = Bench { workers_queue: true, ..Bench::new() };
    let _inboxes = [bench.open("a", 5), bench.open("b", 5)];
    let worker = bench.join(2);
    assert_eq!(bench.assigned(worker).len(), 2);
}

#[test]
fn a_freed_unit_runs_on_when_its_round_opens() {
    let mut bench = Bench::new();
    let (worker, _inbox) = (bench.join(2), bench.open("a", 1));
    bench.tell(Event::Freed { job: "a".into(), units: vec![((1, 0), Bytes::new())] });
    let ([old, freed], (notices, mut inbox)) = (bench.assigned(worker).try_into().unwrap(), mpsc::unbounded_channel());
    bench.tell(Event::Opened { job: "a".into(), round: 1, count: 1, units: Vec::new(), notices });
    assert_eq!(bench.told(worker), [Kind::Recall(Recall { lease: old.lease })]);
    bench.report(worker, freed.lease);
    assert!(matches!(drain(&mut inbox)[..], [Notice::Outcome(Source { unit: (1, 0), .. }, _)]));
}

#[test]
fn one_slot_is_shared_by_time_and_not_by_turns() {
    let mut bench = Bench::new();
    let _inboxes = [bench.open("long", 50), bench.open("short", 50)];
    let (worker, mut seconds) = (bench.join(1), [0_u64, 0]);
    for _ in 0..24 {
        let assignment = bench.assigned(worker).remove(0);
        let (job, took) = if assignment.job == "long" { (0, 5) } else { (1, 1) };
        seconds[job] += took;
        bench.pass(took, &[worker]);
        bench.report(worker, assignment.lease);
    }
    assert!(seconds[0].abs_diff(seconds[1]) <= 5, "{seconds:?}");
}

#[test]
fn a_job_keeps_its_share_between_two_rounds() {
    let mut bench = Bench::new();
    let _inboxes = [bench.open("long", 9), bench.open("short", 1)];
    let worker = bench.join(2);
    let [long, short] = bench.assigned(worker).try_into().unwrap();
    bench.pass(1, &[worker]);
    bench.report(worker, short.lease);
    // So far the short job has had more, so the long one may borrow its slot.
    let borrowed = bench.assigned(worker).remove(0);
    bench.pass(4, &[worker]);
    bench.report(worker, long.lease);
    bench.report(worker, borrowed.lease);
    assert_eq!(bench.assigned(worker).len(), 1);
    bench.tell(Event::Ended("short".into()));
    assert_eq!(bench.assigned(worker).len(), 1);
}

#[test]
fn the_scaling_metric_holds_while_workers_are_busy_and_between_rounds() {
    let mut bench = Bench::new();
    let (worker, _inbox) = (bench.join(4), bench.open("a", 4));
    assert_eq!((bench.scheduler.occupancy().queued_units, bench.scheduler.occupancy().wanted_slots), (0, 4));
    bench.assigned(worker).into_iter().for_each(|assignment| bench.report(worker, assignment.lease));
    assert_eq!((bench.scheduler.occupancy().busy_slots, bench.scheduler.occupancy().wanted_slots), (0, 4));
    bench.tell(Event::Ended("a".into()));
    assert_eq!(bench.scheduler.occupancy().wanted_slots, 0);
}

#[test]
fn a_silent_worker_loses_its_unit_and_its_late_result_is_ignored() {
    let mut bench = Bench::new();
    let (silent, mut inbox) = (bench.join(1), bench.open("a", 1));
    let (first, other) = (bench.assigned(silent).remove(0), bench.join(1));
    bench.pass(LEASE.as_secs(), &[other]);
    assert_eq!(bench.assigned(other), []);
    bench.pass(1, &[other]);
    let second = bench.assigned(other).remove(0);
    assert_eq!((&second.unit, bench.scheduler.occupancy().workers), (&first.unit, 1));
    bench.report(silent, first.lease);
    bench.report(silent, second.lease);
    assert_eq!(drain(&mut inbox), []);
}

#[test]
fn a_pause_of_the_coordinator_expires_nobody() {
    let mut bench = Bench::new();
    bench.join(1);
    bench.now += 3 * LEASE;
    bench.tell(Event::Tick);
    assert_eq!(bench.scheduler.occupancy().workers, 1);
}

#[test]
fn a_straggler_is_copied_and_the_first_result_counts() {
    let mut bench = Bench::new();
    let (slow, fast, mut inbox) = (bench.join(1), bench.join(1), bench.open("a", 2));
    let (straggling, quick) = (bench.assigned(slow).remove(0), bench.assigned(fast).remove(0));
    bench.pass(1, &[slow, fast]);
    bench.report(fast, quick.lease);
    bench.pass(1, &[slow, fast]);
    assert_eq!(bench.assigned(fast), []);
    bench.pass(1, &[slow, fast]);
    let copy = bench.assigned(fast).remove(0);
    assert_eq!(copy.unit, straggling.unit);
    bench.report(fast, copy.lease);
    assert_eq!(bench.told(slow), [Kind::Recall(Recall { lease: straggling.lease })]);
    bench.report(slow, straggling.lease);
    assert_eq!((drain(&mut inbox).len(), bench.scheduler.occupancy().busy_slots), (2, 0));
}

#[test]
fn a_crashing_unit_fails_its_own_job_and_not_the_one_beside_it() {
    let mut bench = Bench::new();
    let (mut innocent, mut poisoned) = (bench.open("innocent", 1), bench.open("poisoned", 1));
    for _ in 0..MOST_ATTEMPTS {
        let worker = bench.join(2);
        let mut assigned = bench.assigned(worker);
        if assigned.iter().all(|assignment| assignment.job == "innocent") {
            bench.report(worker, assigned[0].lease);
            assigned = bench.assigned(worker);
        }
        assert!(assigned.iter().any(|assignment| assignment.job == "poisoned"));
        bench.tell(Event::Left(worker));
    }
    assert!(matches!(drain(&mut innocent)[..], [Notice::Outcome(..)]));
    assert!(matches!(drain(&mut poisoned)[..], [Notice::Hopeless(_)]));
}

#[test]
fn a_worker_that_comes_back_was_not_crashed_by_its_unit() {
    let mut bench = Bench::new();
    let mut inbox = bench.open("a", 1);
    for _ in 0..2 * MOST_ATTEMPTS {
        let worker = bench.join_as("flaky", 1, true);
        assert_eq!(bench.assigned(worker).len(), 1);
        bench.pass(LEASE.as_secs() + 1, &[]);
    }
    assert_eq!((drain(&mut inbox), bench.scheduler.occupancy().workers), (vec![], 0));
}

#[test]
fn a_unit_that_failed_waits_for_another_worker() {
    let mut bench = Bench::new();
    let (faulty, sound, _inbox) = (bench.join(1), bench.join(1), bench.open("a", 2));
    let (failed, other) = (bench.assigned(faulty).remove(0), bench.assigned(sound).remove(0));
    let result = Some(report::Result::Failure("no memory".into()));
    bench.tell(Event::Reported(faulty, Report { lease: failed.lease, result }));
    assert_eq!(bench.assigned(faulty), []);
    bench.report(sound, other.lease);
    assert_eq!(bench.assigned(sound)[0].unit, failed.unit);
}

#[test]
fn workers_that_drain_get_nothing_new_and_never_count_as_crashes() {
    let mut bench = Bench::new();
    let mut inbox = bench.open("a", 3);
    for _ in 0..2 * MOST_ATTEMPTS {
        let worker = bench.join(1);
        bench.tell(Event::Draining(worker));
        bench.tell(Event::Left(worker));
    }
    assert_eq!(drain(&mut inbox), []);
    let worker = bench.join(1);
    let lease = bench.assigned(worker)[0].lease;
    bench.tell(Event::Draining(worker));
    bench.report(worker, lease);
    assert_eq!((bench.told(worker), drain(&mut inbox).len(), bench.scheduler.occupancy().workers), (vec![], 1, 0));
}

#[test]
fn wrapping_up_recalls_what_runs_and_skips_the_rest() {
    let mut bench = Bench::new();
    let (worker, mut inbox) = (bench.join(1), bench.open("a", 2));
    let lease = bench.assigned(worker)[0].lease;
    bench.tell(Event::WrapUp { job: "a".into(), run_all: false });
    assert_eq!(bench.told(worker), [Kind::Recall(Recall { lease })]);
    bench.report(worker, lease);
    assert!(matches!(drain(&mut inbox)[..], [Notice::Skipped(_), Notice::Outcome(Source { unit: (0, 0), .. }, _)]));
}

#[test]
fn a_higher_priority_takes_all_that_it_can_use_and_keeps_it_between_rounds() {
    let mut bench = Bench::new();
    bench.admit("urgent", Scheduling { priority: 1, ..Scheduling::default() });
    let _inboxes = [bench.open("plain", 20), bench.open("urgent", 3)];
    let worker = bench.join(4);
    let assigned = bench.assigned(worker);
    assert_eq!(Vec::from_iter(assigned.iter().map(|unit| &unit.job)), ["urgent", "urgent", "urgent", "plain"]);
    assert_eq!(["urgent", "plain"].map(|job| bench.scheduler.share(&job.into())), [4, 1]);
    bench.report(worker, assigned[0].lease);
    assert_eq!(bench.assigned(worker), []);
    bench.tell(Event::Ended("urgent".into()));
    assert_eq!(bench.assigned(worker).len(), 1);
}

#[test]
fn a_sweeps_runs_fill_each_others_gaps() {
    let mut bench = Bench::new();
    let runs = ["a", "b", "c"];
    runs.iter().for_each(|run| bench.admit(run, Scheduling { in_sweep: true, ..Scheduling::default() }));
    let _inboxes = [bench.open("a", 1), bench.open("b", 9)];
    let worker = bench.join(2);
    let assigned = bench.assigned(worker);
    bench.pass(1, &[worker]);
    assigned.into_iter().for_each(|unit| bench.report(worker, unit.lease));
    assert_eq!(bench.assigned(worker).len(), 2);
}

#[test]
fn reservations_wait_their_turn_and_for_free_slots_which_no_other_job_then_takes() {
    let mut bench = Bench::new();
    let (worker, _plain) = (bench.join(4), bench.open("plain", 20));
    for (job, reserved_slots) in [("too large", 5), ("first", 2), ("second", 2)] {
        bench.admit(job, Scheduling { reserved_slots, ..Scheduling::default() });
    }
    let ask = |bench: &mut Bench| ["second", "first", "too large"].map(|job| bench.scheduler.reserve(&job.into()));
    assert_eq!(ask(&mut bench), [false; 3]);
    bench.assigned(worker).into_iter().for_each(|unit| bench.report(worker, unit.lease));
    assert_eq!(bench.assigned(worker).len(), 2);
    assert_eq!(ask(&mut bench), [false, true, false]);
    assert_eq!(bench.scheduler.share(&"first".into()), 2);

    bench.tell(Event::Ended("plain".into()));
    let (other, _first) = (bench.join(4), bench.open("first", 5));
    assert_eq!(bench.assigned(worker).len() + bench.assigned(other).len(), 2);
}
