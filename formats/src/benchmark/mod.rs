//! The literature's benchmark files: their readers, and streets turned into points.

mod cordeau;
mod customers;
mod edge_lists;
pub mod export;
mod header;
mod kim;
mod nearp;
mod periodic;
mod scale;
mod solomon;
mod source;
mod streets;
mod vrplib;

use std::path::Path;

use dustcart_core::model::Rounding;

use crate::{Input, InputError};
use source::{Line, Source};
pub use vrplib::Arrays;

type Reader = fn(Source<'_>, Rounding) -> Result<Input, InputError>;

/// Reads a CARPLIB, MCARPTIF, NEARP, VRPLIB, Solomon, Cordeau, Kim or periodic file, whichever `text` is.
pub fn read(path: &Path, text: &str, rounding: Rounding) -> Result<Input, InputError> {
    let source = Source::new(path, text);
    let unknown = "the file ends without a sign of its format; give a whole CARPLIB, NEARP, MCARPTIF, VRPLIB, \
        Solomon, Cordeau, Kim or periodic GeoJSON file, or a scenario";
    let mut input = if periodic::is_one(text) {
        periodic::read(path, text)?
    } else if cordeau::starts(source) {
        cordeau::read(source, rounding)?
    } else {
        source.lines().find_map(reader_for).ok_or_else(|| source.last_line().fault(unknown))?(source, rounding)?
    };
    if input.problem.name.is_empty() {
        input.problem.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    }
    input.problem.validate().map_err(|cause| InputError::in_file(path, cause.0))?;
    Ok(input)
}

/// Keys such as `NAME` and `CAPACITY` belong to several formats and show none.
fn reader_for(line: Line<'_>) -> Option<Reader> {
    let (key, _) = line.key_and_value();
    let has = |marks: &[&str]| marks.iter().any(|mark| key.contains(mark));
    if kim::is_column_titles(line) || kim::is_capacity(line) {
        Some(|source, _| kim::read(source))
    } else if solomon::is_fleet_titles(line) {
        Some(solomon::read)
    } else if key == "DEPOT_NODE" || key == "REN." || key.starts_with("#REQUIRED_") {
        Some(|source, _| nearp::read(source))
    } else if line.is_comment() {
        None
    } else if key.ends_with("_SECTION") || key == "DIMENSION" || key.starts_with("EDGE_WEIGHT_") {
        Some(vrplib::read)
    } else if key == "VERTICES" || has(&["ARISTAS_", "REQ_EDGES", "REQ_ARCS", "EDGES_REQ", "REQ_LIST", "DUMPING_"]) {
        Some(|source, _| edge_lists::read(source))
    } else {
        None
    }
}
