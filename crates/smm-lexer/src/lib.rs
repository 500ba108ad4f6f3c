//! Lexers for Scheme--, L1++ and Orange, a module each.
//!
//! A lexer never fails: text that is no token becomes an error token, and comments are kept for
//! tools. This crate knows no grammar.
//!
//! ```
//! use smm_diagnostics::FileId;
//! use smm_lexer::scheme::{TokenKind, tokens};
//!
//! let text = "(+ 1 2) ; three";
//! let comment = tokens(FileId::default(), text).find(|token| token.kind == TokenKind::Comment);
//! assert_eq!(comment.map(|token| &text[token.span.range()]), Some("; three"));
//! ```

pub mod l1;
pub mod orange;
pub mod scheme;
