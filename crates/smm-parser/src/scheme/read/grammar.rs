//! The grammar of S-expressions.
//!
//! One token decides every choice, so nothing is read twice. Mistakes are part of the grammar (a
//! closing bracket of either shape, a quote mark before nothing, a surplus bracket), and the
//! builder reports them. So the parser cannot fail, and needs no costly error type.

use chumsky::extra::{Full, SimpleState};
use chumsky::prelude::*;
use smm_lexer::scheme::{Token, TokenKind};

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

// The actions leave their results on the builder's stack, which is much quicker than passing them
// through every combinator. `collect` makes chumsky run them: it skips those whose output is unused.

fn forms<'a, 'src: 'a>() -> impl Parser<'a, &'a [Token], (), Extra<'src>> {
    let form = atom().or(compound()).map_with(|(), e: &mut State| e.state().form());
    let surplus = select_ref! { Token { kind: TokenKind::Close(_), span } => *span }
        .map_with(|span, e: &mut State| e.state().surplus_bracket(span));
    form.or(surplus).repeated().collect()
}

fn compound<'a, 'src: 'a>() -> impl Parser<'a, &'a [Token], (), Extra<'src>> {
    let open = select_ref! { Token { kind: TokenKind::Open(bracket), span } => (*bracket, span) };
    let close = select_ref! { Token { kind: TokenKind::Close(bracket), span } => (*bracket, span) };
    let quote = select_ref! { Token { kind: TokenKind::Quote, span } => span };
    let starts =
        select_ref! { Token { kind: TokenKind::Open(_) | TokenKind::Quote, span } => span };

    recursive(|compound| {
        // Looking ahead saves a recursive call at the end of every list.
        let sexp = atom().or(starts.rewind().ignore_then(compound));
        let list = group((open, sexp.clone().repeated().collect::<Vec<()>>(), close.or_not()))
            .map_with(|(open, elements, close), e: &mut State| {
                e.state().list(open, elements.len(), close);
            });
        let quoted = quote
            .then(sexp.or_not())
            .map_with(|(mark, datum), e: &mut State| e.state().quoted(*mark, datum.is_some()));
        list.or(quoted)
    })
}

fn atom<'a, 'src: 'a>() -> impl Parser<'a, &'a [Token], (), Extra<'src>> + Copy {
    select_ref! { token @ Token { kind, .. } if is_atom(*kind) => token }
        .map_with(|token, e: &mut State| e.state().atom(token))
}

fn is_atom(kind: TokenKind) -> bool {
    !matches!(kind, TokenKind::Open(_) | TokenKind::Close(_) | TokenKind::Quote)
}
