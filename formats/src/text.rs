//! Turns a file's bytes into text, and users' text into something safe to print.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::InputError;

/// The largest input file that is read into memory.
pub const MAX_FILE_BYTES: u64 = 2 << 30;

pub struct Decoded {
    pub text: String,
    /// The bytes were not Unicode and no encoding was given, so Windows-1252 was assumed.
    pub guessed: bool,
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let unreadable =
        |error: std::io::Error| InputError::in_file(path, format!("cannot be read: {error}; check the path"));
    let too_large = || InputError::in_file(path, format!("is over the limit of {MAX_FILE_BYTES} bytes; cut it down"));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// A byte-order mark wins over `declared`. Lone carriage returns become line feeds.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> Decoded {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let (text, guessed) = match (marked.or(declared).or_else(|| unmarked_utf16(bytes)), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => (encoding.decode(bytes).0, false),
        (None, Ok(text)) => (text.into(), false),
        (None, Err(_)) => (WINDOWS_1252.decode(bytes).0, true),
    };
    let text = if text.contains('\n') { text.into_owned() } else { text.replace('\r', "\n") };
    Decoded { text, guessed }
}

pub fn read(path: &Path) -> Result<String, InputError> {
    Ok(decode(&read_bytes(path)?, None).text)
}

/// Mostly-Latin UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly_zero =
        |half: usize| 2 * pairs().filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count() > pairs().count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(half, _)| mostly_zero(half)).map(|(_, encoding)| encoding)
}

/// Escapes control characters, so that users' text cannot forge a line or drive a terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() { safe.extend(character.escape_default()) } else { safe.push(character) }
    }
    safe
}
