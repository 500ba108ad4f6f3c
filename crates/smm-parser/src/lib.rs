//! Error-tolerant parsers and typed syntax trees for Scheme--, L1++ and Orange, a module each.
//!
//! A parser never fails: it gives a tree together with the problems that it found. This crate
//! knows nothing of evaluation, and a tool can depend on it alone.
//!
//! ```
//! use smm_parser::diagnostics::FileId;
//! use smm_parser::scheme::{Dialect, ItemKind, parse};
//!
//! let parsed = parse(FileId::default(), "(class (Pair x y)) (if 1 2)", Dialect::Standard);
//!
//! let ItemKind::Class(class) = &parsed.tree.items[0].kind else { panic!("not a class") };
//! assert_eq!(class.name.value.as_str(), "Pair");
//! assert_eq!(parsed.diagnostics[0].message, "malformed if");
//! ```

pub mod l1;
mod name;
pub mod orange;
mod outline;
mod reports;
pub mod scheme;
mod stack;

pub use dashu_int::IBig;
pub use smm_diagnostics as diagnostics;
use smm_diagnostics::{Diagnostic, Span};

/// A tree, and the problems found on the way to it.
#[derive(Debug)]
pub struct Parsed<T> {
    /// As much as could be understood. A tree with errors serves tools, but is not to be run.
    pub tree: T,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl<T> Parsed<T> {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Something together with the place where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spanned<T> {
    /// The thing.
    pub value: T,
    /// Its place.
    pub span: Span,
}
