//! A scenario that a program gives as values. It is written as TOML, and so read by the code that reads a file.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use toml::Value;

use crate::InputError;
use crate::file::{Content, File, MAX_CELLS, too_many_cells};
use crate::notation::shortened;
use crate::origin::Origin;

#[derive(Clone, Debug)]
pub enum Given {
    Text(String),
    Whole(i64),
    Number(f64),
    Flag(bool),
    List(Vec<Self>),
    Keys(Vec<(String, Self)>),
    /// In place of a file's name.
    Content(Arc<Content>),
}

#[derive(Default)]
pub struct Written {
    pub text: String,
    /// For each line, the section that it came from.
    pub(super) origins: Vec<Origin>,
    /// By the names that the text gives them.
    pub(super) files: HashMap<String, File>,
}

impl Written {
    pub fn new(path: &Path, keys: &[(String, Given)]) -> Result<Self, InputError> {
        let (mut written, top) = (Self::default(), Origin::file(path));
        // An empty first line stands for the whole.
        written.line(&top, String::new());
        for (key, given) in keys {
            let (quoted, own) = (serde_json::Value::from(key.as_str()), Origin::file(shortened(key).as_ref()));
            match (given, written.value(key, given)?) {
                (_, Value::Array(items)) if items.iter().any(Value::is_table) => {
                    written.line(&top, format!("{quoted} = ["));
                    (0..).zip(items).for_each(|(index, item)| written.line(&own.at_index(index), format!("{item},")));
                    written.line(&top, "]".into());
                }
                (Given::Keys(_), value) => written.line(&own, format!("{quoted} = {value}")),
                (_, value) => written.line(&top, format!("{quoted} = {value}")),
            }
        }
        written.origins.push(top);
        Ok(written)
    }

    fn line(&mut self, origin: &Origin, text: String) {
        self.origins.extend(text.split('\n').map(|_| origin.clone()));
        self.text += &(text + "\n");
    }

    /// `name` is the way to it from the top, such as `trucks[1].matrix`.
    fn value(&mut self, name: &str, given: &Given) -> Result<Value, InputError> {
        Ok(match given {
            Given::Text(text) => text.as_str().into(),
            &Given::Whole(number) => number.into(),
            &Given::Number(number) => number.into(),
            &Given::Flag(flag) => flag.into(),
            Given::List(items) => {
                let item = |(index, item): (usize, &Given)| self.value(&format!("{name}[{index}]"), item);
                Value::Array(items.iter().enumerate().map(item).collect::<Result<_, _>>()?)
            }
            Given::Keys(keys) => {
                let entry =
                    |(key, given): &(String, Given)| Ok((key.clone(), self.value(&format!("{name}.{key}"), given)?));
                Value::Table(keys.iter().map(entry).collect::<Result<_, InputError>>()?)
            }
            Given::Content(content) => {
                check_shape(name.as_ref(), content)?;
                self.files.insert(name.into(), File { path: name.into(), given: Some(Arc::clone(content)) });
                name.into()
            }
        })
    }
}

fn check_shape(path: &Path, content: &Content) -> Result<(), InputError> {
    let Content::Columns(columns) = content else { return Ok(()) };
    let rows = columns.first().map_or(0, |(_, cells)| cells.len());
    match columns.iter().find(|(_, cells)| cells.len() != rows) {
        Some((heading, cells)) => {
            let cause = format!("\"{}\" has {} cells, and the first column {rows}", shortened(heading), cells.len());
            Err(InputError::in_file(path, cause + "; make them equally long"))
        }
        None if rows * columns.len() > MAX_CELLS => Err(too_many_cells(path)),
        None => Ok(()),
    }
}
