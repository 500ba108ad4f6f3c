//! A trace as an indented tree for the terminal.

use std::io;

use smm_diagnostics::{SourceFile, printable};
use smm_driver::Console;

use super::Renderer;
use crate::event::{Event, Excerpt};
use crate::narrator::Narrator;
use crate::paint::{self, Painter};
use crate::sentence::{Sentence, Style};
use crate::summary::Line;

/// Deeper demands show their depth as a number, or a long chain would make the text quadratic.
const DEEPEST_INDENT: usize = 12;

pub(super) struct Text {
    main: String,
    painter: Painter,
    narrator: Narrator,
    depth: usize,
}

impl Text {
    pub(super) fn new(main: &str, color: bool) -> Self {
        let painter = Painter { color };
        Self { main: main.to_owned(), painter, narrator: Narrator::default(), depth: 0 }
    }

    /// A line with the position of `at` in its margin.
    fn line(&self, at: Option<&Excerpt>, lead: &str, sentence: &Sentence) -> String {
        let position = at.map_or(String::new(), |at| format!("{}:{}", at.line, at.column));
        let mut line = format!("{}  {lead}", self.faint(&format!("{position:>6}")));
        line += &self.styled(sentence);
        if let Some(at) = at.filter(|at| *at.file != self.main) {
            line += &self.faint(&format!("  (in {})", printable(&at.file)));
        }
        if sentence.0.is_empty() {
            line.truncate(line.trim_end().len());
        }
        line + "\n"
    }

    fn styled(&self, sentence: &Sentence) -> String {
        let painted = sentence.0.iter().map(|phrase| match phrase.style {
            Style::Prose => phrase.text.clone(),
            Style::Code => self.painter.paint(paint::CODE, &phrase.text),
            Style::Result => self.painter.paint(paint::STRONG, &phrase.text),
        });
        painted.collect()
    }

    fn faint(&self, text: &str) -> String {
        self.painter.paint(paint::FAINT, text)
    }

    /// The lines of the tree, then the event's name and the suspension's number.
    fn lead(&self, event: &Event) -> String {
        let mut tree = "│ ".repeat(self.depth.min(DEEPEST_INDENT));
        if self.depth > DEEPEST_INDENT {
            tree += &format!("[{}] ", self.depth);
        }
        let corner = if matches!(event, Event::Value { .. }) { "└ " } else { "" };
        let label = match event.suspension() {
            Some(suspension) => format!("{} #{}", event.name(), suspension.id),
            None => event.name().to_owned(),
        };
        let padding = " ".repeat(10usize.saturating_sub(corner.chars().count() + label.len()));
        format!(
            "{}{}{padding}  ",
            self.faint(&(tree + corner)),
            self.painter.paint(style(event), &label)
        )
    }
}

fn style(event: &Event) -> anstyle::Style {
    match event {
        Event::Suspend(_) | Event::Unused(_) => paint::WAITING,
        Event::Force { .. } => paint::WORKING,
        Event::Value { .. } => paint::DONE,
        Event::Reuse { .. } => paint::SHARED,
        Event::Output { .. } => paint::STRONG,
        Event::Error { .. } => paint::FAILED,
    }
}

impl Renderer for Text {
    fn event(&mut self, event: &Event, console: &mut dyn Console) -> io::Result<()> {
        let at = match event {
            // The summary tells of these.
            Event::Unused(_) => return Ok(()),
            Event::Suspend(suspension) => Some(&suspension.expression),
            Event::Force { by: Some(by), .. } | Event::Reuse { by: Some(by), .. }
                if by.prelude.is_some() && *by.expression.file != self.main =>
            {
                None
            }
            _ => event.cause(),
        };
        if matches!(event, Event::Value { .. }) {
            self.depth = self.depth.saturating_sub(1);
        }
        let sentence = self.narrator.tell(event);
        let line = self.line(at, &self.lead(event), &sentence);
        if matches!(event, Event::Force { .. }) {
            self.depth += 1;
        }
        console.write(&line)
    }

    fn truncate(&mut self, notice: &str, console: &mut dyn Console) -> io::Result<()> {
        self.depth = 0;
        console.write(&self.line(None, "… ", &Sentence::new().prose(notice)))
    }

    fn finish(
        &mut self,
        summary: &[Line<'_>],
        _: &[&SourceFile],
        console: &mut dyn Console,
    ) -> io::Result<()> {
        console.write("\n")?;
        summary.iter().try_for_each(|Line { about, sentence }| match about {
            Some(_) => console.write(&self.line(*about, "", sentence)),
            None => console.write(&(self.styled(sentence) + "\n")),
        })
    }
}
