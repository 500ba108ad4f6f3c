//! How reports and traces describe an expression: where it is, and why it is suspended.

use smm_core::Program;
use smm_diagnostics::Span;

/// An expression that takes part in an [`Event`](crate::Event).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// Where its text is. A built-in that was passed as a value has no text, so the span is then
    /// that of the top-level form.
    pub span: Span,
    /// Whether it lies in the prelude or in a built-in.
    pub library: bool,
    /// If it is library code, the user's call that led to it, when that is known.
    pub caller: Option<Span>,
}

/// Why an expression is suspended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role<'a> {
    /// `val` binds it to this name.
    Val(&'a str),
    /// `def` binds it to this name.
    Def(&'a str),
    /// It is an argument.
    Argument {
        /// The parameter that gets it, if the callee is known before the run.
        parameter: Option<&'a str>,
    },
    /// It is a field of an object.
    Field {
        /// The object's class.
        class: &'a str,
        /// The field.
        field: &'a str,
    },
    /// It is the head of a lazy cell.
    Head,
    /// It is the tail of a lazy cell.
    Tail,
}

impl<'a> Role<'a> {
    pub(crate) fn spell(role: smm_resolver::Role, program: &'a Program) -> Self {
        let text = |name| program.text(name);
        match role {
            smm_resolver::Role::Val(name) => Self::Val(text(name)),
            smm_resolver::Role::Def(name) => Self::Def(text(name)),
            smm_resolver::Role::Argument(name) => Self::Argument { parameter: name.map(text) },
            smm_resolver::Role::Field { class, field } => {
                Self::Field { class: text(class), field: text(field) }
            }
            smm_resolver::Role::Head => Self::Head,
            smm_resolver::Role::Tail => Self::Tail,
        }
    }
}
