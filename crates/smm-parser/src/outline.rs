//! The layout of `smm dump`: a line for each token or node, after its line and column.

use std::fmt::Display;

use smm_diagnostics::{SourceFile, Span, printable};

use crate::stack::with_stack;

/// Deeper nodes show their depth as a number, which keeps the size linear.
const MAX_INDENT: usize = 32;

pub(crate) struct Outline<'a> {
    file: &'a SourceFile,
    text: String,
    pub(crate) depth: usize,
}

impl<'a> Outline<'a> {
    pub(crate) fn new(file: &'a SourceFile) -> Self {
        Self { file, text: String::new(), depth: 0 }
    }

    pub(crate) fn line(&mut self, span: Span, label: impl Display) {
        let position = self.file.position(span.start);
        let place = format!("{}:{}", position.line, position.column);
        self.text += &format!("{place:<7} {}", "  ".repeat(self.depth.min(MAX_INDENT)));
        if self.depth > MAX_INDENT {
            self.text += &format!("[{}] ", self.depth);
        }
        self.text += &printable(&label.to_string());
        self.text.push('\n');
    }

    /// A line, and then what `parts` draws one level further in.
    pub(crate) fn node(&mut self, span: Span, label: impl Display, parts: impl FnOnce(&mut Self)) {
        self.line(span, label);
        self.depth += 1;
        with_stack(|| parts(self));
        self.depth -= 1;
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}
