//! What a name can stand for.

use std::sync::Arc;

use smm_core::{ConstructorId, Expr, GlobalId, Name, Program, Var};
use smm_diagnostics::Span;

use super::{Builtin, Signature};

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Variable(Variable),
    Class(ConstructorId),
    Builtin(&'static Builtin),
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) storage: Storage,
    pub(super) content: Content,
    /// Known if it is bound to a `lambda`.
    pub(super) signature: Option<Arc<Signature>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Storage {
    Local(Var),
    Global(GlobalId),
}

/// What a variable holds, which decides how it is evaluated and passed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// A value.
    Value,
    /// Whatever the strategy passes: perhaps a suspension, which is shared with those who get it.
    Passed,
    /// A suspension that is evaluated at each use of the name. Passing it on is one use.
    Repeated,
    /// A function that is to be made anew at each use. A call cannot tell, and takes it as it is.
    Template,
}

impl Variable {
    pub(super) fn new(storage: Storage, content: Content) -> Self {
        Self { storage, content, signature: None }
    }

    /// What it holds, as it stands.
    pub(super) fn read(&self) -> Expr {
        match self.storage {
            Storage::Local(var) => Expr::var(var),
            Storage::Global(global) => Expr::global(global),
        }
    }
}

/// Where a local name is declared, and where its scope ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) declared: Span,
    pub(super) end: Span,
}

/// A top-level declaration.
#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub(super) name: Name,
    pub(super) span: Span,
    pub(super) meaning: Meaning,
}

/// What a file declares at its top level. A clone is cheap.
#[derive(Clone, Debug, Default)]
pub struct Exports(pub(super) Arc<[Declaration]>);

impl Exports {
    /// Whether `name` is among the declarations.
    pub fn declares(&self, program: &Program, name: &str) -> bool {
        self.0.iter().any(|declaration| program.text(declaration.name) == name)
    }
}
