//! The first step for both notations: from tokens to a tree of brackets.
//!
//! One token decides every choice. A bracket that does not pair up is part of the grammar and is
//! reported by itself, so reading cannot fail.

use chumsky::prelude::*;
use smm_diagnostics::{Diagnostic, MAX_NESTING, Span, clip};
use smm_lexer::orange::{Bracket, LexError, Token, TokenKind};

use crate::reports::{Nesting, curly_quote, parse_error, unclosed_bracket};
use crate::stack::with_stack;

pub(super) struct Term {
    pub(super) kind: TermKind,
    pub(super) span: Span,
}

pub(super) enum TermKind {
    Atom(TokenKind),
    Group(Bracket, Vec<Term>),
    Quoted(Box<Term>),
}

impl Term {
    pub(super) fn is(&self, wanted: TokenKind) -> bool {
        matches!(self.kind, TermKind::Atom(kind) if kind == wanted)
    }
}

impl Drop for Term {
    fn drop(&mut self) {
        with_stack(|| drop(std::mem::replace(&mut self.kind, TermKind::Atom(TokenKind::Dot))));
    }
}

/// The terms of one chunk, and what is wrong with its tokens and brackets.
pub(super) fn terms(text: &str, tokens: &[Token]) -> (Vec<Term>, Vec<Diagnostic>) {
    let terms = grammar().lazy().parse(tokens).into_output().unwrap_or_default();
    (terms, problems(text, tokens))
}

fn grammar<'a>() -> impl Parser<'a, &'a [Token], Vec<Term>> {
    let open = select! { Token { kind: TokenKind::Open(bracket), span } => (bracket, span) };
    let close = select! { Token { kind: TokenKind::Close(_), span } => span };
    let atom = any()
        .filter(|&token: &Token| nesting(token) == Nesting::Neither)
        .map(|Token { kind, span }| Term { kind: TermKind::Atom(kind), span });
    recursive(|terms| {
        let group = group((open, terms, close.or_not())).map(
            |((bracket, start), terms, end): (_, Vec<Term>, Option<Span>)| {
                let end = end.or(terms.last().map(|last| last.span)).unwrap_or(start);
                Term { kind: TermKind::Group(bracket, terms), span: start.to(end) }
            },
        );
        atom.or(group).repeated().collect().map(apply_marks)
    })
}

/// Joins each `'` to the term after it, and drops each `#;` with the term after it. A mark that has
/// no term stays.
fn apply_marks(terms: Vec<Term>) -> Vec<Term> {
    let mut later: Vec<Term> = Vec::with_capacity(terms.len());
    for term in terms.into_iter().rev() {
        let is_quote = term.is(TokenKind::Quote);
        match later.pop_if(|_| is_quote || term.is(TokenKind::DatumComment)) {
            Some(datum) if is_quote => later.push(Term {
                span: term.span.to(datum.span),
                kind: TermKind::Quoted(Box::new(datum)),
            }),
            Some(_commented_out) => {}
            None => later.push(term),
        }
    }
    later.reverse();
    later
}

fn nesting(token: Token) -> Nesting {
    match token.kind {
        TokenKind::Open(_) => Nesting::Opens,
        TokenKind::Close(_) => Nesting::Closes,
        _ => Nesting::Neither,
    }
}

/// How many brackets are open after each token.
fn depths(tokens: &[Token]) -> impl Iterator<Item = usize> {
    tokens.iter().scan(0_usize, |depth, &token| {
        match nesting(token) {
            Nesting::Opens => *depth += 1,
            Nesting::Closes => *depth = depth.saturating_sub(1),
            Nesting::Neither => {}
        }
        Some(*depth)
    })
}

/// The first bracket past the nesting limit.
pub(super) fn too_deep(tokens: &[Token]) -> Option<Span> {
    depths(tokens).position(|depth| depth > MAX_NESTING).map(|index| tokens[index].span)
}

/// Whether closing more brackets could make the tokens readable.
pub(super) fn is_open(tokens: &[Token]) -> bool {
    depths(tokens).last().is_some_and(|depth| depth > 0) && too_deep(tokens).is_none()
}

fn problems(text: &str, tokens: &[Token]) -> Vec<Diagnostic> {
    let (mut problems, mut open) = (Vec::new(), Vec::new());
    for &Token { kind, span } in tokens {
        match kind {
            TokenKind::Open(bracket) => open.push((bracket, span)),
            TokenKind::Close(bracket) => problems.extend(bad_closer(open.pop(), bracket, span)),
            TokenKind::Error(error) => problems.push(bad_token(error, &text[span.range()], span)),
            _ => {}
        }
    }
    if problems.is_empty() && !open.is_empty() {
        problems.push(unclosed_bracket(text, tokens.iter().map(|&it| (nesting(it), it.span))));
    }
    problems
}

fn bad_closer(opener: Option<(Bracket, Span)>, closer: Bracket, span: Span) -> Option<Diagnostic> {
    let Some((opener, start)) = opener else {
        return Some(
            parse_error("unmatched parenthesis").with_primary(span, "nothing is open here"),
        );
    };
    (opener != closer).then(|| {
        parse_error(format!(
            "mismatched brackets: {} is closed by {}",
            opener.open(),
            closer.close()
        ))
        .with_primary(span, format!("expected {}", opener.close()))
        .with_secondary(start, "opened here")
    })
}

fn bad_token(error: LexError, text: &str, span: Span) -> Diagnostic {
    let report = |label| parse_error(error.to_string()).with_primary(span, label);
    match error {
        LexError::CurlyQuote => curly_quote(text, span),
        LexError::NotAnInteger => report("not an integer"),
        LexError::StringValue => report("not a value").with_help("a variable is written bare: x"),
        LexError::UnknownEscape => report("in this string").with_help("a backslash itself is \\\\"),
        LexError::UnclosedString | LexError::UnclosedComment => report("this is never closed"),
        _ => parse_error(format!("{error}: {}", clip(text, 40)))
            .with_primary(span, "not part of this notation"),
    }
}
