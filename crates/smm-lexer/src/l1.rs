//! The tokens of L1++.

use logos::{Lexer, Logos};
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
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[non_exhaustive]
pub enum TokenKind {
    /// Decimal digits.
    #[regex("[0-9]+")]
    Int,
    /// A string with its quotes, whose escapes are all known. [`unquote`] gives its value.
    #[regex(r#""([^"\\]|\\[ntbrf\\"])*""#, priority = 6)]
    String,
    /// An ASCII letter, then letters and digits.
    #[regex("[a-zA-Z][a-zA-Z0-9]*")]
    Name,
    /// `// ...` or `/* ... */`
    #[regex(r"//[^\n\r]*", allow_greedy = true)]
    #[regex(r"/\*([^*]|\*+[^*/])*\*+/")]
    Comment,
    /// `box`
    #[token("box")]
    Box,
    /// `cons`
    #[token("cons")]
    Cons,
    /// `else`
    #[token("else")]
    Else,
    /// `false`
    #[token("false")]
    False,
    /// `fn`
    #[token("fn")]
    Fn,
    /// `if`
    #[token("if")]
    If,
    /// `lcons`
    #[token("lcons")]
    Lcons,
    /// `let`
    #[token("let")]
    Let,
    /// `match`
    #[token("match")]
    Match,
    /// `nil`
    #[token("nil")]
    Nil,
    /// `print`
    #[token("print")]
    Print,
    /// `println`
    #[token("println")]
    Println,
    /// `true`
    #[token("true")]
    True,
    /// `while`
    #[token("while")]
    While,
    /// `(`
    #[token("(")]
    OpenParen,
    /// `)`
    #[token(")")]
    CloseParen,
    /// `{`
    #[token("{")]
    OpenBrace,
    /// `}`
    #[token("}")]
    CloseBrace,
    /// `,`
    #[token(",")]
    Comma,
    /// `;`
    #[token(";")]
    Semicolon,
    /// `;;`
    #[token(";;")]
    DoubleSemicolon,
    /// `|`
    #[token("|")]
    Bar,
    /// `->`
    #[token("->")]
    Arrow,
    /// `=>`
    #[token("=>")]
    FatArrow,
    /// `=`
    #[token("=")]
    Equals,
    /// `:=`
    #[token(":=")]
    Assign,
    /// `||`
    #[token("||")]
    Or,
    /// `&&`
    #[token("&&")]
    And,
    /// `==`
    #[token("==")]
    DoubleEquals,
    /// `~=` or `!=`
    #[regex("[~!]=")]
    NotEquals,
    /// `<`
    #[token("<")]
    Less,
    /// `<=`
    #[token("<=")]
    LessOrEqual,
    /// `>`
    #[token(">")]
    Greater,
    /// `>=`
    #[token(">=")]
    GreaterOrEqual,
    /// `::`
    #[token("::")]
    DoubleColon,
    /// `:?` or `?:`
    #[regex(r":\?|\?:")]
    LazyColon,
    /// `+`
    #[token("+")]
    Plus,
    /// `-`
    #[token("-")]
    Minus,
    /// `*`
    #[token("*")]
    Star,
    /// `/`
    #[token("/")]
    Slash,
    /// `!`
    #[token("!")]
    Bang,
    /// `~`
    #[token("~")]
    Tilde,
    /// Text that is no token.
    #[token(":", |_| LexError::TypeAnnotation)]
    #[regex("([a-zA-Z][a-zA-Z0-9]*)?_[a-zA-Z0-9_]*", |_| LexError::Underscore)]
    #[regex(r#"[“”„]([^“”"\n\r]*[“”"])?|[‘’]"#, |_| LexError::CurlyQuote)]
    #[regex(r#""([^"\\]|\\(.|\n))*""#, |_| LexError::UnknownEscape, priority = 3)]
    #[regex(r#""([^"\\]|\\(.|\n))*\\?"#, |_| LexError::UnclosedString)]
    #[regex(r"/\*([^*]|\*+[^*/])*\**", |_| LexError::UnclosedComment)]
    Error(LexError),
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LexError {
    /// A lone `:`, which belongs to the typed variant of the language.
    #[error("static types are not supported")]
    TypeAnnotation,
    /// It would be a name, but for a `_`.
    #[error("a name cannot hold an underscore")]
    Underscore,
    /// It starts with a typographic quotation mark.
    #[error("curly quote")]
    CurlyQuote,
    /// A string in which a backslash starts no known escape.
    #[error("unknown escape in a string")]
    UnknownEscape,
    /// A string runs to the end of the text.
    #[error("unclosed string")]
    UnclosedString,
    /// A `/*` has no `*/`.
    #[error("unclosed comment")]
    UnclosedComment,
    /// A character that starts no token.
    #[error("unexpected character")]
    UnexpectedCharacter,
}

/// The reserved words.
pub const KEYWORDS: [&str; 14] = [
    "box", "cons", "else", "false", "fn", "if", "lcons", "let", "match", "nil", "print", "println",
    "true", "while",
];

/// The tokens of `text`, which is the text of `file`.
pub fn tokens(file: FileId, text: &str) -> impl Iterator<Item = Token> {
    Lexer::new(text).spanned().map(move |(kind, range)| Token {
        kind: kind.unwrap_or(TokenKind::Error(LexError::UnexpectedCharacter)),
        span: Span::new(file, range),
    })
}

/// The value of a [`TokenKind::String`], given its text.
pub fn unquote(string: &str) -> String {
    let mut characters = string.chars();
    characters.next();
    characters.next_back();
    let decoded = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next().map(|escaped| match escaped {
            'n' => '\n',
            't' => '\t',
            'b' => '\u{8}',
            'r' => '\r',
            'f' => '\u{c}',
            itself => itself,
        }),
        plain => Some(plain),
    });
    decoded.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(text: &str, expected: &str) {
        let show = |token: Token| format!("{:?}", token.kind);
        assert_eq!(
            tokens(FileId::default(), text).map(show).collect::<Vec<_>>().join(" "),
            expected
        );
    }

    #[test]
    fn the_longest_token_wins() {
        check(";;;", "DoubleSemicolon Semicolon");
        check("a:::?b?:c:=", "Name DoubleColon LazyColon Name LazyColon Name Assign");
        check(
            "!=~=!~ ==>|||-->",
            "NotEquals NotEquals Bang Tilde DoubleEquals Greater Or Bar Minus Arrow",
        );
        check("println printlnx If 12ab", "Println Name Name Int Name");
        check("a/*b", "Name Error(UnclosedComment)");
    }

    #[test]
    fn every_keyword_is_reserved() {
        for keyword in KEYWORDS {
            check(keyword, &(keyword[..1].to_uppercase() + &keyword[1..]));
        }
    }

    #[test]
    fn comments_do_not_nest() {
        check("/* /* **/ 1 */", "Comment Int Star Slash");
        check("/**/ /***/ // \"\n1", "Comment Comment Comment Int");
        check("/*/", "Error(UnclosedComment)");
    }

    #[test]
    fn strings() {
        check("\"a\n//\\\"\" \"\\q\" \"\\", "String Error(UnknownEscape) Error(UnclosedString)");
        assert_eq!(unquote(r#""é\n\t\b\r\f\\\"""#), "é\n\t\u{8}\r\u{c}\\\"");
    }

    #[test]
    fn stray_text() {
        check(
            "a_b _ : “a b”",
            "Error(Underscore) Error(Underscore) Error(TypeAnnotation) Error(CurlyQuote)",
        );
        check("é\u{a0}&1", "Error(UnexpectedCharacter) Error(UnexpectedCharacter) Int");
    }

    #[test]
    fn long_runs_need_no_stack() {
        let run = " ".repeat(200_000);
        check(&format!("{run}\"{run}\"/*{run}*///{run}"), "String Comment Comment");
    }
}
