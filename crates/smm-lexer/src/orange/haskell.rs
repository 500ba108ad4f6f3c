//! The tokens of constructor notation, and Haskell's strings.

use logos::{Lexer, Logos};

use super::{Bracket, LexError, TokenKind, nested_comment};

#[derive(Logos)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[logos(subpattern open_string = r#""([^"\\\n\r]|\\[^\s^]|\\\^[^\n\r]|\\\s+\\)*"#)]
pub(super) enum Haskell {
    #[token("(", |_| TokenKind::Open(Bracket::Round))]
    #[token(")", |_| TokenKind::Close(Bracket::Round))]
    #[token("[", |_| TokenKind::Open(Bracket::Square))]
    #[token("]", |_| TokenKind::Close(Bracket::Square))]
    #[token(",", |_| TokenKind::Comma)]
    #[token("$", |_| TokenKind::Dollar)]
    #[token("-", |_| TokenKind::Minus)]
    #[regex("[0-9]+", |_| TokenKind::Int)]
    #[regex("([A-Z][a-zA-Z0-9_']*\\.)*[a-zA-Z_][a-zA-Z0-9_']*", |_| TokenKind::Word)]
    #[regex(r#"(?&open_string)""#, string)]
    #[regex(r"--[^\n\r]*", |_| TokenKind::Comment, allow_greedy = true)]
    #[token("{-", |lexer| nested_comment(lexer, "-}"))]
    #[regex(r"[0-9]+\.[0-9]+", |_| TokenKind::Error(LexError::NotAnInteger))]
    #[regex("(?&open_string)", |_| TokenKind::Error(LexError::UnclosedString))]
    #[regex(r#"[“”„]([^“”"\n\r]*[“”"])?|[‘’]"#, |_| TokenKind::Error(LexError::CurlyQuote))]
    Token(TokenKind),
}

impl From<Haskell> for TokenKind {
    fn from(Haskell::Token(kind): Haskell) -> Self {
        kind
    }
}

fn string(lexer: &mut Lexer<'_, Haskell>) -> TokenKind {
    unquote(lexer.slice()).map_or(TokenKind::Error(LexError::UnknownEscape), |_| TokenKind::String)
}

const LETTER_ESCAPES: [(char, char); 9] = [
    ('a', '\u{7}'),
    ('b', '\u{8}'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\u{b}'),
    ('f', '\u{c}'),
    ('r', '\r'),
    ('\\', '\\'),
    ('"', '"'),
];

/// The names of the characters up to the space. `SOH` comes before `SO`, so it is tried first.
const ASCII_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

/// A string as Haskell's `show` writes it.
///
/// ```
/// assert_eq!(smm_lexer::orange::quote("λ1\n"), r#""\955\&1\n""#);
/// ```
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match escape(character) {
            Some(escape) => quoted.extend(["\\", &escape]),
            None => quoted.push(character),
        }
        let next_would_join = characters.peek().is_some_and(|next| match character {
            '\u{e}' => *next == 'H',
            _ => !character.is_ascii() && next.is_ascii_digit(),
        });
        if next_would_join {
            quoted.push_str("\\&");
        }
    }
    quoted + "\""
}

/// What follows the backslash, if the character needs one.
fn escape(character: char) -> Option<String> {
    if let Some((letter, _)) = LETTER_ESCAPES.iter().find(|(_, meaning)| *meaning == character) {
        return Some(letter.to_string());
    }
    match character {
        ..' ' => Some(ASCII_NAMES[character as usize].to_owned()),
        ' '..='~' => None,
        '\u{7f}' => Some("DEL".to_owned()),
        _ => Some(u32::from(character).to_string()),
    }
}

/// The value of a Haskell string, given its text with the quotes, or nothing if it is malformed.
pub fn unquote(string: &str) -> Option<String> {
    let mut rest = string.strip_prefix('"')?.strip_suffix('"')?;
    let mut text = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = unescape(escaped)?;
        text.push_str(plain);
        text.extend(character);
        rest = after;
    }
    Some(text + rest)
}

/// Reads what follows a backslash. `\&` and a gap stand for no character.
fn unescape(text: &str) -> Option<(Option<char>, &str)> {
    let mut names = ASCII_NAMES.into_iter().zip('\0'..).chain([("DEL", '\u{7f}')]);
    if let Some((name, character)) = names.find(|(name, _)| text.starts_with(name)) {
        return Some((Some(character), &text[name.len()..]));
    }
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    match first {
        '&' => Some((None, rest)),
        '\'' => Some((Some(first), rest)),
        '0'..='9' => code_point(text, 10),
        'x' | 'X' => code_point(rest, 16),
        'o' | 'O' => code_point(rest, 8),
        '^' => {
            let key = rest.bytes().next().filter(|key| (b'@'..=b'_').contains(key))?;
            Some((Some(char::from(key - b'@')), &rest[1..]))
        }
        _ if first.is_whitespace() => Some((None, rest.trim_start().strip_prefix('\\')?)),
        _ => LETTER_ESCAPES.iter().find(|it| it.0 == first).map(|it| (Some(it.1), rest)),
    }
}

fn code_point(text: &str, radix: u32) -> Option<(Option<char>, &str)> {
    let (digits, rest) =
        text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()));
    Some((Some(char::from_u32(u32::from_str_radix(digits, radix).ok()?)?), rest))
}
