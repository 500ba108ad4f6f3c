//! A session's text from a pipe or a file: no prompts and no editing.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use smm_diagnostics::decode;
use smm_driver::{Language, Session};

use super::{Reader, entry};

/// Asking after every line whether an entry is complete takes quadratic time. Past this size it is
/// asked only where an end is likely, where the input pauses, and as the entry doubles.
const LONG_ENTRY: usize = 4 << 10;

/// Large, so that a file seldom looks like input that pauses.
const BUFFER: usize = 1 << 20;

pub(super) struct Piped(BufReader<Box<dyn Read>>);

impl Piped {
    pub(super) fn new(input: impl Read + 'static) -> io::Result<Self> {
        let mut input = BufReader::with_capacity(BUFFER, Box::new(input) as Box<dyn Read>);
        // UTF-16 cannot be cut into lines before it is decoded.
        if matches!(input.fill_buf()?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            let text = smm_diagnostics::read(input).map_err(io::Error::other)?.text;
            input = BufReader::new(Box::new(Cursor::new(text)));
        }
        Ok(Self(input))
    }

    fn line(&mut self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        let longest = smm_diagnostics::MAX_SOURCE_BYTES as u64 + 1;
        if self.0.by_ref().take(longest).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        Ok(Some(decode(bytes).map_err(io::Error::other)?.text))
    }
}

impl Reader for Piped {
    fn read(&mut self, session: &Session) -> io::Result<Option<String>> {
        let language = session.options().language;
        let mut text = String::new();
        let (mut asked_at, mut open) = (0, 0);
        while let Some(line) = self.line()? {
            text += &line;
            let was_open = open > 0;
            open += line.bytes().map(nesting).sum::<isize>();
            let likely_end = match language {
                Language::L1 => line.trim_end().ends_with(";;"),
                _ => was_open && open <= 0,
            };
            let due = match self.0.buffer() {
                // Only in Scheme-- do brackets tell for certain that an entry cannot go on.
                [b' ' | b'\t', ..] if language != Language::Scheme => false,
                [] | [b':', ..] => true,
                _ => likely_end || text.len() < LONG_ENTRY || text.len() > 2 * asked_at,
            };
            if due {
                if entry::is_complete(&text, language) {
                    break;
                }
                asked_at = text.len();
            }
        }
        Ok(Some(text).filter(|text| !text.is_empty()))
    }
}

/// A guess that takes no account of strings and comments.
fn nesting(byte: u8) -> isize {
    match byte {
        b'(' | b'[' => 1,
        b')' | b']' => -1,
        _ => 0,
    }
}
