//! The primitives on strings. `None` means that an operand is wrong.

use smm_core::ConstructorId;

use super::Primitives;
use crate::heap::{Blob, CELL_WORDS, Fresh, MAX_SHORT_BYTES, Need, Text, Value};
use crate::{Cause, number};

/// It is never a short string, since it is changed in place.
pub(super) fn new_buffer() -> Fresh {
    Fresh::Blob(Blob::text(String::new()))
}

/// Visits the pieces between separators, or the characters if the separator is empty. Without a
/// separator, the words.
fn for_each_piece(text: &str, separator: Option<&str>, visit: impl FnMut(&str)) {
    const VERTICAL_TAB: char = '\x0b';
    match separator {
        Some("") => text.split("").filter(|piece| !piece.is_empty()).for_each(visit),
        Some(separator) => text.split(separator).for_each(visit),
        // This is faster, and differs only in that it takes no vertical tab for a space.
        None if text.is_ascii() && !text.contains(VERTICAL_TAB) => {
            text.split_ascii_whitespace().for_each(visit);
        }
        None => text.split_whitespace().for_each(visit),
    }
}

impl Primitives<'_> {
    pub(super) fn spell(&self, value: Value) -> Result<Option<Fresh>, Cause> {
        Ok(if let Some(small) = value.as_int() {
            Some(Fresh::text(small.to_string()))
        } else if let Some(integer) = self.heap.integer(value) {
            Some(Fresh::text(number::decimal(&integer, self.meter)?))
        } else if let Some(text) = self.heap.text(value) {
            Some(Fresh::Value(Value::short_text(&text).unwrap_or(value)))
        } else {
            let name = value.tag_id().map(|tag| self.program.constructor(tag).name);
            name.map(|name| Fresh::text(self.program.text(name)))
        })
    }

    pub(super) fn substring(&mut self, text: Value, from: Value, to: Value) -> Option<Fresh> {
        self.heap.substring(text, from.as_index()?..to.as_index()?)
    }

    fn separator(&self, separator: Option<Value>) -> Option<Option<Text<'_>>> {
        separator.map_or(Some(None), |it| self.heap.text(it).map(Some))
    }

    pub(super) fn need_to_split(&self, text: Value, separator: Option<Value>) -> Option<Need> {
        let (text, separator) = (self.heap.text(text)?, self.separator(separator)?);
        let mut need = Need::default();
        for_each_piece(&text, separator.as_deref(), |piece| {
            need.words += CELL_WORDS;
            need.bytes += size_of::<Value>();
            if piece.len() > MAX_SHORT_BYTES {
                need.words += Need::BLOB_WORDS;
                need.bytes += 2 * Blob::OVERHEAD + piece.len();
            }
        });
        Some(need)
    }

    pub(super) fn split(
        &mut self,
        text: Value,
        separator: Option<Value>,
        need: Need,
    ) -> Option<Value> {
        let (text, separator) = (self.heap.text(text)?, self.separator(separator)?);
        // The list is built from its end, so the pieces are set aside first. A long one leaves a
        // zero in its place, which keeps the many short ones at a word each.
        let (mut all, mut long) = (Vec::with_capacity(need.words / CELL_WORDS), Vec::new());
        for_each_piece(&text, separator.as_deref(), |piece| {
            all.push(Value::short_text(piece).unwrap_or_else(|| {
                long.push(Fresh::text(piece));
                Value::ZERO
            }));
        });
        all.into_iter().try_rfold(Value::atom(ConstructorId::NIL), |tail, piece| {
            let piece = if piece == Value::ZERO { long.pop()? } else { Fresh::Value(piece) };
            let head = self.heap.adopt(need, self.maker, piece);
            Some(self.heap.cons(need, self.maker, head, tail))
        })
    }

    pub(super) fn parse_int(&self, text: Value) -> Result<Option<Fresh>, Cause> {
        let Some(text) = self.heap.text(text) else { return Ok(None) };
        Ok(number::parse(&text, self.meter)?.map(Fresh::integer))
    }
}
