//! Parses plan files, whoever wrote them.

use std::fmt;
use std::path::Path;

use dustcart_core::Engine;
use serde::Deserialize;
use serde::de::{self, DeserializeOwned, Deserializer, Visitor};

use super::resolve::Directory;
use super::{FORMAT, StoredPlan};
use crate::atlas::Atlas;
use crate::{InputError, city, text};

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

#[derive(Deserialize)]
#[serde(expecting = "a plan")]
pub struct WrittenPlan {
    pub cost: Option<f64>,
    pub routes: Vec<WrittenRoute>,
}

#[derive(Deserialize)]
#[serde(expecting = "a route")]
pub struct WrittenRoute {
    pub vehicle: Option<Name>,
    pub truck: Option<Name>,
    pub day: Option<Name>,
    pub stops: Vec<WrittenStop>,
}

#[derive(Deserialize)]
#[serde(expecting = r#"a stop such as {"task": "7"}"#)]
pub struct WrittenStop {
    pub task: Option<Name>,
    pub from: Option<Name>,
    pub to: Option<Name>,
    pub approach: Option<Name>,
    pub unload: Option<Name>,
    pub r#break: Option<bool>,
}

/// An id, written as text or as a number.
pub struct Name(pub String);

/// Reads a `plan.json`, a `front.json` or a table of routes. Never returns an empty list.
pub fn read(path: &Path, engine: &Engine, atlas: &Atlas) -> Result<Vec<StoredPlan>, InputError> {
    let text = text::read(path)?;
    match text.trim_start().chars().next() {
        Some('{') => {}
        None | Some('[') => return Err(InputError::at(path, 1, format!("this is no plan; {SHAPE}"))),
        Some(_) => {
            return Ok(vec![StoredPlan { plan: city::read_route_table(path, engine, atlas)?, ..Default::default() }]);
        }
    }
    // The version comes first, since a later format may have another shape.
    if let Some(Name(format)) = parse::<Version>(path, &text)?.format.filter(|format| format.0 != FORMAT.to_string()) {
        let message = format!("format {format} is not known to this version, which reads format {FORMAT}");
        return Err(InputError::in_file(path, message + "; use the Dustcart that wrote it, or a later one"));
    }
    let plans = match parse(path, &text)? {
        Document { plans: Some(plans), .. } if !plans.is_empty() => plans,
        Document { cost, routes: Some(routes), .. } => vec![WrittenPlan { cost, routes }],
        _ => return Err(InputError::in_file(path, format!("there is no plan in it; {SHAPE}"))),
    };
    let directory = Directory::new(engine, atlas);
    Ok(plans.iter().map(|plan| directory.resolve(plan)).collect())
}

const SHAPE: &str = r#"write one like {"routes": [{"stops": [{"task": "7"}]}]}"#;

fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, InputError> {
    serde_json::from_str(text).map_err(|error| {
        let remedy = if error.is_eof() { "restore the file, which is cut short" } else { "correct the JSON there" };
        InputError::at(path, error.line().max(1), format!("{error}; {remedy}"))
    })
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NameVisitor).map(Self)
    }
}

struct NameVisitor;

impl Visitor<'_> for NameVisitor {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an id, as text or as a number")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<String, E> {
        Ok(text.into())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<String, E> {
        Ok(number.to_string())
    }
}
