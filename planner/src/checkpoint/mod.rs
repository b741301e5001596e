//! Keeps a local run in a folder, so that it carries on after a kill.

mod file;

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dustcart_core::campaign::{Campaign, Host, Limit, Settings, Solution, Status, UnitReport, run_locally};
use dustcart_core::unit::SEARCH_VERSION;
use dustcart_formats::InputError;
use file::{Identity, Saved};

use crate::{Failure, Log, Request};

/// Rounds can take milliseconds, so checkpoints are at least this far apart, and take at most a tenth of the time.
const PAUSE: Duration = Duration::from_secs(1);
const PAUSE_FACTOR: u32 = 10;
const REMEDY: &str = "to start afresh, delete it or choose another --checkpoint";

pub struct Checkpoint {
    path: PathBuf,
    identity: Identity,
    /// As they were asked for. The search's own time limit is shorter, by an amount that a release may change.
    settings: Settings,
    saved: Option<Saved>,
    /// The system lets go of it when the process ends, however that happens.
    _lock: File,
}

impl Checkpoint {
    /// Makes the folder if it is missing, and refuses one that holds another run.
    pub fn open(folder: &Path, request: &Request<'_>) -> Result<Self, Failure> {
        let (lock, path, identity) = (lock(folder)?, folder.join(file::NAME), Identity::of(request));
        let refuse = |complaint: String| InputError::in_file(&path, format!("{complaint}; {REMEDY}"));
        let saved = file::read(&path).map_err(refuse)?;
        if let Some(saved) = &saved {
            if !identity.matches(&saved.identity) {
                return Err(refuse("is of another problem: the input, its options or --start differ".into()).into());
            }
            if let Some(difference) = difference(&saved.solution.settings, &request.settings) {
                return Err(refuse(format!("was made with other settings ({difference})")).into());
            }
        }
        Ok(Self { path, identity, settings: request.settings.clone(), saved, _lock: lock })
    }

    /// As [`Request::solve`]. A time limit counts the earlier runs up to their checkpoints, and not the time between.
    pub fn solve(mut self, request: &Request<'_>, host: &dyn Host, log: &dyn Log) -> Result<Solution, Failure> {
        let engine = &request.loaded.engine;
        let campaign = match self.saved.take() {
            None => request.campaign()?,
            Some(Saved { campaign: Some(campaign), .. }) => campaign,
            Some(Saved { solution, .. }) => {
                log.warning(&format!(
                    "the checkpoint is not of search version {SEARCH_VERSION}, so the run carries on from its best \
                     plan; the answer may differ from that of an unbroken run"
                ));
                Campaign::carry_on(engine, Solution { settings: request.settings.clone(), ..solution })?
            }
        };
        let Status { rounds, done, seconds, .. } = campaign.status();
        if rounds > 0 {
            log.progress(&format!("carrying on from the checkpoint, at {:.0}%", 100.0 * done));
        }
        self.save(&campaign).map_err(Failure::failed)?;
        let earlier = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        Ok(run_locally(engine, campaign, &Saving { checkpoint: &self, host, log, earlier, state: Mutex::default() }))
    }

    fn save(&self, campaign: &Campaign) -> Result<(), String> {
        let solution = Solution { settings: self.settings.clone(), ..campaign.solution() };
        file::write(&self.path, &self.identity, &solution, campaign).map_err(|error| {
            format!("{}: cannot be written: {error}; check its disk, quota and permissions", self.path.display())
        })
    }
}

fn lock(folder: &Path) -> Result<File, InputError> {
    let lock = std::fs::create_dir_all(folder).and_then(|()| File::create(folder.join("checkpoint.lock")));
    let lock = lock.map_err(|error| {
        InputError::in_file(folder, format!("cannot hold a checkpoint: {error}; give a folder that can be written"))
    })?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(InputError::in_file(folder, "is in use by another run; stop that, or choose another --checkpoint"))
        }
        // Some clusters' file systems have no locks.
        _ => Ok(lock),
    }
}

/// The first of the saved settings that is not what is asked for now.
fn difference(saved: &Settings, asked: &Settings) -> Option<String> {
    let options = |Settings { limit, seed, width, method, parameters, objectives }: &Settings| {
        [
            match limit {
                Limit::Effort(effort) => format!("--effort {effort}"),
                Limit::Time(time) => format!("--time {:.3}s", time.as_secs_f64()),
            },
            format!("--seed {seed}"),
            width.map_or("no --width".into(), |width| format!("--width {width}")),
            format!("--method {method}"),
            format!("--objectives {}", Vec::from_iter(objectives.iter().map(|one| one.name())).join(",")),
            if *parameters == asked.parameters { "" } else { "other parameters of the method" }.into(),
        ]
    };
    options(saved).into_iter().zip(options(asked)).find(|(saved, asked)| saved != asked).map(|(saved, _)| saved)
}

/// A host whose clock runs on from the checkpoint, and which writes the next ones.
struct Saving<'a> {
    checkpoint: &'a Checkpoint,
    host: &'a dyn Host,
    log: &'a dyn Log,
    earlier: Duration,
    /// When the next is due, and whether the last failed.
    state: Mutex<(Duration, bool)>,
}

impl Host for Saving<'_> {
    fn elapsed(&self) -> Duration {
        self.earlier + self.host.elapsed()
    }

    fn is_interrupted(&self) -> bool {
        self.host.is_interrupted()
    }

    fn round_finished(&self, status: Status, units: &[UnitReport]) {
        self.host.round_finished(status, units);
    }

    fn may_save(&self, campaign: &Campaign) {
        let (mut state, began) = (self.state.lock().unwrap_or_else(PoisonError::into_inner), self.elapsed());
        let (due, has_failed) = *state;
        if began < due && campaign.status().done < 1.0 {
            return;
        }
        let saved = self.checkpoint.save(campaign);
        if let (Err(reason), false) = (&saved, has_failed) {
            self.log.warning(&format!("{reason}; the search goes on, and tries again"));
        }
        *state = (began + PAUSE.max(PAUSE_FACTOR * self.elapsed().saturating_sub(began)), saved.is_err());
    }
}
