//! What is tested: something that runs a program and gives an answer.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use smm_driver::{Capture, Input, Options, Source};

use crate::Error;

/// The most output that is kept of one run.
pub(crate) const OUTPUT_LIMIT: usize = 16 << 20;

/// Runs programs, from several threads at once.
pub trait Interpreter: Sync {
    /// Runs one program. It should stop at the job's time limit, or when its interrupt flag is set.
    fn run(&self, job: &Job<'_>) -> Result<Answer, Error>;

    /// Why it cannot run this job, if so.
    fn obstacle(&self, _job: &Job<'_>) -> Option<&'static str> {
        None
    }

    /// Whether one process answers many programs, so that one may affect the next.
    fn keeps_running(&self) -> bool {
        false
    }
}

/// Once a command is known to start, a status such as 127 is only its answer to one program.
pub(crate) fn has_started(result: Result<Answer, Error>) -> Result<Answer, Error> {
    match result {
        Err(Error::NotStarted(stderr)) => {
            Ok(Answer::new("", Ending::Exited { status: 127, stderr }))
        }
        other => other,
    }
}

/// A program to run.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Job<'a> {
    /// Its text.
    pub program: &'a str,
    /// Its language, dialect and limits.
    pub options: &'a Options,
    /// The case's flags as they were written. `options` already reflects them.
    pub flags: &'a [String],
    /// Its standard input.
    pub stdin: &'a str,
    /// The file that its imports are relative to.
    pub path: Option<&'a Path>,
    /// Whether an interpreter that keeps running must start again for it.
    pub fresh: bool,
}

impl<'a> Job<'a> {
    /// A program without flags or input.
    pub fn new(program: &'a str, options: &'a Options) -> Self {
        Self { program, options, flags: &[], stdin: "", path: None, fresh: false }
    }
}

/// What an interpreter made of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// Its standard output.
    pub output: String,
    /// How the run ended.
    pub ending: Ending,
}

impl Answer {
    /// An answer of these two parts.
    pub fn new(output: impl Into<String>, ending: Ending) -> Self {
        Self { output: output.into(), ending }
    }

    /// The kind of its error, where that is known exactly.
    pub(crate) fn kind(&self) -> Option<&str> {
        match &self.ending {
            Ending::Raised { kind, .. } => Some(kind),
            _ => None,
        }
    }

    /// The message of its error, where that is known exactly.
    pub(crate) fn message(&self) -> Option<&str> {
        match &self.ending {
            Ending::Raised { message, .. } => Some(message),
            _ => None,
        }
    }

    /// Drops what no report would show: all but a little more than `expected` bytes of each stream.
    pub(crate) fn shorten(&mut self, expected: usize) {
        let shorten = |text: &mut String| {
            text.truncate(text.floor_char_boundary(expected + (16 << 10)));
            text.shrink_to_fit();
        };
        shorten(&mut self.output);
        if let Ending::Exited { stderr, .. } = &mut self.ending {
            shorten(stderr);
        }
    }

    pub(crate) fn succeeded(&self) -> bool {
        matches!(self.ending, Ending::Returned | Ending::Exited { status: 0, .. })
    }

    /// Whether the run had to be stopped.
    pub(crate) fn was_stopped(&self) -> bool {
        matches!(self.ending, Ending::TimedOut(_) | Ending::Flooded)
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Without an error.
    Returned,
    /// With an error that is known exactly.
    Raised {
        /// Its kind, such as `FieldError`.
        kind: String,
        /// Its message.
        message: String,
    },
    /// A process ended. Whether it raised an error, and which, has to be read from what it left.
    Exited {
        /// Its exit status; 128 and the signal's number if a signal ended it.
        status: i32,
        /// Its standard error.
        stderr: String,
    },
    /// It was stopped after this long.
    TimedOut(Duration),
    /// It was stopped for writing too much.
    Flooded,
}

/// smm itself, inside this process.
#[derive(Clone, Copy, Debug, Default)]
pub struct Smm;

impl Interpreter for Smm {
    fn run(&self, job: &Job<'_>) -> Result<Answer, Error> {
        let mut source = Source::text("program", job.program);
        if let Some(path) = job.path {
            source = source.at(path);
        }
        let mut console = Capture::with_limit(OUTPUT_LIMIT);
        let outcome = smm_driver::run(&source, job.options, Input::text(job.stdin), &mut console);
        let ending = match outcome.result {
            Ok(()) => Ending::Returned,
            Err(smm_driver::Error::Interrupted(_)) => {
                // The run has cleared the flag, which the runs beside it have yet to see.
                job.options.interrupt.store(true, Ordering::SeqCst);
                return Err(Error::Interrupted);
            }
            Err(error) => match error.report() {
                Some(report) => {
                    Ending::Raised { kind: report.kind().into(), message: report.message().into() }
                }
                None => return Err(std::io::Error::other(error.to_string()).into()),
            },
        };
        Ok(Answer::new(console.output, ending))
    }
}
