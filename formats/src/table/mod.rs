//! Tables as people save them: CSV, TSV, xlsx and the layers of a GIS, read into rows with named fields.

mod delimited;
mod features;
mod header;
mod projected;
mod remarks;
mod unwanted;
#[cfg(feature = "maps")]
mod workbook;

use std::cell::RefCell;
use std::path::Path;

use encoding_rs::Encoding;
pub use header::could_name;
use header::{Field, Header};

use crate::error::abridged;
use crate::file::{self, Content, File};
use crate::notation::{Cell, Decimal, Fields, folded, load_unit};
use crate::origin::Origin;
use crate::{InputError, code_page, gis, text};

/// The most characters in a cell that is used, since it may be copied into every output.
pub const MAX_CELL_LENGTH: usize = 1000;

/// The key of a column that holds both `lat` and `lon`.
pub const POSITION: &str = "position";

/// A field's key, and other usual headings for it in folded form, the likeliest first.
pub type Column = (&'static str, &'static str);

/// What a scenario says of how its tables were saved.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub encoding: Option<&'static Encoding>,
    pub decimal: Option<Decimal>,
}

/// What is looked for in a table.
#[derive(Clone, Copy, Default)]
pub struct Layout<'a> {
    pub columns: &'a [Column],
    /// The header is the first row that has every key of one of these sets.
    pub required: &'a [&'a [&'static str]],
    /// Headings that the scenario chose, by key. An empty one switches the field off.
    pub headings: &'a [(&'static str, String)],
    /// The scenario's section in which headings can be chosen.
    pub section: Option<&'static str>,
    pub dialect: Dialect,
    pub sheet: Option<&'a str>,
}

impl Layout<'_> {
    pub fn chosen(&self, key: &str) -> Option<&str> {
        self.headings.iter().find(|(other, _)| *other == key).map(|(_, heading)| heading.as_str())
    }

    pub fn is_off(&self, key: &str) -> bool {
        self.chosen(key) == Some("")
    }
}

/// Trimmed cells, without empty ones at the end.
struct Record {
    origin: Origin,
    cells: Vec<String>,
    /// Whether it is a feature whose shape is not one point.
    is_other_shape: bool,
}

impl Record {
    /// `None` if it is empty.
    fn new<'a>(origin: Origin, cells: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let blank =
            |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0');
        let mut cells: Vec<String> = cells.into_iter().map(|cell| cell.trim_matches(blank).into()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { origin, cells, is_other_shape: false })
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// A file's rows from its header on.
struct Grid {
    header: Header,
    records: Vec<Record>,
    /// The decimal mark that the format suggests.
    mark: Option<char>,
}

impl Grid {
    fn of_columns(path: &Path, columns: &[(String, Vec<String>)], layout: Layout) -> Result<Self, InputError> {
        let whole = Origin::file(path);
        let origins = [whole.clone()].into_iter().chain((0..).map(|row| whole.at_index(row)));
        let mut records = Vec::from_iter(origins.zip(file::rows(columns)).filter_map(|(at, row)| Record::new(at, row)));
        let headings = &records[..records.len().min(1)];
        if header::position(headings, layout).is_none() {
            return Err(header::not_found(path, headings.iter(), layout));
        }
        Ok(Self { header: Header::take(&mut records, 0, layout)?, records, mark: Some('.') })
    }
}

pub struct Table {
    header: Header,
    records: Vec<Record>,
    /// For each heading.
    decimals: Vec<Decimal>,
    /// The coordinate system, where the file states one.
    crs: Option<String>,
    section: Option<&'static str>,
    /// Fields that have no column, for which an unused one may be meant.
    pub vacant: Vec<Column>,
    /// How many rows were passed over as struck out, or as totals.
    pub passed_over: usize,
    pub warnings: Vec<String>,
}

pub struct Row<'a> {
    table: &'a Table,
    record: &'a Record,
    faults: RefCell<Vec<(&'static str, String)>>,
}

impl Table {
    pub fn read(file: &File, layout: Layout) -> Result<Self, InputError> {
        Self::from_bytes(file, &file.bytes()?, layout)
    }

