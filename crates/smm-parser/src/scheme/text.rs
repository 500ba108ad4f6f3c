//! Questions about source text that its tokens answer.

use smm_diagnostics::{FileId, MAX_NESTING};
use smm_lexer::scheme::{LexError, TokenKind, tokens};

/// `source` as messages quote it: on one line, with single spaces and no comments.
///
/// ```
/// assert_eq!(smm_parser::scheme::one_line("( f  'x ; why\n (g) )"), "(f 'x (g))");
/// ```
pub fn one_line(source: &str) -> String {
    // A leading space keeps a symbol that starts with `#!` from being read as a first line.
    let source = format!(" {source}");
    let mut line = String::new();
    let mut wants_space = false;
    for token in tokens(FileId::default(), &source) {
        if token.kind == TokenKind::Comment {
            continue;
        }
        if wants_space && !matches!(token.kind, TokenKind::Close(_)) {
            line.push(' ');
        }
        line.push_str(&source[token.span.range()]);
        wants_space = !matches!(token.kind, TokenKind::Open(_) | TokenKind::Quote);
    }
    line.replace('\n', "\\n")
}

/// Whether `text` stops inside a list or a string, or after a quote mark, so that a REPL should
/// wait for more. Text with mismatched brackets, or nested past the limit, is complete: more
/// cannot mend it.
///
/// ```
/// assert!(smm_parser::scheme::is_incomplete("(+ 1 ; )"));
/// assert!(!smm_parser::scheme::is_incomplete("(+ 1 2))"));
/// ```
pub fn is_incomplete(text: &str) -> bool {
    let mut open = Vec::new();
    let mut quoting = false;
    for token in tokens(FileId::default(), text) {
        match token.kind {
            TokenKind::Comment => continue,
            TokenKind::Open(_) if open.len() == MAX_NESTING => return false,
            TokenKind::Open(bracket) => open.push(bracket),
            TokenKind::Close(bracket) if open.pop().is_some_and(|it| it != bracket) => {
                return false;
            }
            TokenKind::Error(LexError::UnclosedString) => return true,
            _ => {}
        }
        quoting = token.kind == TokenKind::Quote;
    }
    quoting || !open.is_empty()
}
