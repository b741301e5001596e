//! Jobs in SQLite. Every change is one transaction, on disk when its method returns.

mod error;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::time::Duration;

use dustcart_proto::v1::{ExtendJobRequest, Job, JobState};
use dustcart_proto::{Bytes, Message};
pub use error::StoreError;
use rusqlite::{Connection, OptionalExtension, Row, Transaction, TransactionBehavior, params};

use crate::Limits;

const FILE: &str = "coordinator.sqlite";
/// "Dust", so that another program's database is never taken for ours.
const APPLICATION_ID: u32 = 0x4475_7374;
/// Step `n` takes the schema from version `n` to the next.
const MIGRATIONS: [&str; 2] = [include_str!("schema-1.sql"), include_str!("schema-2.sql")];
/// A coordinator that was just killed needs a moment to let go.
const LOCK_WAIT: Duration = Duration::from_secs(1);
/// Ended runs of sweeps have a count of their own, so that a sweep neither loses its runs nor pushes out other jobs.
/// A list of this many is one or two megabytes.
const KEPT_RUNS: u64 = 10_000;

/// A job between two rounds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checkpoint {
    pub search_version: u32,
    pub solution: Vec<u8>,
    pub campaign: Vec<u8>,
    /// How many of the job's extensions its budget includes.
    pub extensions: u32,
}

pub struct Store {
    connection: Connection,
    limits: Limits,
}

impl Store {
    /// Holds the folder until it is dropped or the process ends.
    pub fn open(folder: &Path, limits: Limits) -> Result<Self, StoreError> {
        std::fs::create_dir_all(folder).map_err(|error| StoreError::Unusable(error.to_string()))?;
        let mut connection = Connection::open(folder.join(FILE))?;
        connection.busy_timeout(LOCK_WAIT)?;
        // A rollback journal, because WAL does not work on NFS; and no temporary files, because a
        // container may have nowhere to put them.
        connection.execute_batch(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL;
             PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;",
        )?;
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Exclusive)?;
        migrate(&transaction)?;
        transaction.commit()?;
        Ok(Self { connection, limits })
    }

    pub fn insert(&mut self, job: &Job, submission: &[u8], first: &Checkpoint) -> Result<(), StoreError> {
        let transaction = self.connection.transaction()?;
        transaction.execute(
            "INSERT INTO jobs (id, summary, in_sweep) VALUES (?, ?, ?)",
            params![job.id, job.encode_to_vec(), job.scheduling.unwrap_or_default().in_sweep],
        )?;
        transaction.execute("INSERT INTO submissions VALUES (?, ?)", params![job.id, submission])?;
        put_checkpoint(&transaction, &job.id, first)?;
        Ok(transaction.commit()?)
    }

    /// Changes nothing once the job has ended, so that a slow checkpoint cannot undo an ending.
    pub fn update(&mut self, job: &Job, checkpoint: Option<&Checkpoint>) -> Result<(), StoreError> {
        let transaction = self.connection.transaction()?;
        let changed = transaction.execute(
            "UPDATE jobs SET summary = ? WHERE id = ? AND ended IS NULL",
            params![job.encode_to_vec(), job.id],
        )?;
        if changed == 0 {
            return Ok(());
        }
        if let Some(checkpoint) = checkpoint {
            put_checkpoint(&transaction, &job.id, checkpoint)?;
        }
        if job.state() != JobState::Running {
            transaction.execute(
                "UPDATE jobs SET ended = (SELECT ifnull(max(ended), 0) + 1 FROM jobs) WHERE id = ?",
                [&job.id],
            )?;
            forget_oldest(&transaction, self.limits)?;
        }
        Ok(transaction.commit()?)
    }

    /// The same request is kept once.
    pub fn extend(&mut self, request: &ExtendJobRequest) -> Result<(), StoreError> {
        let values = params![request.id, request.encode_to_vec()];
        self.connection.execute("INSERT OR IGNORE INTO extensions (id, request) VALUES (?, ?)", values)?;
        Ok(())
    }

    /// Oldest first.
    pub fn extensions(&self, id: &str) -> Result<Vec<ExtendJobRequest>, StoreError> {
        let mut statement = self.connection.prepare("SELECT request FROM extensions WHERE id = ? ORDER BY number")?;
        statement.query_map([id], |row| row.get(0))?.map(|request| parse(request?)).collect()
    }

    /// Oldest first.
    pub fn jobs(&self) -> Result<Vec<Job>, StoreError> {
        let mut statement = self.connection.prepare("SELECT summary FROM jobs ORDER BY number")?;
        statement.query_map([], |row| row.get(0))?.map(|summary| parse(summary?)).collect()
    }

    pub fn job(&self, id: &str) -> Result<Job, StoreError> {
        parse(self.row("SELECT summary FROM jobs WHERE id = ?", id, |row| row.get(0))?)
    }

    pub fn submission(&self, id: &str) -> Result<Bytes, StoreError> {
        self.row("SELECT submission FROM submissions WHERE id = ?", id, |row| row.get::<_, Vec<u8>>(0)).map(Bytes::from)
    }

    pub fn checkpoint(&self, id: &str) -> Result<Checkpoint, StoreError> {
        self.row("SELECT search_version, solution, campaign, extensions FROM checkpoints WHERE id = ?", id, |row| {
            Ok(Checkpoint {
                search_version: row.get(0)?,
                solution: row.get(1)?,
                campaign: row.get(2)?,
                extensions: row.get(3)?,
            })
        })
    }

    fn row<T>(&self, query: &str, id: &str, read: impl FnOnce(&Row) -> rusqlite::Result<T>) -> Result<T, StoreError> {
        let found = self.connection.query_row(query, [id], read).optional()?;
        found.ok_or_else(|| StoreError::NoSuchJob(id.chars().take(40).collect()))
    }
}