    pub fn from_bytes(file: &File, bytes: &[u8], layout: Layout) -> Result<Self, InputError> {
        let path = &file.path;
        if let Some(Content::Columns(columns)) = file.given.as_deref() {
            // A program writes its numbers with a point, whatever the scenario says of its files.
            return Self::new(
                Grid::of_columns(path, columns, layout)?,
                Layout { dialect: Dialect::default(), ..layout },
            );
        }
        if let Some(layers) = gis::read(path, bytes, layout.dialect.encoding)? {
            return features::read(path, layers, layout);
        }
        #[cfg(feature = "maps")]
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Self::new(workbook::read(path, bytes, layout)?, layout);
        }
        let decoded = text::decode(bytes, layout.dialect.encoding);
        let mut table = Self::new(delimited::read(path, &decoded.text, layout, usize::MAX)?.0, layout)?;
        if decoded.guessed {
            table.check_guessed_encoding()?;
        }
        Ok(table)
    }

    /// The first rows of delimited text that is too long to hold whole, and its separator.
    pub fn top(path: &Path, text: &str, layout: Layout) -> Result<(Self, u8), InputError> {
        let (grid, separator) = delimited::read(path, text, layout, 20 * header::TITLE_ROWS)?;
        Ok((Self::new(grid, layout)?, separator))
    }

    /// A field's column, and how its cells are written.
    pub fn blank_cell(&self, key: &str) -> Option<(usize, Cell)> {
        let &Field { column, unit, .. } = self.header.field(key)?;
        Some((column, Cell { text: String::new(), decimal: self.decimals[column], unit }))
    }

    /// How many cells a row may have.
    pub fn width(&self) -> usize {
        self.header.width
    }

    fn new(Grid { header, mut records, mark }: Grid, layout: Layout) -> Result<Self, InputError> {
        let warnings = unwanted::take_out_remarks(&mut records, &header, layout);
        let shown = |column: usize| {
            let marks = || records.iter().filter_map(|record| Decimal::shown_by(record.cells.get(column)?));
            ['.', ','].into_iter().filter(|&mark| marks().any(|shown| shown == mark)).collect()
        };
        let shown: Vec<Vec<char>> = (0..header.headings.len()).map(shown).collect();
        let in_table: Vec<char> =
            header.fields.iter().flat_map(|field| shown[field.column].clone()).chain(mark).collect();
        let agreed = |marks: &[char]| marks.first().copied().filter(|first| marks.iter().all(|mark| mark == first));
        let decimal = |own: &Vec<char>| {
            let seen = agreed(own).or(agreed(&in_table)).map_or(Decimal::Unknown, Decimal::Seen);
            layout.dialect.decimal.unwrap_or(seen)
        };
        let is_vacant = |(key, _): &Column| header.field(key).is_none() && !layout.is_off(key);
        let vacant = layout.columns.iter().copied().filter(is_vacant).collect();
        let (decimals, section, passed_over) = (shown.iter().map(decimal).collect(), layout.section, warnings.len());
        let mut table =
            Self { header, records, decimals, crs: None, section, vacant, passed_over, warnings: abridged(&warnings) };
        table.check_lengths()?;
        table.find_load_units();
        Ok(table)
    }

    fn check_lengths(&self) -> Result<(), InputError> {
        // A street's shape is rightly long, and is not copied as text.
        let fields = self.header.fields.iter().filter(|field| field.key != "geometry");
        InputError::unless_empty(fields.flat_map(|&Field { key, column, .. }| {
            let is_long = move |record: &&Record| record.cell(column).chars().nth(MAX_CELL_LENGTH).is_some();
            let message = format!("{key} is over the limit of {MAX_CELL_LENGTH} characters for a cell; shorten it");
            self.records.iter().filter(is_long).map(move |record| record.origin.error(&message))
        }))
    }

    /// Gives a column of loads the unit of its first cell that has one, unless its heading has.
    fn find_load_units(&mut self) {
        for field in self.header.fields.iter_mut().filter(|field| ["demand", "weight"].contains(&field.key)) {
            let unit = |record: &Record| Cell::new(record.cell(field.column)).load_with_unit().map(|(_, unit)| unit);
            if let Some(unit) = self.records.iter().find_map(unit).filter(|_| load_unit(field.unit).is_none()) {
                let (origin, key) = (&self.header.origin, field.key);
                self.warnings.push(format!("{origin}: {key} is in {unit}, so the trucks' limits must be too"));
                field.unit = unit;
            }
        }
    }

    fn check_guessed_encoding(&mut self) -> Result<(), InputError> {
        const REMEDY: &str = "save it as UTF-8, or set encoding under [tables], such as encoding = \"windows-1250\"";
        let used = self.records.iter().flat_map(|record| {
            let cells = self.header.fields.iter().filter_map(|field| record.cells.get(field.column));
            cells.map(|cell| (record.origin.clone(), cell.as_str()))
        });
        self.warnings.extend(code_page::check_guess(used, REMEDY)?);
        Ok(())
    }

