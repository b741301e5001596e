//! CSV and TSV. The separator is the one under which a header appears.

use std::path::Path;

use super::header::{self, Header, TITLE_ROWS};
use super::{Grid, Layout, Record};
use crate::file::{MAX_CELLS, too_many_cells};
use crate::origin::Origin;
use crate::{InputError, csv_rows};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// Up to `most` rows, and the separator.
pub(super) fn read(path: &Path, text: &str, layout: Layout, most: usize) -> Result<(Grid, u8), InputError> {
    let mut candidates = Vec::new();
    for separator in SEPARATORS {
        let top = records(path, text, separator, TITLE_ROWS)?;
        let Some(position) = header::position(&top, layout) else {
            candidates.extend(top);
            continue;
        };
        let mut records = records(path, text, separator, most)?;
        let header = Header::take(&mut records, position, layout)?;
        let swallows_rows = |cell: &String| {
            cell.lines().skip(1).any(|line| line.matches(char::from(separator)).count() + 1 >= header.width.max(2))
        };
        if let Some(record) = records.iter().find(|record| record.cells.iter().any(swallows_rows)) {
            return Err(record.origin.error("a quote opens here and takes in the rows below; close or remove it"));
        }
        let mark = match separator {
            b',' => Some('.'),
            b';' => Some(','),
            _ => None,
        };
        return Ok((Grid { header, records, mark }, separator));
    }
    Err(header::not_found(path, candidates.iter(), layout))
}

fn records(path: &Path, text: &str, separator: u8, most: usize) -> Result<Vec<Record>, InputError> {
    let (file, mut records, mut cells) = (Origin::file(path), Vec::new(), 0);
    for (line, record) in csv_rows::untrimmed(text, separator) {
        if records.len() == most {
            break;
        }
        cells += record.len();
        if cells > MAX_CELLS {
            return Err(too_many_cells(path));
        }
        records.extend(Record::new(file.at_line(line), record.iter().map(unwrapped)));
    }
    Ok(records)
}

/// Takes off quotes that follow a space, and the `="007"` by which exports protect leading zeros.
fn unwrapped(cell: &str) -> &str {
    let opened = cell.strip_prefix("=\"").or_else(|| cell.strip_prefix(' ')?.trim_start().strip_prefix('"'));
    opened.and_then(|rest| rest.trim_end().strip_suffix('"')).filter(|inner| !inner.contains('"')).unwrap_or(cell)
}
