//! A program's standard input.

mod lines;
mod reader;

use std::fmt;
use std::io::Read;

use smm_eval::{Cause, Context, Limit};

use self::lines::Lines;
use self::reader::Reader;
use crate::Console;

/// How much input is remembered, so that a failed run can be repeated.
const RECORDED_BYTES: usize = 1 << 20;

/// What `input-lines` reads. The default is empty.
///
/// Lines may end in LF, CRLF or CR. The bytes are UTF-8, or UTF-16 after a byte order mark; a line
/// that is not valid UTF-8 is read as Windows-1252.
#[derive(Default)]
pub struct Input {
    lines: Lines,
    /// `None` once there is nothing more to read.
    reader: Option<Reader>,
    /// The lines given out, until they pass `RECORDED_BYTES`.
    record: String,
    record_is_partial: bool,
    was_asked: bool,
}

impl Input {
    /// Input that consists of this text.
    pub fn text(text: impl Into<String>) -> Self {
        let mut input = Self::default();
        input.lines.push(text.into().as_bytes());
        input
    }

    /// Input from a stream, which is not touched until the program asks for a line. It is read on
    /// a thread of its own, so that a stream that blocks cannot hold up a limit or an interrupt.
    pub fn reader(reader: impl Read + Send + 'static) -> Self {
        Self { reader: Some(Reader::new(Box::new(reader))), ..Self::default() }
    }

    pub(crate) fn read_line(
        &mut self,
        console: &mut dyn Console,
        context: &Context<'_>,
    ) -> Result<Option<String>, Cause> {
        self.was_asked = true;
        let line = loop {
            if let Some(line) = self.lines.next_line() {
                break Some(line);
            }
            let Some(reader) = &mut self.reader else { break self.lines.last_line() };
            if self.lines.pending_bytes() > context.memory_limit() {
                return Err(Cause::Limit(Limit::Memory(context.memory_limit())));
            }
            console.flush()?;
            match reader.read(|| context.poll())?.as_slice() {
                [] => self.reader = None,
                bytes => self.lines.push(bytes),
            }
        };
        line.iter().for_each(|line| self.remember(line));
        Ok(line)
    }

    /// Whether the program has asked for a line, even if there was none.
    pub(crate) fn was_asked(&self) -> bool {
        self.was_asked
    }

    fn remember(&mut self, line: &str) {
        self.record_is_partial |= self.record.len() + line.len() > RECORDED_BYTES;
        if !self.record_is_partial {
            self.record.extend([line, "\n"]);
        }
    }

    /// A new input that repeats the lines read so far, unless there were too many to record.
    pub(crate) fn replay(&self) -> Option<Self> {
        (!self.record_is_partial).then(|| Self::text(self.record.as_str()))
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").finish_non_exhaustive()
    }
}
