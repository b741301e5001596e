//! One table of a TOML file, which remembers the keys asked for so that it can refuse the rest.

use std::cell::RefCell;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Written;
use crate::InputError;
use crate::file::File;
use crate::notation::{Cell, Fields, Parsed, closest, shortened};
use crate::origin::Origin;

struct Document<'a> {
    path: &'a Path,
    written: Option<&'a Written>,
    line_starts: Vec<usize>,
    faults: RefCell<Vec<(usize, String)>>,
    /// The keys of the top level, which belong above the first heading.
    top_keys: RefCell<Vec<&'static str>>,
    /// Keys that nobody asked for: line, name, heading and suggestion.
    strays: RefCell<Vec<(usize, String, &'static str, String)>>,
}

impl Document<'_> {
    fn line(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte)
    }

    fn origin(&self, line: usize) -> Origin {
        self.written.map_or_else(|| Origin::file(self.path).at_line(line), |written| written.origins[line - 1].clone())
    }

    fn verdict(self) -> Result<(), InputError> {
        let (mut faults, top_keys) = (self.faults.take(), self.top_keys.take());
        for (line, key, heading, remedy) in self.strays.take() {
            let place = if heading.is_empty() { String::new() } else { format!(" under [{heading}]") };
            let remedy = if top_keys.contains(&key.as_str()) { "move it above the first [heading]" } else { &remedy };
            faults.push((line, format!("unknown key \"{}\"{place}; {remedy}", shortened(&key))));
        }
        faults.sort();
        faults.dedup();
        InputError::unless_empty(faults.into_iter().map(|(line, message)| self.origin(line).error(message)))
    }
}

pub struct Section<'a> {
    document: &'a Document<'a>,
    table: &'a DeTable<'a>,
    line: usize,
    is_top: bool,
    asked: RefCell<Vec<&'static str>>,
}

/// Runs `read` on the top level of `text`, and fails with every fault that it met.
pub fn read_document<T>(
    path: &Path,
    text: &str,
    written: Option<&Written>,
    read: impl FnOnce(&Section) -> T,
) -> Result<T, InputError> {
    let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect();
    let (faults, top_keys, strays) = Default::default();
    let document = Document { path, written, line_starts, faults, top_keys, strays };
    let table = DeTable::parse(text).map_err(|error| {
        let line = document.line(error.span().map_or(0, |span| span.start));
        let written = text.lines().nth(line - 1).unwrap_or_default().trim();
        let remedy = if written.contains('\\') {
            "write paths with / or in 'single quotes'"
        } else if written.contains('\u{a0}') {
            "replace its no-break spaces with plain ones"
        } else {
            "write key = value, once each, with text in straight \"quotes\" and decimals with a point"
        };
        let (written, cause) = (shortened(written), error.message());
        document.origin(line).error(format!("`{written}` is not valid TOML ({cause}); {remedy}"))
    })?;
    let top = Section { document: &document, table: table.get_ref(), line: 1, is_top: true, asked: RefCell::default() };
    let value = read(&top);
    document.top_keys.replace(top.finish(""));
    document.verdict().map(|()| value)
}

/// A value as the text that a table's cell would hold.
fn written(value: &DeValue) -> Option<String> {
    Some(match value {
        DeValue::String(text) => text.trim().into(),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix()).ok()?.to_string(),
        DeValue::Float(number) => number.as_str().into(),
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Datetime(time) => time.to_string(),
        DeValue::Array(items) => {
            let texts: Vec<String> = items.iter().map(|item| written(item.get_ref())).collect::<Option<_>>()?;
            let nested = items.iter().any(|item| item.get_ref().is_array());
            texts.join(if nested || texts.iter().any(|text| text.contains([' ', ','])) { " | " } else { ", " })
        }
        DeValue::Table(_) => return None,
    })
}

impl<'a> Section<'a> {
    fn find(&self, key: &str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.table.iter().find(|(name, _)| name.get_ref() == key).map(|(_, value)| value)
    }

    fn value(&self, key: &'static str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.asked.borrow_mut().push(key);
        self.find(key)
    }

    /// The items of a list, or a lone value as a list of one.
    fn items(&self, key: &'static str) -> Vec<&'a Spanned<DeValue<'a>>> {
        let items = |value: &'a Spanned<DeValue<'a>>| match value.get_ref() {
            DeValue::Array(items) => items.iter().collect(),
            _ => vec![value],
        };
        self.value(key).map(items).unwrap_or_default()
    }

