//! Tells the formats apart by their first bytes.

use std::path::Path;

use encoding_rs::Encoding;

use super::{Layer, Reading, archive, geopackage, json, kml, shapefile, start_of};
use crate::InputError;

/// `None` if the bytes are in none of these formats. `encoding` is for text whose file states none.
pub fn read(path: &Path, bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<Option<Vec<Layer>>, InputError> {
    let mut reading = Reading { path, encoding, held: 0 };
    if bytes.starts_with(b"PK\x03\x04") {
        return archive::read(&mut reading, bytes);
    }
    reading.layers(bytes, &mut |extension| {
        let spellings = [extension.into(), extension.to_uppercase()];
        let found = spellings.map(|extension| path.with_extension(extension)).into_iter().find(|path| path.is_file());
        found.map(|path| crate::file::read_bytes(&path)).transpose()
    })
}

/// Whether these bytes, which may start like any XML, are KML.
pub fn is_kml(bytes: &[u8]) -> bool {
    kml::is_root(&start_of(bytes))
}

/// Gives the file of the same name with another extension, if there is one.
pub(super) type Beside<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Vec<u8>>, InputError>;

impl Reading<'_> {
    pub(super) fn layers(&mut self, bytes: &[u8], beside: Beside) -> Result<Option<Vec<Layer>>, InputError> {
        let layer = if bytes.starts_with(geopackage::MAGIC) {
            return geopackage::read(self, bytes).map(Some);
        } else if bytes.starts_with(shapefile::MAGIC) {
            shapefile::read(self, bytes, beside)?
        } else if is_kml(bytes) {
            kml::read(self, bytes)?
        } else if json::is_start(&start_of(bytes)) {
            json::read(self, bytes)?
        } else {
            return Ok(None);
        };
        Ok(Some(vec![layer]))
    }
}
