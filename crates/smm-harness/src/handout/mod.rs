//! What each course asks of a student's interpreter.
//!
//! smm gives the right answer to a program. A handout adds whether the program may be asked at all,
//! which other answers will do, and which rules the answer relies on. It learns these by running
//! the program on a model: a plain evaluator that notes each rule as it applies it.

mod l1;
mod orange;
mod question;
mod rule;
mod scheme;
mod shrink;
mod tree;

use fastrand::Rng;
use smm_driver::Language;

pub use l1::LazyCons;
pub(crate) use question::{Examiner, Question, Strictness};
pub use rule::Rule;
pub(crate) use rule::{Entry, PRINTING, Rules};

use crate::{Answer, Error};

/// Takes or refuses a smaller program.
pub(crate) type Accept<'a> = dyn FnMut(&str) -> Result<bool, Error> + 'a;

/// One course's language, as its students implement it.
pub(crate) trait Handout: Sync {
    /// Each rule comes after those that its probes rely on. The first is [`PRINTING`].
    fn rulebook(&self) -> &'static [Entry];

    /// A program that gives 42.
    fn simplest(&self) -> &'static str {
        self.rulebook()[0].checks[0][0]
    }

    /// A probe, with the definitions that it takes for granted.
    fn complete(&self, probe: &str) -> String {
        probe.into()
    }

    /// The programs in `text`, each in the notation that a solution reads. `None` if it has none.
    fn restate(&self, text: &str) -> Option<Vec<String>>;

    /// Runs a restated program on the model.
    fn study(&self, program: &str) -> Result<Study, Unfit>;

    /// What a solution is sent for a restated program.
    fn envelop(&self, program: &str) -> String {
        program.into()
    }

    /// The part of a solution's answer that is judged.
    fn unwrap(&self, answer: Answer) -> Answer {
        answer
    }

    /// The part of smm's message for an error that the handout fixes.
    fn stated_message<'m>(&self, _kind: &str, _message: &'m str) -> Option<&'m str> {
        None
    }

    /// Probes of the stated messages.
    fn messages(&self) -> Option<&'static Entry> {
        None
    }

    /// A restated program, which may turn out to be unfit.
    fn random_program(&self, random: &mut Rng) -> String;

    /// Offers ever smaller programs, each cut from the last that was accepted.
    fn shrink(&self, program: &str, accept: &mut Accept<'_>) -> Result<(), Error>;
}

pub(crate) fn of(language: Language, lazy_cons: LazyCons) -> Result<Box<dyn Handout>, Error> {
    match language {
        Language::Scheme => Ok(Box::new(scheme::Course)),
        Language::Orange => Ok(Box::new(orange::Course)),
        Language::L1 => Ok(Box::new(l1::Course(lazy_cons))),
        language => Err(Error::Unsupported(language)),
    }
}

/// What a model learns of a program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Study {
    /// An interpreter that breaks one of these may well get the program wrong.
    pub(crate) relies_on: Rules,
    pub(crate) latitude: Latitude,
    /// Whether it takes exponential time unless suspensions are shared.
    pub(crate) needs_sharing: bool,
}

/// Which answers are right, besides that of `smm --course`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Latitude {
    #[default]
    None,
    /// A failure of whatever kind.
    AnyFailure,
    /// This error of Orange.
    OtherError(&'static str),
    /// The answer with exact integers.
    ExactIntegers,
}

/// Why a handout has no question to make of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    /// The handout leaves its answer open. This says so, as a reason to skip it.
    LeftOpen(&'static str),
    /// It is in more than the course's language, or too long for the model.
    Beyond,
}

/// Keeps a model's run short, and its recursion within the stack that [`Examiner`] gives it.
#[derive(Default)]
struct Fuel {
    steps: usize,
    depth: usize,
}

impl Fuel {
    const MOST_STEPS: usize = 50_000;
    const MOST_DEPTH: usize = 3_000;

    fn enter(&mut self) -> Result<(), Unfit> {
        if self.steps >= Self::MOST_STEPS || self.depth >= Self::MOST_DEPTH {
            return Err(Unfit::Beyond);
        }
        self.steps += 1;
        self.depth += 1;
        Ok(())
    }

    fn leave(&mut self) {
        self.depth -= 1;
    }
}

/// Chooses one of some options, of which there must be at least one.
fn pick<T: Clone>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())].clone()
}
