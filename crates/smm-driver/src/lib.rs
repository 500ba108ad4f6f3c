//! Runs Scheme--, L1++ and Orange from a Rust program.
//!
//! [`run`], [`check`], [`dump`] and [`observe`] each deal with one whole program. A [`Session`]
//! keeps its declarations from one text to the next, and gives values to look at. Output and
//! reports go to a [`Console`]; [`Capture`] is one that keeps them.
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

mod console;
mod dump;
mod engine;
mod error;
mod explain;
mod frontend;
mod host;
mod input;
mod l1;
mod language;
mod observe;
mod options;
mod orange;
mod run;
mod scheme;
mod session;
mod sink;
mod source;
mod value;

pub use console::{Capture, Console};
pub use dashu_int::IBig;
pub use dump::{Phase, dump};
pub use error::{Error, Place, Report};
pub use input::Input;
pub use language::{Language, library};
pub use observe::{Event, Observer, Origin, Preview, Role, observe};
pub use options::{Options, Strategy, UnknownName};
pub use orange::convert;
pub use run::{Outcome, check, run};
pub use session::Session;
pub use smm_diagnostics::{Diagnostic, Severity, SourceMap, Span};
pub use smm_eval::{Limits, Stats};
pub use smm_parser::orange::Notation;
pub use smm_resolver::{Entry, EntryKind};
pub use source::{ReadError, Source};
pub use value::{Value, View};
