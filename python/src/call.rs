//! Calls the library so that it neither holds the interpreter's lock nor takes the interpreter down.

use std::panic::{AssertUnwindSafe, catch_unwind};

use dustcart::{Error, ErrorKind};
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(dustcart._errors, InputError);
import_exception!(dustcart._errors, OptionsError);
import_exception!(dustcart._errors, OutputError);
import_exception!(dustcart._errors, SearchError);

pub fn unlocked<T: Send>(py: Python<'_>, call: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(|| guarded(call))
}

/// On threads of its own, since those of a lasting pool would be missing after a `fork`.
pub fn guarded<T: Send>(call: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().build().map_err(|cause| SearchError::new_err(cause.to_string()))?;
    let ended = catch_unwind(AssertUnwindSafe(|| pool.install(call)));
    ended.map_err(|_| SearchError::new_err("a bug was hit; please report it, with the lines above"))?.map_err(raised)
}

fn raised(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        ErrorKind::Options => OptionsError::new_err(error.to_string()),
        ErrorKind::Output => OutputError::new_err(error.to_string()),
        _ => SearchError::new_err(error.to_string()),
    }
}

/// Records cross as JSON, from which the package makes its dataclasses.
pub fn json(record: &impl serde::Serialize) -> String {
    serde_json::to_string(record).expect("records have only text for keys")
}
