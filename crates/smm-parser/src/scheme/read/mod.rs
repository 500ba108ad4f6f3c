//! The first step: from text to S-expressions.
//!
//! Tokens are taken a batch of top-level forms at a time. If the last batch leaves brackets open,
//! `repair` adds the closing ones. The `grammar` then accepts any batch, and hands what it finds to
//! the `builder`.

mod batch;
mod builder;
mod error;
mod grammar;
mod repair;

use smm_diagnostics::{Diagnostic, FileId, MAX_SOURCE_BYTES, Span};
use smm_lexer::scheme::{Bracket, tokens};

use self::batch::Batch;
use self::builder::Builder;
use super::Dialect;
use super::problems::Problems;

/// An S-expression. Its text and its elements are kept by the [`Reading`] that it belongs to.
#[derive(Clone, Copy, Debug)]
pub struct Sexp {
    /// What it is.
    pub kind: SexpKind,
    /// Where it is written.
    pub span: Span,
    first_element: u32,
    element_count: u32,
}

/// The kinds of S-expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SexpKind {
    /// An integer.
    Int,
    /// A string.
    String,
    /// A symbol.
    Symbol,
    /// Any number of elements in brackets.
    List(Bracket),
    /// `'` and one element.
    Quoted,
    /// Text that was reported as unreadable.
    Unreadable,
}

/// A text as S-expressions, before any form is recognised.
#[derive(Debug)]
pub struct Reading<'src> {
    pub(super) text: &'src str,
    pub(super) dialect: Dialect,
    forms: Vec<Sexp>,
    /// The elements of all lists, those of each list side by side.
    elements: Vec<Sexp>,
    pub(super) problems: Problems,
    /// The offsets, in order, of brackets and quotes that did not pair up.
    damage: Vec<u32>,
}

impl<'src> Reading<'src> {
    /// The top-level S-expressions.
    pub fn forms(&self) -> &[Sexp] {
        &self.forms
    }

    /// What is directly inside `sexp`; nothing, if it is an atom.
    #[inline]
    pub fn elements(&self, sexp: &Sexp) -> &[Sexp] {
        &self.elements[sexp.first_element as usize..][..sexp.element_count as usize]
    }

    /// The source of `sexp`.
    #[inline]
    pub fn text(&self, sexp: &Sexp) -> &'src str {
        &self.text[sexp.span.range()]
    }

    /// The problems of reading: every `ParseError`, and the limits on source.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.problems.list
    }

    /// The text of `sexp`, if it is a symbol.
    #[inline]
    pub fn symbol(&self, sexp: &Sexp) -> Option<&'src str> {
        (sexp.kind == SexpKind::Symbol).then(|| self.text(sexp))
    }

    /// The elements of `sexp`, if it is a list.
    #[inline]
    pub fn list(&self, sexp: &Sexp) -> Option<&[Sexp]> {
        matches!(sexp.kind, SexpKind::List(_)).then(|| self.elements(sexp))
    }

    /// Whether the structure of `form` is partly a guess.
    pub(super) fn is_damaged(&self, form: &Sexp) -> bool {
        let next = self.damage.partition_point(|&offset| offset < form.span.start);
        self.damage.get(next).is_some_and(|&offset| offset < form.span.end)
    }

    fn empty(text: &'src str, dialect: Dialect) -> Self {
        let (forms, elements, problems, damage) = Default::default();
        Self { text, dialect, forms, elements, problems, damage }
    }

    fn refused(text: &'src str, dialect: Dialect, limit: Diagnostic) -> Self {
        let mut reading = Self::empty(text, dialect);
        reading.problems.push(limit);
        reading
    }
}

/// Reads `text`, which is the text of `file`. Past a limit on source, it has no forms.
pub fn read(file: FileId, text: &str, dialect: Dialect) -> Reading<'_> {
    if text.len() > MAX_SOURCE_BYTES {
        return Reading::refused(text, dialect, Diagnostic::too_large());
    }
    let mut tokens = tokens(file, text);
    let mut builder = Builder::new(Reading::empty(text, dialect));
    let mut batch = Batch::default();
    loop {
        if let Err(span) = batch.refill(&mut tokens, dialect) {
            return Reading::refused(text, dialect, Diagnostic::too_deep(span));
        }
        if batch.tokens.is_empty() {
            break;
        }
        if batch.unclosed() > 0 {
            repair::close_brackets(&mut batch, &mut builder);
        }
        builder = grammar::read_forms(&batch.tokens, builder);
        if dialect == Dialect::Course && !builder.reading.forms.is_empty() {
            builder.ignore_rest(tokens);
            break;
        }
    }
    builder.finish()
}
