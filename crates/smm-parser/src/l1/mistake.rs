//! Turns the places where the grammar stumbled into reports.

use smm_diagnostics::{Diagnostic, Span, clip};
use smm_lexer::l1::{LexError, Token, TokenKind as T};

use super::Source;
use super::advice::{self, CALL_SHAPE, MATCH_SHAPE, NAME_SHAPE};
use super::grammar::COMPARISONS;
use crate::reports::{Nesting, curly_quote, parse_error, unclosed_bracket};

/// How much of a token a message quotes.
const LONGEST_QUOTE: usize = 40;

pub(super) struct Mistake {
    /// The index of the token, which may be one past the last.
    pub(super) at: usize,
    pub(super) problem: Problem,
}

#[derive(Clone, Copy)]
pub(super) enum Problem {
    Missing(Wanted),
    /// The pattern's other variable, which is here, has the same name.
    RepeatedName(Span),
    RepeatedArm,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Arrow,
    Block,
    Close(T),
    Comma,
    Equals,
    Expression,
    FatArrow,
    LetBody,
    Name,
    OpenParen,
    Pattern,
    PhraseEnd,
    SecondArm,
    Semicolon,
}

/// Reports the first mistake of each statement. The others tend to follow from it.
pub(super) fn explain(source: Source<'_>, mistakes: &[Mistake]) -> Vec<Diagnostic> {
    // A typed program is in another language, so whatever else is wrong with it is beside the point.
    if let Some(error) = advice::typed_variant(source) {
        return vec![error];
    }
    let mut reports = Vec::new();
    let mut place = Place { source, at: 0, open: Vec::new(), phrase: 0, cut_off: false };
    for (index, mistake) in mistakes.iter().enumerate() {
        let is_fresh = place.advance(mistake.at) || index == 0;
        if is_fresh && !place.is_at_orphan() {
            reports.push(place.explain(mistake.problem));
        }
    }
    reports
}

/// A position among the tokens, which only moves forwards.
struct Place<'a> {
    source: Source<'a>,
    at: usize,
    /// The brackets that are open here.
    open: Vec<Span>,
    /// The index of the phrase's first token.
    phrase: usize,
    /// Whether a `;;` has stood inside brackets.
    cut_off: bool,
}

