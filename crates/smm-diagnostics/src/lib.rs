//! Source decoding, spans and error reports for smm.

mod span;

pub use span::{FileId, Span};
