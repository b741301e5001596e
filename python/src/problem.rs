//! The ways to make a problem, and what can be done with one.

use std::collections::HashMap;
use std::path::PathBuf;

use dustcart::Points;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::unlocked;
use crate::results::Plan;
use crate::task::Task;
use crate::value::Array;
use crate::{options, value};

#[pyclass(frozen, module = "dustcart._native")]
pub struct Problem(dustcart::Problem);

#[pymethods]
impl Problem {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let options = options::read(options)?;
        unlocked(py, || dustcart::Problem::read_with(path, &options)).map(Self)
    }

    #[staticmethod]
    fn from_scenario(py: Python<'_>, keys: &Bound<'_, PyDict>) -> PyResult<Self> {
        let keys = value::keys(keys)?;
        unlocked(py, || dustcart::Problem::from_scenario(&keys, &Default::default())).map(Self)
    }

    /// `arrays` has `demands`, and `distances` or `coordinates`.
    #[staticmethod]
    fn from_points(
        py: Python<'_>,
        name: &str,
        arrays: HashMap<String, Array<'_>>,
        capacity: f64,
        max_duration: Option<f64>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let slices = arrays.iter().map(|(name, array)| Ok((name.as_str(), array.as_slice()?)));
        let arrays = slices.collect::<PyResult<HashMap<_, _>>>()?;
        let demands = arrays.get("demands").copied().unwrap_or_default();
        let mut points = match arrays.get("distances") {
            Some(distances) => Points::from_matrix(distances, demands, capacity),
            None => Points::from_coordinates(&[], demands, capacity),
        };
        for (&name, &array) in &arrays {
            points = match name {
                "coordinates" => points.coordinates(array.as_chunks().0),
                "windows" => points.windows(array.as_chunks().0),
                "durations" => points.durations(array),
                "service_times" => points.service_times(array),
                "prizes" => points.prizes(array),
                _ => points,
            };
        }
        let points = max_duration.map_or(points, |limit| points.max_duration(limit)).name(name);
        let options = options::read(options)?;
        unlocked(py, || dustcart::Problem::from_points(points, &options)).map(Self)
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn task_count(&self) -> usize {
        self.0.task_count()
    }

    #[getter]
    fn is_on_earth(&self) -> bool {
        self.0.is_on_earth()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    fn check(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<Plan>> {
        Ok(unlocked(py, || self.0.check(path))?.into_iter().map(Plan).collect())
    }

    fn solve(
        &self,
        time: Option<Bound<'_, PyAny>>,
        effort: Option<Bound<'_, PyAny>>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Task> {
        Task::solve(self.0.clone(), options::solve(time, effort, options)?)
    }

    fn bound(&self, time: &Bound<'_, PyAny>) -> PyResult<Task> {
        Task::bound(self.0.clone(), options::time(time)?)
    }
}
