//! Parse errors that L1++ and Orange have in common.

use smm_diagnostics::{Diagnostic, Span};

pub(crate) fn parse_error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("ParseError", message)
}

/// `text` starts with the quote.
pub(crate) fn curly_quote(text: &str, span: Span) -> Diagnostic {
    let mark = &text[..text.ceil_char_boundary(1)];
    let straight = if matches!(mark, "‘" | "’") { '\'' } else { '"' };
    parse_error(format!("curly quote: {mark}"))
        .with_primary(span, format!("write a straight {straight} instead"))
        .with_note("word processors and web pages replace straight quotes with curly ones")
}

/// A token, as far as the pairing of brackets goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nesting {
    Opens,
    Closes,
    Neither,
}

/// The error for a stretch of tokens that ends with brackets open.
///
/// Counting alone tends to blame an outer bracket for an inner one, which has taken its closer. So
/// this blames the first bracket that is still open on a line indented no further than its own.
pub(crate) fn unclosed_bracket(
    text: &str,
    tokens: impl IntoIterator<Item = (Nesting, Span)>,
) -> Diagnostic {
    let error = |bracket, last: Span, remark: &str| {
        parse_error("more input expected")
            .with_primary(bracket, "this bracket is never closed")
            .with_secondary(last.after(), remark)
    };
    let mut open: Vec<(Span, usize)> = Vec::new();
    let (mut previous, mut indent) = (None::<Span>, 0);
    // How many brackets open the line, while it has had nothing else. Each counts as indentation.
    let mut leading = None;
    for (nesting, span) in tokens {
        let start = span.range().start;
        let gap = &text[previous.map_or(0, |previous| previous.range().end)..start];
        if previous.is_none() || gap.contains('\n') {
            let line = gap.rsplit('\n').next().unwrap_or(gap);
            indent = line.chars().take_while(|c| c.is_whitespace()).count();
            leading = Some(0);
            // A closer may stand level with the line of its opener.
            let reach = indent + usize::from(nesting == Nesting::Closes);
            if let Some((&(bracket, level), last)) = open.last().zip(previous)
                && level >= reach
            {
                return error(bracket, last, "judging by the indentation, it should close here");
            }
        }
        match nesting {
            Nesting::Opens => open.push((span, indent + leading.unwrap_or(0))),
            Nesting::Closes => drop(open.pop()),
            Nesting::Neither => {}
        }
        leading = leading.filter(|_| nesting == Nesting::Opens).map(|count| count + 1);
        previous = Some(span);
    }
    let last = previous.unwrap_or_default();
    error(open.last().map_or(last, |&(bracket, _)| bracket), last, "it is still open here")
}
