//! A table as xlsx, whose cells have types: an id keeps its zeros, and no text is a formula.

use std::io;

use dustcart_formats::text::tidy;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use super::spreadsheet::{Cell, Column};

/// What a worksheet holds below its header.
pub(super) const MOST_ROWS: usize = (1 << 20) - 1;
const MOST_COLUMNS: usize = 1 << 14;
const DAY: f64 = 86_400.0;

pub(super) fn table<Row>(name: &str, columns: &[Column<Row>], rows: &[Row]) -> io::Result<Vec<u8>> {
    write(name, columns, rows).map_err(|error| io::Error::other(format!("{name}.xlsx: cannot be written: {error}")))
}

fn write<Row>(name: &str, columns: &[Column<Row>], rows: &[Row]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // The same plan gives the same bytes.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let sheet = workbook.add_worksheet().set_name(name)?;
    let (bold, clock) = (Format::new().set_bold(), Format::new().set_num_format("[hh]:mm:ss"));
    let wanted: Vec<_> = columns.iter().filter(|(_, wanted, _)| *wanted).take(MOST_COLUMNS).collect();
    for (column, &&(title, _, cell)) in (0..).zip(&wanted) {
        sheet.write_string_with_format(0, column, title, &bold)?;
        let mut width = title.chars().count().max(6) + 4;
        // A column's format is far cheaper than one for each cell.
        match rows.first().map(cell) {
            Some(Cell::Clock(_)) => sheet.set_column_format(column, &clock)?,
            _ => sheet,
        };
        for (line, row) in (1..).zip(rows) {
            match cell(row) {
                Cell::Empty | Cell::Text("") => continue,
                Cell::Text(text) => {
                    width = width.max(text.len().min(40) + 1);
                    sheet.write_string(line, column, text)?
                }
                Cell::Number(number) => sheet.write_number(line, column, tidy(number))?,
                Cell::Clock(seconds) => sheet.write_number(line, column, seconds as f64 / DAY)?,
            };
        }
        sheet.set_column_width(column, width as f64)?;
    }
    sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, rows.len() as u32, wanted.len() as u16 - 1)?;
    workbook.save_to_buffer()
}