    fn finish(self, heading: &'static str) -> Vec<&'static str> {
        let mut asked = self.asked.into_inner();
        asked.sort_unstable();
        asked.dedup();
        for (key, _) in self.table.iter().filter(|(key, _)| !asked.contains(&key.get_ref().as_ref())) {
            let remedy = match closest(key.get_ref(), asked.iter().copied()) {
                Some(meant) => format!("did you mean \"{meant}\"?"),
                None => format!("use one of: {}", asked.join(", ")),
            };
            let line = self.document.line(key.span().start);
            self.document.strays.borrow_mut().push((line, key.get_ref().to_string(), heading, remedy));
        }
        asked
    }

    pub fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// Whether it says `key = false`.
    pub fn is_off(&self, key: &'static str) -> bool {
        self.value(key).is_some_and(|value| matches!(value.get_ref(), DeValue::Boolean(false)))
    }

    pub fn origin(&self) -> Origin {
        self.document.origin(self.line)
    }

    /// A file named relative to the scenario, which must exist.
    pub fn file(&self, key: &'static str) -> Option<File> {
        self.get(key, |cell| {
            if let Some(given) = self.document.written.and_then(|written| written.files.get(&cell.text)) {
                return Ok(given.clone());
            }
            let folder = self.document.path.parent().unwrap_or(Path::new(""));
            let paths = [folder.join(&cell.text), folder.join(cell.text.replace('\\', "/"))];
            let found = paths.into_iter().find(|path| path.is_file()).map(|path| File { path, given: None });
            found.ok_or_else(|| "is not a file; give its path from the scenario's folder".into())
        })
    }

    /// Reads each `[[key]]`, or the one `[key]`.
    pub fn sections<T>(&self, key: &'static str, mut read: impl FnMut(&Section) -> T) -> Vec<T> {
        let mut read_one = |item: &'a Spanned<DeValue<'a>>| {
            let DeValue::Table(table) = item.get_ref() else {
                self.fault(key, format!("{key} is a section; write [{key}] on a line of its own, with its keys below"));
                return None;
            };
            let line = self.document.line(item.span().start);
            let section = Section { document: self.document, table, line, is_top: false, asked: RefCell::default() };
            let value = read(&section);
            section.finish(key);
            Some(value)
        };
        self.items(key).into_iter().filter_map(&mut read_one).collect()
    }

    pub fn section<T>(&self, key: &'static str, read: impl FnMut(&Section) -> T) -> Option<T> {
        let mut all = self.sections(key, read);
        if all.len() > 1 {
            self.fault(key, format!("[{key}] is given {} times; keep one", all.len()));
        }
        all.pop()
    }

    fn parse<T>(&self, key: &'static str, item: &DeValue, parse: impl Fn(&Cell) -> Parsed<T>) -> Option<T> {
        let text = written(item).unwrap_or_default();
        let value = if text.is_empty() { Err("is empty; give a value".into()) } else { parse(&Cell::new(&text)) };
        value.map_err(|cause| self.fault(key, format!("{key}: \"{}\" {cause}", shortened(&text)))).ok()
    }

    pub fn list<T>(&self, key: &'static str, parse: impl Fn(&Cell) -> Parsed<T>) -> Vec<T> {
        self.items(key).into_iter().filter_map(|item| self.parse(key, item.get_ref(), &parse)).collect()
    }

    /// A list of names, or one text with commas between them. It must not be empty.
    pub fn names(&self, key: &'static str) -> Option<Vec<String>> {
        let texts = self.list(key, Cell::name);
        let names = texts.iter().flat_map(|text| text.split(',')).map(str::trim).filter(|name| !name.is_empty());
        let names: Vec<String> = names.map(String::from).collect();
        if names.is_empty() && self.has(key) {
            self.fault(key, format!("{key} is empty; name one or more, or remove it"));
        }
        Some(names).filter(|names| !names.is_empty())
    }

    /// A section whose keys the user chooses.
    pub fn pairs<T>(&self, key: &'static str, parse: impl Fn(&Cell) -> Parsed<T>) -> Vec<(String, T)> {
        let pairs = self.entries(key).into_iter();
        pairs.filter_map(|(name, item)| Some((name, self.parse(key, item, &parse)?))).collect()
    }

    /// The same with a list of texts for each key, or a lone one.
    pub fn lists(&self, key: &'static str) -> Vec<(String, Vec<String>)> {
        let texts = |value: &DeValue| match value {
            DeValue::Array(items) => items.iter().filter_map(|item| written(item.get_ref())).collect(),
            lone => Vec::from_iter(written(lone)),
        };
        self.entries(key).into_iter().map(|(name, value)| (name, texts(value))).collect()
    }

    fn entries(&self, key: &'static str) -> Vec<(String, &'a DeValue<'a>)> {
        let Some(value) = self.value(key) else { return Vec::new() };
        let DeValue::Table(table) = value.get_ref() else {
            self.fault(key, format!("{key} is a set of pairs; write {key} = {{ name = value }}"));
            return Vec::new();
        };
        table.iter().map(|(name, item)| (name.get_ref().to_string(), item.get_ref())).collect()
    }
}

impl Fields for Section<'_> {
    fn cell(&self, key: &'static str) -> Option<Cell> {
        // At the top level it is the fleet, and no rule of a task.
        if key == "trucks" && self.is_top {
            return None;
        }
        let text = written(self.value(key)?.get_ref()).filter(|text| !text.is_empty());
        if text.is_none() {
            self.fault(key, format!("{key} has no plain value; give it a number or text, or remove it"));
        }
        text.map(|text| Cell::new(&text))
    }

    fn fault(&self, key: &'static str, message: String) {
        let line = self.find(key).map_or(self.line, |value| self.document.line(value.span().start));
        self.document.faults.borrow_mut().push((line, message));
    }
}
