//! Keeps a flood of reports from drowning a person.

use std::mem;

use super::Format;
use crate::{Diagnostic, Severity};

const FLOOD_LIMIT: usize = 20;

/// Decides which of a run's reports are shown. JSON has them all. A person gets the first 20
/// errors and the first 20 warnings, so that warnings cannot crowd out an error.
#[derive(Clone, Debug)]
pub struct Throttle {
    limit: usize,
    errors: usize,
    warnings: usize,
}

impl Throttle {
    /// A throttle that has seen nothing.
    pub fn new(format: Format) -> Self {
        let limit = if format == Format::Json { usize::MAX } else { FLOOD_LIMIT };
        Self { limit, errors: 0, warnings: 0 }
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

    /// How many warnings it has seen, shown or not.
    pub fn warnings(&self) -> usize {
        self.warnings
    }

    /// The notes that say how much was left out. Counting then starts afresh.
    pub fn finish(&mut self) -> Vec<Diagnostic> {
        [(mem::take(&mut self.errors), "error"), (mem::take(&mut self.warnings), "warning")]
            .into_iter()
            .filter(|&(count, _)| count > self.limit)
            .map(|(count, noun)| omitted(count - self.limit, noun))
            .collect()
    }
}

fn omitted(count: usize, noun: &str) -> Diagnostic {
    let verb = if count == 1 { " is" } else { "s are" };
    Diagnostic::note("Omitted", format!("{count} more {noun}{verb} not shown"))
        .with_help("--message-format json lists them all")
}
