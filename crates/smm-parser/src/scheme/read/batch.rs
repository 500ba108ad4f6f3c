//! Cuts the tokens into batches of whole top-level forms, and holds them to the nesting limit.

use smm_diagnostics::{MAX_NESTING, Span};
use smm_lexer::scheme::{Token, TokenKind};

use crate::scheme::Dialect;

/// A batch ends with the first form that brings it to this size, so that it stays in the cache.
const BATCH_TOKENS: usize = 2048;

#[derive(Default)]
pub(super) struct Batch {
    /// The tokens, without comments.
    pub(super) tokens: Vec<Token>,
    /// For each open bracket, the depth to go back to when it closes.
    open: Vec<usize>,
}

impl Batch {
    /// Takes the next batch, or fails with the place where nesting passes the limit.
    pub(super) fn refill(
        &mut self,
        tokens: &mut impl Iterator<Item = Token>,
        dialect: Dialect,
    ) -> Result<(), Span> {
        let size = if dialect == Dialect::Course { 1 } else { BATCH_TOKENS };
        self.tokens.clear();
        self.open.clear();
        // The levels around the next token, and those left when the quote marks before it end.
        let (mut depth, mut list_depth) = (0, 0);
        for token in tokens {
            match token.kind {
                TokenKind::Comment => continue,
                TokenKind::Quote => depth += 1,
                TokenKind::Open(_) => {
                    self.open.push(list_depth);
                    depth += 1;
                    list_depth = depth;
                }
                TokenKind::Close(_) => {
                    list_depth = self.open.pop().unwrap_or(0);
                    depth = list_depth;
                }
                _ => depth = list_depth,
            }
            if depth > MAX_NESTING {
                return Err(token.span);
            }
            self.tokens.push(token);
            if depth == 0 && self.tokens.len() >= size {
                break;
            }
        }
        Ok(())
    }

    /// How many brackets the batch leaves open. Only the last batch can leave any.
    pub(super) fn unclosed(&self) -> usize {
        self.open.len()
    }
}
