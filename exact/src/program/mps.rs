//! The free MPS format.

use std::io::{self, Write};

use super::Program;

impl Program {
    pub fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        self.comments.iter().try_for_each(|line| writeln!(out, "* {line}"))?;
        // CBC takes a file for fixed MPS unless its name is followed by this word.
        writeln!(out, "NAME dustcart FREE\nROWS\n N objective")?;
        let mut entries = vec![Vec::new(); self.columns.len()];
        for row in &self.rows {
            writeln!(out, " {} {}", if row.is_equation { 'E' } else { 'L' }, row.name)?;
            row.terms.iter().for_each(|&(variable, factor)| entries[variable.0].push((&row.name, factor)));
        }
        writeln!(out, "COLUMNS")?;
        let mut entries = entries.into_iter();
        for alike in self.columns.chunk_by(|one, next| one.is_whole == next.is_whole) {
            let mark =
                |word: &str| if alike[0].is_whole { format!(" marker 'MARKER' '{word}'\n") } else { String::new() };
            write!(out, "{}", mark("INTORG"))?;
            for (column, entries) in alike.iter().zip(&mut entries) {
                if column.cost != 0.0 || entries.is_empty() {
                    writeln!(out, " {} objective {}", column.name, column.cost)?;
                }
                entries.iter().try_for_each(|(row, factor)| writeln!(out, " {} {row} {factor}", column.name))?;
            }
            write!(out, "{}", mark("INTEND"))?;
        }
        writeln!(out, "RHS")?;
        for row in self.rows.iter().filter(|row| row.limit != 0.0) {
            writeln!(out, " limit {} {}", row.name, row.limit)?;
        }
        writeln!(out, "BOUNDS")?;
        self.columns.iter().try_for_each(|column| writeln!(out, " UP bound {} {}", column.name, column.most))?;
        writeln!(out, "ENDATA")
    }
}
