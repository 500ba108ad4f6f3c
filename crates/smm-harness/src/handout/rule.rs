//! Rules, and the probes that check them.

use std::collections::BTreeSet;

/// A rule of a language that an interpreter can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Rule {
    /// A short name, such as `lazy-val`.
    pub name: &'static str,
    /// What the rule says.
    pub statement: &'static str,
}

pub(crate) type Rules = BTreeSet<Rule>;

/// Every program relies on this one.
pub(crate) const PRINTING: Rule = Rule {
    name: "printing",
    statement: "The command reads one program, prints its result and nothing else on standard \
                output, and exits with status 0.",
};

/// A rule in a rulebook.
pub(crate) struct Entry {
    pub(crate) rule: Rule,
    /// Each check aims at one way to break the rule. Its probes get there by different means, so
    /// that one of them may still tell when another rule is broken.
    pub(crate) checks: &'static [&'static [&'static str]],
}

/// Declares a constant for each rule, and `RULEBOOK`. After the simplest program, each rule is
///
/// ```text
/// CONSTANT "name" "Statement." ["a check", "a check's probe" | "and its other probe"]
/// ```
macro_rules! rulebook {
    ($simplest:literal $($rule:ident $name:literal $statement:literal [$($($probe:literal)|+),+ $(,)?])*) => {
        $(pub(super) const $rule: Rule = Rule { name: $name, statement: $statement };)*

        pub(super) const RULEBOOK: &[Entry] = &[
            Entry { rule: PRINTING, checks: &[&[$simplest]] },
            $(Entry { rule: $rule, checks: &[$(&[$($probe),+]),+] },)*
        ];
    };
}

pub(super) use rulebook;
