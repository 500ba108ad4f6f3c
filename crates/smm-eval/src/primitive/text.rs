//! The primitives on strings. `None` means that an operand is wrong.

use super::{Outcome, Primitives};
use crate::heap::{Blob, Text, Value};
use crate::{Cause, number};

impl Primitives<'_> {
    pub(super) fn join(&self, a: Value, b: Value) -> Option<Outcome> {
        let (a, b) = (self.heap.text(a)?, self.heap.text(b)?);
        let string = [a.string.as_str(), &b.string].concat();
        Some(Outcome::Blob(Blob::Text(Text { string, characters: a.characters + b.characters })))
    }

    pub(super) fn spell(&self, value: Value) -> Result<Option<Outcome>, Cause> {
        Ok(if let Some(small) = value.as_int() {
            Some(Outcome::text(small.to_string()))
        } else if let Some(integer) = self.heap.integer(value) {
            Some(Outcome::text(number::decimal(&integer, self.meter)?))
        } else if self.heap.text(value).is_some() {
            Some(Outcome::Value(value))
        } else {
            let name = value.tag_id().map(|tag| self.program.constructor(tag).name);
            name.map(|name| Outcome::text(self.program.text(name).to_owned()))
        })
    }

    pub(super) fn substring(&self, text: Value, from: Value, to: Value) -> Option<Outcome> {
        let (text, from, to) = (self.heap.text(text)?, from.as_index()?, to.as_index()?);
        if from > to || to > text.characters {
            return None;
        }
        let is_ascii = text.characters == text.string.len();
        Some(Outcome::text(if is_ascii {
            text.string[from..to].to_owned()
        } else {
            text.string.chars().skip(from).take(to - from).collect()
        }))
    }

    pub(super) fn split(&self, text: Value, separator: Value) -> Option<Outcome> {
        let (text, separator) = (&self.heap.text(text)?.string, &self.heap.text(separator)?.string);
        Some(Outcome::Pieces(if separator.is_empty() {
            text.chars().map(String::from).collect()
        } else {
            text.split(separator).map(String::from).collect()
        }))
    }

    pub(super) fn split_size(&self, text: Value, separator: Value) -> Option<usize> {
        let (text, separator) = (&self.heap.text(text)?.string, &self.heap.text(separator)?.string);
        let pieces = text.matches(separator).count() + 1;
        Some(text.len() + pieces * (size_of::<String>() + Blob::OVERHEAD))
    }

    pub(super) fn append_size(&self, buffer: Value, text: Value) -> Option<usize> {
        let (buffer, text) = (&self.heap.text(buffer)?.string, &self.heap.text(text)?.string);
        let length = buffer.len() + text.len();
        (length > buffer.capacity()).then_some(2 * length)
    }

    pub(super) fn parse_int(&self, text: Value) -> Result<Option<Outcome>, Cause> {
        let Some(text) = self.heap.text(text) else { return Ok(None) };
        Ok(number::parse(&text.string, self.meter)?.map(Outcome::integer))
    }
}
