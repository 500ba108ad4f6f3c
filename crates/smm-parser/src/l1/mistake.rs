//! Turns the places where the grammar stumbled into reports.

use smm_diagnostics::{Diagnostic, Span, clip};
use smm_lexer::l1::{KEYWORDS, LexError, Token, TokenKind as T};

use super::Source;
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
    if let Some(span) = first_type(source) {
        return vec![static_types(span)];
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
        error.help.extend(self.advice(wanted, text).map(str::to_owned));
        error
    }

    fn advice(&self, wanted: Wanted, found: &str) -> Option<&'static str> {
        let previous = self.previous().map_or("", |token| self.source.text_of(token));
        Some(match (wanted, previous, found) {
            (Wanted::Semicolon | Wanted::Block, _, "=") => "== compares, and := assigns to a box",
            (Wanted::Semicolon | Wanted::Block, _, "and" | "or") => "the operators are && and ||",
            (Wanted::Semicolon, "}", _) => "a block that a statement follows needs a ; after it",
            (Wanted::Block, "else", "if") => "write else { if ... }",
            (Wanted::Block, ..) => "the braces are needed even around one expression",
            (Wanted::Expression, "(", ")") => "a call has at least one argument",
            (Wanted::Expression, "{", "}") => "a block needs a value, such as true",
            (Wanted::Expression, ";", "else") => "leave out the ; before else",
            (Wanted::Expression, _, "let" | "{") => "here a body needs parentheses: (let x = 1; x)",
            (Wanted::Name, ..) if KEYWORDS.contains(&found) => "this word is reserved",
            (Wanted::Name | Wanted::FatArrow, ..) if previous != "let" => {
                "write fn a, b => { body }"
            }
            (Wanted::Equals, ..) => "write let name = value; or let name = fn a => { body };",
            (Wanted::LetBody, ..) => "a let lasts to the end of its body, which must give a value",
            (Wanted::Close(T::CloseBrace), _, "|") | (Wanted::Pattern | Wanted::SecondArm, ..) => {
                MATCH_SHAPE
            }
            _ => return None,
        })
    }
}

const MATCH_SHAPE: &str = "a match has two arms: match xs { nil -> ... | head :: tail -> ... }";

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

/// The first lone `:`, or `type` followed by a name.
fn first_type(source: Source<'_>) -> Option<Span> {
    source.tokens.iter().enumerate().find_map(|(index, &token)| match token.kind {
        T::Error(LexError::TypeAnnotation) => Some(token.span),
        T::Name if source.text_of(token) == "type" => {
            let name = source.tokens.get(index + 1).filter(|next| next.kind == T::Name)?;
            Some(token.span.to(name.span))
        }
        _ => None,
    })
}

fn static_types(span: Span) -> Diagnostic {
    parse_error(LexError::TypeAnnotation.to_string())
        .with_primary(span, "this belongs to the typed variant of the language")
        .with_help("leave the types out; a list cell is written head :: tail")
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
            error.help.extend(character_advice(text).map(str::to_owned));
            error
        }
    }
}

const NAME_SHAPE: &str = "a name is an ASCII letter, then ASCII letters and digits";

fn character_advice(character: &str) -> Option<&'static str> {
    Some(match character {
        "%" => "the remainder is a - a / b * b",
        "&" => "the operator is &&",
        "." => "there are no fractions: every number is an integer",
        "[" | "]" => "a list is written 1 :: 2 :: nil",
        "#" => "a comment starts with //",
        "'" => "a string is written in double quotes",
        _ if character.starts_with(char::is_alphabetic) => NAME_SHAPE,
        _ => return None,
    })
}
