//! Runs Scheme--, L1++ and Orange from a Rust program.
//!
//! [`run`], [`check`], [`dump`] and [`observe`] each deal with one whole program. A [`Session`]
//! keeps its declarations from one text to the next, and gives values to look at. Output and
//! reports go to a [`Console`]; [`Capture`] is one that keeps them.
//!
//! A *suspension* is a thunk: an expression whose evaluation is put off until its value is needed.
//! To *force* one is to evaluate it to weak head normal form (WHNF), that is, until its outermost
//! constructor or function is known.
//!
//! ```
//! use smm_driver::{Capture, Error, Options, Session, View};
//!
//! let mut options = Options::default();
//! options.limits.steps = Some(100_000);
//! let mut session = Session::new(options);
//! let mut console = Capture::default();
//!
//! let value = session.eval("(do (println 'hello) (* 6 7))", &mut console)?.unwrap();
//! assert!(matches!(session.view(&value), View::Int(n) if n == 42.into()));
//! assert_eq!(console.output, "hello\n");
//!
//! let endless = session.eval("(length (from 0))", &mut console);
//! assert!(matches!(endless, Err(Error::Limit(_))));
//! # Ok::<(), Error>(())
//! ```

// The modules stand in layers, lowest first. A module imports from its own layer and from those
// listed before it, and never in a circle. tests/layers.rs checks both rules.

// Layer: shared types.
mod choice;
mod collection;
mod console;
mod error;
mod frontend;
mod input;
mod language;
mod mode;
mod options;
mod outcome;
mod paths;
mod role;
mod sink;
mod source;
mod streams;
mod value;
mod worker;

// Layer: the languages.
mod dispatch;
mod l1;
mod misfit;
mod orange;
mod scheme;

// Layer: the engine.
mod engine;
mod explain;
mod host;
mod observer;
mod recording;
mod rehearsal;
mod replay;
mod sites;

// Layer: the entry points.
mod convert;
mod dump;
mod history;
mod observe;
mod run;
mod session;

pub use choice::UnknownName;
pub use console::{Capture, Console};
pub use convert::convert;
pub use dashu_int::IBig;
pub use dispatch::library;
pub use dump::{Phase, dump};
pub use error::{Error, Place, Report};
pub use input::Input;
pub use language::Language;
pub use observe::observe;
pub use observer::{Event, Observer, Preview};
pub use options::{Options, Strategy};
pub use outcome::{HeapShare, Outcome};
pub use paths::{file_identity, import_path};
pub use role::{Origin, Role};
pub use run::{check, run};
pub use session::Session;
pub use smm_diagnostics::{Diagnostic, Severity, SourceMap, Span};
pub use smm_eval::{Limits, NativeCode, Stats};
pub use smm_parser::orange::Notation;
pub use smm_resolver::{Entry, EntryKind};
pub use source::{ReadError, Source};
pub use value::{Value, View};
