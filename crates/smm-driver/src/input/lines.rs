//! Cuts bytes that arrive in pieces into lines of text.

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};

const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];

#[derive(Default)]
pub(super) struct Lines {
    format: Format,
    /// The bytes that have arrived. UTF-16 is converted to UTF-8 before it is put here.
    bytes: Vec<u8>,
    /// Where the next line starts.
    start: usize,
    /// There is no line end between `start` and here.
    searched: usize,
    /// Whether the last line ended in CR, which an LF may still follow.
    after_return: bool,
}

#[derive(Default)]
enum Format {
    /// Too little has arrived to tell whether there is a byte order mark.
    #[default]
    Unknown,
    EightBit,
    Utf16(Decoder),
}

impl Lines {
    pub(super) fn push(&mut self, piece: &[u8]) {
        self.bytes.drain(..self.start);
        self.searched -= std::mem::take(&mut self.start);
        match &mut self.format {
            Format::EightBit => self.bytes.extend(piece),
            Format::Utf16(decoder) => {
                let room = decoder.max_utf8_buffer_length(piece.len()).unwrap_or_default();
                let mut text = String::with_capacity(room);
                // With that much room, all of the piece is taken.
                let _ = decoder.decode_to_string(piece, &mut text, false);
                self.bytes.extend(text.bytes());
            }
            Format::Unknown => {
                self.bytes.extend(piece);
                self.detect_format();
            }
        }
    }

    fn detect_format(&mut self) {
        let may_become =
            |mark: &&[u8]| mark.len() > self.bytes.len() && mark.starts_with(&self.bytes);
        if BYTE_ORDER_MARKS.iter().any(may_become) {
            return;
        }
        let (encoding, mark_length) = Encoding::for_bom(&self.bytes).unwrap_or((UTF_8, 0));
        self.format = match encoding == UTF_8 {
            true => Format::EightBit,
            false => Format::Utf16(encoding.new_decoder_without_bom_handling()),
        };
        self.searched = 0;
        let bytes = std::mem::take(&mut self.bytes);
        self.push(&bytes[mark_length..]);
    }

    /// The next line, if its end has arrived.
    pub(super) fn next_line(&mut self) -> Option<String> {
        let first = *self.bytes.get(self.start)?;
        if std::mem::take(&mut self.after_return) && first == b'\n' {
            self.start += 1;
            self.searched = self.start;
        }
        let unsearched = &self.bytes[self.searched..];
        let Some(offset) = unsearched.iter().position(|byte| matches!(byte, b'\n' | b'\r')) else {
            self.searched = self.bytes.len();
            return None;
        };
        let end = self.searched + offset;
        let line = decode(&self.bytes[self.start..end]);
        self.after_return = self.bytes[end] == b'\r';
        (self.start, self.searched) = (end + 1, end + 1);
        Some(line)
    }

    /// Takes the unfinished last line, once the input has ended.
    pub(super) fn last_line(&mut self) -> Option<String> {
        let line = (self.pending_bytes() > 0).then(|| decode(&self.bytes[self.start..]));
        *self = Self::default();
        line
    }

    pub(super) fn pending_bytes(&self) -> usize {
        self.bytes.len() - self.start
    }
}

fn decode(line: &[u8]) -> String {
    match std::str::from_utf8(line) {
        Ok(text) => text.to_owned(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0.into_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// However the bytes are cut into pieces, they give these lines.
    #[track_caller]
    fn check(bytes: &[u8], expected: &[&str]) {
        for size in 1..=bytes.len().max(1) {
            let (mut lines, mut actual) = (Lines::default(), Vec::new());
            for piece in bytes.chunks(size) {
                lines.push(piece);
                actual.extend(std::iter::from_fn(|| lines.next_line()));
            }
            actual.extend(lines.last_line());
            assert_eq!(actual, expected, "in pieces of {size}");
        }
    }

    #[test]
    fn line_ends() {
        check(b"", &[]);
        check(b"\n", &[""]);
        check(b"a\nb", &["a", "b"]);
        check(b"a\r\n\r\nb\r\n", &["a", "", "b"]);
        check(b"a\r\rb\n\n", &["a", "", "b", ""]);
    }

    #[test]
    fn encodings() {
        check("é\n日本".as_bytes(), &["é", "日本"]);
        check(b"\xef\xbb\xbf1\n2", &["1", "2"]);
        check(b"\xff\xfe\xe9\0\r\0\n\x002\0", &["é", "2"]);
        check(b"\xfe\xff\0\xe9\0\n", &["é"]);
        check(b"caf\xe9\n\xc3\xa9", &["café", "é"]);
        check(b"\xef", &["ï"]);
    }
}
