//! Mistakes that can be planted in the interpreter, for `smm compare` to find.

/// A way in which an interpreter of Orange can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mistake {
    /// A function's body sees its caller's variables.
    DynamicScope,
    /// A variable of the closure hides a parameter.
    ClosureHidesParameters,
    /// The arguments are evaluated before the function is checked.
    ArgumentsFirst,
    /// A call does not count its arguments.
    UncountedArguments,
    /// Only `T` is true.
    OnlyTIsTrue,
    /// `If` evaluates both branches.
    BothBranches,
    /// The left operand is checked before the right is evaluated.
    EarlyTypeCheck,
    /// Only neighbouring parameters are compared.
    NeighbouringParameters,
    /// A literal pair is not searched for closures and errors.
    ShallowLiteralCheck,
    /// `Cons` evaluates its second part first.
    ConsRightToLeft,
    /// The arguments are evaluated in the closure's environment.
    ArgumentsInClosure,
    /// Each argument sees the parameters before it.
    SequentialArguments,
    /// An error in an operand of `Equal` makes it false.
    EqualSwallowsErrors,
}