    pub fn has(&self, key: &str) -> bool {
        self.header.field(key).is_some()
    }

    pub fn heading(&self, key: &str) -> Option<&str> {
        self.header.field(key).map(|field| self.header.headings[field.column].as_str())
    }

    /// Each field's key and heading.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.header.fields.iter().map(|field| (field.key, self.header.headings[field.column].as_str()))
    }

    /// Gives a field the first unused column that has one of `names` and whose cells are `fit`, or else none.
    pub fn reassign(&mut self, (key, names): Column, fit: impl Fn(Vec<&str>) -> bool) -> Result<(), InputError> {
        let named = |name| self.other_columns().find(|(_, heading)| folded(heading) == name).map(|(column, _)| column);
        let mut columns = std::iter::once(key).chain(names.split_whitespace()).filter_map(named);
        let column = columns.find(|&column| fit(self.records.iter().map(|record| record.cell(column)).collect()));
        self.header.set_aside.extend(self.header.field(key).map(|field| field.column));
        self.header.fields.retain(|field| field.key != key);
        self.header.fields.extend(column.map(|column| Field { key, column, unit: "", is_guess: true }));
        self.check_lengths()
    }

    pub fn origin(&self) -> Origin {
        self.header.origin.clone()
    }

    pub fn header_error(&self, message: String) -> InputError {
        self.header.origin.error(message)
    }

    /// Columns that have a heading and no meaning.
    pub fn other_columns(&self) -> impl Iterator<Item = (usize, &str)> {
        self.spare_columns().filter(|(column, _)| !self.header.set_aside.contains(column))
    }

    /// The same with those that are known not to be fields.
    pub fn spare_columns(&self) -> impl Iterator<Item = (usize, &str)> {
        let headings = self.header.headings.iter().map(String::as_str).enumerate();
        headings.filter(|&(column, heading)| {
            !heading.is_empty() && self.header.fields.iter().all(|field| field.column != column)
        })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.records.iter().map(|record| Row { table: self, record, faults: RefCell::default() })
    }
}

impl Row<'_> {
    pub fn origin(&self) -> Origin {
        self.record.origin.clone()
    }

    pub fn at(&self, column: usize) -> Option<Cell> {
        let text = self.record.cells.get(column).filter(|text| !text.is_empty())?;
        Some(Cell { text: text.clone(), decimal: self.table.decimals[column], unit: "" })
    }

    /// Everything that was found wrong with the row, if anything.
    pub fn verdict(&self) -> Result<(), String> {
        let (cells, headings) = (self.record.cells.len(), self.table.header.width);
        if cells > headings {
            return Err(format!("it has {cells} cells for {headings} headings; quote cells that hold the separator"));
        }
        if self.record.is_other_shape && self.is_faulty("lat") && self.cell("lat").is_none() {
            return Err("its shape is not a point; replace it with one point, or remove it".into());
        }
        let faults: Vec<String> = self.faults.borrow().iter().map(|(_, fault)| fault.clone()).collect();
        if faults.is_empty() { Ok(()) } else { Err(faults.join(". Also, ")) }
    }

    pub fn is_faulty(&self, key: &str) -> bool {
        self.faults.borrow().iter().any(|(other, _)| *other == key)
    }

    /// `lat` or `lon`, from a cell that holds both.
    fn coordinate(&self, key: &str) -> Option<Cell> {
        let axis = ["lat", "lon"].iter().position(|axis| *axis == key)?;
        let (cell, heading) = (self.cell(POSITION)?, folded(self.table.heading(POSITION)?));
        let is_reversed = cell.well_known_point().is_none()
            && ["lonlat", "lnglat", "longlat", "longitudelat", "xy"].iter().any(|order| heading.contains(order));
        Some(Cell::new(cell.point().ok()?[axis ^ usize::from(is_reversed)]))
    }
}

impl Fields for Row<'_> {
    fn cell(&self, key: &'static str) -> Option<Cell> {
        let Some(field) = self.table.header.field(key) else { return self.coordinate(key) };
        self.at(field.column).map(|cell| Cell { unit: field.unit, ..cell })
    }

    fn fault(&self, key: &'static str, message: String) {
        self.faults.borrow_mut().push((key, message));
    }
}
