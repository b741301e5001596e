//! Finds a table's header below any title rows, and the column of each field.

use std::path::Path;

use super::{Column, Layout, POSITION, Record};
use crate::InputError;
use crate::notation::{Cell, folded, load_unit, shortened};
use crate::origin::Origin;

/// How far down a header is looked for: a page of titles and notes may stand above it.
pub const TITLE_ROWS: usize = 50;

/// Units that may end a heading, each with its other spellings.
const UNITS: [(&str, &str); 11] = [
    ("s", "sec secs seconds"),
    ("min", "mins minutes"),
    ("h", "hr hrs hours"),
    ("m", "metres meters"),
    ("km", ""),
    ("mi", "miles"),
    ("ft", "feet"),
    ("kmh", "kph"),
    ("mph", ""),
    ("%", "pct percent"),
    ("", "deg degrees dd wgs84"),
];

pub struct Field {
    pub key: &'static str,
    pub column: usize,
    pub unit: &'static str,
    /// Whether its heading is neither its key nor one that the scenario chose.
    pub is_guess: bool,
}

pub struct Header {
    pub origin: Origin,
    pub headings: Vec<String>,
    /// How many cells a row may have.
    pub width: usize,
    pub fields: Vec<Field>,
    /// Columns that are known not to be fields: those switched off, and those that choose rows.
    pub set_aside: Vec<usize>,
}

/// A heading, folded, as a whole and without its unit.
struct Heading {
    whole: String,
    stem: String,
    unit: &'static str,
    /// Whether its brackets hold something other than a known unit or a pattern like `hh:mm:ss`.
    has_unknown_unit: bool,
}

impl Heading {
    fn new(text: &str) -> Self {
        let text = shortened(text).to_lowercase();
        let bracketed = text.split_once(['(', '[']);
        let (stem, suffix) = bracketed.or_else(|| text.rsplit_once([' ', '_', '-'])).unwrap_or((&text, ""));
        let suffix = if suffix.contains('%') { "%".into() } else { folded(suffix) };
        let unit =
            UNITS.iter().find(|(unit, others)| *unit == suffix || others.split(' ').any(|other| other == suffix));
        let unit = unit.filter(|_| !suffix.is_empty()).map(|&(unit, _)| unit).or_else(|| load_unit(&suffix));
        let stem = if unit.is_some() || bracketed.is_some() { stem } else { &text };
        Self {
            whole: folded(&text),
            stem: folded(stem),
            unit: unit.unwrap_or(""),
            has_unknown_unit: unit.is_none() && bracketed.is_some_and(|(_, rest)| !rest.contains(':')),
        }
    }
}

/// The columns under the likeliest name that any has. Several mean that the table is ambiguous.
fn columns_of((key, aliases): Column, headings: &[Heading], layout: Layout) -> Vec<usize> {
    let matching = |fits: &dyn Fn(&Heading) -> bool| -> Vec<usize> {
        (0..headings.len()).filter(|&column| fits(&headings[column])).collect()
    };
    if let Some(chosen) = layout.chosen(key).filter(|chosen| !chosen.is_empty()) {
        let chosen = Heading::new(chosen).whole;
        return matching(&|heading| heading.whole == chosen);
    }
    let taken: Vec<String> = layout.headings.iter().map(|(_, chosen)| Heading::new(chosen).whole).collect();
    let own = folded(key);
    let names = std::iter::once(own.as_str()).chain(aliases.split_whitespace());
    let named =
        |name| matching(&|heading| (heading.whole == name || heading.stem == name) && !taken.contains(&heading.whole));
    names.map(named).find(|columns| !columns.is_empty()).unwrap_or_default()
}

/// Whether a table would take `heading` for the field with this key or these other names.
pub fn could_name(heading: &str, (key, aliases): (&str, &str)) -> bool {
    let (Heading { whole, stem, .. }, own) = (Heading::new(heading), folded(key));
    aliases.split_whitespace().chain([own.as_str()]).any(|name| name == whole || name == stem)
}

/// Columns that mostly hold points. Well-known text is the surer sign.
fn columns_of_points(record: &Record, below: &[Record]) -> Vec<usize> {
    let columns = |is_point: fn(&Cell) -> bool| -> Vec<usize> {
        let holds_points = |&column: &usize| {
            let has_point = |row: &&Record| is_point(&Cell::new(row.cell(column)));
            let filled = || below.iter().take(TITLE_ROWS).filter(|row| !row.cell(column).is_empty());
            // A title is narrower than the rows below it, and a row of data has a point itself or no heading.
            !record.cells[column].is_empty()
                && !has_point(&record)
                && filled().filter(has_point).any(|row| row.cells.len() <= record.cells.len())
                && 2 * filled().filter(has_point).count() >= filled().count()
        };
        (0..record.cells.len()).filter(holds_points).collect()
    };
    let texts = columns(|cell| cell.well_known_point().is_some());
    // Under the wrong separator, two columns of numbers look like one of pairs.
    let is_unsplit = matches!(&record.cells[..], [only] if only.contains([',', ';']));
    if texts.is_empty() && !is_unsplit { columns(Cell::is_pair_of_degrees) } else { texts }
}

