//! Tells how a table's headings were understood, lest a wrong guess or a misspelt one go unseen.

use super::{Column, POSITION, Table};
use crate::notation::{folded, shortened};
use crate::text::quoted;

impl Table {
    pub fn all_warnings(&self) -> Vec<String> {
        let notes = [self.unused(), self.guesses()].into_iter().flatten();
        self.warnings.iter().cloned().chain(notes.map(|note| format!("{}: {note}", self.header.origin))).collect()
    }

    fn guesses(&self) -> Option<String> {
        let guessed = self.header.fields.iter().filter(|field| field.is_guess);
        let taken: Vec<String> = guessed
            .map(|field| format!("\"{}\" as {}", shortened(&self.header.headings[field.column]), field.key))
            .collect();
        (!taken.is_empty()).then(|| format!("took {}", taken.join(", ")))
    }

    fn unused(&self) -> Option<String> {
        let unused: Vec<String> = self.other_columns().map(|(_, heading)| shortened(heading)).collect();
        let copied = if self.section == Some("columns") { "copied to the outputs, and otherwise " } else { "" };
        let mut note = format!("these columns are {copied}not used: {}", unused.join(", "));
        if let Some(section) = self.section {
            for (key, heading) in self.suggestions() {
                note += &format!("; to use {}, add {key} = {0} under [{section}]", quoted(heading));
            }
        }
        (!unused.is_empty()).then_some(note)
    }

    /// Unused columns whose headings resemble a vacant field's, each after that field's key.
    pub fn suggestions(&self) -> Vec<(&'static str, &str)> {
        let mut unused: Vec<(String, &str)> =
            self.other_columns().map(|(_, heading)| (folded(&shortened(heading)), heading)).collect();
        let is_placed = self.has("lat") || self.has(POSITION);
        let is_needless = |key: &str| is_placed && ["lat", "lon", "node", POSITION].contains(&key);
        let mut suggestions = Vec::new();
        for least in [1.0, 0.8] {
            for &column in self.vacant.iter().filter(|(key, _)| !is_needless(key) && !self.has(key)) {
                let found = unused.iter().position(|(heading, _)| likeness(heading, column) >= least);
                if let Some(found) = found.filter(|_| suggestions.iter().all(|&(key, _)| key != column.0)) {
                    suggestions.push((column.0, unused.remove(found).1));
                }
            }
        }
        suggestions
    }
}

/// From 0 to 1.
fn likeness(heading: &str, (key, aliases): Column) -> f64 {
    let likeness = |name: &str| {
        let typed = strsim::normalized_damerau_levenshtein(heading, name);
        let is_part = name.len() >= 6 && (heading.starts_with(name) || heading.ends_with(name));
        if is_part { typed.max(0.8) } else { typed }
    };
    aliases.split_whitespace().map(likeness).fold(likeness(&folded(key)), f64::max)
}
