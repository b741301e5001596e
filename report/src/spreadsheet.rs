//! CSV that a spreadsheet opens in the right encoding, and never runs.

use std::io;

use dustcart_formats::text::{printable, tidy};

/// Without it, Excel reads UTF-8 in the local code page.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// What starts a formula, with the full-width forms that East Asian spreadsheets accept.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub(super) enum Cell<'a> {
    Empty,
    /// Anything that a user may have written.
    Text(&'a str),
    Number(f64),
    /// In seconds.
    Clock(i64),
}

pub(super) fn clock(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// A title, whether the column is wanted, and its cell in a row.
pub(super) type Column<'a, Row> = (&'a str, bool, &'a (dyn Fn(&Row) -> Cell<'a> + Sync));

pub(super) fn table<Row>(columns: &[Column<Row>], rows: impl Iterator<Item = Row>) -> io::Result<Vec<u8>> {
    let wanted = || columns.iter().filter(|(_, wanted, _)| *wanted);
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(BYTE_ORDER_MARK.to_vec());
    writer.write_record(wanted().map(|(title, ..)| defused(title)))?;
    for row in rows {
        writer.write_record(wanted().map(|(.., cell)| match cell(&row) {
            Cell::Empty => String::new(),
            Cell::Text(text) => defused(text),
            Cell::Number(number) => tidy(number).to_string(),
            Cell::Clock(seconds) => clock(seconds),
        }))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}

/// Puts an apostrophe before whatever could start a formula. Where the decimal mark is a comma,
/// spreadsheets split at semicolons, so a cell may also start after one of those.
fn defused(text: &str) -> String {
    let mut safe = String::with_capacity(text.len() + 1);
    for part in printable(text).split_inclusive(';') {
        if part.trim_start_matches(|first: char| first.is_whitespace() || first == '"').starts_with(FORMULA_SIGNS) {
            safe.push('\'');
        }
        safe.push_str(part);
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::defused;

    #[test]
    fn only_what_could_start_a_formula_is_marked() {
        for sign in ["=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\"=1", "＝1"] {
            assert_eq!(defused(sign), format!("'{sign}"));
        }
        assert_eq!(defused("a;=1+1; b"), "a;'=1+1; b");
        assert_eq!(defused("\t=1\r\n=2"), r"\t=1\r\n=2");
        assert_eq!(defused("007-A=B São João"), "007-A=B São João");
    }
}
