use dustcart_proto::v1::Scheduling;

use super::*;

const LIMITS: Limits = Limits { running_jobs: 9, job_bytes: 1 << 20, workers: 9, kept_jobs: 2, kept_bytes: 1000 };

fn job(id: &str, state: JobState) -> Job {
    Job { id: id.into(), state: state.into(), ..Job::default() }
}

fn checkpoint(bytes: usize) -> Checkpoint {
    Checkpoint { search_version: 1, solution: vec![1], campaign: vec![2; bytes], extensions: 0 }
}

fn ids(store: &Store) -> Vec<String> {
    store.jobs().unwrap().into_iter().map(|job| job.id).collect()
}

#[test]
fn a_folder_is_held_by_one_store_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    drop(Store::open(folder.path(), LIMITS).unwrap());
    let first = Store::open(folder.path(), LIMITS).unwrap();
    assert_eq!(Store::open(folder.path(), LIMITS).err(), Some(StoreError::InUse));
    drop(first);
    assert!(Store::open(folder.path(), LIMITS).is_ok());
}

#[test]
fn a_newer_or_foreign_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    Store::open(folder.path(), LIMITS).unwrap().connection.pragma_update(None, "user_version", 99).unwrap();
    assert_eq!(
        Store::open(folder.path(), LIMITS).err(),
        Some(StoreError::Newer { found: 99, known: MIGRATIONS.len() })
    );
    Connection::open(folder.path().join(FILE)).unwrap().pragma_update(None, "application_id", 1).unwrap();
    assert!(matches!(Store::open(folder.path(), LIMITS), Err(StoreError::Damaged(_))));
    std::fs::write(folder.path().join(FILE), [7; 5000]).unwrap();
    assert!(matches!(Store::open(folder.path(), LIMITS), Err(StoreError::Damaged(_))));
}

#[test]
fn a_full_disk_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut store = Store::open(folder.path(), LIMITS).unwrap();
    store.insert(&job("a", JobState::Running), b"problem", &checkpoint(3)).unwrap();
    store.connection.pragma_update(None, "max_page_count", 20).unwrap();
    assert_eq!(store.insert(&job("b", JobState::Running), &[0; 200_000], &checkpoint(3)), Err(StoreError::Full));
    assert_eq!(store.update(&job("a", JobState::Done), Some(&checkpoint(200_000))), Err(StoreError::Full));
    drop(store);

    let store = Store::open(folder.path(), LIMITS).unwrap();
    assert_eq!(store.jobs(), Ok(vec![job("a", JobState::Running)]));
    assert_eq!(store.checkpoint("a"), Ok(checkpoint(3)));
}

#[test]
fn a_late_checkpoint_does_not_undo_an_ending() {
    let folder = tempfile::tempdir().unwrap();
    let mut store = Store::open(folder.path(), LIMITS).unwrap();
    store.insert(&job("a", JobState::Running), b"", &checkpoint(1)).unwrap();
    store.update(&job("a", JobState::Cancelled), Some(&checkpoint(0))).unwrap();
    store.update(&job("a", JobState::Running), Some(&checkpoint(2))).unwrap();
    assert_eq!((store.job("a"), store.checkpoint("a")), (Ok(job("a", JobState::Cancelled)), Ok(checkpoint(0))));
}

#[test]
fn ended_jobs_are_forgotten_by_count_and_by_size_but_never_the_last() {
    let folder = tempfile::tempdir().unwrap();
    let mut store = Store::open(folder.path(), LIMITS).unwrap();
    for (id, bytes) in [("running", 5000), ("large", 5000), ("a", 1), ("b", 1), ("c", 1)] {
        store.insert(&job(id, JobState::Running), &vec![0; bytes], &checkpoint(0)).unwrap();
    }
    for id in ["b", "a", "c"] {
        store.update(&job(id, JobState::Done), None).unwrap();
    }
    assert_eq!(ids(&store), ["running", "large", "a", "c"]);
    assert_eq!(store.submission("b"), Err(StoreError::NoSuchJob("b".into())));
    store.update(&job("large", JobState::Done), None).unwrap();
    assert_eq!(ids(&store), ["running", "large"]);
}

#[test]
fn a_sweep_keeps_its_runs_and_pushes_out_no_other_job() {
    let folder = tempfile::tempdir().unwrap();
    let mut store = Store::open(folder.path(), LIMITS).unwrap();
    let all = ["alone", "a", "b", "c"];
    for id in all {
        let scheduling = Some(Scheduling { in_sweep: id != "alone", ..Scheduling::default() });
        store.insert(&Job { scheduling, ..job(id, JobState::Running) }, b"", &checkpoint(0)).unwrap();
        store.update(&job(id, JobState::Done), None).unwrap();
    }
    assert_eq!(ids(&store), all);
}
