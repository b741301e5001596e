//! The LP format of CPLEX.

use std::io::{self, Write};

use super::Program;

/// Some readers take no line of over 255 characters.
const TERMS_IN_A_LINE: usize = 3;

impl Program {
    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        self.comments.iter().try_for_each(|line| writeln!(out, "\\ {line}"))?;
        write!(out, "Minimize\n objective:")?;
        // The first column is named in any case, since the objective may not be empty.
        let costs = self.columns.iter().map(|column| column.cost).enumerate();
        self.write_terms(out, costs.filter(|&(column, cost)| cost != 0.0 || column == 0))?;
        writeln!(out, "\nSubject To")?;
        for row in &self.rows {
            write!(out, " {}:", row.name)?;
            self.write_terms(out, row.terms.iter().map(|&(variable, factor)| (variable.0, factor)))?;
            writeln!(out, " {} {}", if row.is_equation { "=" } else { "<=" }, row.limit)?;
        }
        writeln!(out, "Bounds")?;
        self.columns.iter().try_for_each(|column| writeln!(out, " 0 <= {} <= {}", column.name, column.most))?;
        writeln!(out, "General")?;
        self.columns
            .iter()
            .filter(|column| column.is_whole)
            .try_for_each(|column| writeln!(out, " {}", column.name))?;
        writeln!(out, "End")
    }

    fn write_terms(&self, out: &mut dyn Write, terms: impl Iterator<Item = (usize, f64)>) -> io::Result<()> {
        for (count, (column, factor)) in terms.enumerate() {
            let gap = if count > 0 && count % TERMS_IN_A_LINE == 0 { "\n   " } else { " " };
            write!(out, "{gap}{} ", if factor < 0.0 { '-' } else { '+' })?;
            if factor.abs() != 1.0 {
                write!(out, "{} ", factor.abs())?;
            }
            write!(out, "{}", self.columns[column].name)?;
        }
        Ok(())
    }
}
