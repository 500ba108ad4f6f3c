//! What `smm test`, `smm compare` and `smm grade` share.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use smm_diagnostics::Severity;
use smm_harness::{Comparison, Error, LazyCons, ShellCommand};

use crate::context::Context;
use crate::status::{Failure, Status};

// How the command of `--against` is run, and what it is held to. Clap would show a doc comment here
// as the subcommand's own description.
#[derive(Args)]
pub(super) struct Judging {
    /// Require the command to name the kind of each error
    #[arg(long, requires = "against")]
    pub(super) kinds: bool,

    /// Also require the command to write the errors' messages
    #[arg(long, requires = "against")]
    pub(super) messages: bool,

    /// Let one process answer many programs: it reads up to the line #run, and closes each answer
    /// with the line #ok or #error
    #[arg(long, requires = "against")]
    batch: bool,

    /// How the command spells a lazy cell of L1++
    #[arg(long, value_name = "SPELLING", value_parser = spelling(), default_value_t)]
    pub(super) lazy_cons: LazyCons,
}

impl Judging {
    pub(super) fn command(&self, line: &str) -> Result<ShellCommand, Failure> {
        let command = ShellCommand::new(line);
        let command = if self.batch { command.in_batches() } else { Ok(command) };
        command.map_err(|error| Failure::usage(error.to_string()))
    }
}

// Which programs are generated.
#[derive(Args)]
pub(super) struct Programs {
    /// The same seed gives the same programs
    #[arg(long, value_name = "N", default_value_t = Comparison::default().seed)]
    seed: u64,

    /// How many programs to generate, besides the probes of each rule
    #[arg(long, value_name = "N", default_value_t = Comparison::default().count)]
    count: usize,
}

impl Programs {
    pub(super) fn comparison(
        &self,
        judging: &Judging,
        jobs: Option<NonZeroUsize>,
        context: &Context,
    ) -> Comparison {
        let mut comparison = Comparison::default();
        comparison.language = context.flags.lang.unwrap_or_default();
        comparison.seed = self.seed;
        comparison.count = self.count;
        comparison.timeout = context.flags.timeout;
        comparison.jobs = jobs.unwrap_or(comparison.jobs);
        comparison.interrupt = context.interrupt.clone();
        comparison.check_kinds = judging.kinds;
        comparison.check_messages = judging.messages;
        comparison.lazy_cons = judging.lazy_cons;
        comparison
    }
}

fn spelling() -> impl TypedValueParser<Value = LazyCons> {
    let spelled = |text: String| LazyCons::ALL.into_iter().find(|it| it.to_string() == text);
    PossibleValuesParser::new(LazyCons::ALL.map(|it| it.to_string()))
        .map(move |text| spelled(text).unwrap_or_default())
}

pub(super) fn jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number above 0, such as 4")
}

/// A bar on standard error, which shows only on a terminal and clears itself when dropped.
pub(super) fn progress_bar(context: &Context) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:9} [{bar:40}] {pos}/{len}");
    match style {
        Ok(style) if !context.terminal.is_json() => {
            ProgressBar::no_length().with_style(style.progress_chars("=> "))
        }
        _ => ProgressBar::hidden(),
    }
}

pub(super) fn failure(error: Error, context: &mut Context) -> Failure {
    if context.take_interrupt() {
        context.terminal.say(Severity::Error, "Interrupted", "interrupted");
        return Failure::Reported(Status::Interrupted);
    }
    match error {
        Error::Broken { .. } => Failure::BrokenCommand(error.to_string()),
        _ => Failure::usage(error.to_string()),
    }
}

/// A file for results. It is opened before the work, so that a bad path costs no waiting, and
/// keeps what it held until there is something to put in its place.
pub(super) struct Destination {
    file: File,
    path: PathBuf,
}

impl Destination {
    pub(super) fn open(path: &Path) -> Result<Self, Failure> {
        let file = OpenOptions::new().write(true).create(true).truncate(false).open(path);
        Ok(Self { file: file.map_err(|error| unwritable(path, &error))?, path: path.into() })
    }

    /// Whether what is written can be replaced, as it cannot in a pipe.
    pub(super) fn is_plain(&self) -> bool {
        self.file.metadata().is_ok_and(|metadata| metadata.is_file())
    }

    pub(super) fn write(&mut self, text: &str) -> Result<(), Failure> {
        let emptied = if self.is_plain() {
            self.file.set_len(0).and_then(|()| self.file.rewind())
        } else {
            Ok(())
        };
        let written = emptied.and_then(|()| self.file.write_all(text.as_bytes()));
        written.map_err(|error| unwritable(&self.path, &error))
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format!("cannot write {}: {error}", path.display()))
}
