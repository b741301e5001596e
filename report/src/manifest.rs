//! Remembers which files a run wrote, so that the next run removes those and no others.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use dustcart_formats::file::read_bytes;
use serde::{Deserialize, Serialize};

/// The file that holds the list.
pub(super) const RECORD: &str = "run.json";
pub(super) const TRACKS: Folder = Folder { name: "gpx/", ending: ".gpx" };
pub(super) const SHEETS: Folder = Folder { name: "sheets/", ending: ".html" };
/// Besides those folders, the files that only some runs write.
const OPTIONAL: [&str; 6] = ["front.json", "front.csv", "left-out.csv", "plan.sol", "routes.geojson", "stops.xlsx"];

/// Holds a file for each truck and day.
pub(super) struct Folder {
    name: &'static str,
    ending: &'static str,
}

impl Folder {
    pub fn file(&self, stem: &str) -> String {
        format!("{}{stem}{}", self.name, self.ending)
    }
}

pub(super) struct File {
    /// Relative to the output folder.
    pub name: String,
    pub content: Vec<u8>,
}

/// Enough to tell whether a file is still as it was written.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Entry {
    name: String,
    bytes: u64,
    crc32: u32,
}

#[derive(Default, Deserialize)]
struct Record {
    files: Vec<Entry>,
}

impl File {
    pub fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: content.into() }
    }

    pub fn entry(&self) -> Entry {
        Entry { name: self.name.clone(), bytes: self.content.len() as u64, crc32: crc32fast::hash(&self.content) }
    }
}

/// The names that the last run listed, that nobody has changed since, and that `fresh` lacks.
pub(super) fn stale(folder: &Path, fresh: &[File]) -> Vec<String> {
    let path = folder.join(RECORD);
    let bytes = path.is_file().then(|| read_bytes(&path).ok()).flatten().unwrap_or_default();
    let record: Record = serde_json::from_slice(&bytes).unwrap_or_default();
    let kept: HashSet<&str> = fresh.iter().map(|file| file.name.as_str()).collect();
    let is_stale = |entry: &Entry| !kept.contains(&*entry.name) && is_ours(&entry.name) && is_unchanged(folder, entry);
    record.files.into_iter().filter(is_stale).map(|entry| entry.name).collect()
}

/// The list is only a file, which anybody may have edited: it cannot name what no run writes.
fn is_ours(name: &str) -> bool {
    let stem = [TRACKS, SHEETS].iter().find_map(|folder| name.strip_prefix(folder.name)?.strip_suffix(folder.ending));
    let is_plain = |stem: &str| stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    OPTIONAL.contains(&name) || stem.is_some_and(is_plain)
}

fn is_unchanged(folder: &Path, entry: &Entry) -> bool {
    let path = folder.join(&entry.name);
    fs::symlink_metadata(&path).is_ok_and(|found| found.is_file() && found.len() == entry.bytes)
        && fs::read(&path).is_ok_and(|content| File::new(&*entry.name, content).entry() == *entry)
}

pub(super) fn remove(folder: &Path, names: &[String]) -> io::Result<()> {
    for path in names.iter().map(|name| folder.join(name)) {
        if let Some(error) = fs::remove_file(&path).err().filter(|error| error.kind() != ErrorKind::NotFound) {
            let complaint = format!("{}: is left from an earlier run and cannot be removed: {error}", path.display());
            return Err(io::Error::new(error.kind(), complaint));
        }
    }
    for own in [TRACKS, SHEETS].iter().filter(|own| names.iter().any(|name| name.starts_with(own.name))) {
        // Fails, as it should, unless the folder is now empty.
        fs::remove_dir(folder.join(own.name)).ok();
    }
    Ok(())
}
