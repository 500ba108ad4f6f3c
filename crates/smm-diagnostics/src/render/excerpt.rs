//! Cuts the few lines that a report shows out of a file.
//!
//! ariadne indexes and prints all the text that it is given. Giving it only an excerpt keeps the
//! cost of a report apart from the size of the file.

use std::collections::BTreeSet;
use std::ops::Range;

use super::line::ShownLine;
use crate::{SourceFile, clip, printable};

const MAX_LABEL_CHARS: usize = 160;
/// A primary label of more lines than this is shown by its first line, as all others are.
const MAX_SPANNED_LINES: usize = 6;

/// A label, placed by bytes of a file or by characters of an excerpt.
#[derive(Debug)]
pub(super) struct Mark {
    pub(super) range: Range<usize>,
    pub(super) message: String,
    pub(super) primary: bool,
}

impl Mark {
    pub(super) fn new(range: Range<usize>, message: &str, primary: bool) -> Self {
        let message = if message.is_empty() { "here" } else { message };
        Self { range, message: printable(&clip(message, MAX_LABEL_CHARS)).into_owned(), primary }
    }
}

/// A line of an excerpt.
#[derive(Debug)]
pub(super) struct Line {
    /// Its number in the file, from 1; `None` if it stands for lines that are left out.
    pub(super) number: Option<usize>,
    /// The offset of its first character in the excerpt.
    pub(super) start: usize,
}

#[derive(Debug, Default)]
pub(super) struct Excerpt {
    pub(super) text: String,
    pub(super) lines: Vec<Line>,
    /// None is empty, and no two start at one place.
    pub(super) marks: Vec<Mark>,
    chars: usize,
}

impl Excerpt {
    pub(super) fn new(file: &SourceFile, mut marks: Vec<Mark>) -> Self {
        for mark in &mut marks {
            mark.range.end = shown_end(file, mark);
        }
        let mut excerpt = Self::default();
        let mut placed = vec![0..0; marks.len()];
        let mut previous = None;
        for line in shown_lines(file, &marks) {
            if previous.replace(line).is_some_and(|previous| previous + 1 < line) {
                excerpt.push_line(None, "");
            }
            let range = file.line_range(line);
            let on_line = |offset: &usize| (range.start..=range.end).contains(offset);
            let starts = marks.iter().map(|mark| mark.range.start).filter(on_line);
            let shown = ShownLine::new(file.text(), range.clone(), starts.collect());
            for (mark, placed) in marks.iter().zip(&mut placed) {
                if on_line(&mark.range.start) {
                    placed.start = excerpt.chars + shown.column(mark.range.start);
                }
                if on_line(&mark.range.end) {
                    placed.end = excerpt.chars + shown.column(mark.range.end);
                }
            }
            excerpt.push_line(Some(line + 1), &shown.text);
        }
        for (mark, placed) in marks.into_iter().zip(placed) {
            excerpt.add(Mark { range: placed.start..placed.end.max(placed.start + 1), ..mark });
        }
        excerpt.separate_starts();
        excerpt
    }

    /// The index in `lines` of the line that holds the character at `offset`.
    pub(super) fn line_of(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.start <= offset).saturating_sub(1)
    }

    /// The space at the end gives a label at the end of the line something to point at.
    fn push_line(&mut self, number: Option<usize>, text: &str) {
        self.lines.push(Line { number, start: self.chars });
        self.text.extend([text, " \n"]);
        self.chars += text.chars().count() + 2;
    }

    /// Labels of one span share one arrow.
    fn add(&mut self, mark: Mark) {
        match self.marks.iter_mut().find(|other| other.range == mark.range) {
            Some(other) if other.message == mark.message => {}
            Some(other) => other.message = format!("{}; {}", other.message, mark.message),
            None => self.marks.push(mark),
        }
    }

    /// An arrow leaves from the start of its label, so of two labels that start together, the
    /// longer is drawn from where the shorter ends.
    fn separate_starts(&mut self) {
        self.marks.sort_by_key(|mark| (mark.range.start, mark.range.end));
        let mut previous: Option<Range<usize>> = None;
        for index in 0..self.marks.len() {
            let range = self.marks[index].range.clone();
            let on_one_line = self.line_of(range.start) == self.line_of(range.end - 1);
            let shorter = previous.replace(range.clone()).filter(|it| it.start == range.start);
            if let Some(shorter) = shorter.filter(|_| on_one_line) {
                self.marks[index].range.start = shorter.end;
            }
        }
    }
}

/// Where the drawing of a label ends. Arrows across lines are readable only one at a time.
fn shown_end(file: &SourceFile, mark: &Mark) -> usize {
    let Range { start, end } = mark.range;
    let first = file.line_of(start);
    let last = file.line_of(end.saturating_sub(1).max(start));
    let whole = mark.primary && last - first < MAX_SPANNED_LINES;
    end.min(file.line_range(if whole { last } else { first }).end)
}

/// The lines that have labels, and each single line between two of them.
fn shown_lines(file: &SourceFile, marks: &[Mark]) -> BTreeSet<usize> {
    let spanned = |mark: &Mark| file.line_of(mark.range.start)..=file.line_of(mark.range.end);
    let labelled: BTreeSet<usize> = marks.iter().flat_map(spanned).collect();
    let between = labelled.iter().filter(|&line| labelled.contains(&(line + 2)));
    between.map(|line| line + 1).chain(labelled.iter().copied()).collect()
}
