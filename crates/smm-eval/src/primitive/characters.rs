//! The primitives that know about single characters. `None` means that an operand is wrong.

use super::Primitives;
use crate::heap::{Fresh, Value};

pub(super) fn code_char(code: Value) -> Option<Fresh> {
    Some(Fresh::text(char::from_u32(code.as_int()?.try_into().ok()?)?.to_string()))
}

impl Primitives<'_> {
    pub(super) fn char_code(&self, text: Value) -> Option<Value> {
        Value::int(u32::from(self.heap.text(text)?.parse::<char>().ok()?).into())
    }

    pub(super) fn trim(&self, text: Value) -> Option<Fresh> {
        Some(Fresh::text(self.heap.text(text)?.trim()))
    }
}
