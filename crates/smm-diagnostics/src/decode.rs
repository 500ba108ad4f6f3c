//! From bytes as people save them to clean text, and back.

use std::io::{self, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, FileId, MAX_SOURCE_BYTES, Span};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Why bytes could not be taken as source text.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// There are more than [`MAX_SOURCE_BYTES`].
    #[error("source is larger than the limit of 64 MiB")]
    TooLarge,
    /// The bytes are not text.
    #[error("it is a binary file, not text")]
    Binary,
    /// The bytes do not keep to the encoding that their byte order mark names.
    #[error("it is marked as {0}, but is not valid {0}")]
    Malformed(&'static str),
    /// Reading failed.
    #[error("{}", plain_words(.0))]
    Io(#[from] io::Error),
}

fn plain_words(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a directory".to_owned(),
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => error.to_string(),
    }
}

/// The encodings that are recognised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8.
    #[default]
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252, which is assumed for text that is none of the others.
    Windows1252,
}

/// How lines end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnding {
    /// `\n`
    #[default]
    Lf,
    /// `\r\n`
    CrLf,
    /// `\r`
    Cr,
}

impl LineEnding {
    /// The ending of most lines of `text`.
    pub fn of(text: &str) -> Self {
        if !text.contains('\r') {
            return Self::Lf;
        }
        let both = text.matches("\r\n").count();
        let alone = |ending| text.matches(ending).count() - both;
        [(alone('\r'), Self::Cr), (alone('\n'), Self::Lf), (both, Self::CrLf)]
            .into_iter()
            .max_by_key(|&(count, _)| count)
            .map_or(Self::Lf, |(_, ending)| ending)
    }

    /// The characters that end a line.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Lf => "\n",
            Self::CrLf => "\r\n",
            Self::Cr => "\r",
        }
    }
}

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextFormat {
    /// Its encoding.
    pub encoding: Encoding,
    /// Whether it starts with a byte order mark.
    pub byte_order_mark: bool,
    /// How most of its lines end.
    pub line_ending: LineEnding,
}

impl TextFormat {
    /// Saves `text`, whose lines end in `\n`, in this format. It undoes [`decode`].
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mut text = text.replace('\n', self.line_ending.as_str());
        if self.byte_order_mark {
            text.insert(0, BYTE_ORDER_MARK);
        }
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => WINDOWS_1252.encode(&text).0.into_owned(),
        }
    }
}

/// Text, and how it was saved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text, without a byte order mark, and with every line ending in `\n`.
    pub text: String,
    /// How it was saved.
    pub format: TextFormat,
}

impl Decoded {
    /// The warning that is due when the encoding was only a guess. `file` holds this text.
    pub fn warning(&self, file: FileId) -> Option<Diagnostic> {
        if self.format.encoding != Encoding::Windows1252 {
            return None;
        }
        let (start, first) = self.text.char_indices().find(|(_, c)| !c.is_ascii())?;
        let span = Span::new(file, start..start + first.len_utf8());
        let message = "the file is not UTF-8, and was read as Windows-1252";
        Some(
            Diagnostic::warning("Encoding", message)
                .with_primary(span, format!("this was taken to be {first}"))
                .with_help("save the file as UTF-8"),
        )
    }
}

/// Reads to the end and [`decode`]s. An endless input stops at the size limit.
pub fn read(input: impl Read) -> Result<Decoded, DecodeError> {
    let mut bytes = Vec::new();
    input.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    decode(bytes)
}

/// Decodes UTF-8 or UTF-16, each with or without a byte order mark, or else Windows-1252.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, DecodeError> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (text, encoding) = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => return Err(DecodeError::Binary),
        [0xff, 0xfe, ..] => marked_utf16(&bytes, Encoding::Utf16Le)?,
        [0xfe, 0xff, ..] => marked_utf16(&bytes, Encoding::Utf16Be)?,
        [1..=0xff, 0, ..] => unmarked_utf16(&bytes, Encoding::Utf16Le)?,
        [0, 1..=0xff, ..] => unmarked_utf16(&bytes, Encoding::Utf16Be)?,
        _ => eight_bit(bytes)?,
    };
    if is_binary(&text, encoding) {
        return Err(DecodeError::Binary);
    }
    let byte_order_mark = text.starts_with(BYTE_ORDER_MARK);
    let format = TextFormat { encoding, byte_order_mark, line_ending: LineEnding::of(&text) };
    Ok(Decoded { text: normalize(text), format })
}

