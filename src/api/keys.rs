//! A scenario in memory.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use dustcart_formats::Given;
use dustcart_formats::file::Content;

/// The keys of a scenario or of one of its sections, as `docs/scenarios.md` lists them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Keys(pub(super) Vec<(String, Given)>);

/// Text, a number, a flag, a list, a section, or what takes the place of a file. Most are made with `into`.
#[derive(Clone, Debug)]
pub struct Value(Given);

/// In place of a file of containers, links, banned turns, loads, or the pairs of a matrix.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Table(Vec<(String, Vec<String>)>);

impl Keys {
    /// With no key set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a key, or replaces its value. A section that may be repeated, such as `trucks`, takes a list of `Keys`.
    pub fn set(mut self, key: impl Into<String>, value: impl Into<Value>) -> Self {
        let key = key.into();
        self.0.retain(|(other, _)| *other != key);
        self.0.push((key, value.into().0));
        self
    }
}

impl Table {
    /// With no column.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column, whose cells are read as a file's would be. An empty one has no value.
    pub fn column(mut self, heading: impl Into<String>, cells: impl IntoIterator<Item = impl Display>) -> Self {
        self.0.push((heading.into(), cells.into_iter().map(|cell| cell.to_string()).collect()));
        self
    }
}

impl Value {
    /// In place of a file that holds these bytes, such as a map or an area in GeoJSON.
    pub fn file(bytes: impl Into<Vec<u8>>) -> Self {
        Self::content(Content::Bytes(bytes.into()))
    }

    /// For the key `matrix`: metres and seconds, row after row. The rows are the depots, the disposal sites and the
    /// containers that are planned, in that order. Without `durations`, trucks drive at their `speed`.
    pub fn matrix(distances: Vec<f64>, durations: Option<Vec<f64>>) -> Self {
        Self::content(Content::Matrix { distances, durations })
    }

    fn content(content: Content) -> Self {
        Self(Given::Content(content.into()))
    }
}

macro_rules! values {
    ($($value:ident: $kind:ty => $given:expr,)*) => {$(
        impl From<$kind> for Value {
            fn from($value: $kind) -> Self {
                Self($given)
            }
        }
    )*};
}

values! {
    text: &str => Given::Text(text.into()),
    text: String => Given::Text(text),
    path: &Path => Given::Text(path.to_string_lossy().into()),
    path: PathBuf => Given::Text(path.to_string_lossy().into()),
    number: i32 => Given::Whole(number.into()),
    number: u32 => Given::Whole(number.into()),
    number: i64 => Given::Whole(number),
    number: f64 => Given::Number(number),
    flag: bool => Given::Flag(flag),
    keys: Keys => Given::Keys(keys.0),
    table: Table => Self::content(Content::Columns(table.0)).0,
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self(Given::List(items.into_iter().map(|item| item.into().0).collect()))
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}
