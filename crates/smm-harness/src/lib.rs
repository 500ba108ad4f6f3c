//! Tests interpreters of Scheme--, L1++ and Orange: smm itself, or any other.
//!
//! A [`CaseFile`] holds programs with what they should do, and a [`Runner`] checks an
//! [`Interpreter`] against them. A [`Comparison`] needs no cases: it judges an interpreter by each
//! rule of its course, and finds a small program for each that is broken. A [`Grading`] does
//! both for a whole class.
//!
//! ```
//! use smm_driver::{Options, Source};
//! use smm_harness::{CaseFile, Runner, Smm, Verdict};
//!
//! let text = r#"
//!     [[case]]
//!     name = "unused-val"
//!     program = "(val x (/ 1 0) 7)"
//!     output = "7"
//! "#;
//! let refuse_flags = |_: &[String], _: &mut Options| Err("no flags here".to_owned());
//! let file = CaseFile::parse(&Source::text("lazy.toml", text), &Options::default(), &refuse_flags)?;
//!
//! let results = Runner::default().run(&file.cases, &Smm, |_| {})?;
//! assert_eq!(results[0].verdict, Verdict::Passed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod compare;
mod expectation;
mod grade;
mod handout;
mod interpreter;
mod junit;
mod markup;
mod parallel;
mod posing;
mod process;
mod render;
mod runner;
mod shell;

use std::io;
use std::path::PathBuf;

pub use case::{Case, CaseFile, FlagParser, Malformed, case_files};
pub use compare::{Comparison, Conclusion, Exam, Finding, Judgement, Progress, Standing};
pub use expectation::{Difference, Expectation};
pub use grade::{Gradebook, Grading, Mark, SubmissionStatus, Weight};
pub use handout::{LazyCons, Rule};
pub use interpreter::{Answer, Ending, Interpreter, Job, Smm};
pub use junit::{Mishap, junit, junit_with_mishaps};
pub use runner::{CaseResult, Runner, Tally, Verdict};
pub use shell::ShellCommand;

/// Why testing could not go on. A wrong answer is a result, not one of these.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The interrupt flag was set. It is left set.
    #[error("interrupted")]
    Interrupted,
    /// The shell could not find or execute the command. This is what it said.
    #[error("the command could not be started: {0}")]
    NotStarted(String),
    /// A folder could not be listed, or earlier marks could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    Folder {
        /// The folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// There is no generator of programs for this language.
    #[error("interpreters of {0} cannot be compared")]
    Unsupported(smm_driver::Language),
    /// A process or a temporary file could not be made.
    #[error("cannot run the command: {0}")]
    Io(#[from] io::Error),
    /// The command gets not even the simplest program right.
    #[error("the command fails on the simplest program, {program}\n{said}")]
    Broken {
        /// The program.
        program: &'static str,
        /// What the command made of it.
        said: String,
    },
    /// A command that holds `{}` was to answer many programs.
    #[error("in a batch the programs come on standard input, so the command cannot hold {{}}")]
    FileInBatch,
    /// This folder has no subfolder to mark.
    #[error("{} holds no submissions: each student needs a subfolder", .0.display())]
    NoSubmissions(PathBuf),
    /// A [`Weight`] names no rule.
    #[error("no rule is named {name}; the rules are {rules}")]
    UnknownRule {
        /// The name in the weight.
        name: String,
        /// The names that there are.
        rules: String,
    },
    /// The settings of a [`Grading`] can give no marks, for this reason.
    #[error("{0}")]
    Unmarkable(&'static str),
    /// A file of marks could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}
