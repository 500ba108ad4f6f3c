//! Judges another interpreter by each rule of its course, with `smm --course` as the reference.
//!
//! An [`Exam`] holds the programs. In a sitting the interpreter answers them: first each rule's
//! probes, and then random programs, which are shrunk where the answer is wrong.

mod conclusion;
mod exam;
mod json;
mod probes;
mod search;
mod sitting;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use smm_driver::Language;

pub use conclusion::{Conclusion, Finding, Judgement, Standing};
pub use exam::Exam;

use crate::{Error, Interpreter, LazyCons, parallel};

/// A search for disagreements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The language of the programs.
    pub language: Language,
    /// The same seed gives the same programs.
    pub seed: u64,
    /// How many programs to generate, besides the probes of each rule.
    pub count: usize,
    /// How long the other interpreter may take over one program. `None` allows ten times as long as
    /// it takes over the simplest, from 2 to 30 seconds, or from 1 if it keeps running.
    pub timeout: Option<Duration>,
    /// How many programs run at once; by default, one for each processor.
    pub jobs: NonZeroUsize,
    /// Set it to stop the comparison.
    pub interrupt: Arc<AtomicBool>,
    /// Whether a process must name the kind of each error whose kind the handout gives.
    pub check_kinds: bool,
    /// Whether to add the rule that errors have the handout's messages.
    pub check_messages: bool,
    /// How programs of L1++ spell a lazy cell.
    pub lazy_cons: LazyCons,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            language: Language::Scheme,
            seed: 1,
            count: 200,
            timeout: None,
            jobs: parallel::processors(),
            interrupt: Arc::default(),
            check_kinds: false,
            check_messages: false,
            lazy_cons: LazyCons::default(),
        }
    }
}

/// How far a comparison has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// `false` while programs are run, and `true` while disagreements are shrunk.
    pub shrinking: bool,
    /// How many of them are done.
    pub done: usize,
    /// How many there are.
    pub total: usize,
}

impl Comparison {
    /// Compares `other` with smm, and tells `progress` how that is going.
    pub fn run(
        &self,
        other: &dyn Interpreter,
        progress: impl FnMut(Progress),
    ) -> Result<Conclusion, Error> {
        self.prepare()?.run(other, progress)
    }

    /// Works out the right answers once, for any number of interpreters.
    pub fn prepare(&self) -> Result<Exam, Error> {
        Exam::new(self.clone())
    }
}
