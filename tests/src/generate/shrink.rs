//! Cuts down the text of a program in any of the languages, going by its brackets.

use std::ops::Range;

/// A shorter text for which `is_interesting` still holds. Most candidates are not programs at all,
/// and it must refuse those.
pub fn shrink(mut text: String, is_interesting: impl Fn(&str) -> bool) -> String {
    let (mut next, mut since_change) = (0, 0);
    loop {
        let pieces = pieces(&text);
        if since_change >= pieces.len() {
            return text;
        }
        let piece = &pieces[next % pieces.len()];
        let inner = pieces.iter().filter(|it| piece.start <= it.start && it.end <= piece.end);
        let mut inner: Vec<&str> = inner.map(|inner| &text[inner.clone()]).collect();
        inner.sort_by_key(|inner| std::cmp::Reverse(inner.len()));
        let replacements = ["", "0", "1", "nil"].into_iter().chain(inner.into_iter().take(12));
        let shorter = replacements
            .filter(|replacement| replacement.len() < piece.len())
            .map(|replacement| [&text[..piece.start], replacement, &text[piece.end..]].concat())
            .find(|candidate| is_interesting(candidate));
        match shorter {
            Some(shorter) => (text, since_change) = (shorter, 0),
            None => (next, since_change) = (next + 1, since_change + 1),
        }
    }
}

/// Each bracketed group, word, and statement that ends in `;`, the outer before the inner.
fn pieces(text: &str) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    // For each open bracket: where it is, and where its current statement starts.
    let mut open = vec![(0, 0)];
    let mut word = 0;
    for (at, byte) in text.bytes().enumerate().filter(|(_, byte)| b"()[]{}; \n,".contains(byte)) {
        pieces.push(std::mem::replace(&mut word, at + 1)..at);
        match byte {
            b'(' | b'[' | b'{' => open.push((at, at + 1)),
            b')' | b']' | b'}' => pieces.extend(open.pop().map(|(start, _)| start..at + 1)),
            b';' => {
                let start = open.last_mut().map(|(_, start)| std::mem::replace(start, at + 1));
                pieces.extend(start.map(|start| start..at + 1));
            }
            _ => {}
        }
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces.sort_by_key(|piece| (piece.start, std::cmp::Reverse(piece.end)));
    pieces
}
