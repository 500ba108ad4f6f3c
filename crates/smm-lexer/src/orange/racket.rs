//! The tokens of Racket notation, and Racket's symbols.

use std::borrow::Cow;

use logos::Logos;

use super::{Bracket, LexError, TokenKind, nested_comment};

#[derive(Logos)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[logos(subpattern plain = r#"[^\s\u{200b}\u{2060}\u{feff}()\[\]{}",'`;|\\“”„‘’#]"#)]
#[logos(subpattern piece = r"(?&plain)|\|[^|]*\||\\(.|\n)")]
#[logos(subpattern decimal = r"[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+/[0-9]+")]
pub(super) enum Racket {
    #[token("(", |_| TokenKind::Open(Bracket::Round))]
    #[token(")", |_| TokenKind::Close(Bracket::Round))]
    #[token("[", |_| TokenKind::Open(Bracket::Square))]
    #[token("]", |_| TokenKind::Close(Bracket::Square))]
    #[token("'", |_| TokenKind::Quote)]
    #[token(".", |_| TokenKind::Dot, priority = 9)]
    #[regex("#(t|T|true)", |_| TokenKind::Bool(true), priority = 9)]
    #[regex("#(f|F|false)", |_| TokenKind::Bool(false), priority = 9)]
    #[regex("[-+]?[0-9]+", |_| TokenKind::Int, priority = 9)]
    #[regex("((?&piece)|#%)((?&piece)|#)*", |_| TokenKind::Word, priority = 2)]
    #[regex(r"(;|#lang[ \t]|#![ /])[^\n\r]*", |_| TokenKind::Comment, allow_greedy = true)]
    #[token("#|", |lexer| nested_comment(lexer, "|#"))]
    #[token("#;", |_| TokenKind::DatumComment)]
    #[regex(
        "[-+]?((?&decimal)|((?&decimal)|[0-9]+)[eE][-+]?[0-9]+)",
        |_| TokenKind::Error(LexError::NotAnInteger),
        priority = 8
    )]
    #[regex(r#""([^"\\\n\r]|\\.)*"?"#, |_| TokenKind::Error(LexError::StringValue))]
    #[regex(r#"[“”„]([^“”"\n\r]*[“”"])?|[‘’]"#, |_| TokenKind::Error(LexError::CurlyQuote))]
    #[regex(r"#(?&plain)*|\|", |_| TokenKind::Error(LexError::Unexpected), priority = 1)]
    Token(TokenKind),
}

impl From<Racket> for TokenKind {
    fn from(Racket::Token(kind): Racket) -> Self {
        kind
    }
}

/// The name that a Racket symbol spells, given its text.
pub fn symbol_name(symbol: &str) -> Cow<'_, str> {
    if !symbol.contains(['|', '\\']) {
        return symbol.into();
    }
    let (mut name, mut in_bars) = (String::new(), false);
    let mut characters = symbol.chars();
    while let Some(character) = characters.next() {
        match character {
            '|' => in_bars = !in_bars,
            '\\' if !in_bars => name.extend(characters.next()),
            _ => name.push(character),
        }
    }
    name.into()
}

/// A Racket symbol for a name, in bars if Racket or [`chunks`](super::chunks) might take it for
/// something else.
///
/// ```
/// use smm_lexer::orange::spell_symbol;
///
/// assert_eq!(["x-1", "a b", "-1", "Plus"].map(spell_symbol), ["x-1", "|a b|", "|-1|", "|Plus|"]);
/// ```
pub fn spell_symbol(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "!$%&*/:<=>?^_~+-.@".contains(c);
    let might_be_a_number =
        name != "-" && name.starts_with(|c| matches!(c, '0'..='9' | '+' | '-' | '.'));
    let first_word = name.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or(name);
    let might_be_haskell = name.starts_with('$')
        || super::ghci::prompt(name).is_some()
        || first_word == "run"
        || super::CONSTRUCTORS.contains(&first_word);
    if name.is_empty() || !name.chars().all(is_plain) || might_be_a_number || might_be_haskell {
        return format!("|{}|", name.replace('|', r"|\||")).into();
    }
    name.into()
}
