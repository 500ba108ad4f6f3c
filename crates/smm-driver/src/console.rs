//! Where output and reports go.

use std::io;

use smm_diagnostics::{Diagnostic, SourceMap};
use smm_resolver::Workspace;

use crate::error::{Error, Report};

/// Takes a program's output and all reports about it, in the order in which they arise.
pub trait Console {
    /// Takes a piece of output. The pieces are small, and the driver does not buffer them.
    ///
    /// An error ends the run: as [`Error::Limit`] if its kind is
    /// [`io::ErrorKind::OutOfMemory`], else as [`Error::Io`].
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// Called before each report, before waiting for input, and at the end of a run.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Takes an error, a warning or a note.
    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap);
}

/// A [`Console`] that keeps what it is given. By default it takes up to 64 MiB of output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Capture {
    /// The output so far.
    pub output: String,
    /// The reports so far.
    pub reports: Vec<Report>,
    limit: usize,
}

impl Capture {
    /// A console on which more output than this ends the run with `LimitExceeded`.
    pub fn with_limit(bytes: usize) -> Self {
        Self { output: String::new(), reports: Vec::new(), limit: bytes }
    }
}

impl Default for Capture {
    fn default() -> Self {
        Self::with_limit(64 << 20)
    }
}

impl Console for Capture {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if self.output.len() + text.len() > self.limit {
            let message = format!("the output limit of {} bytes was reached", self.limit);
            return Err(io::Error::new(io::ErrorKind::OutOfMemory, message));
        }
        self.output.push_str(text);
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        self.reports.push(Report::new(diagnostic.clone(), sources));
    }
}

/// A console that keeps nothing.
pub(crate) struct Discard;

impl Console for Discard {
    fn write(&mut self, _text: &str) -> io::Result<()> {
        Ok(())
    }

    fn report(&mut self, _diagnostic: &Diagnostic, _sources: &SourceMap) {}
}

/// Sends the problems found so far to the console, and returns the first error among them.
pub(crate) fn report_problems(
    workspace: &mut Workspace,
    console: &mut dyn Console,
) -> Result<(), Error> {
    let problems = std::mem::take(&mut workspace.diagnostics);
    if !problems.is_empty() {
        console.flush()?;
    }
    problems.iter().for_each(|problem| console.report(problem, &workspace.sources));
    match problems.into_iter().find(Diagnostic::is_error) {
        Some(error) => Err(Error::new(Report::new(error, &workspace.sources))),
        None => Ok(()),
    }
}
