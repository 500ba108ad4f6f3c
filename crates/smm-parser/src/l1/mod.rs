//! The parser of L1++.
//!
//! ```
//! use smm_parser::l1::{BinaryOp, ExprKind, parse};
//!
//! let parsed = parse(Default::default(), "1 :? nil;; 2 + ;; 3");
//! assert!(matches!(parsed.tree.phrases[0].kind, ExprKind::Binary(BinaryOp::LazyCons, _)));
//! assert_eq!(parsed.tree.phrases.len(), 3);
//! assert_eq!(parsed.diagnostics[0].message, "expected an expression, found ;;");
//! ```

mod advice;
mod ast;
mod dump;
mod grammar;
mod mistake;
mod recovery;
#[cfg(test)]
mod tests;

use smm_diagnostics::{Diagnostic, FileId, MAX_NESTING, MAX_SOURCE_BYTES, Span};
pub use smm_lexer::l1::KEYWORDS;
use smm_lexer::l1::{LexError, Token, TokenKind, tokens};

pub use self::ast::*;
pub use self::dump::{dump_ast, dump_tokens};
use crate::Parsed;

/// Parses `text`, which is the text of `file`. Past a limit on source, it has no phrases.
pub fn parse(file: FileId, text: &str) -> Parsed<Program> {
    match significant_tokens(file, text) {
        Ok(tokens) => {
            let source = Source { file, text, tokens: &tokens };
            let (tree, mistakes) = grammar::parse(source);
            Parsed { tree, diagnostics: mistake::explain(source, &mistakes) }
        }
        Err(limit) => Parsed { tree: Program::default(), diagnostics: vec![*limit] },
    }
}

/// Whether a REPL should wait for more: the first thing wrong with `text` is that it stops too soon,
/// or nothing is wrong and it ends with a single `;`.
///
/// ```
/// assert!(smm_parser::l1::is_incomplete("let x = 1;"));
/// assert!(!smm_parser::l1::is_incomplete("let x = 1; x"));
/// ```
pub fn is_incomplete(text: &str) -> bool {
    let file = FileId::default();
    let Ok(tokens) = significant_tokens(file, text) else { return false };
    let (_, mistakes) = grammar::parse(Source { file, text, tokens: &tokens });
    let ends_statement = tokens.last().is_some_and(|last| last.kind == TokenKind::Semicolon);
    mistakes.first().map_or(ends_statement, |mistake| {
        tokens.get(mistake.at).is_none_or(|token| {
            use LexError::{UnclosedComment, UnclosedString};
            matches!(token.kind, TokenKind::Error(UnclosedComment | UnclosedString))
        })
    })
}

/// A text and its tokens, without comments.
#[derive(Clone, Copy)]
struct Source<'a> {
    file: FileId,
    text: &'a str,
    tokens: &'a [Token],
}

impl<'a> Source<'a> {
    /// The text that a range of tokens covers. An empty range lies just after the token before it.
    fn span(self, range: std::ops::Range<usize>) -> Span {
        let Some(last) = self.tokens[..range.end].last() else { return Span::new(self.file, 0..0) };
        self.tokens[range].first().map_or(last.span.after(), |first| first.span.to(last.span))
    }

    fn text_of(self, token: Token) -> &'a str {
        &self.text[token.span.range()]
    }
}

/// The tokens without comments, unless the text is past a limit on source.
fn significant_tokens(file: FileId, text: &str) -> Result<Vec<Token>, Box<Diagnostic>> {
    use TokenKind::{CloseBrace, CloseParen, If, Match, OpenBrace, OpenParen, While};
    if text.len() > MAX_SOURCE_BYTES {
        return Err(Diagnostic::too_large().into());
    }
    let (mut significant, mut open) = (Vec::new(), Vec::new());
    for token in tokens(file, text).filter(|token| token.kind != TokenKind::Comment) {
        // A keyword opens a level for its condition, which its block then takes over.
        if matches!(token.kind, OpenBrace | TokenKind::Semicolon) {
            open.pop_if(|kind| matches!(kind, If | While | Match));
        }
        match token.kind {
            OpenParen | OpenBrace | If | While | Match => open.push(token.kind),
            CloseParen | CloseBrace => drop(open.pop()),
            TokenKind::DoubleSemicolon => open.clear(),
            _ => {}
        }
        if open.len() > MAX_NESTING {
            return Err(Diagnostic::too_deep(token.span).into());
        }
        significant.push(token);
    }
    Ok(significant)
}
