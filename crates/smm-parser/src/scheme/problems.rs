//! Collects diagnostics, within a bound on memory.

use smm_diagnostics::Diagnostic;

/// A large file of something else, such as a table of fractions, has an error in every few bytes.
const MAX_ERRORS: usize = 200_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Problems {
    pub(super) list: Vec<Diagnostic>,
    errors: usize,
}

impl Problems {
    pub(super) fn push(&mut self, problem: Diagnostic) {
        if self.is_full() {
            return;
        }
        self.errors += usize::from(problem.is_error());
        let last = problem.span().filter(|_| self.is_full());
        self.list.push(problem);
        self.list.extend(last.map(|span| {
            Diagnostic::note("Omitted", "no more problems are recorded after 200,000 errors")
                .with_primary(span, "this is the last")
        }));
    }

    pub(super) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub(super) fn is_full(&self) -> bool {
        self.errors == MAX_ERRORS
    }
}
