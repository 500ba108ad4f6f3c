//! Diagnostics as data.

use std::borrow::Cow;

use serde::Serialize;

use crate::Span;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The program cannot start or go on.
    Error,
    /// The program runs, but is probably wrong.
    Warning,
    /// Something worth knowing.
    Note,
}

/// A remark about one place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark, such as "declared here".
    pub message: String,
}

/// An error, a warning or a note, with the places that explain it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}: {message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The name that scripts and graders compare, such as `FieldError`.
    pub kind: Cow<'static, str>,
    /// What is wrong.
    pub message: String,
    /// Where it is wrong.
    pub primary: Option<Label>,
    /// Other places that are involved, in any file.
    pub secondary: Vec<Label>,
    /// What to do about it.
    pub help: Vec<String>,
    /// Further facts.
    pub notes: Vec<String>,
}

impl Diagnostic {
    /// An error without labels.
    pub fn error(kind: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            kind: kind.into(),
            message: message.into(),
            primary: None,
            secondary: Vec::new(),
            help: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// A warning without labels.
    pub fn warning(kind: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Self {
        Self::error(kind, message).with_severity(Severity::Warning)
    }

    /// A note without labels.
    pub fn note(kind: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Self {
        Self::error(kind, message).with_severity(Severity::Note)
    }

    /// Changes the severity.
    #[must_use]
    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    /// Sets the place where the problem is.
    #[must_use]
    pub fn with_primary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.primary = Some(Label { span, message: message.into() });
        self
    }

    /// Adds another place that is involved.
    #[must_use]
    pub fn with_secondary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.secondary.push(Label { span, message: message.into() });
        self
    }

    /// Adds advice.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Adds a further fact.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The primary label, then the secondary ones.
    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        self.primary.iter().chain(&self.secondary)
    }

    /// The span of the first label.
    pub fn span(&self) -> Option<Span> {
        self.labels().next().map(|label| label.span)
    }
}
