//! Why a run did not succeed.

use std::{fmt, io};

use smm_diagnostics::{Diagnostic, Format, Renderer, Severity, SourceMap, Span};

pub(crate) const LIMIT_EXCEEDED: &str = "LimitExceeded";
pub(crate) const INTERRUPTED: &str = "Interrupted";

/// Why a run did not succeed. A [`Report`] held here has already gone to the
/// [`Console`](crate::Console).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program is wrong. If it has several errors, this is the first.
    #[error("{}", .0.diagnostic())]
    Program(Report),
    /// The program or its source went past a limit.
    #[error("{}", .0.diagnostic())]
    Limit(Report),
    /// [`Options::interrupt`](crate::Options::interrupt) was set.
    #[error("{}", .0.diagnostic())]
    Interrupted(Report),
    /// The console or the input failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// The report, unless the error is one of input or output.
    pub fn report(&self) -> Option<&Report> {
        match self {
            Self::Program(report) | Self::Limit(report) | Self::Interrupted(report) => Some(report),
            Self::Io(_) => None,
        }
    }

    pub(crate) fn new(report: Report) -> Self {
        match report.kind() {
            LIMIT_EXCEEDED => Self::Limit(report),
            INTERRUPTED => Self::Interrupted(report),
            _ => Self::Program(report),
        }
    }
}

/// An error, a warning or a note, together with the texts that it points into. It is displayed in
/// full, as the command would draw it without colour.
#[derive(Clone)]
pub struct Report {
    diagnostic: Box<Diagnostic>,
    sources: SourceMap,
}

/// Where a [`Report`] points.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the source.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1, in characters.
    pub column: usize,
}

impl Place {
    pub(crate) fn of(span: Span, sources: &SourceMap) -> Option<Self> {
        let file = sources.get(span.file)?;
        let position = file.position(span.start);
        let (line, column) = (position.line as usize, position.column as usize);
        Some(Self { file: file.name().to_owned(), line, column })
    }
}

impl Report {
    pub(crate) fn new(diagnostic: Diagnostic, sources: &SourceMap) -> Self {
        Self { diagnostic: Box::new(diagnostic), sources: sources.clone() }
    }

    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.diagnostic.severity
    }

    /// The name of its kind, such as `FieldError`.
    pub fn kind(&self) -> &str {
        &self.diagnostic.kind
    }

    /// What is wrong, such as `class Pair has no field z`.
    pub fn message(&self) -> &str {
        &self.diagnostic.message
    }

    /// Where it is wrong.
    pub fn place(&self) -> Option<Place> {
        Place::of(self.diagnostic.span()?, &self.sources)
    }

    /// All its labels and advice.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The texts that the labels point into.
    pub fn sources(&self) -> &SourceMap {
        &self.sources
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Renderer::new(Format::Human).render(&self.sources, &self.diagnostic))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Report").field(&self.diagnostic).finish_non_exhaustive()
    }
}
