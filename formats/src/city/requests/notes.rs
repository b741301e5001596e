//! The columns of the table of containers that mean nothing to the plan, and only pass through to the outputs.

use std::collections::HashMap;

use crate::annotations::NoteColumn;
use crate::city::scenario::{ARRIVAL_COLUMN, ROUTE_COLUMNS, Scenario};
use crate::notation::folded;
use crate::table::{MAX_CELL_LENGTH, Row, Table, could_name};

const ADDRESSES: &str =
    "address streetaddress addr adresse adres anschrift direccion domicilio morada endereco indirizzo";

#[derive(Default)]
pub struct Notes {
    pub columns: Vec<NoteColumn>,
    /// Each column's place in the table.
    places: Vec<usize>,
    by_id: HashMap<String, Vec<String>>,
}

impl Notes {
    pub fn new(table: &Table, scenario: &Scenario) -> Self {
        let chosen = scenario.route_layout().headings;
        let column = |(place, heading): (usize, &str)| {
            let is_address = ADDRESSES.split(' ').any(|name| name == folded(heading));
            let mut fields = ROUTE_COLUMNS.iter().chain([&ARRIVAL_COLUMN, &("lock", "")]);
            let is_reserved = fields.any(|&field| could_name(heading, field))
                || chosen.iter().any(|(_, chosen)| could_name(heading, (chosen, "")));
            (place, NoteColumn { heading: cut(heading), is_address, is_reserved })
        };
        let (places, columns) = table.spare_columns().map(column).unzip();
        Self { columns, places, by_id: HashMap::new() }
    }

    pub fn keep(&mut self, id: &str, row: &Row) {
        if !self.places.is_empty() {
            let cell = |&place: &usize| row.at(place).map_or(String::new(), |cell| cut(&cell.text));
            self.by_id.entry(id.into()).or_insert_with(|| self.places.iter().map(cell).collect());
        }
    }

    pub fn of(&self, id: &str) -> Vec<String> {
        self.by_id.get(id).cloned().unwrap_or_default()
    }
}

/// A long cell is no reason to refuse a table whose plan does not depend on it.
fn cut(text: &str) -> String {
    text.char_indices().nth(MAX_CELL_LENGTH).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}
