//! Makes users' text fit to show.

use std::borrow::Cow;

/// `text`, cut to its first `limit` characters and a `…` if it is longer.
///
/// ```
/// assert_eq!(smm_diagnostics::clip("naïveté", 5), "naïve…");
/// ```
pub fn clip(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// `text` on one line, with escapes in place of the characters that a terminal would obey or hide.
///
/// ```
/// assert_eq!(smm_diagnostics::printable("a\n\x1b[2J"), r"a\n\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

/// Control characters, line separators, invisible spaces, and marks that reorder text.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}
