//! What is recorded about a site, for the reports of a run.

use std::sync::Arc;

use smm_core::{ConstructorId, Name, Timing};
use smm_diagnostics::{Diagnostic, Span};

use super::Builtin;
use crate::Role;

/// What stands at a site.
#[derive(Debug)]
#[non_exhaustive]
pub enum Note {
    /// One of the language's own suspensions.
    Suspension(Role, Timing),
    /// A function that the source spells out.
    Function(Arc<Signature>),
    /// A class, used as a function.
    ClassFunction(ConstructorId),
    /// A call of a built-in, or the built-in as a value.
    Builtin(&'static Builtin),
    /// Any other call.
    Call {
        /// The expression that gives the function.
        callee: Span,
    },
    /// The end of a `case` that took no branch. The value examined is the operand.
    CaseFailed {
        /// The expression examined.
        scrutinee: Span,
    },
    /// The end of a `match` that took no branch. The value examined is the operand.
    MatchFailed {
        /// The expression examined.
        scrutinee: Span,
    },
    /// The end of a `cond` in which no test held.
    CondFailed,
    /// A mistake that was plain before the run.
    Mistake(Box<Diagnostic>),
}

/// What a function looks like from outside.
#[derive(Debug)]
#[non_exhaustive]
pub struct Signature {
    /// The name that it is bound to where it is written, if any.
    pub name: Option<Name>,
    /// Its parameters; `None` for `_`.
    pub parameters: Box<[Option<Name>]>,
    /// Where it is written.
    pub span: Span,
    /// Whether its callers evaluate the arguments under every strategy.
    pub(super) is_strict: bool,
}
