//! Keeps a flood of reports from drowning a person.

use std::borrow::Cow;
use std::mem;

use super::Format;
use crate::{Diagnostic, Severity, SourceMap, Span};

const FLOOD_LIMIT: usize = 20;

/// Decides which of a run's reports are shown. JSON has them all. A person gets the first 20
/// errors and the first 20 warnings, so that warnings cannot crowd out an error.
#[derive(Clone, Debug)]
pub struct Throttle {
    limit: usize,
    errors: usize,
    warnings: usize,
    /// The warnings that a person has been shown: the place and the message of each.
    shown: Vec<(Span, String)>,
}

impl Throttle {
    /// A throttle that has seen nothing.
    pub fn new(format: Format) -> Self {
        let limit = if format == Format::Json { usize::MAX } else { FLOOD_LIMIT };
        Self { limit, errors: 0, warnings: 0, shown: Vec::new() }
    }

    /// Counts `diagnostic`, and says whether to show it.
    pub fn admit(&mut self, diagnostic: &Diagnostic) -> bool {
        let count = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
            Severity::Note => return true,
        };
        *count += 1;
        *count <= self.limit
    }

    /// Like [`Throttle::admit`], but gives what to show. A person who has just read a mistake as a
    /// warning gets only its headline and place when it turns into an error.
    pub fn abridge<'d>(
        &mut self,
        diagnostic: &'d Diagnostic,
        sources: &SourceMap,
    ) -> Option<Cow<'d, Diagnostic>> {
        if !self.admit(diagnostic) {
            return None;
        }
        if let Some(span) = diagnostic.span().filter(|_| self.limit == FLOOD_LIMIT) {
            let mistake = (span, diagnostic.message.clone());
            match diagnostic.severity {
                Severity::Warning => self.shown.push(mistake),
                Severity::Error if self.shown.contains(&mistake) => {
                    return Some(Cow::Owned(reminder(diagnostic, span, sources)));
                }
                _ => {}
            }
        }
        Some(Cow::Borrowed(diagnostic))
    }

    /// How many warnings it has seen, shown or not.
    pub fn warnings(&self) -> usize {
        self.warnings
    }

    /// The notes that say how much was left out. Counting then starts afresh.
    pub fn finish(&mut self) -> Vec<Diagnostic> {
        self.shown.clear();
        [(mem::take(&mut self.errors), "error"), (mem::take(&mut self.warnings), "warning")]
            .into_iter()
            .filter(|&(count, _)| count > self.limit)
            .map(|(count, noun)| omitted(count - self.limit, noun))
            .collect()
    }
}

fn reminder(error: &Diagnostic, span: Span, sources: &SourceMap) -> Diagnostic {
    let Some(file) = sources.get(span.file) else { return error.clone() };
    let position = file.position(span.start);
    let place = format!("{}:{}:{}", file.name(), position.line, position.column);
    Diagnostic::error(error.kind.clone(), &error.message)
        .with_note(format!("evaluation reached {place}, which the warning above shows"))
}

fn omitted(count: usize, noun: &str) -> Diagnostic {
    let verb = if count == 1 { " is" } else { "s are" };
    Diagnostic::note("Omitted", format!("{count} more {noun}{verb} not shown"))
        .with_help("--message-format json lists them all")
}
