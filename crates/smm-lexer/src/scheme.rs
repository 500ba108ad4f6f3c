//! The tokens of Scheme--.

use logos::Logos;
use smm_diagnostics::{FileId, Span};

/// A token and its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is. Only white space lies between two tokens.
    pub span: Span,
}

/// The kinds of token.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(subpattern in_symbol = r#"[^\s\u{200b}\u{2060}\u{feff}()\[\]";“”„]"#)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[non_exhaustive]
pub enum TokenKind {
    /// `(` or `[`
    #[token("(", |_| Bracket::Round)]
    #[token("[", |_| Bracket::Square)]
    Open(Bracket),
    /// `)` or `]`
    #[token(")", |_| Bracket::Round)]
    #[token("]", |_| Bracket::Square)]
    Close(Bracket),
    /// `'` at the start of a token
    #[token("'", priority = 4)]
    Quote,
    /// Decimal digits, perhaps after `-`.
    #[regex("-?[0-9]+", priority = 4)]
    Int,
    /// A string with its quotes. [`bad_escapes`] checks its contents.
    #[regex(r#""([^"\\]|\\(.|\n))*""#)]
    String,
    /// Any other run of characters up to a space, a bracket, `"` or `;`.
    #[regex(r#"[^\s\u{200b}\u{2060}\u{feff}()\[\]";“”„‘’'0-9](?&in_symbol)*"#, priority = 1)]
    Symbol,
    /// From `;` to the end of the line, or a first line that starts with `#!`.
    #[regex(r";[^\n\r]*", allow_greedy = true)]
    Comment,
    /// Text that is no token.
    #[regex("[0-9](?&in_symbol)*", |_| LexError::MalformedNumber, priority = 2)]
    #[regex(r#"[“”„]([^“”"\n\r]*[“”"])?|[‘’](?&in_symbol)*"#, |_| LexError::CurlyQuote)]
    #[regex(r#""([^"\\]|\\(.|\n))*\\?"#, |_| LexError::UnclosedString)]
    Error(LexError),
}

/// The shapes of bracket, which mean the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    /// `( )`
    Round,
    /// `[ ]`
    Square,
}

impl Bracket {
    /// The opening character.
    pub fn open(self) -> char {
        match self {
            Self::Round => '(',
            Self::Square => '[',
        }
    }

    /// The closing character.
    pub fn close(self) -> char {
        match self {
            Self::Round => ')',
            Self::Square => ']',
        }
    }
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LexError {
    /// It starts with a digit and is no integer.
    #[error("malformed number")]
    MalformedNumber,
    /// It starts with a typographic quotation mark.
    #[error("curly quote")]
    CurlyQuote,
    /// A string runs to the end of the text.
    #[error("unclosed string")]
    UnclosedString,
}

/// The tokens of `text`, which is the text of `file`.
#[inline]
pub fn tokens(file: FileId, text: &str) -> impl Iterator<Item = Token> {
    let mut lexer = TokenKind::lexer(text);
    let mut at_shebang = text.starts_with("#!");
    std::iter::from_fn(move || {
        let kind = if std::mem::take(&mut at_shebang) {
            lexer.bump(text.find(['\n', '\r']).unwrap_or(text.len()));
            TokenKind::Comment
        } else {
            // Every character starts some token, so logos has no errors of its own to give.
            lexer.next()?.unwrap_or(TokenKind::Symbol)
        };
        Some(Token { kind, span: Span::new(file, lexer.span()) })
    })
}

/// The character that a backslash and `c` stand for in a string.
pub fn unescape(c: char) -> Option<char> {
    match c {
        'n' => Some('\n'),
        't' => Some('\t'),
        '\\' | '"' => Some(c),
        _ => None,
    }
}

/// The places in the text of a string token where a backslash starts no known escape.
pub fn bad_escapes(string: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut chars = string.char_indices();
    std::iter::from_fn(move || {
        loop {
            let (start, _) = chars.find(|&(_, c)| c == '\\')?;
            let (offset, escaped) = chars.next()?;
            if unescape(escaped).is_none() {
                return Some(start..offset + escaped.len_utf8());
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn check(text: &str, expected: &str) {
        let show = |token: Token| match token.kind {
            TokenKind::Open(_) | TokenKind::Close(_) => text[token.span.range()].to_owned(),
            TokenKind::Error(error) => format!("{error:?}<{}>", &text[token.span.range()]),
            kind => format!("{kind:?}<{}>", &text[token.span.range()]),
        };
        let actual: Vec<_> = tokens(FileId::default(), text).map(show).collect();
        assert_eq!(actual.join(" "), expected);
    }

    #[test]
    fn numbers_and_symbols() {
        check("1 -20 007", "Int<1> Int<-20> Int<007>");
        check("- -x +5 -1.5 a1", "Symbol<-> Symbol<-x> Symbol<+5> Symbol<-1.5> Symbol<a1>");
        check("1.5 2x)", "MalformedNumber<1.5> MalformedNumber<2x> )");
        check("é#{,}", "Symbol<é#{,}>");
    }

    #[test]
    fn delimiters() {
        check(
            r#"a(b]c"d"e;f"#,
            r#"Symbol<a> ( Symbol<b> ] Symbol<c> String<"d"> Symbol<e> Comment<;f>"#,
        );
        check("1\u{a0}2\u{3000}3\u{200b}4\u{c}5", "Int<1> Int<2> Int<3> Int<4> Int<5>");
    }

    #[test]
    fn a_quote_mark_counts_only_at_the_start() {
        check("''x' '1", "Quote<'> Quote<'> Symbol<x'> Quote<'> Int<1>");
    }

    #[test]
    fn strings() {
        check("\"a ;\n(\\\"\"", "String<\"a ;\n(\\\"\">");
        check(r#"("a\") b"#, r#"( UnclosedString<"a\") b>"#);
        check(r#""a\"#, r#"UnclosedString<"a\>"#);
        assert_eq!(bad_escapes(r#""\\q\n\é\x""#).collect::<Vec<_>>(), [6..9, 9..11]);
    }

    #[test]
    fn curly_quotes() {
        check("(f “a b” ‘c)", "( Symbol<f> CurlyQuote<“a b”> CurlyQuote<‘c> )");
        check("“a\" “b)", "CurlyQuote<“a\"> CurlyQuote<“> Symbol<b> )");
        check("\"“a”\" ; ’", "String<\"“a”\"> Comment<; ’>");
    }

    #[test]
    fn comments() {
        check("#!/bin/smm (\n1 ;a\r2", "Comment<#!/bin/smm (> Int<1> Comment<;a> Int<2>");
        check(" #!a", "Symbol<#!a>");
    }

    #[test]
    fn long_runs_need_no_stack() {
        let text = format!("{0}\"{0}\";{0}", " ".repeat(200_000));
        assert_eq!(tokens(FileId::default(), &text).count(), 2);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn tokens_cover_all_but_white_space(text in r#"([-()\[\]"\\;'“”‘#!1a \n\r]|.){0,40}"#) {
            let found = tokens(FileId::default(), &text).map(|token| &text[token.span.range()]);
            let visible = |text: &str| text.replace(|c: char| c.is_whitespace() || "\u{200b}\u{2060}\u{feff}".contains(c), "");
            prop_assert_eq!(visible(&found.collect::<String>()), visible(&text));
            prop_assert!(TokenKind::lexer(&text).all(|kind| kind.is_ok()));
        }
    }
}
