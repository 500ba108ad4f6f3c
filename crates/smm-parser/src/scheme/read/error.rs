//! The reports of the reader.

use smm_diagnostics::{Diagnostic, Span};
use smm_lexer::scheme::{Bracket, LexError};

#[derive(Debug, thiserror::Error)]
enum ParseError<'a> {
    #[error("more input expected")]
    Unfinished,
    #[error("unmatched parenthesis")]
    Unmatched,
    #[error("mismatched brackets: {} is closed by {}", .0.open(), .1.close())]
    Mismatched(Bracket, Bracket),
    #[error("nothing follows the quote mark")]
    NothingQuoted,
    #[error("{0}: {1}")]
    Token(LexError, &'a str),
    #[error("unknown escape in a string: {0}")]
    Escape(&'a str),
    #[error("integer does not fit in 32 bits: {0}")]
    OutOfRange(&'a str),
}

impl ParseError<'_> {
    fn at(self, span: Span, label: impl Into<String>) -> Diagnostic {
        Diagnostic::error("ParseError", self.to_string()).with_primary(span, label)
    }
}

/// `closers` belong at `place`; the first of them closes `bracket`.
pub(super) fn unclosed(bracket: Span, closers: &str, place: Span, by_indent: bool) -> Diagnostic {
    let (subject, verb) = match closers.len() {
        1 => (format!("a {closers}"), "is"),
        count => (format!("{count} closing brackets"), "are"),
    };
    let reason = if by_indent { "judging by the indentation, " } else { "" };
    ParseError::Unfinished
        .at(bracket, "this bracket is never closed")
        .with_secondary(place, format!("{reason}{subject} {verb} missing here"))
}

/// `suspect` is an earlier string that spans lines.
pub(super) fn unclosed_string(text: &str, span: Span, suspect: Option<Span>) -> Diagnostic {
    let error = ParseError::Unfinished.at(span, "this string is never closed");
    if text.contains(['”', '“']) {
        error.with_help("a curly quote ” does not end a string: write \" instead")
    } else if let Some(suspect) = suspect {
        error.with_secondary(suspect, "this string runs past its line: is a \" missing here?")
    } else {
        error.with_help(r#"end it with ", and write \" for a quote inside it"#)
    }
}

pub(super) fn unmatched(run: Span) -> Diagnostic {
    ParseError::Unmatched.at(run, "nothing is open here")
}

pub(super) fn surplus(run: Span, form: Span) -> Diagnostic {
    Diagnostic::warning("SurplusParenthesis", "surplus closing bracket is ignored")
        .with_primary(run, "nothing is open here")
        .with_secondary(form, "this form is already complete")
}

pub(super) fn mismatched(open: (Bracket, Span), close: (Bracket, Span)) -> Diagnostic {
    ParseError::Mismatched(open.0, close.0)
        .at(close.1, format!("expected {}", open.0.close()))
        .with_secondary(open.1, "opened here")
}

pub(super) fn nothing_quoted(mark: Span) -> Diagnostic {
    ParseError::NothingQuoted
        .at(mark, "expected a datum after this")
        .with_help("'x is short for (quote x); a string is written \"like this\"")
}

pub(super) fn malformed_number(text: &str, span: Span) -> Diagnostic {
    let help = if text.contains(['.', '/']) {
        "there are no fractions: every number is an integer"
    } else {
        "an integer has only digits, and a name cannot start with one"
    };
    ParseError::Token(LexError::MalformedNumber, text).at(span, "not an integer").with_help(help)
}

pub(super) fn curly_quote(text: &str, span: Span) -> Diagnostic {
    let mark = &text[..text.ceil_char_boundary(1)];
    let straight = if matches!(mark, "‘" | "’") { '\'' } else { '"' };
    ParseError::Token(LexError::CurlyQuote, mark)
        .at(span, format!("write a straight {straight} instead"))
        .with_note("word processors and web pages replace straight quotes with curly ones")
}

pub(super) fn bad_escape(escape: &str, span: Span) -> Diagnostic {
    ParseError::Escape(escape.trim_end())
        .at(span, "not an escape")
        .with_help(r#"the escapes are \n, \t, \" and, for a backslash itself, \\"#)
}

pub(super) fn out_of_range(text: &str, span: Span) -> Diagnostic {
    ParseError::OutOfRange(text)
        .at(span, "outside -2147483648 to 2147483647")
        .with_help("without --course, integers are exact at any size")
}

pub(super) fn ignored_rest(rest: Span) -> Diagnostic {
    Diagnostic::warning("IgnoredInput", "only the first expression is the program")
        .with_primary(rest, "this is ignored")
        .with_help("without --course, a file may hold any number of forms")
}
