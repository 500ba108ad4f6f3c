//! A session's text from a pipe or a file: no prompts and no editing.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use smm_diagnostics::decode;
use smm_driver::{Language, Session};

use super::{Reader, entry};

/// Asking after every line whether an entry is complete takes quadratic time. Past this size it is
/// asked only as the entry grows by a quarter, before a command, and when the input pauses.
const LONG_ENTRY: usize = 32 << 10;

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
        let mut asked_at = 0;
        while let Some(line) = self.line()? {
            text += &line;
            let due = text.len() < LONG_ENTRY
                || text.len() > asked_at + asked_at / 4
                || matches!(self.0.buffer(), [] | [b':', ..]);
            // Only in Scheme-- do brackets tell for certain that an entry cannot go on.
            let goes_on =
                language != Language::Scheme && matches!(self.0.buffer(), [b' ' | b'\t', ..]);
            if due && !goes_on {
                if entry::is_complete(&text, language) {
                    break;
                }
                asked_at = text.len();
            }
        }
        Ok(Some(text).filter(|text| !text.is_empty()))
    }
}
