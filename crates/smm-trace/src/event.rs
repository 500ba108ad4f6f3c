//! The events of a trace. Their serialised form is the JSON format, which stays readable for good:
//! a later version may add fields, and must give each a default.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smm_diagnostics::Span;

/// One line of a JSON trace.
///
/// ```
/// use smm_trace::Event;
///
/// let event: Event = serde_json::from_str(r#"{"event":"output","text":"9\n"}"#)?;
/// assert!(matches!(event, Event::Output { text, .. } if text == "9\n"));
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Event {
    /// An expression is put aside unevaluated.
    Suspend(Suspension),
    /// Its evaluation starts.
    #[non_exhaustive]
    Force {
        /// What is evaluated.
        #[serde(flatten)]
        suspension: Suspension,
        /// What needs it, unless that is printing.
        #[serde(skip_serializing_if = "Option::is_none")]
        by: Option<Demand>,
    },
    /// Its evaluation ends.
    #[non_exhaustive]
    Value {
        /// What was evaluated.
        #[serde(flatten)]
        suspension: Suspension,
        /// The value as it stands, clipped, with `_` for its unevaluated parts.
        value: Arc<str>,
    },
    /// It is needed again, and its value is at hand.
    #[non_exhaustive]
    Reuse {
        /// What is needed.
        #[serde(flatten)]
        suspension: Suspension,
        /// The value, as its `Value` event gave it.
        value: Arc<str>,
        /// What needs it, unless that is printing.
        #[serde(skip_serializing_if = "Option::is_none")]
        by: Option<Demand>,
    },
    /// The run is over, and it was never forced.
    Unused(Suspension),
    /// The program or the top level printed something.
    #[non_exhaustive]
    Output {
        /// A line with its line break, or a part of a line.
        text: String,
    },
    /// The run failed.
    #[non_exhaustive]
    Error {
        /// The error's kind, such as `DivisionByZero`.
        kind: String,
        /// Its message.
        message: String,
        /// Where it happened.
        #[serde(flatten)]
        at: Option<Excerpt>,
    },
}

/// One occasion on which an expression was put aside.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suspension {
    /// Counts from 1, in the order of making.
    pub id: usize,
    /// The suspended expression.
    #[serde(flatten)]
    pub expression: Excerpt,
    /// What the expression is to the form that holds it.
    pub role: Role,
    /// The variable, parameter or field that stands for it, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<Arc<str>>,
    /// The function or class that the parameter or field belongs to, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<Arc<str>>,
    /// When it is evaluated.
    pub timing: Timing,
}

/// Why an expression is suspended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// A `val` binds it.
    Val,
    /// A `def` binds it.
    Def,
    /// A function is called with it.
    Argument,
    /// It is a field of an object.
    Field,
    /// It is the head of a lazy list cell.
    Head,
    /// It is the tail of a lazy list cell.
    Tail,
}

/// When a suspension is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Timing {
    /// At its first use.
    Need,
    /// At every use.
    Name,
    /// At once.
    Value,
}

/// An expression that needs a suspension's value.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Demand {
    /// A variable, or a form that opens data.
    #[serde(flatten)]
    pub expression: Excerpt,
    /// For a variable, the expression that it is a part of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<Excerpt>,
    /// The function that it stands in, if it is inside the prelude and the prelude is folded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prelude: Option<Arc<str>>,
}

/// A piece of the program.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Excerpt {
    /// Its text. One of more than 2,000 characters is cut there and ends with `…`.
    pub source: Arc<str>,
    /// The name of its file.
    pub file: Arc<str>,
    /// The line where it starts, from 1.
    pub line: usize,
    /// The column where it starts, from 1, in characters.
    pub column: usize,
    #[serde(skip)]
    pub(crate) span: Span,
    /// Its text on one short, printable line.
    #[serde(skip)]
    pub(crate) brief: Arc<str>,
}

impl Event {
    /// The word that names the event in every format.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Suspend(_) => "suspend",
            Self::Force { .. } => "force",
            Self::Value { .. } => "value",
            Self::Reuse { .. } => "reuse",
            Self::Unused(_) => "unused",
            Self::Output { .. } => "output",
            Self::Error { .. } => "error",
        }
    }

    /// The suspension that the event is about.
    pub fn suspension(&self) -> Option<&Suspension> {
        match self {
            Self::Suspend(suspension)
            | Self::Force { suspension, .. }
            | Self::Value { suspension, .. }
            | Self::Reuse { suspension, .. }
            | Self::Unused(suspension) => Some(suspension),
            Self::Output { .. } | Self::Error { .. } => None,
        }
    }

    /// The expression that brought it about: the one that demands, or the one that failed.
    pub(crate) fn cause(&self) -> Option<&Excerpt> {
        match self {
            Self::Force { by, .. } | Self::Reuse { by, .. } => by.as_ref().map(|by| &by.expression),
            Self::Error { at, .. } => at.as_ref(),
            _ => None,
        }
    }
}

impl Excerpt {
    /// As `3:14`, after the file's name if that is not `main`.
    pub(crate) fn position(&self, main: &str) -> String {
        let Self { file, line, column, .. } = self;
        if &**file == main { format!("{line}:{column}") } else { format!("{file}:{line}:{column}") }
    }
}
