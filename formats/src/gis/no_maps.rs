//! Without the feature `maps`: JSON is read, and what the other readers would take is refused by name.

use std::path::Path;

use encoding_rs::Encoding;

use super::{Layer, Reading, json, start_of};
use crate::InputError;
use crate::annotations::Position;
use crate::notation::Parsed;

const LACKING: &str = "needs a reader that this program was built without; switch on the feature `maps` of `dustcart`";
/// Of zip, old Excel, GeoPackage, Shapefile or PBF, gzip, and XML.
const SIGNATURES: [&[u8]; 6] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite", b"\0\0", b"\x1f\x8b", b"<"];

pub fn read(path: &Path, bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<Option<Vec<Layer>>, InputError> {
    if SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        return Err(InputError::in_file(path, LACKING));
    }
    let layer = json::is_start(&start_of(bytes)).then(|| json::read(&mut Reading { path, encoding, held: 0 }, bytes));
    Ok(layer.transpose()?.map(|layer| vec![layer]))
}

/// None can be made.
pub struct Crs {
    pub is_shifted: bool,
    never: std::convert::Infallible,
}

impl Crs {
    pub fn parse(_: &str) -> Parsed<Self> {
        Err(LACKING.into())
    }

    pub fn moves(&self, _: bool) -> bool {
        match self.never {}
    }

    pub fn to_degrees(&self, _: Position) -> Option<Position> {
        match self.never {}
    }
}
