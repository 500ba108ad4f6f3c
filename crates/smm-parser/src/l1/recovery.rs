//! The pieces of the grammar that take tokens, and that go on where the right one is absent.
//!
//! A piece that notes a mistake never fails, and nothing is tried after it has succeeded. So no
//! token is read twice, and no noted mistake has to be taken back.

use chumsky::extra::{Full, SimpleState};
use chumsky::prelude::*;
use smm_lexer::l1::{Token, TokenKind};

use super::mistake::{Mistake, Problem, Wanted};

pub(super) type Extra = Full<EmptyErr, SimpleState<Vec<Mistake>>, ()>;

/// A parser of tokens.
pub(super) trait Rule<'a, T>: Parser<'a, &'a [Token], T, Extra> + Clone + 'a {}

impl<'a, T, P: Parser<'a, &'a [Token], T, Extra> + Clone + 'a> Rule<'a, T> for P {}

pub(super) fn token<'a>(kind: TokenKind) -> impl Rule<'a, Token> {
    any().filter(move |token: &Token| token.kind == kind)
}

/// Notes that something is missing, and takes nothing.
pub(super) fn missing<'a>(wanted: Wanted) -> impl Rule<'a, ()> {
    custom(move |input: &mut chumsky::input::InputRef<'a, '_, &'a [Token], Extra>| {
        let at = *input.cursor().inner();
        input.state().push(Mistake { at, problem: Problem::Missing(wanted) });
        Ok(())
    })
}

pub(super) fn expect<'a>(kind: TokenKind, wanted: Wanted) -> impl Rule<'a, ()> {
    token(kind).ignored().or(missing(wanted))
}

/// Passes over tokens, up to one that `stops` outside any brackets that were passed, or to `;;`.
fn skip_to<'a>(stops: fn(TokenKind) -> bool) -> impl Rule<'a, ()> {
    custom(move |input: &mut chumsky::input::InputRef<'a, '_, &'a [Token], Extra>| {
        let mut depth = 0_usize;
        while let Some(Token { kind, .. }) = input.peek() {
            match kind {
                TokenKind::DoubleSemicolon => break,
                _ if depth == 0 && stops(kind) => break,
                TokenKind::OpenParen | TokenKind::OpenBrace => depth += 1,
                _ if closes(kind) => depth = depth.saturating_sub(1),
                _ => {}
            }
            input.skip();
        }
        Ok(())
    })
}

/// The bracket that ends a group, after anything that does not belong there.
pub(super) fn close<'a>(kind: TokenKind) -> impl Rule<'a, ()> {
    let late = missing(Wanted::Close(kind)).then(skip_to(closes)).then(token(kind).or_not());
    token(kind).ignored().or(late.ignored())
}

/// Succeeds, taking nothing, unless a body must end here.
pub(super) fn body_goes_on<'a>() -> impl Rule<'a, ()> {
    any().filter(|token: &Token| !ends_body(token.kind)).rewind().ignored()
}

/// The `;` after a statement. It fails only where a body must end.
pub(super) fn separator<'a>() -> impl Rule<'a, ()> {
    let resumes = |kind| ends_body(kind) || matches!(kind, TokenKind::Semicolon | TokenKind::Let);
    let semicolon = token(TokenKind::Semicolon).ignored();
    let late = body_goes_on().then(missing(Wanted::Semicolon)).then(skip_to(resumes));
    semicolon.clone().or(late.then(semicolon.or_not()).ignored())
}

/// The `;;` after a phrase, or the end of the text.
pub(super) fn phrase_end<'a>() -> impl Rule<'a, ()> {
    let proper = token(TokenKind::DoubleSemicolon).ignored().or(end());
    proper.clone().or(missing(Wanted::PhraseEnd).then(skip_to(|_| false)).ignore_then(proper))
}

fn closes(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::CloseParen | TokenKind::CloseBrace)
}

fn ends_body(kind: TokenKind) -> bool {
    closes(kind) || matches!(kind, TokenKind::Comma | TokenKind::Bar | TokenKind::DoubleSemicolon)
}
