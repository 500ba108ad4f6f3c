//! The second step: from S-expressions to the typed tree.
//!
//! Each S-expression is looked at once. A malformed form is reported and then built as well as can
//! be, so that the mistakes inside it are found in the same run.

mod branch;
mod declaration;
mod error;
mod expr;
mod top_level;

pub use self::top_level::Items;
use std::mem;

use smm_diagnostics::{Diagnostic, Severity, Span};

use super::problems::Problems;
use super::{Binder, Dialect, Expr, ExprKind, Keyword, Reading, Rebound, Sexp};

/// A list that starts with a keyword.
#[derive(Clone, Copy)]
struct Form<'r> {
    keyword: Keyword,
    operands: &'r [Sexp],
    span: Span,
}

impl<'r> Form<'r> {
    fn of(reading: &'r Reading<'_>, sexp: &Sexp) -> Option<Self> {
        let (head, operands) = reading.list(sexp)?.split_first()?;
        let keyword = Keyword::from_name(reading.symbol(head)?)?;
        Some(Self { keyword, operands, span: sexp.span })
    }

    /// The operands from `index` on.
    fn from(self, index: usize) -> &'r [Sexp] {
        self.operands.get(index..).unwrap_or_default()
    }
}

struct Recogniser<'r, 'src> {
    reading: &'r Reading<'src>,
    problems: Problems,
    /// The keywords that have given way at this point of the program.
    rebound: Rebound,
    /// The first error of the form or branch in hand, leaving aside those nested in it.
    fault: Option<Box<Diagnostic>>,
    /// Whether errors are kept back, as the likely results of a misplaced bracket.
    quiet: bool,
    /// Whether to skip what has no bearing on declarations.
    outline_only: bool,
}

impl<'src> Recogniser<'_, 'src> {
    fn dialect(&self) -> Dialect {
        self.reading.dialect
    }

    /// Records an error that stops a program from starting, unless the dialect defers it.
    #[cold]
    fn fail(&mut self, error: Diagnostic) {
        match self.dialect() {
            Dialect::Standard => self.record(error, Severity::Error),
            Dialect::Course => self.defer(error),
        }
    }

    /// Records an error that is raised only where evaluation reaches it.
    #[cold]
    fn defer(&mut self, error: Diagnostic) {
        self.record(error, Severity::Warning);
    }

    fn record(&mut self, error: Diagnostic, severity: Severity) {
        if self.problems.is_full() {
            return;
        }
        self.fault.get_or_insert_with(|| Box::new(error.clone()));
        if self.quiet {
            return;
        }
        self.problems.push(match severity {
            Severity::Error => error,
            _ => error.with_severity(severity).with_note("it is an error if evaluation reaches it"),
        });
    }

    /// Runs `recognise` on a form or branch of its own, and gives its first error too.
    fn catch<T>(&mut self, recognise: impl FnOnce(&mut Self) -> T) -> (T, Option<Box<Diagnostic>>) {
        let outer = self.fault.take();
        let result = recognise(self);
        (result, mem::replace(&mut self.fault, outer))
    }

    /// Runs `recognise` on something that has been reported already.
    fn quietly<T>(&mut self, recognise: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.quiet, true);
        let result = recognise(self);
        self.quiet = outer;
        result
    }

    /// Runs `recognise` in the scope of `binders`.
    fn within<T>(&mut self, binders: &[Binder<'src>], recognise: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.rebound;
        let names = binders.iter().filter_map(|binder| binder.name);
        self.rebound = names.fold(outer, |rebound, name| rebound.with(name.as_str()));
        let result = recognise(self);
        self.rebound = outer;
        result
    }

    fn expect_operands(&mut self, form: Form<'_>, count: usize) {
        if form.operands.len() != count {
            self.fail(error::operand_count(self.reading, form, count));
        }
    }

    /// The operand at `index`, which may be absent.
    fn operand(&mut self, form: Form<'_>, index: usize) -> Expr<'src> {
        form.operands.get(index).map_or_else(|| missing(form.span), |sexp| self.expr(sexp))
    }

    /// The last part of what spans `whole`. Should there be several, none is lost to tools.
    fn last(&mut self, parts: &[Sexp], whole: Span) -> Expr<'src> {
        match parts {
            [] => missing(whole),
            [only] => self.expr(only),
            [first, .., last] => {
                Expr { kind: ExprKind::Do(self.exprs(parts)), span: first.span.to(last.span) }
            }
        }
    }
}

/// Stands for a part that the form at `whole` lacks.
fn missing<'src>(whole: Span) -> Expr<'src> {
    Expr { kind: ExprKind::Missing, span: whole.after() }
}
