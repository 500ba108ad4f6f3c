//! `smm run FILE`, and `smm FILE`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, CommandFactory};
use smm_diagnostics::nearest;
use smm_driver::{Outcome, Stats};

use crate::arguments::CommandLine;
use crate::context::{Context, Job};
use crate::stats;
use crate::status::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  smm run primes.smm
  smm run --timeout 5 word-count.smm -- 10 < book.txt")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,
}

#[derive(Args)]
pub(super) struct Program {
    /// The program, or - for standard input
    file: PathBuf,

    /// What the program gets as `args`. Put -- first if one starts with a hyphen
    #[arg(value_name = "ARG")]
    args: Vec<OsString>,
}

impl Program {
    pub(super) fn open(&self, context: &Context) -> Result<Job, Failure> {
        let mut job = context.open(&self.file)?;
        job.options.args = self.args.iter().map(|word| word.to_string_lossy().into()).collect();
        Ok(job)
    }
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    execute(arguments.program.open(context)?, context)
}

/// Runs the first word as a file, with the others as its arguments.
pub(crate) fn script(words: Vec<OsString>, context: &mut Context) -> Result<Status, Failure> {
    let mut words = words.into_iter().peekable();
    let file = PathBuf::from(words.next().unwrap_or_default());
    words.next_if(|word| word == "--");
    if !file.exists() {
        let (word, line) = (file.to_string_lossy(), CommandLine::command());
        if let Some(meant) = nearest(&word, line.get_subcommands().map(clap::Command::get_name)) {
            let text = format!("there is no command or file {word}; did you mean `smm {meant}`?");
            return Err(Failure::usage(text));
        }
    }
    execute(Program { file, args: words.collect() }.open(context)?, context)
}

pub(super) fn execute(mut job: Job, context: &mut Context) -> Result<Status, Failure> {
    job.options.rehearse = !context.flags.examines_the_run();
    measured(context, |context| {
        smm_driver::run(&job.source, &job.options, job.input, &mut context.terminal)
    })
}

/// Does a run, and reports on it if `--stats` asks.
pub(super) fn measured(
    context: &mut Context,
    run: impl FnOnce(&mut Context) -> Outcome,
) -> Result<Status, Failure> {
    context.watch_writes();
    let start = Instant::now();
    let outcome = run(context);
    if context.flags.stats {
        stats::report(
            &mut context.terminal,
            start.elapsed(),
            &Stats::default(),
            &outcome.stats,
            &outcome.census,
        );
    }
    outcome.result?;
    Ok(Status::Success)
}
