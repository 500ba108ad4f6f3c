//! What the driver needs of a language.

use std::path::Path;

use smm_core::{GlobalId, Program, SiteId};
use smm_diagnostics::{Diagnostic, FileId, SourceMap, Span};
use smm_eval::{Cause, Context, ValueRef};
pub(crate) use smm_resolver::{Purpose, Role, Unit, Workspace};

use crate::sink::{Sink, Stream};

/// The front end of one language. It lives as long as one run or session.
pub(crate) trait Frontend: Send {
    /// Says which file on disk holds a text that is about to be lowered.
    fn locate(&mut self, _file: FileId, _path: &Path) {}

    /// Parses and lowers a file of the workspace, and adds its problems there.
    fn lower(&mut self, file: FileId, purpose: Purpose, workspace: &mut Workspace) -> Unit;

    /// Writes the message for an error that the language defines. The driver adds the backtrace,
    /// and writes the messages for cycles, limits and interrupts itself.
    fn explain(&self, failure: &FailedOperation<'_>) -> Diagnostic;

    /// Advice for a run that met a limit while the call at this site waited, many times over.
    fn about_recursion(&self, _program: &Program, _call: SiteId) -> Option<&'static str> {
        None
    }

    /// How to keep suspensions from piling up, each on the one before.
    fn about_chains(&self) -> &'static str {
        "each suspension waits for the one before it; evaluate each as it is made"
    }

    /// Why the language suspends at this site; `None` hides the suspension from reports and traces.
    fn role(&self, program: &Program, site: SiteId) -> Option<Role>;

    /// A name for a suspension whose [`Role`] does not name it.
    fn suspension_name(&self, _program: &Program, _site: SiteId) -> Option<String> {
        None
    }

    /// Whether a suspension made at this site keeps its value.
    fn is_shared(&self, _program: &Program, _site: SiteId) -> bool {
        true
    }

    /// Whether a site lies outside the user's code.
    fn is_library(&self, program: &Program, site: SiteId) -> bool {
        program.site(site).span == Span::default()
    }

    /// Shows a value as far as it is evaluated, in about `max_chars` characters at most.
    fn preview(&self, program: &Program, value: ValueRef<'_>, max_chars: usize) -> String;

    /// Carries out [`PRINT`](smm_resolver::host::PRINT).
    fn print(&self, program: &Program, value: ValueRef<'_>, to: &mut Stream) -> Result<(), Cause> {
        to.text(&self.preview(program, value, to.memory_limit()))
    }

    /// Carries out [`EQUAL`](smm_resolver::host::EQUAL).
    fn equal(
        &self,
        _program: &Program,
        a: ValueRef<'_>,
        b: ValueRef<'_>,
        _context: &Context<'_>,
    ) -> Result<bool, Cause> {
        Ok(a.identity() == b.identity())
    }

    /// The line to print for an error, if the language treats it as an ordinary result, as Orange
    /// does. The top-level forms after it still run.
    fn error_result(&self, _diagnostic: &Diagnostic) -> Option<String> {
        None
    }

    /// The global that a name refers to in the session.
    fn global(&mut self, _name: &str, _workspace: &mut Workspace) -> Option<GlobalId> {
        None
    }

    /// Makes the session's names mean again what the file loaded from `path` declares.
    fn reassert(&mut self, _path: &Path) {}

    /// Whether the session holds what was read from an imported file.
    fn has_imports(&self) -> bool {
        false
    }

    /// The names that the session has declared.
    fn names(&self, _program: &Program) -> Vec<String> {
        Vec::new()
    }
}

/// An operation that failed at run time, with all that a [`Frontend`] needs to explain why.
pub(crate) struct FailedOperation<'a> {
    pub(crate) cause: &'a Cause,
    /// The operation that failed, which may be in a library.
    pub(crate) site: SiteId,
    /// The place in the user's code to report it at.
    pub(crate) span: Span,
    pub(crate) operands: Vec<ValueRef<'a>>,
    pub(crate) program: &'a Program,
    pub(crate) sources: &'a SourceMap,
}
