//! The parser of Orange, and the writing of its trees in either notation.
//!
//! Parsing has two steps. The tokens of an expression are read into a tree of brackets, and then the
//! forms of its notation are recognised in that tree, once each.
//!
//! ```
//! use smm_parser::orange::{Integers, parse};
//!
//! let parsed = parse(Default::default(), "(car x)\nLiteral $ Pair T Empty", Integers::Exact);
//! let [first, second] = &parsed.tree.expressions[..] else { panic!("not two expressions") };
//! assert_eq!(first.to_string(), r#"(First (Var "x"))"#);
//! assert_eq!(second.to_racket().unwrap(), "'(#t)");
//! ```

mod ast;
mod constructors;
mod dump;
mod racket;
mod read;
mod show;
mod spell;
#[cfg(test)]
mod tests;

use dashu_int::IBig;
use smm_diagnostics::{Diagnostic, FileId, MAX_SOURCE_BYTES, Span};
pub use smm_lexer::orange::{CONSTRUCTORS, Notation, quote};
use smm_lexer::orange::{LexError, TokenKind, chunks};

pub use self::ast::*;
pub use self::dump::{dump_ast, dump_tokens};
use crate::Parsed;

/// What an integer is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Integers {
    /// Of any size, as in Racket.
    #[default]
    Exact,
    /// Of 64 bits, as Haskell's `Int` is. A larger literal wraps.
    Wrapping,
}

/// Parses `text`, which is the text of `file`. Past a limit on source, it has no expressions.
pub fn parse(file: FileId, text: &str, integers: Integers) -> Parsed<Program> {
    let refused = |limit| Parsed { tree: Program::default(), diagnostics: vec![limit] };
    if text.len() > MAX_SOURCE_BYTES {
        return refused(Diagnostic::too_large());
    }
    let (mut tree, mut diagnostics) = (Program::default(), Vec::new());
    for mut chunk in chunks(file, text) {
        chunk.tokens.retain(|token| token.kind != TokenKind::Comment);
        if let Some(span) = read::too_deep(&chunk.tokens) {
            return refused(Diagnostic::too_deep(span));
        }
        let (terms, problems) = read::terms(text, &chunk.tokens);
        let mut recogniser = Recogniser { text, integers, diagnostics: Vec::new() };
        match chunk.notation {
            Notation::Haskell => tree.expressions.extend(recogniser.program(&terms)),
            Notation::Racket => tree.expressions.extend(terms.iter().map(|it| recogniser.form(it))),
        }
        // Forms are bound to look wrong where the brackets or the tokens are.
        diagnostics.extend(if problems.is_empty() { recogniser.diagnostics } else { problems });
    }
    Parsed { tree, diagnostics }
}

/// Whether `text` stops inside brackets or a comment, or after a `$` or a quote mark, so that a
/// REPL should wait for more.
///
/// ```
/// assert!(smm_parser::orange::is_incomplete("First $ -- of what?"));
/// assert!(!smm_parser::orange::is_incomplete("(car x))"));
/// ```
pub fn is_incomplete(text: &str) -> bool {
    let Some(mut last) = chunks(FileId::default(), text).last() else { return false };
    last.tokens.retain(|token| token.kind != TokenKind::Comment);
    let wants_more = last.tokens.last().is_some_and(|token| {
        use TokenKind::{DatumComment, Dollar, Error, Quote};
        matches!(token.kind, Dollar | Quote | DatumComment | Error(LexError::UnclosedComment))
    });
    wants_more || read::is_open(&last.tokens)
}

/// Finds the forms among terms.
struct Recogniser<'a> {
    text: &'a str,
    integers: Integers,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Recogniser<'a> {
    fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn number(&self, number: IBig) -> ValueKind {
        ValueKind::Num(match self.integers {
            Integers::Exact => number,
            Integers::Wrapping => {
                let low_bits = u64::try_from(number & IBig::from(u64::MAX)).unwrap_or_default();
                low_bits.cast_signed().into()
            }
        })
    }

    /// Reports a malformed form, which then has no tree.
    fn reject<T>(&mut self, span: Span, message: String, label: &str, help: &str) -> Option<T> {
        let error = Diagnostic::error("SyntaxError", message).with_primary(span, label);
        self.diagnostics.push(if help.is_empty() { error } else { error.with_help(help) });
        None
    }

    /// The operands of a form that takes `N`.
    fn operands<'t, T, const N: usize>(
        &mut self,
        operands: &'t [T],
        form: &str,
        span: Span,
        help: &str,
    ) -> Option<&'t [T; N]> {
        operands.try_into().ok().or_else(|| {
            let noun = if N == 1 { "part" } else { "parts" };
            let label = format!("{form} takes {N} {noun}, and this has {}", operands.len());
            self.reject(span, format!("malformed {form}"), &label, help)
        })
    }
}
