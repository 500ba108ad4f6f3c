//! One text, and its places as the editor counts them.

use std::fs::File;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Position, Range, TextDocumentContentChangeEvent, Uri};
use smm_diagnostics::{LineEnding, SourceFile, Span, Utf16Position};
use smm_driver::Language;

use crate::uri;

#[derive(Clone)]
pub(crate) struct Document {
    pub(crate) uri: Uri,
    pub(crate) path: Option<PathBuf>,
    pub(crate) language: Language,
    pub(crate) line_ending: LineEnding,
    file: SourceFile,
    /// Whether the editor's text starts with a byte order mark, which takes up a column there.
    marked: bool,
}

impl Document {
    pub(crate) fn new(uri: Uri, language: Language, text: String) -> Self {
        Self {
            path: uri::to_path(&uri),
            language,
            line_ending: LineEnding::of(&text),
            marked: text.starts_with('\u{feff}'),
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

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// The same document with another text.
    pub(crate) fn with_text(&self, text: String) -> Self {
        Self { file: SourceFile::new(self.file.name(), text), ..self.clone() }
    }

    pub(crate) fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else {
            *self = Self::new(self.uri.clone(), self.language, change.text);
            return;
        };
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        let mut text = self.text().to_owned();
        text.replace_range(start.min(end) as usize..end.max(start) as usize, &change.text);
        *self = self.with_text(text);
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

    fn mark_width(&self, line: u32) -> u32 {
        u32::from(self.marked && line == 0)
    }
}
