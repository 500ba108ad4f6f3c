//! Resolves names, and lowers each of smm's languages to [core](smm_core).
//!
//! A language has one module here. It adds to a [`Workspace`], and gives a [`Unit`] whose roots
//! are to be run in turn. Nothing in this crate reads a file or runs a program.
//!
//! ```
//! use smm_parser::scheme::{Dialect, parse};
//! use smm_resolver::scheme::{Resolver, Settings};
//! use smm_resolver::{Purpose, Workspace};
//!
//! let text = "(def (square n) (* n m))";
//! let mut workspace = Workspace::default();
//! let file = workspace.sources.add("square.smm", text);
//! let tree = parse(file, text, Dialect::Standard).tree;
//!
//! let mut resolver = Resolver::new(Settings::default());
//! let module = resolver.lower(&tree, &[], Purpose::default(), &mut workspace);
//!
//! assert_eq!(workspace.diagnostics[0].message, "undefined: m");
//! let core = workspace.program.show(module.unit.declared[0]);
//! assert!(core.contains("(multiply (force n.0) (raise))"));
//! ```

mod entry;
pub mod host;
pub mod l1;
mod notes;
pub mod orange;
pub mod scheme;
mod scopes;
mod speller;
mod strict;
mod unit;

pub use entry::{Entry, EntryKind};
pub use notes::{Notes, Role};
pub use speller::Speller;
pub use unit::{Purpose, Results, Root, Scope, Unit, Workspace};

/// The syntax trees may grow, but this crate is built only with the parser of its own version.
#[track_caller]
fn unknown_form() -> ! {
    unreachable!("a form that the parser of this version cannot produce")
}
