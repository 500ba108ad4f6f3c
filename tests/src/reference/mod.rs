//! Plain interpreters written straight from the languages' rules. They share no code with smm,
//! so that a mistake would have to be made twice to go unseen.

mod datum;
pub mod l1;
pub mod orange;
pub mod scheme;

use std::cell::Cell;
use std::ops::Range;

use dashu_int::IBig;
use smm_driver::{Language, Options};

/// Runs a program in the language, the dialect and the strategy that `options` name.
pub fn run(text: &str, options: &Options, stdin: &str) -> Result<Run, OutOfFuel> {
    let Options { course, strategy, .. } = *options;
    match options.language {
        Language::L1 => l1::run(text, l1::Settings { course, ..Default::default() }),
        Language::Orange => orange::run(text, orange::Settings { course, ..Default::default() }),
        _ => scheme::run(text, scheme::Settings { course, strategy, stdin, ..Default::default() }),
    }
}

/// How a student's solution uses the freedoms that its handout leaves. Both ways are correct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Reading {
    /// It does as the starter code does, and no more than it must.
    Narrow,
    /// It makes the opposite choices.
    Wide,
}

/// What a program did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// Its standard output.
    pub output: String,
    /// Its first error.
    pub error: Option<Failure>,
}

/// An error that a program raised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The error's kind.
    pub kind: &'static str,
    /// The message, where the language fixes it.
    pub message: Option<String>,
    /// The bytes of the expression that failed, where the language says which one that is.
    pub place: Option<Range<usize>>,
}

/// The program needs more steps, or larger values, than a reference interpreter allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfFuel;

/// Why an evaluation gave no value.
#[derive(Clone, Debug)]
enum Stop {
    Failed(Failure),
    OutOfFuel,
}

impl Stop {
    fn kind(kind: &'static str) -> Self {
        Self::Failed(Failure { kind, message: None, place: None })
    }

    fn saying(kind: &'static str, message: impl Into<String>) -> Self {
        Self::Failed(Failure { kind, message: Some(message.into()), place: None })
    }

    fn at(mut self, place: impl Into<Option<Range<usize>>>) -> Self {
        if let Self::Failed(failure) = &mut self {
            failure.place = place.into();
        }
        self
    }
}

impl Run {
    fn ending(output: String, result: Result<(), Stop>) -> Result<Self, OutOfFuel> {
        match result {
            Ok(()) => Ok(Self { output, error: None }),
            Err(Stop::Failed(failure)) => Ok(Self { output, error: Some(failure) }),
            Err(Stop::OutOfFuel) => Err(OutOfFuel),
        }
    }
}

/// The work that a run may still do.
struct Fuel(Cell<usize>);

impl Fuel {
    fn full() -> Self {
        Self(Cell::new(50_000))
    }

    fn burn(&self, amount: usize) -> Result<(), Stop> {
        self.0.set(self.0.get().checked_sub(amount).ok_or(Stop::OutOfFuel)?);
        Ok(())
    }

    /// Pays for an integer by its size, so that repeated squaring ends.
    fn pay_for(&self, number: &IBig) -> Result<(), Stop> {
        self.burn(number.as_sign_words().1.len().saturating_sub(1))
    }
}

/// Runs `work` on a stack that the fuel cannot exhaust. Around many runs, it saves making one for each.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 29, 1 << 30, work)
}

/// Ends a line that `print` left unfinished.
fn end_line(output: &mut String) {
    if output.ends_with(|last| last != '\n') {
        output.push('\n');
    }
}

/// Wraps to a signed integer of `bits` bits.
fn wrap(number: IBig, bits: usize) -> IBig {
    let half = IBig::ONE << (bits - 1);
    let mask = (IBig::ONE << bits) - 1;
    ((number + &half) & mask) - half
}
