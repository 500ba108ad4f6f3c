//! Turns diagnostics into text.

mod excerpt;
mod human;
mod json;
mod line;
mod snippet;

use crate::{Diagnostic, Severity, SourceMap};

/// How many reports of each severity a person is shown at once.
const FLOOD_LIMIT: usize = 20;

/// Who reads the reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A drawing of the source with its labels. Whatever is very long is clipped.
    #[default]
    Human,
    /// One JSON object a line, with nothing clipped. Its keys are `severity`, `kind`, `message`,
    /// `file`, `line`, `column`, `end_line`, `end_column`, `labels`, `help` and `notes`; those of
    /// the place are `null` for a diagnostic that has none.
    Json,
}

/// Writes diagnostics in one format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Renderer {
    format: Format,
    color: bool,
}

impl Renderer {
    /// A renderer that uses no colour.
    pub fn new(format: Format) -> Self {
        Self { format, color: false }
    }

    /// Turns colour on or off. JSON never has any.
    #[must_use]
    pub fn with_color(self, color: bool) -> Self {
        Self { color, ..self }
    }

    /// One report, ending in a newline. Labels in files that `sources` lacks are left out.
    pub fn render(self, sources: &SourceMap, diagnostic: &Diagnostic) -> String {
        match self.format {
            Format::Human => human::render(sources, diagnostic, self.color),
            Format::Json => json::render(sources, diagnostic),
        }
    }

    /// Many reports, in order. JSON has them all; a person gets the first 20 of each severity, so
    /// that warnings cannot crowd out an error, and then a count of the rest.
    pub fn render_all<'a>(
        self,
        sources: &SourceMap,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> String {
        let limit = if self.format == Format::Json { usize::MAX } else { FLOOD_LIMIT };
        let (mut errors, mut warnings, mut notes) = (0, 0, 0);
        let mut text = String::new();
        for diagnostic in diagnostics {
            let count = match diagnostic.severity {
                Severity::Error => &mut errors,
                Severity::Warning => &mut warnings,
                Severity::Note => &mut notes,
            };
            *count += 1;
            if *count <= limit {
                text += &self.render(sources, diagnostic);
            }
        }
        for (count, noun) in [(errors, "error"), (warnings, "warning"), (notes, "note")] {
            if count > limit {
                text += &self.render(sources, &omitted(count - limit, noun));
            }
        }
        text
    }
}

fn omitted(count: usize, noun: &str) -> Diagnostic {
    let verb = if count == 1 { " is" } else { "s are" };
    Diagnostic::note("Omitted", format!("{count} more {noun}{verb} not shown"))
        .with_help("--message-format json lists them all")
}
