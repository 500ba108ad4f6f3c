//! Mistakes that can be planted in the interpreter, for `smm compare` to find.

/// A way in which an interpreter of the course's language can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mistake {
    /// `val` evaluates its expression at once.
    EagerVal,
    /// `def` evaluates its expression at once.
    EagerDef,
    /// A call evaluates its arguments.
    EagerArguments,
    /// A construction evaluates its fields.
    EagerFields,
    /// `case` evaluates the fields that it binds.
    CaseForcesFields,
    /// `sel` evaluates every field.
    SelForcesFields,
    /// A `val` is evaluated at each use.
    UnsharedVal,
    /// An argument is evaluated at each use.
    UnsharedArguments,
    /// A field is evaluated at each use.
    UnsharedFields,
    /// A pattern variable gets a copy of the field's suspension.
    CopiedPatternVariables,
    /// A variable that is passed on gets a copy of its suspension.
    CopiedVariables,
    /// A suspension whose value is 0 counts as not yet evaluated.
    ZeroIsNotRemembered,
    /// `case` evaluates its subject again for each branch.
    SubjectPerBranch,
    /// A pattern's variables are counted only when its class matches.
    ArityOnlyOnMatch,
    /// Every branch is checked, also after the one that matches.
    ChecksLaterBranches,
    /// A catch-all branch takes what is no object.
    CatchAllTakesAnything,
    /// `sel` finds the fields by looking the class's name up.
    SelByClassInScope,
    /// A construction does not count its arguments.
    UncountedFields,
    /// A call ignores surplus arguments.
    SurplusArguments,
    /// A function's body sees its caller's variables.
    DynamicScope,
    /// A `val` sees itself.
    RecursiveVal,
    /// `/` rounds down.
    FloorDivision,
    /// `if` takes `nil` for false.
    NilIsFalse,
    /// `if` takes negative integers for false.
    NegativeIsFalse,
    /// A symbol equals the string of the same letters.
    SymbolsAreStrings,
    /// A missing field is a SelError.
    MissingFieldIsSelError,
    /// A class without fields is refused.
    NeedsFields,
    /// A suspension is evaluated with the variables of the place that needs it.
    DynamicSuspensions,
    /// `if` takes a variable for true, since it looks at the suspension.
    UnforcedCondition,
    /// `cons` suspends its first argument.
    LazyHead,
    /// A branch also binds the fields under their own names.
    FieldsAreVariables,
}
