//! What to write instead, above all for those who come from another language.

use smm_diagnostics::Diagnostic;
use smm_lexer::l1::{KEYWORDS, LexError, TokenKind as T};

use super::Source;
use super::mistake::Wanted;
use crate::reports::parse_error;

pub(super) const CALL_SHAPE: &str = "a call has its arguments in parentheses: f(2), or f(a, b)";
pub(super) const MATCH_SHAPE: &str =
    "a match has two arms: match xs { nil -> ... | head :: tail -> ... }";
pub(super) const NAME_SHAPE: &str = "a name is an ASCII letter, then ASCII letters and digits";

/// Advice where `previous` or `found` is a keyword elsewhere, and here only a name.
pub(super) fn about_foreign_word(
    wanted: Wanted,
    previous: &str,
    found: &str,
) -> Option<&'static str> {
    if (wanted, previous) == (Wanted::Equals, "rec") {
        return Some("leave out rec: a function already sees its own name");
    }
    if !matches!(wanted, Wanted::Semicolon | Wanted::Block | Wanted::Close(_)) {
        return None;
    }
    Some(match (previous, found) {
        (_, "in") => "write ; in place of in: let x = 1; x",
        (_, "then") => "write if c { a } else { b }",
        (_, "with") => MATCH_SHAPE,
        (_, "do") => "write while c { body }",
        (_, "and" | "or" | "andalso" | "orelse") => "the operators are && and ||",
        (_, "mod") => "the remainder is a - a / b * b",
        ("var" | "val" | "const", _) => "write let name = value;",
        ("def" | "fun" | "function" | "lambda", _) => "write let name = fn a, b => { body };",
        ("return", _) => "leave out return: a block gives the value of its last expression",
        ("not", _) => "negation is written ~",
        ("ref", _) => "a mutable cell is written box e",
        _ => return None,
    })
}

/// Advice where `found` follows `previous` in place of what is wanted.
pub(super) fn cure(wanted: Wanted, previous: &str, found: &str) -> Option<&'static str> {
    Some(match (wanted, previous, found) {
        (Wanted::Semicolon | Wanted::Block, _, "=") => "== compares, and := assigns to a box",
        (Wanted::Semicolon, "}", _) => "a block that a statement follows needs a ; after it",
        (Wanted::Block, "else", "if") => "write else { if ... }",
        (Wanted::Block, ..) => "the braces are needed even around one expression",
        (Wanted::Expression, "(", ")") => "a call has at least one argument",
        (Wanted::Expression, "{", "}") => "a block needs a value, such as true",
        (Wanted::Expression, ";", "else") => "leave out the ; before else",
        (Wanted::Expression, _, "let" | "{") => "here a body needs parentheses: (let x = 1; x)",
        (Wanted::Name, ..) if KEYWORDS.contains(&found) => "this word is reserved",
        (Wanted::Name | Wanted::FatArrow, ..) if previous != "let" => "write fn a, b => { body }",
        (Wanted::Equals, ..) => "write let name = value; or let name = fn a => { body };",
        (Wanted::LetBody, ..) => "a let lasts to the end of its body, which must give a value",
        (Wanted::Close(T::CloseBrace), _, "|") | (Wanted::Pattern | Wanted::SecondArm, ..) => {
            MATCH_SHAPE
        }
        _ => return None,
    })
}

pub(super) fn about_character(character: &str) -> Option<&'static str> {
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

/// The report on the first sign of the typed variant: a lone `:`, `type Name`, or a `#label`.
pub(super) fn typed_variant(source: Source<'_>) -> Option<Diagnostic> {
    const TYPES: &str = "leave the types out; a list cell is written head :: tail";
    const LABELS: &str =
        "there are no records or unions here: keep the parts in a list, a :: b :: nil";
    let text_at = |index: usize| source.tokens.get(index).map_or("", |&it| source.text_of(it));
    let (span, help) = source.tokens.iter().enumerate().find_map(|(index, token)| {
        if token.kind == T::Error(LexError::TypeAnnotation) {
            return Some((token.span, TYPES));
        }
        let name = source.tokens.get(index + 1).filter(|next| next.kind == T::Name)?;
        // Otherwise the `#` is more likely meant to start a comment.
        let is_label = || {
            token.span.end == name.span.start
                && (matches!(text_at(index + 2), "=" | ":" | "(" | "->")
                    || index.checked_sub(1).map(text_at) == Some("."))
        };
        match text_at(index) {
            "type" => Some((token.span.to(name.span), TYPES)),
            "#" if is_label() => Some((token.span.to(name.span), LABELS)),
            _ => None,
        }
    })?;
    let error = parse_error(LexError::TypeAnnotation.to_string());
    Some(
        error
            .with_primary(span, "this belongs to the typed variant of the language")
            .with_help(help),
    )
}
