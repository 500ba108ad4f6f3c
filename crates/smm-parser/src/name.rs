//! The names of the languages that have only one sort of them.

use smm_diagnostics::Span;

/// A variable's name where it is bound or used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Name {
    /// How it is spelled. It is also empty where it is missing, for which a problem was reported.
    pub text: Box<str>,
    /// Where.
    pub span: Span,
}
