//! Keyword arguments as the library's options.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use dustcart::{Coordinator, Demand, ReadOptions, Rounding, SolveOptions};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::OptionsError;

type Given<'py> = Bound<'py, PyAny>;

/// Sets each option that is not `None`. `set` gives `None` for a name that it does not know.
fn fold<T>(first: T, given: &Bound<'_, PyDict>, set: impl Fn(T, &str, &Given) -> PyResult<Option<T>>) -> PyResult<T> {
    given.iter().filter(|(_, value)| !value.is_none()).try_fold(first, |options, (name, value)| {
        let name = name.to_string();
        let set = set(options, &name, &value).map_err(|cause| refused(&name, &value, cause))?;
        set.ok_or_else(|| PyTypeError::new_err(format!("there is no option {name:?}")))
    })
}

/// The value itself is not shown, since it may be a token.
fn refused(name: &str, value: &Given, cause: PyErr) -> PyErr {
    OptionsError::new_err(format!("{name}: {}", cause.value(value.py())))
}

fn one_of<T: Copy>(value: &Given, choices: &[(&str, T)]) -> PyResult<T> {
    let (name, names) = (value.to_string(), Vec::from_iter(choices.iter().map(|&(name, _)| name)));
    let found = choices.iter().find(|(own, _)| *own == name).map(|&(_, choice)| choice);
    found.ok_or_else(|| PyValueError::new_err(format!("{name:?} is not known; use one of: {}", names.join(", "))))
}

/// Also takes `1e6`.
fn count(value: &Given) -> PyResult<u64> {
    let whole = value.extract().ok().filter(|number: &f64| (0.0..1e18).contains(number) && number.fract() == 0.0);
    value.extract().or_else(|cause| whole.map(|number| number as u64).ok_or(cause))
}

/// Seconds, or a `timedelta`.
fn duration(value: &Given) -> PyResult<Duration> {
    let seconds = value.extract().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let time = seconds.or_else(|| value.extract().ok());
    time.ok_or_else(|| PyValueError::new_err("give a number of seconds, such as 10.0, or a timedelta"))
}

fn share(value: &Given) -> PyResult<f64> {
    value.extract().map_err(|_| PyValueError::new_err("give a number, such as 0.1 for 10%"))
}

pub fn time(value: &Given) -> PyResult<Duration> {
    duration(value).map_err(|cause| refused("time", value, cause))
}

pub fn read(given: &Bound<'_, PyDict>) -> PyResult<ReadOptions> {
    let roundings = [("nearest", Rounding::Nearest), ("none", Rounding::None), ("dimacs", Rounding::Dimacs)];
    let is_given = |name| given.get_item(name).is_ok_and(|value| value.is_some_and(|value| !value.is_none()));
    if is_given("service_level") && is_given("gamma") {
        return Err(OptionsError::new_err("both service_level and gamma are given; keep one"));
    }
    fold(ReadOptions::default(), given, |options, name, value| {
        Ok(Some(match name {
            "rounding" => options.rounding(one_of(value, &roundings)?),
            "vehicles" => options.vehicles(value.extract()?),
            "deviation" => options.deviation(share(value)?),
            "service_level" => options.service_level(value.extract()?),
            "gamma" => options.gamma(value.extract()?),
            "demand" => options.demand(one_of(value, &[("poisson", Demand::Poisson), ("normal", Demand::Normal)])?),
            "spread" => options.spread(share(value)?),
            "compact" => options.compact(value.extract()?),
            "balance" => options.balance(share(value)?),
            _ => return Ok(None),
        }))
    })
}

pub fn solve(limit: Option<Given>, effort: Option<Given>, given: &Bound<'_, PyDict>) -> PyResult<SolveOptions> {
    let first = match (limit, effort) {
        (None, None) => SolveOptions::default(),
        (Some(limit), None) => SolveOptions::time(time(&limit)?),
        (None, Some(effort)) => {
            SolveOptions::effort(count(&effort).map_err(|cause| refused("effort", &effort, cause))?)
        }
        (Some(_), Some(_)) => return Err(OptionsError::new_err("both time and effort are given; keep one")),
    };
    fold(first, given, |options, name, value| {
        Ok(Some(match name {
            "seed" => options.seed(value.extract()?),
            "threads" => options.threads(value.extract()?),
            "width" => options.width(value.extract()?),
            "method" => options.method(value.extract::<String>()?),
            "solver" => options.solver(value.extract::<String>()?),
            "objectives" => options.objectives(value.extract::<Vec<String>>()?),
            "parameters" => {
                let parameters: BTreeMap<String, f64> = value.extract()?;
                parameters.into_iter().fold(options, |options, (name, value)| options.parameter(name, value))
            }
            "start" => options.start(value.extract::<PathBuf>()?),
            "start_json" => options.start_json(value.extract::<String>()?),
            "max_moved" => options.max_moved(share(value)?),
            "bound" => options.bound(value.extract()?),
            "checkpoint" => options.checkpoint(value.extract::<PathBuf>()?),
            "coordinator" => options.coordinator(coordinator(value.cast()?)?),
            _ => return Ok(None),
        }))
    })
}

fn coordinator(given: &Bound<'_, PyDict>) -> PyResult<Coordinator> {
    let url: String = given.as_any().get_item("url")?.extract()?;
    fold(Coordinator::new(url), given, |coordinator, name, value| {
        Ok(Some(match name {
            "url" => coordinator,
            "token" => coordinator.token(&value.extract::<String>()?),
            "tls_ca" => coordinator.tls_ca(value.extract::<PathBuf>()?),
            "tls_name" => coordinator.tls_name(value.extract::<String>()?),
            "tls_identity" => {
                let (chain, key): (PathBuf, PathBuf) = value.extract()?;
                coordinator.tls_identity(chain, key)
            }
            "connect_wait" => coordinator.connect_wait(duration(value)?),
            "patience" => coordinator.patience(duration(value)?),
            "name" => coordinator.name(value.extract::<String>()?),
            "priority" => coordinator.priority(value.extract()?),
            _ => return Ok(None),
        }))
    })
}
