//! One text, and its places as the editor counts them.

use std::fs::File;
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Location, Position, Range, TextDocumentContentChangeEvent, Uri};
use smm_diagnostics::{LineEnding, SourceFile, Span, Utf16Position};
use smm_driver::{Language, file_identity};

use crate::uri;

#[derive(Clone)]
pub(crate) struct Document {
    pub(crate) uri: Uri,
    /// Its file, as the URI names it.
    pub(crate) path: Option<PathBuf>,
    /// Its file, with links resolved.
    pub(crate) identity: Option<PathBuf>,
    pub(crate) language: Language,
    /// The text as the editor has it, with its byte order mark and line endings.
    raw: Arc<str>,
    file: SourceFile,
}

impl Document {
    pub(crate) fn new(uri: Uri, language: Language, text: String) -> Self {
        let path = uri::to_path(&uri);
        Self {
            identity: path.as_deref().map(file_identity),
            path,
            language,
            raw: text.as_str().into(),
            file: SourceFile::new(uri.as_str(), text),
            uri,
        }
    }

    /// A Scheme-- file as it is saved. Only a regular file is read, since a pipe could block.
    pub(crate) fn read(path: &Path) -> Option<Self> {
        let file = path.is_file().then(|| File::open(path))?.ok()?;
        let text = smm_diagnostics::read(file).ok()?.text;
        Some(Self::new(uri::from_path(path)?, Language::Scheme, text))
    }

    pub(crate) fn text(&self) -> &str {
        self.file.text()
    }

    pub(crate) fn shared_text(&self) -> Arc<str> {
        self.file.shared_text()
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    pub(crate) fn line_ending(&self) -> LineEnding {
        LineEnding::of(&self.raw)
    }

    /// The same document with another text, which is like [`Self::text`] in having no mark.
    pub(crate) fn with_text(&self, text: String) -> Self {
        Self { file: SourceFile::new(self.file.name(), text), ..self.clone() }
    }

    pub(crate) fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let text = match change.range {
            None => change.text,
            Some(Range { start, end }) => {
                let [start, end] = [start, end].map(|position| raw_offset(&self.raw, position));
                [&self.raw[..start.min(end)], &change.text, &self.raw[start.max(end)..]].concat()
            }
        };
        self.raw = text.as_str().into();
        self.file = SourceFile::new(self.uri.as_str(), text);
    }

    pub(crate) fn offset(&self, Position { line, character }: Position) -> u32 {
        let column = character.saturating_sub(self.mark_width(line));
        self.file.utf16_offset(Utf16Position { line, column })
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        let [start, end] = [span.start, span.end].map(|offset| {
            let Utf16Position { line, column } = self.file.utf16_position(offset);
            Position { line, character: column + self.mark_width(line) }
        });
        Range { start, end }
    }

    pub(crate) fn location(&self, span: Span) -> Location {
        Location { uri: self.uri.clone(), range: self.range(span) }
    }

    /// A byte order mark takes up a column in the editor.
    fn mark_width(&self, line: u32) -> u32 {
        u32::from(line == 0 && self.raw.starts_with('\u{feff}'))
    }
}

/// The offset of a position in the editor's own text. One past the end of its line means that end.
fn raw_offset(text: &str, Position { line, character }: Position) -> usize {
    let line_ends = text.match_indices(['\n', '\r']).map(|(offset, _)| offset);
    let starts = line_ends.filter(|&end| !text[end..].starts_with("\r\n")).map(|end| end + 1);
    let Some(start) = iter::once(0).chain(starts).nth(line as usize) else { return text.len() };
    let mut units = 0;
    let within = text[start..].find(|c: char| {
        units += c.len_utf16();
        matches!(c, '\n' | '\r') || units > character as usize
    });
    within.map_or(text.len(), |within| start + within)
}

#[cfg(test)]
mod tests {
    use smm_diagnostics::FileId;

    use super::*;

    fn edited(text: &str, [start, end]: [(u32, u32); 2], new: &str) -> Document {
        let uri = "untitled:a".parse().unwrap();
        let mut document = Document::new(uri, Language::Scheme, text.to_owned());
        let [start, end] = [start, end].map(|(line, column)| Position::new(line, column));
        let (range, text) = (Some(Range { start, end }), new.to_owned());
        document.apply(TextDocumentContentChangeEvent { range, range_length: None, text });
        document
    }

    #[test]
    fn an_edit_lands_where_the_editor_made_it() {
        assert_eq!(&*edited("a\r\n😀b\rc\nd", [(1, 2), (2, 9)], "-").raw, "a\r\n😀-\nd");
        assert_eq!(&*edited("a\r\n", [(0, 5), (7, 0)], "b").raw, "ab");
        assert_eq!(edited("a\rb", [(1, 0), (1, 0)], "\n").text(), "a\nb");
    }

    #[test]
    fn the_mark_comes_and_goes_with_edits() {
        let first = |it: Document| it.range(Span::new(FileId::default(), 0..1)).start.character;
        assert_eq!(first(edited("\u{feff}a", [(0, 0), (0, 1)], "")), 0);
        assert_eq!(first(edited("a", [(0, 0), (0, 0)], "\u{feff}")), 1);
    }

    #[test]
    fn the_line_ending_follows_edits() {
        assert_eq!(edited("a", [(0, 1), (0, 1)], "\r\nb").line_ending(), LineEnding::CrLf);
        assert_eq!(edited("a\r\nb", [(0, 1), (1, 0)], "\n").line_ending(), LineEnding::Lf);
    }
}
