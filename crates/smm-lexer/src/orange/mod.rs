//! The tokens of Orange.
//!
//! The two notations differ in their very tokens, and each top-level expression may be in either.
//! So the lexer gives one [`Chunk`] for each expression.

mod ghci;
mod haskell;
mod racket;
#[cfg(test)]
mod tests;

use logos::{Lexer, Logos};
use smm_diagnostics::{FileId, Span};

use self::haskell::Haskell;
pub use self::haskell::{quote, unquote};
use self::racket::Racket;
pub use self::racket::{spell_symbol, symbol_name};
pub use crate::scheme::Bracket;

/// The ways of writing an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Constructors, as in `Plus (Var "x") (Literal (Num 1))`.
    Haskell,
    /// S-expressions, as in `(+ x 1)`.
    Racket,
}

/// The tokens of one top-level expression, with the comments before it. The last chunk of a text
/// may have only comments.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chunk {
    /// How the expression is written.
    pub notation: Notation,
    /// There is at least one.
    pub tokens: Vec<Token>,
}

/// A token and its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is. Only white space lies between two tokens.
    pub span: Span,
}

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// `(` or `[`
    Open(Bracket),
    /// `)` or `]`
    Close(Bracket),
    /// Decimal digits. In Racket notation they may have a sign.
    Int,
    /// A Haskell identifier, or a Racket symbol, which [`symbol_name`] reads.
    Word,
    /// A comment, a `#lang` or `#!` line, or GHCi's part of a pasted session.
    Comment,
    /// A Haskell string with its quotes, which [`unquote`] reads.
    String,
    /// Haskell's `,`
    Comma,
    /// Haskell's `$`
    Dollar,
    /// Haskell's `-`
    Minus,
    /// Racket's `#t` or `#f`
    Bool(bool),
    /// Racket's `'`
    Quote,
    /// Racket's `.`
    Dot,
    /// Racket's `#;`, which comments out the next datum.
    DatumComment,
    /// Text that is no token.
    Error(LexError),
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LexError {
    /// A number with a point, a slash or an exponent.
    #[error("the only numbers of Orange are integers")]
    NotAnInteger,
    /// A string in Racket notation.
    #[error("Orange has no strings")]
    StringValue,
    /// It starts with a typographic quotation mark.
    #[error("curly quote")]
    CurlyQuote,
    /// A Haskell string with an escape that is unknown, or that stands for no character.
    #[error("unknown escape in a string")]
    UnknownEscape,
    /// A Haskell string runs to the end of its line.
    #[error("unclosed string")]
    UnclosedString,
    /// A `{-` or a `#|` is never closed.
    #[error("unclosed comment")]
    UnclosedComment,
    /// Anything else.
    #[error("unexpected text")]
    Unexpected,
}

/// The words that start an expression in constructor notation.
pub const CONSTRUCTORS: [&str; 11] =
    ["Literal", "Plus", "Times", "Equal", "Cons", "First", "Rest", "Var", "If", "Lambda", "App"];

/// The chunks of `text`, which is the text of `file`.
pub fn chunks(file: FileId, text: &str) -> impl Iterator<Item = Chunk> {
    let mut cursor = Cursor { file, text, offset: 0 };
    let (mut only_racket, mut is_session) = (false, false);
    std::iter::from_fn(move || {
        let mut tokens = Vec::new();
        while let Some(comment) = cursor.comment(only_racket).or_else(|| {
            let prompt = cursor.line_start(ghci::prompt);
            is_session |= prompt.is_some();
            prompt.or_else(|| cursor.line_start(|line| is_session.then(|| ghci::answer(line))?))
        }) {
            only_racket |= text[comment.span.range()].starts_with("#lang");
            tokens.push(comment);
        }
        let is_haskell = !only_racket && cursor.starts_constructors();
        let notation = if is_haskell { Notation::Haskell } else { Notation::Racket };
        match notation {
            Notation::Haskell => cursor.haskell_expression(&mut tokens),
            Notation::Racket => cursor.racket_expression(&mut tokens),
        }
        (!tokens.is_empty()).then_some(Chunk { notation, tokens })
    })
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    file: FileId,
    text: &'a str,
    offset: usize,
}

impl<'a> Cursor<'a> {
    fn next<L>(&mut self) -> Option<Token>
    where
        L: Logos<'a, Source = str, Extras = ()> + Into<TokenKind>,
    {
        let mut lexer = L::lexer(self.text);
        lexer.bump(self.offset);
        let kind = lexer.next()?.map_or(TokenKind::Error(LexError::Unexpected), L::into);
        self.offset = lexer.span().end;
        Some(Token { kind, span: Span::new(self.file, lexer.span()) })
    }

    fn next_if<L>(&mut self, is_wanted: impl FnOnce(Token) -> bool) -> Option<Token>
    where
        L: Logos<'a, Source = str, Extras = ()> + Into<TokenKind>,
    {
        let mut ahead = *self;
        let token = ahead.next::<L>().filter(|&token| is_wanted(token))?;
        *self = ahead;
        Some(token)
    }