type Found = Vec<(&'static str, Vec<usize>)>;

/// The columns of each field if the first of `records` is the header, with those that are switched off.
fn matches(records: &[Record], layout: Layout) -> (Vec<Heading>, Found) {
    let headings: Vec<Heading> = records[0].cells.iter().map(|text| Heading::new(text)).collect();
    let found = layout.columns.iter().map(|&column| (column.0, columns_of(column, &headings, layout)));
    let mut found: Found = found.filter(|(_, columns)| !columns.is_empty()).collect();
    // Other tables may have a field of this name, but none that requires it.
    if layout.required.iter().any(|keys| keys.contains(&POSITION)) {
        let has = |key| !layout.is_off(key) && found.iter().any(|(other, _)| *other == key);
        let is_placed = has("lat") && has("lon");
        if layout.chosen(POSITION).is_none() {
            found.retain(|(key, _)| *key != POSITION);
            let points = if is_placed { Vec::new() } else { columns_of_points(&records[0], &records[1..]) };
            found.extend((!points.is_empty()).then_some((POSITION, points)));
        }
        if !layout.is_off(POSITION) && found.iter().any(|(key, _)| *key == POSITION) {
            found.retain(|(key, _)| !["lat", "lon"].contains(key));
        }
    }
    (headings, found)
}

/// The keys that keep the first of `records` from being the header, and how many fields it does name.
fn shortfall(records: &[Record], layout: Layout) -> (Vec<&'static str>, usize) {
    let (_, mut found) = matches(records, layout);
    found.retain(|(key, _)| !layout.is_off(key));
    let lacking = |keys: &&[&'static str]| -> Vec<&'static str> {
        let chosen = layout.headings.iter().map(|&(key, _)| key);
        let all = keys.iter().copied().chain(chosen.filter(|key| !keys.contains(key) && !layout.is_off(key)));
        all.filter(|key| found.iter().all(|(other, _)| other != key)).collect()
    };
    let sets: Vec<Vec<&'static str>> = layout.required.iter().map(lacking).collect();
    (if sets.iter().any(Vec::is_empty) { Vec::new() } else { sets.into_iter().next().unwrap_or_default() }, found.len())
}

/// Whether `record` has a heading for the field `key`.
pub fn names(record: &Record, key: &str, layout: Layout) -> bool {
    matches(std::slice::from_ref(record), layout).1.iter().any(|(found, _)| *found == key)
}

/// The header's place among `records`.
pub fn position(records: &[Record], layout: Layout) -> Option<usize> {
    (0..records.len().min(TITLE_ROWS)).find(|&row| shortfall(&records[row..], layout).0.is_empty())
}

/// Explains what the likeliest of `candidates` lacks to be the header.
pub fn not_found<'a>(path: &Path, candidates: impl Iterator<Item = &'a Record>, layout: Layout) -> InputError {
    let words = |record: &Record| record.cells.iter().filter(|cell| cell.starts_with(char::is_alphabetic)).count();
    let scored = candidates.map(|record| (shortfall(std::slice::from_ref(record), layout), record));
    let likeliest = scored.min_by_key(|((_, found), record)| std::cmp::Reverse((*found, words(record))));
    let Some(((lacking, _), record)) = likeliest else {
        return InputError::in_file(path, "is empty; give it a header row and rows below");
    };
    let name = |key: &&str| match layout.chosen(key) {
        Some("") => format!("{key} (which is switched off)"),
        Some(chosen) => format!("{key} (\"{chosen}\")"),
        None => key.to_string(),
    };
    let lacking: Vec<String> = lacking.iter().map(name).collect();
    let cause = format!("no column for {} among the headings \"{}\"", lacking.join(", "), listed(&record.cells));
    let mut error = record.origin.error(format!("{cause}; add or rename them{}", remedy(layout)));
    error.lacks_header = true;
    error
}

/// All of them, unless they are more than any table has and the file must be something else.
pub fn listed(headings: &[String]) -> String {
    let all = headings.join(" | ");
    if all.len() > 20_000 { shortened(&all) } else { all }
}

fn remedy(layout: Layout) -> String {
    layout.section.map_or(String::new(), |section| format!(", or name the column under [{section}] in the scenario"))
}

impl Header {
    /// Takes the header at `position` off `records`, with the title rows above it.
    pub fn take(records: &mut Vec<Record>, position: usize, layout: Layout) -> Result<Self, InputError> {
        records.drain(..position);
        let (headings, found) = matches(records, layout);
        let record = records.remove(0);
        let (mut fields, mut set_aside) = (Vec::new(), Vec::new());
        for (key, columns) in found {
            if layout.is_off(key) {
                set_aside.extend(columns);
                continue;
            }
            if let [one, other, ..] = columns[..] {
                let (one, other) = (shortened(&record.cells[one]), shortened(&record.cells[other]));
                let message = format!("both \"{one}\" and \"{other}\" could be {key}; rename one{}", remedy(layout));
                return Err(record.origin.error(message));
            }
            if headings[columns[0]].has_unknown_unit
                && (key.starts_with("max")
                    || ["time", "length", "distance", "width", "speed"].iter().any(|end| key.ends_with(end)))
            {
                let heading = shortened(&record.cells[columns[0]]);
                return Err(record.origin.error(format!(
                    "the unit of \"{heading}\" is unknown; write s, min, h, m, km, mi, ft, t, kg, lb, km/h or mph"
                )));
            }
            let Heading { stem, unit, .. } = &headings[columns[0]];
            let is_guess = layout.chosen(key).is_none() && *stem != folded(key);
            fields.push(Field { key, column: columns[0], unit, is_guess });
        }
        Ok(Self { origin: record.origin, width: record.cells.len(), headings: record.cells, fields, set_aside })
    }

    pub fn field(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.key == key)
    }
}