fn migrate(transaction: &Transaction) -> Result<(), StoreError> {
    let number = |query: &str| transaction.query_row(query, [], |row| row.get::<_, u32>(0));
    let version = number("PRAGMA user_version")?;
    if number("SELECT count(*) FROM sqlite_schema")? > 0 && number("PRAGMA application_id")? != APPLICATION_ID {
        return Err(StoreError::Damaged(format!("{FILE} belongs to another program")));
    }
    let steps =
        MIGRATIONS.get(version as usize..).ok_or(StoreError::Newer { found: version, known: MIGRATIONS.len() })?;
    for (step, reached) in steps.iter().zip(version + 1..) {
        transaction.execute_batch(step)?;
        transaction.pragma_update(None, "user_version", reached)?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    }
    Ok(())
}

fn parse<M: Message + Default>(bytes: Vec<u8>) -> Result<M, StoreError> {
    M::decode(&bytes[..]).map_err(|error| StoreError::Damaged(error.to_string()))
}

fn put_checkpoint(transaction: &Transaction, id: &str, checkpoint: &Checkpoint) -> rusqlite::Result<usize> {
    let Checkpoint { search_version, solution, campaign, extensions } = checkpoint;
    transaction.execute(
        "REPLACE INTO checkpoints VALUES (?, ?, ?, ?, ?)",
        params![id, search_version, solution, campaign, extensions],
    )
}

/// The job that ended last always stays, since its client has yet to fetch it.
fn forget_oldest(transaction: &Transaction, limits: Limits) -> rusqlite::Result<usize> {
    transaction.execute(
        "DELETE FROM jobs WHERE id IN (
             SELECT id FROM (
                 SELECT id, in_sweep, row_number() OVER newest AS place, sum(bytes) OVER newest AS total,
                        row_number() OVER (PARTITION BY in_sweep ORDER BY ended DESC) AS place_in_kind FROM (
                     SELECT id, ended, in_sweep, length(submission) + length(solution) + length(campaign) AS bytes
                     FROM jobs JOIN submissions USING (id) JOIN checkpoints USING (id) WHERE ended IS NOT NULL)
                 WINDOW newest AS (ORDER BY ended DESC))
             WHERE place > 1 AND (place_in_kind > iif(in_sweep, ?, ?) OR total > ?))",
        [KEPT_RUNS, limits.kept_jobs as u64, limits.kept_bytes].map(|limit| i64::try_from(limit).unwrap_or(i64::MAX)),
    )
}
