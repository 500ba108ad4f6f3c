//! Turns diagnostics into text.

mod excerpt;
mod human;
mod json;
mod line;
mod snippet;
mod throttle;

pub use self::throttle::Throttle;
use crate::{Diagnostic, SourceMap};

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

    /// Many reports, in order, through a [`Throttle`].
    pub fn render_all<'a>(
        self,
        sources: &SourceMap,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> String {
        let mut throttle = Throttle::new(self.format);
        let admitted = diagnostics.into_iter().filter_map(|it| throttle.abridge(it, sources));
        let mut text: String = admitted.map(|it| self.render(sources, &it)).collect();
        text.extend(throttle.finish().iter().map(|note| self.render(sources, note)));
        text
    }
}
