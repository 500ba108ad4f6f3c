//! The ways through an instruction besides its shortcut.

/// The interpreter notes which of these each instruction takes, and native code leaves out the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detour {
    /// It needs its general implementation, as for a string or a big integer.
    General,
    /// It meets a thunk that has a value.
    EvaluatedThunk,
    /// It meets a thunk that has none yet.
    PendingThunk,
    /// It goes to slower bytecode: a speculation fails, or `=` must compare two objects.
    Fallback,
}
