//! How a program is to be run.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use smm_eval::{Limits, NativeCode};

use crate::choice::{UnknownName, choose};
use crate::language::Language;

/// How a program is to be run. Start from [`Options::default`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What the source is written in.
    pub language: Language,
    /// Whether to behave as the language's course does.
    pub course: bool,
    /// How Scheme-- passes values.
    pub strategy: Strategy,
    /// Whether to optimise, which changes nothing but speed. On by default.
    pub optimize: bool,
    /// When bytecode is compiled to native code, which changes nothing but speed.
    pub native_code: NativeCode,
    /// Whether [`run`](crate::run) may first try the program briefly without optimising it, which is
    /// quicker if it is short. The [`Outcome`](crate::Outcome) then has the statistics of that
    /// run, and no census.
    pub rehearse: bool,
    /// Whether a failed optimised run may be repeated, briefly and silently, for a fuller report.
    /// On by default.
    pub replay_for_reports: bool,
    /// Whether to fill in [`Outcome::census`](crate::Outcome::census), which takes some time.
    pub census: bool,
    /// The time, steps and memory that a run may use.
    pub limits: Limits,
    /// How many lazy parts of a top-level result are printed. 10,000 by default.
    pub print_limit: Option<u32>,
    /// The program's arguments.
    pub args: Vec<String>,
    /// Whether `import` may read files. On by default; it is a program's only way to reach them.
    pub imports: bool,
    /// Texts that `import` takes in place of what is saved, by the [identity](crate::file_identity)
    /// of each file.
    pub unsaved: BTreeMap<PathBuf, Arc<str>>,
    /// Set this from any thread to stop the run. It is cleared when the interrupt is reported.
    pub interrupt: Arc<AtomicBool>,
    /// Whether to collect garbage at every allocation, to test the collector.
    pub stress_collector: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: Language::default(),
            course: false,
            strategy: Strategy::default(),
            optimize: true,
            native_code: NativeCode::default(),
            rehearse: false,
            replay_for_reports: true,
            census: false,
            limits: Limits::default(),
            print_limit: Some(10_000),
            args: Vec::new(),
            imports: true,
            unsaved: BTreeMap::new(),
            interrupt: Arc::default(),
            stress_collector: false,
        }
    }
}

/// The evaluation strategy: how Scheme-- passes `val` bindings, arguments and fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Call by need: suspended, and evaluated at most once.
    #[default]
    Need,
    /// Call by name: suspended, and evaluated at each use.
    Name,
    /// Call by value: evaluated at once.
    Value,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: [Self; 3] = [Self::Need, Self::Name, Self::Value];
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Need => "need",
            Self::Name => "name",
            Self::Value => "value",
        })
    }
}

impl FromStr for Strategy {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose(&Self::ALL, name)
    }
}
