//! Parses plan files, whoever wrote them.

use std::path::Path;

use dustcart_core::Engine;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::resolve::Resolver;
use super::start::Age;
use super::written::{Name, WrittenPlan, WrittenRoute};
use super::{FORMAT, StoredPlan, route_table, sol};
use crate::annotations::Annotations;
use crate::file::read_text;
use crate::{InputError, city};

#[derive(Deserialize)]
struct Version {
    format: Option<Name>,
}

#[derive(Deserialize)]
#[serde(expecting = "a plan")]
struct Document {
    cost: Option<f64>,
    routes: Option<Vec<WrittenRoute>>,
    plans: Option<Vec<WrittenPlan>>,
}

/// Reads a `plan.json`, a `front.json`, a `.sol` file or a table of routes. Never returns an empty list.
pub fn read(path: &Path, engine: &Engine, annotations: &Annotations) -> Result<Vec<StoredPlan>, InputError> {
    from_text(path, &read_text(path)?, engine, annotations)
}

/// The same, for a file whose text has been read.
pub fn from_text(
    path: &Path,
    text: &str,
    engine: &Engine,
    annotations: &Annotations,
) -> Result<Vec<StoredPlan>, InputError> {
    read_as(Age::Current, path, text, engine, annotations)
}

pub(super) fn read_as(
    age: Age,
    path: &Path,
    text: &str,
    engine: &Engine,
    annotations: &Annotations,
) -> Result<Vec<StoredPlan>, InputError> {
    match text.trim_start().chars().next() {
        Some('{') => {}
        None | Some('[') => return Err(InputError::at(path, 1, format!("this is no plan; {SHAPE}"))),
        Some(_) if sol::is_one(text) => {
            let written = sol::read(path, text, engine.problem(), annotations)?;
            let mut stored = Resolver::new(age, engine, annotations).resolve(&written);
            stored.stated_cost =
                stored.stated_cost.map(|cost| sol::unscaled(cost, engine.evaluate(&stored.plan).reported_cost));
            return Ok(vec![stored]);
        }
        Some(_) => return Ok(vec![route_table::read(age, path, engine, annotations)?]),
    }
    // The version comes first, since a later format may have another shape.
    if let Some(Name(format)) = parse::<Version>(path, text)?.format.filter(|format| format.0 != FORMAT.to_string()) {
        let message = format!("format {format} is not known to this version, which reads format {FORMAT}");
        return Err(InputError::in_file(path, message + "; use the Dustcart that wrote it, or a later one"));
    }
    let plans = match parse(path, text)? {
        Document { plans: Some(plans), .. } if !plans.is_empty() => plans,
        Document { cost, routes: Some(routes), .. } => vec![WrittenPlan { cost, routes }],
        _ => return Err(InputError::in_file(path, format!("there is no plan in it; {SHAPE}"))),
    };
    let resolver = Resolver::new(age, engine, annotations);
    Ok(plans.iter().map(|plan| resolver.resolve(plan)).collect())
}

/// Finds what is wrong with the headings of a table of routes, without waiting for the map of the `input`.
pub fn preview(path: &Path, input: &Path) -> Result<(), InputError> {
    // A pipe can be read only once.
    let is_table = path.is_file() && input.is_file() && {
        let text = read_text(path)?;
        !text.trim_start().starts_with(['{', '[']) && !sol::is_one(&text)
    };
    let layout = is_table.then(|| city::route_layout(input)).flatten();
    layout.map_or(Ok(()), |layout| route_table::open(path, &layout).map(drop))
}

const SHAPE: &str = r#"write one like {"routes": [{"stops": [{"task": "7"}]}]}"#;

fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, InputError> {
    serde_json::from_str(text).map_err(|error| {
        let remedy = if error.is_eof() { "restore the file, which is cut short" } else { "correct the JSON there" };
        InputError::at(path, error.line().max(1), format!("{error}; {remedy}"))
    })
}
