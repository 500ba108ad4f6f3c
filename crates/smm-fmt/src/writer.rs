//! Builds the output, and carries over the comments that lie between tokens.

use smm_diagnostics::FileId;
use smm_lexer::scheme::{TokenKind, tokens};
use unicode_width::UnicodeWidthStr;

/// What parts two tokens, unless a comment lies between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Nothing,
    Space,
    /// A line break, and an empty line where the source has any.
    Line,
}

pub(crate) struct Writer<'src> {
    source: &'src str,
    /// The offset up to which the source has been written.
    done: usize,
    output: String,
    column: usize,
}

impl<'src> Writer<'src> {
    pub(crate) fn new(source: &'src str) -> Self {
        Self { source, done: 0, output: String::with_capacity(source.len()), column: 0 }
    }

    pub(crate) fn column(&self) -> usize {
        self.column
    }

    /// Copies the source up to `end`, which is the end of the next token.
    pub(crate) fn token(&mut self, end: usize) {
        let token = &self.source[self.done..end];
        // At the very start, such a symbol would become a comment.
        if self.output.is_empty() && token.starts_with("#!") {
            self.write(" ");
        }
        self.write(token);
        self.done = end;
    }

    /// Replaces the white space before the token at `next`. New lines start at `indent`.
    pub(crate) fn separate(&mut self, next: usize, separator: Separator, indent: usize) {
        let after_comment = self.copy_gap(next, indent);
        let space = &self.source[self.done..next];
        match separator {
            Separator::Line => self.new_line(indent, line_breaks(space) > 1),
            _ if after_comment => self.new_line(indent, false),
            Separator::Space => self.write(" "),
            Separator::Nothing => {}
        }
        self.done = next;
    }

    pub(crate) fn finish(mut self) -> String {
        self.copy_gap(self.source.len(), 0);
        self.new_line(0, false);
        self.output
    }

    /// Copies the comments before `next`, and the surplus brackets that the top level allows. Says
    /// whether a comment came last.
    fn copy_gap(&mut self, next: usize, indent: usize) -> bool {
        let start = self.done;
        let mut after_comment = false;
        for token in tokens(FileId::default(), &self.source[start..next]) {
            let range = start + token.span.start as usize..start + token.span.end as usize;
            let breaks = line_breaks(&self.source[self.done..range.start]);
            let is_comment = token.kind == TokenKind::Comment;
            if after_comment || (is_comment && breaks > 0) {
                self.new_line(indent, breaks > 1);
            } else if is_comment && !self.output.is_empty() {
                self.write(" ");
            }
            self.done = range.end;
            self.write(self.source[range].trim_end());
            after_comment = is_comment;
        }
        after_comment
    }

    fn new_line(&mut self, indent: usize, empty_line: bool) {
        if !self.output.is_empty() {
            self.output.push_str(if empty_line { "\n\n" } else { "\n" });
            self.output.extend(std::iter::repeat_n(' ', indent));
            self.column = indent;
        }
    }

    fn write(&mut self, text: &str) {
        self.output.push_str(text);
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.width(),
            None => self.column + text.width(),
        };
    }
}

fn line_breaks(space: &str) -> usize {
    space.matches('\n').count().max(space.matches('\r').count())
}
