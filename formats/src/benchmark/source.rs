//! A file as numbered lines, and the numbers on them.

use std::path::Path;

use crate::InputError;
use crate::notation::Parsed;

/// A file, or a run of its lines.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    path: &'a Path,
    text: &'a str,
    first_line: usize,
}

/// A line that is not blank, trimmed.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    path: &'a Path,
    pub number: usize,
    pub text: &'a str,
}

/// Besides spaces: a stray byte-order mark, a zero-width space, and the end mark of DOS files.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The words of `text`.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_blank).filter(|word| !word.is_empty())
}

/// Users' text for a message: in quotes, and cut short.
pub fn quoted(text: &str) -> String {
    /// Enough to find the text by, with room for the rest of the message on one line.
    const LONGEST: usize = 48;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

pub fn signed(what: &str, word: &str, limit: i64) -> Parsed<f64> {
    match word.parse::<f64>() {
        Ok(value) if value.abs() <= limit as f64 => Ok(value),
        Ok(value) if !value.is_nan() => {
            Err(format!("{what} is {}, beyond the limit of {limit}; correct it", quoted(word)))
        }
        _ => Err(format!("{what} is {}, not a number; write it like 12 or 12.5", quoted(word))),
    }
}

pub fn amount(what: &str, word: &str, limit: i64) -> Parsed<f64> {
    match signed(what, word, limit)? {
        value if value < 0.0 => Err(format!("{what} is {}, which is negative; give zero or more", quoted(word))),
        value => Ok(value),
    }
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, text: &'a str) -> Self {
        Self { path, text, first_line: 1 }
    }

    pub fn lines(self) -> impl Iterator<Item = Line<'a>> {
        (self.first_line..)
            .zip(self.text.lines())
            .map(move |(number, text)| Line { path: self.path, number, text: text.trim_matches(is_blank) })
            .filter(|line| !line.text.is_empty())
    }

    /// Where to report something that never came.
    pub fn last_line(self) -> Line<'a> {
        self.lines().last().unwrap_or(Line { path: self.path, number: self.first_line, text: "" })
    }

    /// The lines from `first` to `last`, which must both come from this source.
    pub fn span(self, first: Line<'a>, last: Line<'a>) -> Self {
        let offset = |line: Line<'_>| line.text.as_ptr().addr() - self.text.as_ptr().addr();
        Self { text: &self.text[offset(first)..offset(last) + last.text.len()], first_line: first.number, ..self }
    }
}

impl<'a> Line<'a> {
    pub fn fault(self, message: impl Into<String>) -> InputError {
        InputError::at(self.path, self.number, message)
    }

    /// Splits at the colon, or else after the first word. The key comes back in capitals, with
    /// underscores for spaces.
    pub fn key_and_value(self) -> (String, &'a str) {
        /// No format has a longer key, so a huge line need not be searched for one.
        const LONGEST_KEY: usize = 64;
        let split = self.text.split_once(':').or_else(|| self.text.split_once(is_blank));
        let (key, value) = split.unwrap_or((self.text, ""));
        let key: String = key.chars().take(LONGEST_KEY).collect();
        (words(&key).collect::<Vec<_>>().join("_").to_uppercase(), value.trim_matches(is_blank))
    }

    pub fn starts_with_number(self) -> bool {
        self.text.trim_start_matches(['-', '+', '.']).starts_with(|first: char| first.is_ascii_digit())
    }

    /// A marked comment, or a rule such as `----`.
    pub fn is_comment(self) -> bool {
        self.text.starts_with(['#', '%'])
            || self.text.starts_with("//")
            || self.text.chars().all(|character| matches!(character, '-' | '=' | '*'))
    }

    /// Whether it reads as a note to people, and not as a key, a section or a row.
    pub fn is_remark(self) -> bool {
        let (key, value) = self.key_and_value();
        let is_setting = value.starts_with(|first: char| first.is_ascii_digit()) || key.ends_with("SECTION");
        let is_prose = self.text.starts_with(char::is_alphabetic) && !value.is_empty() && words(self.text).count() > 2;
        let is_keyword = words(self.text).next().is_some_and(|word| word.contains('_'));
        self.is_comment() || is_prose && !is_setting && !is_keyword
    }

    /// The line's words, if there is one for each of `names`.
    pub fn columns<const N: usize>(self, names: [&str; N]) -> Result<[&'a str; N], InputError> {
        let found: Vec<&str> = words(self.text).take(N + 1).collect();
        found.try_into().map_err(|_| {
            let (count, names) = (words(self.text).count(), names.join(", "));
            self.fault(format!("the row has {count} values; give it these {N}: {names}"))
        })
    }

    /// Any number from `-limit` to `limit`.
    pub fn signed(self, what: &str, word: &str, limit: i64) -> Result<f64, InputError> {
        signed(what, word, limit).map_err(|cause| self.fault(cause))
    }

    /// Any number from zero to `limit`.
    pub fn amount(self, what: &str, word: &str, limit: i64) -> Result<f64, InputError> {
        amount(what, word, limit).map_err(|cause| self.fault(cause))
    }

    /// A whole number from zero to `limit`.
    pub fn count(self, what: &str, word: &str, limit: usize) -> Result<usize, InputError> {
        self.whole(what, word, self.amount(what, word, limit as i64)?).map(|count| count as usize)
    }

    /// The number of a node, a stop or a vehicle.
    pub fn id(self, what: &str, word: &str) -> Result<i64, InputError> {
        const EXACT_IN_A_FLOAT: i64 = (1 << 53) - 1;
        self.whole(what, word, self.signed(what, word, EXACT_IN_A_FLOAT)?)
    }

    fn whole(self, what: &str, word: &str, value: f64) -> Result<i64, InputError> {
        if value.fract() != 0.0 {
            return Err(self.fault(format!("{what} is {}; give a whole number", quoted(word))));
        }
        Ok(value as i64)
    }
}
