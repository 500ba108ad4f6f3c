//! Reports for people: a headline, a framed snippet for each file, and advice.

use ariadne::{Color, Fmt};

use super::excerpt::{Excerpt, Mark};
use super::snippet::{self, Gutter, Row};
use crate::{Diagnostic, FileId, Severity, SourceFile, SourceMap, clip, printable};

const MAX_LABELS: usize = 16;
const MAX_MESSAGE_CHARS: usize = 600;
const MAX_MESSAGE_LINES: usize = 20;

/// The part of a report that lies in one file.
struct Section {
    location: String,
    rows: Vec<Row>,
}

pub(super) fn render(sources: &SourceMap, diagnostic: &Diagnostic, color: bool) -> String {
    let (title, accent) = match diagnostic.severity {
        Severity::Error => ("Error", Color::Red),
        Severity::Warning => ("Warning", Color::Yellow),
        Severity::Note => ("Note", Color::Cyan),
    };
    let sections = sections(sources, diagnostic, color.then_some(accent));
    let last_line = sections.iter().flat_map(|section| &section.rows).filter_map(Row::line).max();
    let width = last_line.map_or(0, |line| line.to_string().len());
    let mut page = Page { text: String::new(), color, width };

    let heading = format!("[{}] {title}:", printable(&diagnostic.kind));
    page.paragraph("", &page.paint(&heading, accent), &diagnostic.message, 2);
    for (index, section) in sections.iter().enumerate() {
        page.section(section, index == 0);
    }
    page.advice(diagnostic, !sections.is_empty());
    page.text
}

/// Groups the labels by file, with the primary label's file first.
fn sections(sources: &SourceMap, diagnostic: &Diagnostic, accent: Option<Color>) -> Vec<Section> {
    let mut files: Vec<(FileId, &SourceFile, Vec<Mark>)> = Vec::new();
    for (index, label) in diagnostic.labels().take(MAX_LABELS).enumerate() {
        let Some(file) = sources.get(label.span.file) else { continue };
        let mark = Mark::new(file.clamp(label.span), &label.message, index == 0);
        match files.iter_mut().find(|(id, ..)| *id == label.span.file) {
            Some((.., marks)) => marks.push(mark),
            None => files.push((label.span.file, file, vec![mark])),
        }
    }
    let section = |(_, file, marks): (FileId, &SourceFile, Vec<Mark>)| {
        let start = marks.first().map_or(0, |mark| mark.range.start);
        let position = file.position(crate::span::narrow(start));
        Section {
            location: format!("{}:{}:{}", printable(file.name()), position.line, position.column),
            rows: snippet::draw(&Excerpt::new(file, marks), accent),
        }
    };
    files.into_iter().map(section).collect()
}

struct Page {
    text: String,
    color: bool,
    /// The digits of the largest line number.
    width: usize,
}

impl Page {
    fn section(&mut self, section: &Section, first: bool) {
        if !first {
            self.row("", "│", "");
        }
        let corner = if first { "╭─[" } else { "├─[" };
        self.row("", corner, &format!(" {} {}", section.location, self.frame("]")));
        self.row("", "│", "");
        for row in &section.rows {
            match row.gutter {
                Gutter::Line(number) => self.row(&number.to_string(), "│", &row.text),
                Gutter::Blank => self.row("", "│", &row.text),
                Gutter::Gap => self.row("", "┆", &row.text),
            }
        }
    }

    fn advice(&mut self, diagnostic: &Diagnostic, framed: bool) {
        let margin = if framed { self.margin("", "│") + " " } else { "  ".to_owned() };
        let hidden = diagnostic.labels().count().saturating_sub(MAX_LABELS);
        let hidden = (hidden > 0).then(|| format!("{hidden} more places are not shown"));
        let help = diagnostic.help.iter().map(|text| ("Help:", text));
        let notes = diagnostic.notes.iter().chain(&hidden).map(|text| ("Note:", text));
        for (index, (heading, text)) in help.chain(notes).enumerate() {
            if framed && index == 0 {
                self.row("", "│", "");
            }
            self.paragraph(&margin, &self.paint(heading, Color::Green), text, heading.len() + 1);
        }
        if framed {
            self.text += &self.frame(&format!("{}╯", "─".repeat(self.width + 2)));
            self.text.push('\n');
        }
    }

    /// Writes `text` after `heading`, with its further lines indented by `hang`.
    fn paragraph(&mut self, margin: &str, heading: &str, text: &str, hang: usize) {
        let text = clip(text, MAX_MESSAGE_CHARS);
        let mut lines = text.split('\n');
        let mut lead = format!("{heading} ");
        for line in lines.by_ref().take(MAX_MESSAGE_LINES) {
            self.line(&format!("{margin}{lead}{}", printable(line)));
            lead = " ".repeat(hang);
        }
        if lines.next().is_some() {
            self.line(&format!("{margin}{lead}…"));
        }
    }

    fn row(&mut self, number: &str, bar: &str, text: &str) {
        self.line(&(self.margin(number, bar) + text));
    }

    fn line(&mut self, line: &str) {
        self.text += line.trim_end();
        self.text.push('\n');
    }

    fn margin(&self, number: &str, bar: &str) -> String {
        self.frame(&format!(" {number:>width$} {bar}", width = self.width))
    }

    fn frame(&self, text: &str) -> String {
        self.paint(text, Color::Fixed(244))
    }

    fn paint(&self, text: &str, color: Color) -> String {
        text.fg(self.color.then_some(color)).to_string()
    }
}
