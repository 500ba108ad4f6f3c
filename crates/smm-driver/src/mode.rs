//! The uses that an engine can be put to.

/// What an engine is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// To run one program, whose values are not inspected afterwards.
    SingleUse,
    /// To check one program without running it.
    Check,
    /// To run many sources, with values inspected between them.
    Session,
    /// To run one program, and report each suspension to an observer.
    Observed,
}
