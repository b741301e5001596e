//! OpenStreetMap's file formats.

mod messages;
mod pbf;
mod xml;

use std::io::Read;
use std::path::Path;

use dustcart_streets::osm::{Extract, Profile};

use crate::{InputError, text};

/// Keeps a small file from filling the memory as it unpacks.
const MAX_UNPACKED_BYTES: u64 = 1 << 30;

/// `None` if the bytes are in none of OpenStreetMap's formats.
pub fn read(path: &Path, bytes: &[u8], profiles: &[Profile]) -> Result<Option<Extract>, InputError> {
    let start = &bytes[..bytes.len().min(256)];
    let extract = if start.starts_with(&[0x1f, 0x8b]) {
        xml::read(path, &text::decode(&unpacked(path, bytes)?, None).text, profiles)?
    } else if start.starts_with(&[0, 0]) && start.windows(3).any(|word| word == b"OSM") {
        pbf::read(path, bytes, profiles)?
    } else if text::decode(start, None).text.trim_start().starts_with('<') && !crate::gis::is_kml(bytes) {
        xml::read(path, &text::decode(bytes, None).text, profiles)?
    } else if start.starts_with(b"BZh") {
        return Err(InputError::in_file(path, "is packed with bzip2; unpack it, or use the .osm.pbf"));
    } else if start.starts_with(b"{") && text::decode(start, None).text.contains("\"Overpass API") {
        return Err(InputError::in_file(path, "is Overpass's JSON; download it again with [out:xml]"));
    } else {
        return Ok(None);
    };
    Ok(Some(extract.finish()))
}

fn unpacked(path: &Path, bytes: &[u8]) -> Result<Vec<u8>, InputError> {
    let mut content = Vec::new();
    let read = flate2::read::MultiGzDecoder::new(bytes).take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut content);
    match read {
        Ok(size) if size as u64 <= MAX_UNPACKED_BYTES => Ok(content),
        Ok(_) => Err(InputError::in_file(path, "unpacks to over 1 GB; use the .osm.pbf, or a smaller extract")),
        Err(error) => Err(damaged(path, error)),
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> InputError {
    InputError::in_file(path, format!("is damaged or cut short ({cause}); download or export it again"))
}