/// Drops a byte order mark, and ends every line with `\n`.
pub(crate) fn normalize(mut text: String) -> String {
    if text.starts_with(BYTE_ORDER_MARK) {
        text.remove(0);
    }
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn marked_utf16(bytes: &[u8], encoding: Encoding) -> Result<(String, Encoding), DecodeError> {
    let decoder = if encoding == Encoding::Utf16Le { UTF_16LE } else { UTF_16BE };
    let text = decoder.decode_without_bom_handling_and_without_replacement(bytes);
    Ok((text.ok_or(DecodeError::Malformed("UTF-16"))?.into_owned(), encoding))
}

/// Almost any bytes are valid UTF-16, but only a program has a fair share of ASCII.
fn unmarked_utf16(bytes: &[u8], encoding: Encoding) -> Result<(String, Encoding), DecodeError> {
    let is_program = |text: &str| text.bytes().filter(u8::is_ascii).count() * 32 >= bytes.len();
    marked_utf16(bytes, encoding)
        .ok()
        .filter(|(text, _)| is_program(text))
        .ok_or(DecodeError::Binary)
}

fn eight_bit(bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    match String::from_utf8(bytes) {
        Ok(text) => Ok((text, Encoding::Utf8)),
        Err(error) if error.as_bytes().starts_with(b"\xef\xbb\xbf") => {
            Err(DecodeError::Malformed("UTF-8"))
        }
        Err(error) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
            Ok((text.into_owned(), Encoding::Windows1252))
        }
    }
}

/// Text has no NUL. Any bytes are valid Windows-1252, so it must also have few control characters.
fn is_binary(text: &str, encoding: Encoding) -> bool {
    let controls = || text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    text.contains('\0') || (encoding == Encoding::Windows1252 && controls() * 32 > text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(bytes: &[u8], expected: Result<&str, &str>) {
        let actual = decode(bytes.to_vec()).map(|decoded| decoded.text);
        let actual = actual.map_err(|error| error.to_string());
        assert_eq!(actual.as_deref().map_err(String::as_str), expected);
    }

    #[test]
    fn every_format_reads_alike_and_is_written_back() {
        let text = "; café €\n\"a\nb\"\n";
        for encoding in
            [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Windows1252]
        {
            for line_ending in [LineEnding::Lf, LineEnding::CrLf, LineEnding::Cr] {
                for marked in [false, true] {
                    let byte_order_mark = marked && encoding != Encoding::Windows1252;
                    let format = TextFormat { encoding, byte_order_mark, line_ending };
                    let decoded = decode(format.encode(text)).unwrap();
                    assert_eq!((&*decoded.text, decoded.format), (text, format));
                    let warned = decoded.warning(FileId::default()).is_some();
                    assert_eq!(warned, encoding == Encoding::Windows1252);
                }
            }
        }
    }

    #[test]
    fn small_files() {
        check(b"", Ok(""));
        check(b"\xef\xbb\xbf", Ok(""));
        check(b"\xff\xfe", Ok(""));
        check(b"1\0", Ok("1"));
        check(b"\x001", Ok("1"));
        check(b"\x93a\x94", Ok("“a”"));
    }

    #[test]
    fn mixed_line_ends_follow_the_majority() {
        check(b"a\r\nb\rc\nd\r\n", Ok("a\nb\nc\nd\n"));
        assert_eq!(LineEnding::of("a\nb\r\nc\r\n"), LineEnding::CrLf);
        assert_eq!(LineEnding::of("a\r\nb\nc\n"), LineEnding::Lf);
    }

    #[test]
    fn binary_files_are_refused() {
        let binary = Err("it is a binary file, not text");
        check(b"\x7fELF\x02\x01\x01\0\0\0", binary);
        check(b"\x89PNG\r\n\x1a\n", binary);
        check(b"(+ 1 2)\0", binary);
        check(b"a\0\0\0b\0\0\0", binary);
    }

    #[test]
    fn a_mark_must_be_kept_to() {
        check(b"\xef\xbb\xbfcaf\xe9", Err("it is marked as UTF-8, but is not valid UTF-8"));
        check(b"\xff\xfe1\x002", Err("it is marked as UTF-16, but is not valid UTF-16"));
    }

    #[test]
    fn endless_input_stops_at_the_limit() {
        assert!(matches!(read(io::repeat(b' ')), Err(DecodeError::TooLarge)));
    }
}
