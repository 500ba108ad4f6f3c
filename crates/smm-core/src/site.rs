//! What ties an expression to the source that it came from.

use smm_diagnostics::Span;

use crate::SiteId;

/// A front end's own record about a site: what the operation is called, what to say if it fails.
/// Core, the optimiser and the machine only carry it along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Note(pub u32);

/// A place in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The expression's text.
    pub span: Span,
    /// The front end's record.
    pub note: Option<Note>,
    /// For library code, the call in the user's code on whose behalf it runs.
    pub caller: Option<SiteId>,
    /// Set when the optimiser runs this code in place of a suspension or a call.
    pub inlined: Option<Inlined>,
}

/// A suspension or a call that was optimised away, kept so that reports can still show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inlined {
    /// Where the expression would have been suspended, or [`SiteId::NONE`] for a call.
    pub suspended: SiteId,
    /// Where it is demanded or called.
    pub demanded: SiteId,
}

impl Site {
    /// A site in code as it was written.
    pub fn new(span: Span, note: Option<Note>) -> Self {
        Self { span, note, ..Self::default() }
    }
}

impl SiteId {
    /// For code that has no source. What happens there is reported at the nearest caller that has.
    pub const NONE: Self = Self(0);
}
