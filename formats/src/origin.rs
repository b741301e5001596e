//! Where in the input something was written.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::InputError;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    file: Arc<Path>,
    place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Anywhere,
    Line(usize),
    /// Of a GeoJSON file, counted from one.
    Feature(usize),
    /// Of what a program gave, counted from zero.
    Index(usize),
}

impl Origin {
    pub fn file(file: &Path) -> Self {
        Self { file: file.into(), place: Place::Anywhere }
    }

    pub fn at_line(&self, line: usize) -> Self {
        Self { file: self.file.clone(), place: Place::Line(line) }
    }

    pub fn at_feature(&self, feature: usize) -> Self {
        Self { file: self.file.clone(), place: Place::Feature(feature) }
    }

    pub fn at_index(&self, index: usize) -> Self {
        Self { file: self.file.clone(), place: Place::Index(index) }
    }

    pub fn error(&self, message: impl fmt::Display) -> InputError {
        match self.place {
            Place::Anywhere => InputError::in_file(&self.file, message.to_string()),
            Place::Line(line) => InputError::at(&self.file, line, message.to_string()),
            Place::Feature(feature) => InputError::in_file(&self.file, format!("feature {feature}: {message}")),
            Place::Index(_) => InputError::in_file(self.to_string().as_ref(), message.to_string()),
        }
    }
}

/// Without the folder, so that what is stored with a plan is the same on every machine.
impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        match self.place {
            Place::Anywhere => write!(formatter, "{name}"),
            Place::Line(line) => write!(formatter, "{name}, line {line}"),
            Place::Feature(feature) => write!(formatter, "{name}, feature {feature}"),
            Place::Index(index) => write!(formatter, "{name}[{index}]"),
        }
    }
}
