//! `dustcart._native`: the Rust library's calls, in plain values. `python/dustcart` makes a package of them.

#![cfg(feature = "bindings")]

mod call;
mod options;
mod problem;
mod results;
mod task;
mod value;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        problem::Problem,
        results::{Plan, Solution},
        task::Task,
        value::Content,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python<'_>, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| dustcart::command(program, arguments))
    }
}