impl Place<'_> {
    /// Tells whether a new statement began on the way.
    fn advance(&mut self, to: usize) -> bool {
        let mut is_fresh = false;
        while self.at < to {
            let token = self.source.tokens[self.at];
            self.at += 1;
            match nesting(token) {
                Nesting::Opens => self.open.push(token.span),
                Nesting::Closes => drop(self.open.pop()),
                Nesting::Neither => {}
            }
            if token.kind == T::DoubleSemicolon {
                self.cut_off |= !self.open.is_empty();
                self.open.clear();
                self.phrase = self.at;
            }
            is_fresh |= matches!(token.kind, T::Semicolon | T::DoubleSemicolon)
                || self.found().is_some_and(|next| next.kind == T::Let);
        }
        is_fresh
    }

    /// Whether this closes a bracket that was already reported as cut off.
    fn is_at_orphan(&self) -> bool {
        self.cut_off && self.open.is_empty() && self.found().map(nesting) == Some(Nesting::Closes)
    }

    fn found(&self) -> Option<Token> {
        self.source.tokens.get(self.at).copied()
    }

    fn previous(&self) -> Option<Token> {
        self.source.tokens[..self.at].last().copied()
    }

    fn explain(&self, problem: Problem) -> Diagnostic {
        let end = self.source.span(self.at..self.at);
        let (span, text) = self.found().map_or((end, ""), |it| (it.span, self.source.text_of(it)));
        match problem {
            Problem::Missing(wanted) => self
                .special(wanted, span, text)
                .unwrap_or_else(|| self.expected(wanted, span, text)),
            Problem::RepeatedName(first) => parse_error(format!("a pattern binds {text} twice"))
                .with_primary(span, "bound again")
                .with_secondary(first, "first bound here"),
            Problem::RepeatedArm => parse_error("a match has two arms for the same case")
                .with_primary(span, "the first arm already takes this")
                .with_help(MATCH_SHAPE),
        }
    }

    /// The mistakes that have a name of their own.
    fn special(&self, wanted: Wanted, span: Span, text: &str) -> Option<Diagnostic> {
        let found = self.found().map(|token| token.kind);
        let after_expression = matches!(wanted, Wanted::Semicolon | Wanted::Block);
        Some(match (found, wanted) {
            (Some(T::Error(error)), _) => bad_token(error, span, text),
            (None | Some(T::DoubleSemicolon), Wanted::Close(_)) => {
                let phrase = &self.source.tokens[self.phrase..self.at];
                let tokens = phrase.iter().map(|&token| (nesting(token), token.span));
                let error = unclosed_bracket(self.source.text, tokens);
                match found {
                    Some(_) => {
                        error.with_help(";; ends the whole phrase; between statements write ;")
                    }
                    None => error,
                }
            }
            (Some(T::CloseParen | T::CloseBrace), Wanted::PhraseEnd) => {
                parse_error(format!("unmatched {text}")).with_primary(span, "nothing is open here")
            }
            (Some(kind), _) if after_expression && COMPARISONS.iter().any(|it| it.0 == kind) => {
                parse_error("comparisons do not chain")
                    .with_primary(span, "a second comparison")
                    .with_help("write a < b && b < c, or put one of them in parentheses")
            }
            _ => return None,
        })
    }

    fn expected(&self, wanted: Wanted, span: Span, text: &str) -> Diagnostic {
        let found = if text.is_empty() { "the end".into() } else { clip(text, LONGEST_QUOTE) };
        let thing = wanted.description();
        let mut error = parse_error(format!("expected {thing}, found {found}"))
            .with_primary(span, format!("expected {thing}"));
        let end = self.source.span(self.at..self.at);
        if let (Wanted::Close(_), Some(&opener)) = (wanted, self.open.last()) {
            error = error.with_secondary(opener, "to close this");
        } else if wanted == Wanted::Semicolon
            && self.source.text[end.to(span.after()).range()].contains('\n')
        {
            error = error.with_secondary(end, "is a ; missing here?");
        }
        let previous = self.previous().map_or("", |token| self.source.text_of(token));
        let cure = advice::about_foreign_word(wanted, previous, text)
            .or_else(|| self.is_at_argument(wanted, span).then_some(CALL_SHAPE))
            .or_else(|| advice::cure(wanted, previous, text));
        error.help.extend(cure.map(str::to_owned));
        error
    }

    /// Whether a value follows a name on its line, as an argument would in ML or Haskell.
    fn is_at_argument(&self, wanted: Wanted, found: Span) -> bool {
        let is_value = |it: Token| {
            matches!(it.kind, T::Int | T::String | T::Name | T::True | T::False | T::Nil)
        };
        let is_callee = |it: Token| {
            matches!(it.kind, T::Name | T::CloseParen)
                && !self.source.text[it.span.to(found).range()].contains('\n')
        };
        matches!(wanted, Wanted::Semicolon | Wanted::Block | Wanted::Close(_))
            && self.found().is_some_and(is_value)
            && self.previous().is_some_and(is_callee)
    }
}

impl Wanted {
    fn description(self) -> &'static str {
        match self {
            Self::Arrow => "->",
            Self::Block => "{",
            Self::Close(T::CloseParen) => ")",
            Self::Close(_) => "}",
            Self::Comma => "a comma",
            Self::Equals => "=",
            Self::Expression => "an expression",
            Self::FatArrow => "=>",
            Self::LetBody => "an expression after this let",
            Self::Name => "a name",
            Self::OpenParen => "(",
            Self::Pattern => "the pattern nil or head :: tail",
            Self::PhraseEnd => "an operator or the end of the phrase",
            Self::SecondArm => "a second arm",
            Self::Semicolon => "an operator or a semicolon",
        }
    }
}

fn nesting(token: Token) -> Nesting {
    match token.kind {
        T::OpenParen | T::OpenBrace => Nesting::Opens,
        T::CloseParen | T::CloseBrace => Nesting::Closes,
        _ => Nesting::Neither,
    }
}

fn bad_token(error: LexError, span: Span, text: &str) -> Diagnostic {
    let report = |label| parse_error(error.to_string()).with_primary(span, label);
    match error {
        LexError::CurlyQuote => curly_quote(text, span),
        LexError::Underscore => report("not a name").with_help(NAME_SHAPE),
        LexError::UnknownEscape => report("in this string")
            .with_help(r#"the escapes are \n \t \b \r \f \" and, for a backslash itself, \\"#),
        LexError::UnclosedString => report("this string is never closed"),
        LexError::UnclosedComment => report("this comment is never closed")
            .with_help("end it with */; to divide by what a box holds, write a / *b"),
        _ => {
            let mut error =
                parse_error(format!("{error}: {text}")).with_primary(span, "not part of L1++");
            error.help.extend(advice::about_character(text).map(str::to_owned));
            error
        }
    }
}
