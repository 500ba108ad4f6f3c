//! Source decoding, spans and error reports for smm.
//!
//! Bytes become text through [`decode`], text lives in a [`SourceMap`], every phase describes its
//! problems as [`Diagnostic`]s, and a [`Renderer`] draws them for people or writes them as JSON.
//! This crate knows no syntax.
//!
//! ```
//! use smm_diagnostics::{Diagnostic, Format, Renderer, SourceMap, Span, decode};
//!
//! let mut sources = SourceMap::new();
//! let file = sources.add("sum.smm", decode(b"(+ 1 tow)\r\n".to_vec())?.text);
//! let error = Diagnostic::error("UndefinedSymbol", "undefined: tow")
//!     .with_primary(Span::new(file, 5..8), "not declared")
//!     .with_help("did you mean two?");
//!
//! let report = Renderer::new(Format::Human).render(&sources, &error);
//! assert!(report.starts_with("[UndefinedSymbol] Error: undefined: tow"));
//! assert!(report.contains("sum.smm:1:6"));
//! # Ok::<(), smm_diagnostics::DecodeError>(())
//! ```

mod decode;
mod diagnostic;
mod limits;
mod line_index;
mod render;
mod source;
mod span;
mod suggest;
mod text;

pub use decode::{DecodeError, Decoded, Encoding, LineEnding, TextFormat, decode, read};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use limits::{MAX_NESTING, MAX_SOURCE_BYTES};
pub use render::{Format, Renderer, Throttle};
pub use source::{Position, SourceFile, SourceMap, Utf16Position};
pub use span::{FileId, Span};
pub use suggest::{did_you_mean, nearest};
pub use text::{clip, printable};
