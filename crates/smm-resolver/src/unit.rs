//! What lowering a file takes and gives, in any language.

use smm_core::{GlobalId, Program};
use smm_diagnostics::{Diagnostic, SourceMap, Span};

/// What lowering adds to. An interactive session keeps one throughout.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Workspace {
    /// All that has been lowered.
    pub program: Program,
    /// The texts that it came from.
    pub sources: SourceMap,
    /// Problems that have not been reported yet. An error among them means that nothing may run.
    pub diagnostics: Vec<Diagnostic>,
}

impl Workspace {
    /// Whether any of the diagnostics is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// What a file is lowered for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Purpose {
    /// How it relates to what was lowered before.
    pub scope: Scope,
    /// What becomes of the values of its top-level expressions.
    pub results: Results,
}

/// How a file relates to what was lowered before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// It is a program of its own.
    #[default]
    File,
    /// Another file imports it, so its top-level expressions are left out.
    Imported,
    /// It continues a session, whose declarations count as standing above it.
    Typed,
    /// It joins a session, whose declarations it sees only where it has none of its own.
    Loaded,
}

impl Scope {
    /// Whether the file sees a session's declarations and adds to them.
    pub fn is_in_session(self) -> bool {
        matches!(self, Self::Typed | Self::Loaded)
    }
}

/// What becomes of the value of a top-level expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Results {
    /// Its root prints it.
    #[default]
    Print,
    /// Its root gives it.
    Return,
}

/// A lowered file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Unit {
    /// What to run, in order.
    pub roots: Vec<Root>,
    /// The globals that the file and its imports declare, in the order of the text.
    pub declared: Vec<GlobalId>,
    /// Whether it declares or imports anything, a class included.
    pub declares: bool,
    /// Older globals that have a new definition.
    pub redefined: Vec<GlobalId>,
}

/// One step of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Root {
    /// A function without parameters.
    pub global: GlobalId,
    /// The top-level form that it stands for.
    pub span: Span,
}
