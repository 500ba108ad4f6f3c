//! Mistakes that can be planted in the interpreter, for `smm compare` to find.

/// A way in which an interpreter of L1++ can be wrong about lazy lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mistake {
    /// A lazy cell evaluates its head at once.
    EagerHead,
    /// A lazy cell evaluates its tail at once.
    EagerTail,
    /// `::` makes a lazy cell.
    LazyCons,
    /// `match` evaluates the tail before the head.
    TailFirst,
    /// The head is evaluated at each `match`.
    UnsharedHead,
    /// The tail is evaluated at each `match`.
    UnsharedTail,
    /// The parts are evaluated in the environment of the `match`.
    ScopeOfMatch,
    /// `match` also evaluates the next cell.
    LooksAhead,
    /// `match` binds a copy of the next cell.
    CopiedTail,
    /// `match` evaluates its subject a second time.
    SubjectTwice,
}
