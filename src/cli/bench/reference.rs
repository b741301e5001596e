//! Reads a table of reference values.

use std::path::Path;

use clap::ValueEnum;
use csv::StringRecord;
use dustcart_formats::{InputError, text};

use crate::cli::input::Round;

const FILE_TITLES: [&str; 3] = ["file", "instance", "name"];

pub struct Reference {
    pub file: String,
    pub value: Option<f64>,
    pub round: Option<Round>,
}

/// With no `suites`, every row is wanted.
pub fn read(path: &Path, column: &str, suites: &[String]) -> Result<Vec<Reference>, InputError> {
    let text = text::read(path)?;
    let found = [b',', b';', b'\t'].into_iter().find_map(|delimiter| Sheet::find(&text, delimiter));
    let sheet =
        found.ok_or_else(|| InputError::at(path, 1, format!("no column is titled file; start with: file,{column}")))?;
    let require = |title: &str| {
        let titles = sheet.titles.iter().collect::<Vec<_>>().join(", ");
        let absent = || {
            InputError::at(path, sheet.line(&sheet.titles), format!("no column is titled {title}; there are: {titles}"))
        };
        position(&sheet.titles, title).ok_or_else(absent)
    };
    let value = require(column)?;
    let mut rows: Vec<&StringRecord> =
        sheet.rows.iter().filter(|row| row.iter().any(|cell| !cell.is_empty())).collect();
    if !suites.is_empty() {
        let suite = require("suite")?;
        let is_in =
            |row: &StringRecord, name: &String| row.get(suite).is_some_and(|own| own.eq_ignore_ascii_case(name));
        if let Some(name) = suites.iter().find(|name| !rows.iter().any(|row| is_in(row, name))) {
            return Err(InputError::in_file(path, format!("no row is of suite {name:?}; name one that the table has")));
        }
        rows.retain(|row| suites.iter().any(|name| is_in(row, name)));
    }
    let reference = |row| sheet.reference(row, value).map_err(|cause| InputError::at(path, sheet.line(row), cause));
    rows.into_iter().map(reference).collect()
}

/// The rows from the column titles on.
struct Sheet<'a> {
    text: &'a str,
    delimiter: u8,
    titles: StringRecord,
    file: usize,
    rows: Vec<StringRecord>,
}

fn position(titles: &StringRecord, wanted: &str) -> Option<usize> {
    titles.iter().position(|title| title.eq_ignore_ascii_case(wanted))
}

impl<'a> Sheet<'a> {
    fn find(text: &'a str, delimiter: u8) -> Option<Self> {
        let mut format = csv::ReaderBuilder::new();
        format.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
        // Text in memory, with rows of any length, cannot fail to parse.
        let mut rows = format.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
        let (file, titles) =
            rows.find_map(|row| Some((FILE_TITLES.iter().find_map(|title| position(&row, title))?, row)))?;
        Some(Self { text, delimiter, titles, file, rows: rows.collect() })
    }

    /// The reader's own count stops short of the blank lines before a row.
    fn line(&self, row: &StringRecord) -> usize {
        let (before, after) = self.text.split_at(row.position().map_or(0, |position| position.byte() as usize));
        let blank = &after[..after.len() - after.trim_start_matches(['\r', '\n']).len()];
        1 + before.matches('\n').count() + blank.matches('\n').count()
    }

    fn reference(&self, row: &StringRecord, value: usize) -> Result<Reference, String> {
        if row.iter().skip(self.titles.len()).any(|cell| !cell.is_empty()) {
            return Err("the row has more cells than there are titles; write decimals with a point".into());
        }
        let cell = |column: usize| row.get(column).filter(|cell| !cell.is_empty());
        let round = |name: &str| {
            Round::from_str(name, true).map_err(|_| format!("{name:?} is no rounding; use nearest, none or dimacs"))
        };
        Ok(Reference {
            file: cell(self.file).ok_or("the row names no file; add one")?.replace('\\', "/"),
            value: cell(value).map(|text| self.number(text)).transpose()?,
            round: position(&self.titles, "round").and_then(cell).map(round).transpose()?,
        })
    }

    /// A comma is a decimal mark, unless it could be separating thousands.
    fn number(&self, text: &str) -> Result<f64, String> {
        let (group, mark) =
            (text.rsplit([',', '.']).next(), if self.delimiter == b';' { [',', '.'] } else { [','; 2] });
        if text.contains(mark) && group.is_some_and(|digits| digits.len() == 3) {
            return Err(format!("{text:?} could hold thousands or decimals; write it like 1234 or 1.2340"));
        }
        let value = text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0);
        value.ok_or_else(|| format!("{text:?} is no reference value; give a number above zero, or leave it empty"))
    }
}
