//! One source line as a report shows it: tabs expanded, control characters replaced, and a long
//! line cut down to the surroundings of its labels.

use std::ops::Range;

use crate::text::is_unprintable;

/// A line of up to this many characters is shown whole.
const MAX_CHARS: usize = 120;
/// The characters of a longer line that its labels share, and the least that each gets.
const CLIPPED_CHARS: usize = 80;
const MIN_WINDOW: usize = 16;
const TAB_WIDTH: usize = 4;

#[derive(Default)]
pub(super) struct ShownLine {
    pub(super) text: String,
    /// For each character of `text`, the offset in the file of what it stands for.
    origins: Vec<usize>,
}

impl ShownLine {
    /// Shows `source[line]`, in which labels start at `starts`.
    pub(super) fn new(source: &str, line: Range<usize>, starts: Vec<usize>) -> Self {
        let mut shown = Self::default();
        let mut done = line.start;
        for window in windows(source, &line, starts) {
            if window.start > done {
                shown.push('…', done);
            }
            let start = window.start.max(done);
            done = window.end.max(done);
            for (offset, c) in source[start..done].char_indices() {
                shown.push_source(c, start + offset);
            }
        }
        if done < line.end {
            shown.push('…', done);
        }
        shown
    }

    /// How many of the shown characters come before the file's `offset`.
    pub(super) fn column(&self, offset: usize) -> usize {
        self.origins.partition_point(|&origin| origin < offset)
    }

    fn push_source(&mut self, c: char, origin: usize) {
        match c {
            '\t' => {
                (self.origins.len() % TAB_WIDTH..TAB_WIDTH).for_each(|_| self.push(' ', origin))
            }
            _ if is_unprintable(c) => self.push(char::REPLACEMENT_CHARACTER, origin),
            _ if c.is_whitespace() => self.push(' ', origin),
            _ => self.push(c, origin),
        }
    }

    fn push(&mut self, c: char, origin: usize) {
        self.text.push(c);
        self.origins.push(origin);
    }
}

/// The parts of `line` to show, in order. They may overlap.
fn windows(source: &str, line: &Range<usize>, mut starts: Vec<usize>) -> Vec<Range<usize>> {
    if source[line.clone()].chars().nth(MAX_CHARS).is_none() {
        return vec![line.clone()];
    }
    if starts.is_empty() {
        starts.push(line.start);
    }
    starts.sort_unstable();
    starts.dedup();
    let size = (CLIPPED_CHARS / starts.len()).max(MIN_WINDOW);
    let window = |at: usize| {
        let before = source[line.start..at].chars().rev().take(size / 4);
        let after = source[at..line.end].chars().take(size - size / 4);
        at - before.map(char::len_utf8).sum::<usize>()
            ..at + after.map(char::len_utf8).sum::<usize>()
    };
    starts.into_iter().map(window).collect()
}
