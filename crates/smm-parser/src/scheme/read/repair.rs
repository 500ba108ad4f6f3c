//! Decides, by the indentation, which brackets were left unclosed and where they should close.
//!
//! Counting alone always blames the outermost bracket. But a line that starts too far left to be
//! inside the innermost open list shows that the writer took that list to be closed.

use std::mem;

use smm_diagnostics::Span;
use smm_lexer::scheme::{Bracket, LexError, Token, TokenKind};

use super::batch::Batch;
use super::builder::Builder;
use super::error;
use crate::scheme::{Dialect, Keyword};

/// How many of the innermost open lists a line is compared with.
const REACH: usize = 8;
const TAB_WIDTH: usize = 8;

/// Where a token stands on its line.
#[derive(Clone, Copy, Default)]
struct Layout {
    column: usize,
    /// The column of the line's first token.
    indent: usize,
}

struct Open {
    bracket: Bracket,
    span: Span,
    layout: Layout,
    /// Whether it is a `val`, `def` or `class`, whose last part may stand level with it.
    chains: bool,
    /// The index of the token that was taken to start such a last part.
    level_part: Option<usize>,
}

/// A bracket that should close before the token at index `before`.
struct Missing {
    open: Open,
    before: usize,
}

/// Reports the unclosed brackets of `batch`, and inserts their closing ones.
pub(super) fn close_brackets(batch: &mut Batch, builder: &mut Builder<'_>) {
    let mut missing = find_missing(&batch.tokens, builder.reading.text, builder.reading.dialect);
    missing.sort_by_key(|it| (it.before, std::cmp::Reverse(it.open.span)));
    let tokens = mem::take(&mut batch.tokens);
    // An unclosed string swallows brackets, and is reported for itself.
    let swallowed = tokens.iter().any(|it| it.kind == TokenKind::Error(LexError::UnclosedString));
    let mut copied = 0;
    for group in missing.chunk_by(|a, b| a.before == b.before) {
        let Missing { open: innermost, before } = &group[0];
        let place = tokens[before - 1].span.after();
        let closers: String = group.iter().map(|it| it.open.bracket.close()).collect();
        if swallowed {
            builder.mark_damage(innermost.span);
        } else {
            let error = error::unclosed(innermost.span, &closers, place, *before < tokens.len());
            builder.report_damage(innermost.span, error);
        }
        // The last lists reach to the end of the text, where their writer may still be typing.
        let end = builder.reading.text.len();
        let span = if *before < tokens.len() { place } else { Span::new(place.file, end..end) };
        batch.tokens.extend(&tokens[mem::replace(&mut copied, *before)..*before]);
        let closer = |it: &Missing| Token { kind: TokenKind::Close(it.open.bracket), span };
        batch.tokens.extend(group.iter().map(closer));
    }
    batch.tokens.extend(&tokens[copied..]);
}

fn find_missing(tokens: &[Token], text: &str, dialect: Dialect) -> Vec<Missing> {
    let mut open: Vec<Open> = Vec::new();
    let mut missing = Vec::new();
    let places = layouts(tokens, text).zip(never_closed(tokens));
    for (index, (token, (layout, never_closed))) in tokens.iter().zip(places).enumerate() {
        if matches!(token.kind, TokenKind::Close(_)) {
            open.pop();
            continue;
        }
        if layout.column == layout.indent {
            // Closing any more here would leave a later bracket with nothing to close.
            let most = |missing: &[Missing]| never_closed.saturating_sub(missing.len());
            while let Some(first) = outdented(&mut open, layout.column, index, most(&missing)) {
                close(&mut open, first, index, dialect, &mut missing);
            }
        }
        if let TokenKind::Open(bracket) = token.kind {
            let head = tokens.get(index + 1).map(|head| &text[head.span.range()]);
            let keyword = head.and_then(Keyword::from_name);
            let chains = matches!(keyword, Some(Keyword::Val | Keyword::Def | Keyword::Class));
            open.push(Open { bracket, span: token.span, layout, chains, level_part: None });
        }
    }
    close(&mut open, 0, tokens.len(), dialect, &mut missing);
    missing
}

/// The position in `open` of a list, among the innermost `most`, that cannot hold the line that
/// starts at `column` with the token at `index`.
fn outdented(open: &mut [Open], column: usize, index: usize, most: usize) -> Option<usize> {
    for (position, list) in open.iter_mut().enumerate().rev().take(most.min(REACH)) {
        if list.chains && list.layout.column == column && list.level_part.is_none() {
            list.level_part = Some(index);
            return None;
        }
        if list.layout.indent >= column || list.layout.column == column {
            return Some(position);
        }
    }
    None
}

/// Closes the lists from `open[first]` inwards, before the token at `index`.
fn close(
    open: &mut Vec<Open>,
    first: usize,
    index: usize,
    dialect: Dialect,
    out: &mut Vec<Missing>,
) {
    // A top-level declaration has no last part, so what stood level with it was the next form.
    let declaration = open.len() == 1 && dialect == Dialect::Standard;
    let undisturbed = |part: &usize| out.last().is_none_or(|last| last.before <= *part);
    let level_part = open.first().and_then(|list| list.level_part).filter(undisturbed);
    let before = level_part.filter(|_| declaration).unwrap_or(index);
    out.extend(open.drain(first..).map(|open| Missing { open, before }));
}

/// For each token, how many of the brackets that are open before it are never closed.
fn never_closed(tokens: &[Token]) -> Vec<usize> {
    let mut depths = vec![0];
    let mut depth = 0_usize;
    for token in tokens {
        match token.kind {
            TokenKind::Open(_) => depth += 1,
            TokenKind::Close(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        depths.push(depth);
    }
    for lowest in depths.iter_mut().rev() {
        depth = depth.min(*lowest);
        *lowest = depth;
    }
    depths
}

fn layouts(tokens: &[Token], text: &str) -> impl Iterator<Item = Layout> {
    let mut layout = Layout::default();
    let mut scanned = 0;
    tokens.iter().enumerate().map(move |(index, token)| {
        let start = token.span.start as usize;
        let mut starts_line = index == 0;
        for c in text[mem::replace(&mut scanned, start)..start].chars() {
            match c {
                '\n' | '\r' => (layout.column, starts_line) = (0, true),
                '\t' => layout.column = (layout.column / TAB_WIDTH + 1) * TAB_WIDTH,
                _ => layout.column += 1,
            }
        }
        if starts_line {
            layout.indent = layout.column;
        }
        layout
    })
}
