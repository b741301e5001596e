//! Splits delimited text into rows that know their line.

use csv::{ReaderBuilder, StringRecord};

/// Rows may have any length. Each comes with the line that it starts on, counted from 1.
pub fn untrimmed(text: &str, separator: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let reader =
        ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (bytes, mut line, mut counted) = (text.as_bytes(), 1, 0);
    // Text in memory, with rows of any length, cannot fail to parse.
    reader.into_records().map_while(Result::ok).map(move |row| {
        // The reader's own position lies before any line ends that it skipped.
        let start = row.position().map_or(0, |position| position.byte() as usize);
        let start = start + bytes[start..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        line += bytes[std::mem::replace(&mut counted, start)..start].iter().filter(|&&byte| byte == b'\n').count();
        (line, row)
    })
}

/// The same without the space around cells, and without rows that are then empty.
pub fn trimmed(text: &str, separator: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    untrimmed(text, separator).filter_map(|(line, mut row)| {
        row.trim();
        (!row.as_slice().is_empty()).then_some((line, row))
    })
}
