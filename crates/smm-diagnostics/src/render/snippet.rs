//! Has ariadne draw an excerpt with its underlines and arrows.
//!
//! ariadne numbers lines by their place in the text that it is given, which is only an excerpt.
//! So its gutter is cut off here, and each row is handed on with its true line number.

use std::cmp::Reverse;

use ariadne::{Color, Config, Label, LabelAttach, Report, ReportKind, Source};

use super::excerpt::{Excerpt, Mark};

const SECONDARY_COLORS: [Color; 3] = [Color::Blue, Color::Magenta, Color::Cyan];
/// The rows above the first source line: headline, location and a spacer.
const HEADER_ROWS: usize = 3;

/// What stands to the left of a row.
pub(super) enum Gutter {
    /// The row is this line of the file.
    Line(usize),
    /// The row holds underlines or arrows.
    Blank,
    /// The row stands for lines that are left out.
    Gap,
}

pub(super) struct Row {
    pub(super) gutter: Gutter,
    pub(super) text: String,
}

impl Row {
    pub(super) fn line(&self) -> Option<usize> {
        match self.gutter {
            Gutter::Line(number) => Some(number),
            Gutter::Blank | Gutter::Gap => None,
        }
    }
}

/// Draws the primary label in `accent`; without one, there is no colour at all.
pub(super) fn draw(excerpt: &Excerpt, accent: Option<Color>) -> Vec<Row> {
    // Labels keep their colours when they are added before the configuration that turns colour
    // off, and the gutter stays plain enough to be read back.
    let report = Report::build(ReportKind::Error, 0..0)
        .with_labels(labels(excerpt, accent))
        .with_config(Config::new().with_color(false).with_label_attach(LabelAttach::Start))
        .finish();
    let mut drawing = Vec::new();
    report.write(Source::from(&excerpt.text), &mut drawing).expect("writing to memory succeeds");
    let drawing = String::from_utf8_lossy(&drawing);
    drawing.lines().skip(HEADER_ROWS).filter_map(|row| split_gutter(excerpt, row)).collect()
}

fn labels(excerpt: &Excerpt, accent: Option<Color>) -> Vec<Label> {
    let label = |(mark, secondary): (&Mark, &Color)| {
        let mut label = Label::new(mark.range.clone()).with_message(&mark.message);
        if let Some(accent) = accent {
            label = label.with_color(if mark.primary { accent } else { *secondary });
        }
        // Within a line, arrows do not cross if the rightmost comes first.
        ((excerpt.line_of(mark.range.end - 1), Reverse(mark.range.start)), label)
    };
    let marked = excerpt.marks.iter().zip(SECONDARY_COLORS.iter().cycle()).map(label);
    // ariadne skips lines without a label, so each line gets one that draws nothing.
    let lines = excerpt.lines.iter().enumerate();
    let blank = lines
        .map(|(index, line)| ((index, Reverse(0)), Label::new(line.start + 1..line.start + 1)));
    let mut labels: Vec<_> = marked.chain(blank).collect();
    labels.sort_by_key(|(key, _)| *key);
    labels.into_iter().zip(0..).map(|((_, label), order)| label.with_order(order)).collect()
}

fn split_gutter(excerpt: &Excerpt, row: &str) -> Option<Row> {
    let (number, text) = row.split_once('│')?;
    let line = number.trim().parse::<usize>().ok().and_then(|number| excerpt.lines.get(number - 1));
    let gutter = line.map_or(Gutter::Blank, |line| line.number.map_or(Gutter::Gap, Gutter::Line));
    // A row of nothing but upright strokes only makes the report taller.
    let spacer = line.is_none() && !text.contains(['─', '┬', '▲']);
    (!spacer).then(|| Row { gutter, text: text.to_owned() })
}
