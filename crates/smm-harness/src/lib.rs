//! Tests interpreters of Scheme--, L1++ and Orange: smm itself, or any other.
//!
//! A [`CaseFile`] holds programs with what they should do, and a [`Runner`] checks an
//! [`Interpreter`] against them. A [`Comparison`] needs no cases: it looks for programs on which an
//! interpreter disagrees with `smm --course`, and shrinks them.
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
mod interpreter;
mod junit;
mod parallel;
mod process;
mod render;
mod runner;
mod shell;

use std::io;
use std::path::PathBuf;

pub use case::{Case, CaseFile, FlagParser, Malformed, case_files};
pub use compare::{Comparison, Conclusion, Finding, Progress, Rule};
pub use expectation::{Difference, Expectation};
pub use interpreter::{Answer, Ending, Interpreter, Job, Smm};
pub use junit::junit;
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
    /// A folder of case files could not be listed.
    #[error("cannot read {}: {cause}", path.display())]
    Folder {
        /// The folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// There is no generator of programs for this language.
    #[error("only scheme and orange interpreters can be compared, not {0}")]
    Unsupported(smm_driver::Language),
    /// A process or a temporary file could not be made.
    #[error("cannot run the command: {0}")]
    Io(#[from] io::Error),
}
