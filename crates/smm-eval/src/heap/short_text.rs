//! Strings of up to seven bytes, which fit in a value and so need no allocation.
//!
//! The bytes fill the word from the top, and the length follows them in bits 4 to 6. So two such
//! words compare, as unsigned numbers, in the order of their strings.

use std::ops::Deref;

use super::value::Value;

pub(crate) const MAX_SHORT_BYTES: usize = 7;

/// The bytes of a short string, taken out of its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShortText([u8; 8]);

impl Value {
    /// The low four bits of a short string.
    pub(crate) const SHORT_TEXT: u8 = 0b1111;

    #[inline]
    pub(crate) fn short_text(text: &str) -> Option<Self> {
        (text.len() <= MAX_SHORT_BYTES).then(|| {
            let bytes = text.bytes().zip((1..8).rev());
            let bytes = bytes.fold(0, |word, (byte, place)| word | u64::from(byte) << (8 * place));
            Self(bytes | (text.len() as u64) << 4 | u64::from(Self::SHORT_TEXT))
        })
    }

    #[inline(always)]
    pub(crate) fn is_short_text(self) -> bool {
        self.0 as u8 & Self::SHORT_TEXT == Self::SHORT_TEXT
    }

    /// If both are short strings, two numbers that compare as they do.
    #[inline(always)]
    pub(crate) fn both_short_texts(self, other: Self) -> Option<(i64, i64)> {
        let key = |value: Self| (value.0 >> 1).cast_signed();
        Self(self.0 & other.0).is_short_text().then(|| (key(self), key(other)))
    }

    #[inline(always)]
    pub(crate) fn as_short_text(self) -> Option<ShortText> {
        self.is_short_text().then(|| ShortText(self.0.to_be_bytes()))
    }
}

impl Deref for ShortText {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        let length = usize::from(self.0[7] >> 4 & 0b111);
        str::from_utf8(&self.0[..length]).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_strings_come_back_whole_and_order_as_words() {
        let texts = ["", "\0", "\0\0", "a", "a\0", "ab", "abcdefg", "b", "é", "日本", "😀"];
        let values = texts.map(|text| Value::short_text(text).unwrap());
        assert!(texts.is_sorted() && values.is_sorted_by(|a, b| a.0 < b.0));
        for (text, value) in texts.into_iter().zip(values) {
            assert_eq!(&*value.as_short_text().unwrap(), text);
            assert!(value.is_immediate() && value.tag_id().is_none());
        }
        assert_eq!(Value::short_text("abcdefgh"), None);
    }
}
