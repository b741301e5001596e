//! A secret that admits clients or workers.

use std::fmt;

use subtle::ConstantTimeEq;
use tonic::metadata::AsciiMetadataValue;

use crate::hash;

/// A token travels in a header of every call, and headers have a limit.
const LONGEST: usize = 1024;

/// It cannot be printed.
#[derive(Clone, PartialEq)]
pub struct Token {
    header: AsciiMetadataValue,
    digest: [u8; 32],
}

impl Token {
    /// White space around it, such as a file's last line feed, is no part of it.
    pub fn new(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let is_usable = (1..=LONGEST).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_graphic());
        let header = format!("Bearer {text}").parse::<AsciiMetadataValue>().ok().filter(|_| is_usable);
        let mut header = header.ok_or_else(|| {
            format!("a token is 1 to {LONGEST} ASCII characters without spaces; make one with `openssl rand -hex 32`")
        })?;
        header.set_sensitive(true);
        Ok(Self { digest: hash(header.as_bytes()), header })
    }

    /// One on each line, so that an old and a new one can overlap. There is at least one.
    pub fn list(text: &str) -> Result<Vec<Self>, String> {
        text.trim().split('\n').map(Self::new).collect()
    }

    /// Whether an `authorization` header holds this token. Digests are compared in constant time,
    /// so timing shows neither its content nor its length.
    pub fn admits(&self, header: &[u8]) -> bool {
        hash(header).ct_eq(&self.digest).into()
    }

    pub(crate) fn header(&self) -> AsciiMetadataValue {
        self.header.clone()
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Token(hidden)")
    }
}

#[cfg(test)]
mod tests {
    use super::Token;

    #[test]
    fn only_the_whole_token_is_admitted_and_it_is_never_shown() {
        let token = Token::new("sesame\n").unwrap();
        assert!(token.admits(b"Bearer sesame"));
        assert!([&b"Bearer sesam"[..], b"Bearer sesame2", b"sesame", b""].iter().all(|header| !token.admits(header)));
        assert!(!format!("{token:?}").contains("sesame"));
        assert!(["", " \n", "two words", "é"].iter().all(|text| Token::new(text).is_err()));
    }

    #[test]
    fn a_list_has_one_token_on_each_line_and_is_never_empty() {
        assert_eq!(Token::list("new\r\nold\n").unwrap(), ["new", "old"].map(|text| Token::new(text).unwrap()));
        assert!(["", "\n", "new\ntwo words"].iter().all(|text| Token::list(text).is_err()));
    }
}
