//! The limits on source text, which are the same for every language.

use crate::{DecodeError, Diagnostic, Span};

/// How deeply source may nest.
pub const MAX_NESTING: usize = 20_000;

/// How large a source may be: 64 MiB.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

impl Diagnostic {
    /// The error for source that passes [`MAX_NESTING`] at `span`.
    pub fn too_deep(span: Span) -> Self {
        Self::error("LimitExceeded", "source is nested deeper than the limit of 20,000 levels")
            .with_primary(span, "this opens level 20,001")
            .with_help("give the inner parts names of their own")
    }

    /// The error for source that is larger than [`MAX_SOURCE_BYTES`].
    pub fn too_large() -> Self {
        Self::error("LimitExceeded", DecodeError::TooLarge.to_string())
    }
}
