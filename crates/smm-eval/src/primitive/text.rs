//! The primitives on strings. `None` means that an operand is wrong.

use smm_core::ConstructorId;

use super::Primitives;
use crate::heap::{Blob, CELL_WORDS, Fresh, Need, Text, Value};
use crate::{Cause, number};

/// It is never a short string, since it is changed in place.
pub(super) fn new_buffer() -> Fresh {
    Fresh::Blob(Blob::text(String::new()))
}

/// The pieces between separators, or the characters if the separator is empty. Without a
/// separator, the words.
fn pieces<'t>(text: &'t str, separator: Option<&'t str>) -> impl Iterator<Item = &'t str> {
    let split = |separator: &'t str| {
        text.split(separator).filter(move |piece| !separator.is_empty() || !piece.is_empty())
    };
    let words = separator.is_none().then(|| text.split_whitespace());
    separator.into_iter().flat_map(split).chain(words.into_iter().flatten())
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
        for piece in pieces(&text, separator.as_deref()) {
            need.words += CELL_WORDS;
            need.bytes += size_of::<Value>();
            if Value::short_text(piece).is_none() {
                need.words += Need::BLOB_WORDS;
                need.bytes += 2 * Blob::OVERHEAD + piece.len();
            }
        }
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
        let mut long = Vec::new();
        let set_aside = |piece| {
            Value::short_text(piece).unwrap_or_else(|| {
                long.push(Fresh::text(piece));
                Value::ZERO
            })
        };
        let all: Vec<_> = pieces(&text, separator.as_deref()).map(set_aside).collect();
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
