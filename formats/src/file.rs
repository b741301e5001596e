//! Reads a file into memory, unless a program has given its content.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{InputError, text};

/// A file is read whole, so a wrong one, such as a continent's map, must not fill the memory.
const MAX_FILE_BYTES: u64 = 2 << 30;
/// The most cells that are held of one table or layer. They take about a gigabyte.
pub const MAX_CELLS: usize = 20_000_000;

/// A file that a scenario names.
#[derive(Clone, Debug, PartialEq)]
pub struct File {
    /// Of given content, only its name in messages.
    pub path: PathBuf,
    pub given: Option<Arc<Content>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Bytes(Vec<u8>),
    /// Each heading with its cells. All are equally long.
    Columns(Vec<(String, Vec<String>)>),
    /// Metres and seconds, row by row.
    Matrix {
        distances: Vec<f64>,
        durations: Option<Vec<f64>>,
    },
}

impl File {
    /// Columns have none.
    pub fn bytes(&self) -> Result<Cow<'_, [u8]>, InputError> {
        match self.given.as_deref() {
            None => read_bytes(&self.path).map(Cow::Owned),
            Some(Content::Bytes(bytes)) => Ok(bytes.into()),
            Some(Content::Columns(_)) => Ok(Cow::default()),
            Some(Content::Matrix { .. }) => Err(InputError::in_file(self, "is a matrix; give it as the key matrix")),
        }
    }

    /// Columns are given as CSV.
    pub fn text(&self) -> Result<String, InputError> {
        let Some(Content::Columns(columns)) = self.given.as_deref() else {
            return Ok(text::decode(&self.bytes()?, None).text);
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Nothing fails in memory.
        rows(columns).for_each(|row| _ = writer.write_record(row));
        Ok(String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into())
    }
}

impl From<&Path> for File {
    fn from(path: &Path) -> Self {
        Self { path: path.into(), given: None }
    }
}

impl Deref for File {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.path
    }
}

/// The headings, and then each row.
pub(crate) fn rows(columns: &[(String, Vec<String>)]) -> impl Iterator<Item = Vec<&str>> {
    let row = |row: usize| columns.iter().map(|(_, cells)| cells[row].as_str()).collect();
    let headings = columns.iter().map(|(heading, _)| heading.as_str()).collect();
    [headings].into_iter().chain((0..columns.first().map_or(0, |(_, cells)| cells.len())).map(row))
}

pub fn too_many_cells(path: &Path) -> InputError {
    InputError::in_file(path, format!("has over {MAX_CELLS} cells; remove the rows and columns that are not needed"))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let unreadable =
        |error: std::io::Error| InputError::in_file(path, format!("cannot be read: {error}; check the path"));
    let too_large = || InputError::in_file(path, format!("is over the limit of {MAX_FILE_BYTES} bytes; cut it down"));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub fn read_text(path: &Path) -> Result<String, InputError> {
    Ok(text::decode(&read_bytes(path)?, None).text)
}