    /// Between expressions, the comments of both notations are allowed.
    fn comment(&mut self, only_racket: bool) -> Option<Token> {
        let is_comment = |token: Token| {
            matches!(token.kind, TokenKind::Comment | TokenKind::Error(LexError::UnclosedComment))
        };
        let racket = self.next_if::<Racket>(is_comment);
        if racket.is_some() || only_racket { racket } else { self.next_if::<Haskell>(is_comment) }
    }

    /// If the next token is the first of its line, takes as a comment what `measure` finds there.
    fn line_start(&mut self, measure: impl FnOnce(&str) -> Option<usize>) -> Option<Token> {
        let line = self.text[self.offset..].trim_start();
        let start = self.text.len() - line.len();
        let is_first = self.offset == 0 || self.text[self.offset..start].contains(['\n', '\r']);
        self.offset = start + is_first.then(|| measure(line))??;
        Some(Token { kind: TokenKind::Comment, span: Span::new(self.file, start..self.offset) })
    }

    /// The first word is a constructor. Or the second is, after `run` or a misspelt one.
    fn starts_constructors(mut self) -> bool {
        let Some(first) = self.word() else { return false };
        let may_apply = first == "run" || first.starts_with(|c: char| c.is_ascii_uppercase());
        let is_haskell = |word: &str| CONSTRUCTORS.contains(&word) || word.starts_with(['$', '"']);
        CONSTRUCTORS.contains(&first) || may_apply && self.word().is_some_and(is_haskell)
    }

    /// The text of the next Haskell token after any opening brackets, unless it is only the start of a Racket
    /// symbol such as `If?` or `App-1`.
    fn word(&mut self) -> Option<&'a str> {
        let is_passed =
            |token: Token| matches!(token.kind, TokenKind::Open(_) | TokenKind::Comment);
        while self.next_if::<Haskell>(is_passed).is_some() {}
        let token = self.next::<Haskell>()?;
        let rest = &self.text[self.offset..];
        let goes_on =
            rest.starts_with(['?', '!', '*', '>', '+', '=', '-']) && !rest.starts_with("--");
        (!goes_on).then(|| &self.text[token.span.range()])
    }

    /// Reads up to a token that stands in the first column, outside brackets and not next to a `$`.
    fn haskell_expression(&mut self, tokens: &mut Vec<Token>) {
        let text = self.text;
        let (mut depth, mut may_end) = (0_usize, false);
        let is_at_prompt = |mut ahead: Self| ahead.line_start(ghci::prompt).is_some();
        while !(may_end && is_at_prompt(*self))
            && let Some(token) = self.next_if::<Haskell>(|token| {
                let goes_on = matches!(token.kind, TokenKind::Comment | TokenKind::Dollar);
                !may_end || goes_on || !text[..token.span.range().start].ends_with(['\n', '\r'])
            })
        {
            tokens.push(token);
            match token.kind {
                TokenKind::Comment => continue,
                TokenKind::Open(_) => depth += 1,
                TokenKind::Close(_) => depth = depth.saturating_sub(1),
                _ => {}
            }
            may_end = depth == 0 && token.kind != TokenKind::Dollar;
        }
    }

    /// Reads one datum, and any that are commented out before it.
    fn racket_expression(&mut self, tokens: &mut Vec<Token>) {
        let (mut depth, mut wanted) = (0_usize, 1_usize);
        while wanted > 0
            && let Some(token) = self.next::<Racket>()
        {
            tokens.push(token);
            match token.kind {
                TokenKind::Open(_) => depth += 1,
                TokenKind::Close(_) => depth = depth.saturating_sub(1),
                _ => {}
            }
            match token.kind {
                TokenKind::Comment | TokenKind::Quote => {}
                TokenKind::DatumComment => wanted += usize::from(depth == 0),
                _ => wanted -= usize::from(depth == 0),
            }
        }
    }
}

/// Reads on to the end of a comment that nests, whose opening has been matched.
fn nested_comment<'a, L>(lexer: &mut Lexer<'a, L>, close: &str) -> TokenKind
where
    L: Logos<'a, Source = str>,
{
    let (open, rest) = (lexer.slice().as_bytes(), lexer.remainder().as_bytes());
    let (mut depth, mut length) = (1_usize, 0);
    while depth > 0 && length < rest.len() {
        if rest[length..].starts_with(open) {
            (depth, length) = (depth + 1, length + open.len());
        } else if rest[length..].starts_with(close.as_bytes()) {
            (depth, length) = (depth - 1, length + close.len());
        } else {
            length += 1;
        }
    }
    lexer.bump(length);
    if depth == 0 { TokenKind::Comment } else { TokenKind::Error(LexError::UnclosedComment) }
}
