//! Why the store refused, with the remedy.

use rusqlite::ErrorCode;
use thiserror::Error;
use tonic::Status;

#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum StoreError {
    #[error("there is no job {0:?}; `dustcart jobs list` shows those that are kept")]
    NoSuchJob(String),
    #[error("another coordinator is using this state folder; stop it, or choose another --state")]
    InUse,
    #[error("the state has schema version {found} and this release knows up to {known}; run a newer dustcart")]
    Newer { found: u32, known: usize },
    #[error("the coordinator's disk is full; free some space in its state folder")]
    Full,
    #[error("the coordinator's state cannot be read ({0}); restore it from a backup, or choose another --state")]
    Damaged(String),
    #[error("the coordinator's state folder cannot be used ({0}); check its disk, quota and permissions")]
    Unusable(String),
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => Self::InUse,
            Some(ErrorCode::DiskFull) => Self::Full,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(error.to_string()),
            _ => Self::Unusable(error.to_string()),
        }
    }
}

impl From<StoreError> for Status {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::NoSuchJob(_) => Self::not_found(error.to_string()),
            StoreError::Full => Self::resource_exhausted(error.to_string()),
            StoreError::Damaged(_) => Self::data_loss(error.to_string()),
            _ => Self::failed_precondition(error.to_string()),
        }
    }
}
