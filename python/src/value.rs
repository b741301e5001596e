//! A scenario's keys, from Python's plain values.

use dustcart::{Keys, Table, Value};
use numpy::{PyArrayMethods, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyList};

/// Floats without gaps, row after row.
pub type Array<'py> = PyReadonlyArrayDyn<'py, f64>;

/// What takes the place of a file.
#[pyclass(frozen, module = "dustcart._native")]
pub struct Content(Value);

#[pymethods]
impl Content {
    #[staticmethod]
    fn table(columns: Vec<(String, Vec<String>)>) -> Self {
        Self(columns.into_iter().fold(Table::new(), |table, (heading, cells)| table.column(heading, cells)).into())
    }

    #[staticmethod]
    fn matrix(distances: Array<'_>, durations: Option<Array<'_>>) -> PyResult<Self> {
        Ok(Self(Value::matrix(distances.to_vec()?, durations.map(|durations| durations.to_vec()).transpose()?)))
    }
}

pub fn keys(given: &Bound<'_, PyDict>) -> PyResult<Keys> {
    given.iter().try_fold(Keys::new(), |keys, (key, item)| Ok(keys.set(key.to_string(), value(&item)?)))
}

fn value(given: &Bound<'_, PyAny>) -> PyResult<Value> {
    Ok(if let Ok(content) = given.cast::<Content>() {
        content.get().0.clone()
    } else if let Ok(section) = given.cast::<PyDict>() {
        keys(section)?.into()
    } else if let Ok(items) = given.cast::<PyList>() {
        items.iter().map(|item| value(&item)).collect::<PyResult<Vec<_>>>()?.into()
    } else if let Ok(bytes) = given.cast::<PyBytes>() {
        Value::file(bytes.as_bytes())
    } else if let Ok(flag) = given.cast::<PyBool>() {
        flag.is_true().into()
    } else if let Ok(number) = given.cast::<PyFloat>() {
        number.value().into()
    } else {
        given.extract::<i64>().map_or_else(|_| given.to_string().into(), Value::from)
    })
}
