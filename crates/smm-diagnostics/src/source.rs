//! The texts that spans point into.

use std::ops::{Index, Range};
use std::sync::{Arc, OnceLock};

use crate::decode::normalize;
use crate::line_index::{Length, LineIndex};
use crate::span::narrow;
use crate::{FileId, Span};

/// A place as people count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, in characters.
    pub column: u32,
}

/// A place as editors count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Utf16Position {
    /// The line, from 0.
    pub line: u32,
    /// The column, from 0, in UTF-16 code units.
    pub column: u32,
}

/// A named text. Lookups take logarithmic time, and an offset that is out of range or inside a
/// character is moved back to the nearest valid one.
#[derive(Clone, Debug)]
pub struct SourceFile {
    name: String,
    text: Arc<str>,
    /// Built at the first lookup: most runs report nothing.
    index: OnceLock<LineIndex>,
}

impl SourceFile {
    /// A file outside any map. See [`SourceMap::add`] for what happens to the text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: normalize(text.into()).into(), index: OnceLock::new() }
    }

    /// The name that reports show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans point into.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The same text, for use while the map grows.
    pub fn shared_text(&self) -> Arc<str> {
        Arc::clone(&self.text)
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: u32) -> Position {
        let (line, column) = self.locate(offset);
        Position { line: line + 1, column: column.chars + 1 }
    }

    /// The line and column of a byte offset, for an editor.
    pub fn utf16_position(&self, offset: u32) -> Utf16Position {
        let (line, column) = self.locate(offset);
        Utf16Position { line, column: column.utf16 }
    }

    /// The byte offset of an editor's position. A column past the end of its line means that end.
    pub fn utf16_offset(&self, position: Utf16Position) -> u32 {
        let line = self.line_range(position.line as usize);
        let before = self.index().length_before(&self.text, line.start).utf16;
        let unit = before.saturating_add(position.column);
        narrow(self.index().offset_of_utf16(&self.text, unit).min(line.end))
    }

    /// The nearest range to `span` that the text can be sliced with.
    pub(crate) fn clamp(&self, span: Span) -> Range<usize> {
        let start = self.text.floor_char_boundary(span.start as usize);
        start..self.text.ceil_char_boundary(span.end as usize).max(start)
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.index().line_of(offset)
    }

    /// The offsets of a line, counted from 0, without its ending.
    pub(crate) fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.index().line_start(line).unwrap_or(self.text.len());
        let next = self.index().line_start(line.saturating_add(1));
        start..next.map_or(self.text.len(), |next| next - 1)
    }

    fn locate(&self, offset: u32) -> (u32, Length) {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_of(offset);
        let [start, here] = [self.line_range(line).start, offset]
            .map(|offset| self.index().length_before(&self.text, offset));
        (narrow(line), Length { chars: here.chars - start.chars, utf16: here.utf16 - start.utf16 })
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| LineIndex::new(&self.text))
    }
}

/// All the files of a run. A clone takes constant time, and shares the files.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    files: Arc<Vec<Arc<SourceFile>>>,
}

impl SourceMap {
    /// A map without files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file. A byte order mark is dropped and every line ending becomes `\n`, so spans
    /// refer to [`SourceFile::text`], not to the text given here.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        Arc::make_mut(&mut self.files).push(Arc::new(SourceFile::new(name, text)));
        FileId(narrow(self.files.len() - 1))
    }

    /// The file, if this map has it.
    pub fn get(&self, file: FileId) -> Option<&SourceFile> {
        self.files.get(file.0 as usize).map(Arc::as_ref)
    }

    /// The text of `span`; empty if this map lacks its file.
    pub fn snippet(&self, span: Span) -> &str {
        self.get(span.file).map_or("", |file| &file.text[file.clamp(span)])
    }
}

impl Index<FileId> for SourceMap {
    type Output = SourceFile;

    /// Panics if `file` came from another map.
    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lookups_agree_with_counting_from_the_start() {
        let text = format!("é\n\n{}\n日本 x", "a😀é".repeat(300));
        let file = SourceFile::new("test", text.as_str());
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            let line = narrow(text[..offset].matches('\n').count());
            let before = text[..offset].rsplit('\n').next().unwrap();
            let column = narrow(before.chars().count()) + 1;
            let utf16 = Utf16Position { line, column: narrow(before.encode_utf16().count()) };
            assert_eq!(file.position(narrow(offset)), Position { line: line + 1, column });
            assert_eq!(file.utf16_position(narrow(offset)), utf16);
            assert_eq!(file.utf16_offset(utf16), narrow(offset));
        }
    }

    #[test]
    fn places_that_do_not_exist_move_back() {
        let file = SourceFile::new("test", "😀b\r\nc");
        assert_eq!(file.position(2), Position { line: 1, column: 1 });
        assert_eq!(file.position(99), Position { line: 2, column: 2 });
        assert_eq!(file.utf16_offset(Utf16Position { line: 0, column: 1 }), 0);
        assert_eq!(file.utf16_offset(Utf16Position { line: 0, column: u32::MAX }), 5);
        assert_eq!(file.utf16_offset(Utf16Position { line: u32::MAX, column: 0 }), 7);
    }
}
