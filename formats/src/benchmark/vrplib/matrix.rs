//! Explicit distances, in every layout that TSPLIB defines.

use std::ops::Range;

use dustcart_core::model::{Distance, limits};

use super::document::{DIMENSION, Document, EDGE_WEIGHT_FORMAT, EDGE_WEIGHTS, Section};
use crate::InputError;
use crate::benchmark::scale::{COMFORTABLE_LEG, Scale};
use crate::benchmark::source::{Line, quoted};

/// From here up, an entry marks a missing link. Files use this number or 2147483647.
pub const NO_LINK: f64 = 999_999_999.0;

/// Which entries of each row are written. One triangle by columns is the other by rows.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Full,
    Upper { diagonal: bool },
    Lower { diagonal: bool },
}

pub struct Matrix<'a> {
    section: Section<'a>,
    layout: Layout,
    size: usize,
}

/// How a matrix's entries become integers.
#[derive(Clone, Copy)]
pub struct Storage {
    pub scale: Scale,
    /// If links are missing, the longest that a route can be. They are stored as longer than that.
    pub range: Option<Distance>,
}

impl Storage {
    /// The scale is as fine as `times` where the entries allow it.
    pub fn new(entries: impl Iterator<Item = Option<f64>>, size: usize, times: Scale) -> Self {
        let (mut longest, mut lacks_links) = (0.0_f64, false);
        let noted = |value: &Option<f64>| {
            (longest, lacks_links) = (longest.max(value.unwrap_or(0.0)), lacks_links || value.is_none());
        };
        let exact = Scale::exact(entries.inspect(noted).flatten(), COMFORTABLE_LEG);
        let mut scale = Scale(times.fitting(longest, COMFORTABLE_LEG).0.max(exact.0));
        if lacks_links {
            scale = Scale(scale.fitting(longest * size as f64, limits::LEG).0.max(1.0));
        }
        Self { scale, range: lacks_links.then(|| (scale.up(longest) * size as i64).clamp(1, limits::LEG - 1)) }
    }

    pub fn of(self, entry: Option<f64>) -> u32 {
        entry.map_or(self.range.unwrap_or(0) + 1, |value| self.scale.up(value)) as u32
    }
}

impl Layout {
    fn named(name: &str) -> Option<Self> {
        let diagonal = name.contains("_DIAG_");
        match name {
            "FULL_MATRIX" => Some(Self::Full),
            "UPPER_ROW" | "UPPER_DIAG_ROW" | "LOWER_COL" | "LOWER_DIAG_COL" => Some(Self::Upper { diagonal }),
            "LOWER_ROW" | "LOWER_DIAG_ROW" | "UPPER_COL" | "UPPER_DIAG_COL" => Some(Self::Lower { diagonal }),
            _ => None,
        }
    }

    fn columns(self, row: usize, size: usize) -> Range<usize> {
        match self {
            Self::Full => 0..size,
            Self::Upper { diagonal } => row + usize::from(!diagonal)..size,
            Self::Lower { diagonal } => 0..row + usize::from(diagonal),
        }
    }
}

impl<'a> Matrix<'a> {
    /// Counts the entries, so that memory is only taken for a matrix that is really there.
    pub fn find(document: &Document<'a>, size: usize) -> Result<Self, InputError> {
        document.header.require(DIMENSION)?.count(limits::MATRIX_PORTS)?;
        let format = document.header.require(EDGE_WEIGHT_FORMAT)?;
        let layout = Layout::named(&format.value.to_ascii_uppercase()).ok_or_else(|| {
            let remedy = "use FULL_MATRIX, or a triangle such as LOWER_ROW or UPPER_DIAG_COL";
            format.line.fault(format!("EDGE_WEIGHT_FORMAT {} is not supported; {remedy}", quoted(format.value)))
        })?;
        let section = document.require(EDGE_WEIGHTS)?;
        let (needed, found) =
            ((0..size).map(|row| layout.columns(row, size).len()).sum::<usize>(), section.words().count());
        if found != needed {
            return Err(section.rows().last().unwrap_or(section.title).fault(format!(
                "{EDGE_WEIGHTS} has {found} entries, but {} with DIMENSION {size} needs {needed}; restore the missing \
                 rows if the file is cut short, or correct the header",
                format.value
            )));
        }
        Ok(Self { section, layout, size })
    }

    /// Row, column and distance, which is `None` for a missing link. Files put anything on the diagonal, so it is
    /// passed over.
    fn entries(&self) -> impl Iterator<Item = Result<(usize, usize, Option<f64>), InputError>> {
        let places =
            (0..self.size).flat_map(|row| self.layout.columns(row, self.size).map(move |column| (row, column)));
        let distance = |line: Line<'_>, word: &str| {
            // Only a long word or one with letters can be the mark, so the others are parsed once.
            let may_be_mark = word.len() > 8 || word.contains(char::is_alphabetic);
            let is_missing = may_be_mark && word.parse().is_ok_and(|value: f64| value >= NO_LINK);
            (!is_missing).then(|| line.amount("a distance", word, limits::LEG)).transpose()
        };
        (places.zip(self.section.words()).filter(|((row, column), _)| row != column))
            .map(move |((row, column), (line, word))| Ok((row, column, distance(line, word)?)))
    }

    pub fn read(&self, times: Scale) -> Result<(Vec<u32>, Storage), InputError> {
        let storage = Storage::new(self.entries().map_while(Result::ok).map(|(.., value)| value), self.size, times);
        let mut distances = vec![0; self.size * self.size];
        for entry in self.entries() {
            let (row, column, value) = entry?;
            let stored = storage.of(value);
            distances[row * self.size + column] = stored;
            if self.layout != Layout::Full {
                distances[column * self.size + row] = stored;
            }
        }
        Ok((distances, storage))
    }
}
