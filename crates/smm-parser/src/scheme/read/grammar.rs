//! The grammar of S-expressions.
//!
//! One token decides every choice, so nothing is read twice. Mistakes are part of the grammar (a
//! closing bracket of either shape, a quote mark before nothing, a surplus bracket), and the
//! builder reports them. So the parser cannot fail, and needs no costly error type.

use chumsky::extra::{Full, SimpleState};
use chumsky::prelude::*;
use smm_lexer::scheme::{Token, TokenKind};

use super::Sexp;
use super::builder::Builder;

type Extra<'src> = Full<EmptyErr, SimpleState<Builder<'src>>, ()>;
type State<'a, 'b, 'src> = chumsky::input::MapExtra<'a, 'b, &'a [Token], Extra<'src>>;

/// Adds the forms that `tokens` spell to `builder`.
pub(super) fn read_forms<'src>(tokens: &[Token], builder: Builder<'src>) -> Builder<'src> {
    let mut state = SimpleState(builder);
    let result = forms().parse_with_state(tokens, &mut state);
    debug_assert!(!result.has_errors(), "the grammar accepts any tokens");
    state.0
}

fn forms<'a, 'src: 'a>() -> impl Parser<'a, &'a [Token], (), Extra<'src>> {
    let form = sexp().map_with(|form, e: &mut State| e.state().form(form));
    let surplus = select! { Token { kind: TokenKind::Close(_), span } => span }
        .map_with(|span, e: &mut State| e.state().surplus_bracket(span));
    // Collecting makes chumsky run the actions, which it skips when their output is unused.
    form.or(surplus).repeated().collect::<Vec<()>>().map(drop)
}

fn sexp<'a, 'src: 'a>() -> impl Parser<'a, &'a [Token], Sexp, Extra<'src>> {
    let open = select! { Token { kind: TokenKind::Open(bracket), span } => (bracket, span) };
    let close = select! { Token { kind: TokenKind::Close(bracket), span } => (bracket, span) };
    let quote = select! { Token { kind: TokenKind::Quote, span } => span };
    let atom = select! { token @ Token { kind, .. } if is_atom(kind) => token }
        .map_with(|token, e: &mut State| e.state().atom(token));

    recursive(|sexp| {
        let list = open
            .map_with(|(bracket, span), e: &mut State| e.state().open_list(bracket, span))
            .foldl_with(atom.or(sexp.clone()).repeated(), |list, element, e: &mut State| {
                e.state().element(element);
                list
            })
            .then(close.or_not())
            .map_with(|(list, close), e: &mut State| e.state().close_list(list, close));
        let quoted = quote
            .then(sexp.or_not())
            .map_with(|(mark, datum), e: &mut State| e.state().quoted(mark, datum));
        choice((list, quoted, atom))
    })
}

fn is_atom(kind: TokenKind) -> bool {
    !matches!(kind, TokenKind::Open(_) | TokenKind::Close(_) | TokenKind::Quote)
}
