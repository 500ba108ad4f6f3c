//! What the names of Scheme-- files mean: within one file (`index`) and across files (`project`).

mod index;
mod indexer;
mod project;

use smm_diagnostics::FileId;
use smm_lexer::scheme::{Token, TokenKind, tokens};

pub(crate) use self::index::{Declaration, DeclarationKind, Target};
pub(crate) use self::project::{Meaning, Module, Project};

/// The symbol that holds `offset` or ends there.
pub(crate) fn symbol_at(text: &str, offset: u32) -> Option<Token> {
    tokens(FileId::default(), text)
        .take_while(|token| token.span.start <= offset)
        .find(|token| token.kind == TokenKind::Symbol && offset <= token.span.end)
}
