//! A source file as HTML, with an element around each expression that the trace speaks of.

use std::cmp::Reverse;
use std::ops::Range;

/// Browsers give up on very deep documents. Deeper expressions are marked in flat pieces.
const DEEPEST_NESTING: usize = 32;

pub(super) struct Mark {
    pub(super) range: Range<usize>,
    pub(super) what: Marked,
}

#[derive(Clone, Copy)]
pub(super) enum Marked {
    /// An expression, by its index among the page's places.
    Place(usize),
    Comment,
}

pub(super) fn listing(text: &str, mut marks: Vec<Mark>) -> String {
    let text = text.trim_end();
    marks.retain(|mark| text.get(mark.range.clone()).is_some_and(|text| !text.is_empty()));
    marks.sort_by_key(|mark| (mark.range.start, Reverse(mark.range.end)));
    let mut writer = Writer { text, html: "<pre>".to_owned(), written: 0, lines: 0, open: vec![] };
    writer.start_line();
    for mark in marks {
        writer.advance(mark.range.start);
        writer.enter(mark);
    }
    writer.advance(text.len());
    writer.html + "</pre>"
}

/// Text as it can stand between tags.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

struct Writer<'t> {
    text: &'t str,
    html: String,
    written: usize,
    lines: usize,
    /// The marks around the next byte, outermost first.
    open: Vec<Mark>,
}

impl Writer<'_> {
    fn enter(&mut self, mut mark: Mark) {
        if let Some(outer) = self.open.last() {
            mark.range.end = mark.range.end.min(outer.range.end);
        }
        if self.open.len() < DEEPEST_NESTING {
            self.start_mark(mark.what);
        }
        self.open.push(mark);
    }

    /// Writes the text up to an offset, and closes the marks that end on the way.
    fn advance(&mut self, to: usize) {
        while let Some(end) = self.open.last().map(|mark| mark.range.end).filter(|&end| end <= to) {
            self.write(end);
            self.open.pop();
            if self.open.len() < DEEPEST_NESTING {
                self.html += "</span>";
            }
        }
        self.write(to);
    }

    fn write(&mut self, to: usize) {
        let text = &self.text[self.written..to];
        self.written = to;
        let flat =
            self.open.last().filter(|_| self.open.len() > DEEPEST_NESTING && !text.is_empty());
        let flat = flat.map(|mark| mark.what);
        if let Some(what) = flat {
            self.start_mark(what);
        }
        for line in text.split_inclusive('\n') {
            self.html += &escape(line);
            if line.ends_with('\n') {
                self.start_line();
            }
        }
        if flat.is_some() {
            self.html += "</span>";
        }
    }

    fn start_mark(&mut self, what: Marked) {
        self.html += &match what {
            Marked::Place(place) => format!(r#"<span class="place" data-place="{place}">"#),
            Marked::Comment => r#"<span class="comment">"#.to_owned(),
        };
    }

    fn start_line(&mut self) {
        self.lines += 1;
        self.html += &format!(r#"<i data-line="{}"></i>"#, self.lines);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The listing with `[n:` and `]` for the tags of place n, and `n|` for a line number.
    fn sketch(text: &str, ranges: impl IntoIterator<Item = Range<usize>>) -> String {
        let marks = ranges
            .into_iter()
            .enumerate()
            .map(|(place, range)| Mark { range, what: Marked::Place(place) });
        listing(text, marks.collect())
            .replace("<pre>", "")
            .replace("</pre>", "")
            .replace(r#"<i data-line=""#, "")
            .replace(r#""></i>"#, "|")
            .replace(r#"<span class="place" data-place=""#, "[")
            .replace(r#"">"#, ":")
            .replace("</span>", "]")
    }

    #[test]
    fn marks_nest_across_lines() {
        assert_eq!(
            sketch("(f (g\n x) y)\n", [7..8, 3..9, 10..11]),
            "1|(f [1:(g\n2| [0:x])] [2:y])"
        );
    }

    #[test]
    fn markup_stays_text() {
        assert_eq!(sketch("</script>&", [0..2, 5..5]), "1|[0:&lt;/]script&gt;&amp;");
    }

    #[test]
    fn deep_marks_are_flat_but_all_there() {
        let text = "(".repeat(100) + &")".repeat(100);
        let sketch = sketch(&text, (0..100).map(|depth| depth..200 - depth));
        assert!(sketch.contains("[98:(][99:()][98:)]"), "{sketch}");
        assert_eq!(sketch.matches('[').count(), sketch.matches(']').count());
    }
}
