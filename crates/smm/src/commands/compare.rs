//! `smm compare --against COMMAND`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use smm_diagnostics::Severity;
use smm_driver::Console;
use smm_harness::{Comparison, Conclusion, Progress, ShellCommand};

use super::harness::{self, Destination};
use crate::context::Context;
use crate::status::{Failure, Status};

/// Look for programs on which another interpreter disagrees with smm --course
#[derive(Args)]
#[command(after_help = "\
Of the flags under Running, --lang (scheme or orange) and --timeout apply. The timeout is for one
program; by default it is ten times what the simplest program takes, from 2 to 30 seconds.

Examples:
  smm compare --against 'java -jar lisp.jar'
  smm compare --against 'python3 lisp.py {}' --count 2000 --save findings.toml
  smm compare --lang orange --against ./orange")]
pub(crate) struct Arguments {
    /// A shell command; it gets the program on standard input, or as the file {}
    #[arg(long, value_name = "COMMAND")]
    against: String,

    /// The same seed gives the same programs
    #[arg(long, value_name = "N", default_value_t = Comparison::default().seed)]
    seed: u64,

    /// How many programs to generate, besides the course's cases
    #[arg(long, value_name = "N", default_value_t = Comparison::default().count)]
    count: usize,

    /// Write the findings to this file, as cases for smm test
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// How many programs run at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = harness::jobs)]
    jobs: Option<NonZeroUsize>,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let destination = arguments.save.as_deref().map(Destination::open).transpose()?;
    let conclusion = compare(&arguments, context)?;
    if let Some(destination) = destination {
        destination.write(&conclusion.to_case_file())?;
    }
    context.terminal.write(&conclusion.report(context.terminal.colors_output()))?;
    for note in conclusion.notes() {
        context.terminal.say(Severity::Note, "Compare", &note);
    }
    Ok(if conclusion.findings.is_empty() { Status::Success } else { Status::Failed })
}

fn compare(arguments: &Arguments, context: &mut Context) -> Result<Conclusion, Failure> {
    let mut comparison = Comparison::default();
    comparison.language = context.flags.lang.unwrap_or_default();
    comparison.seed = arguments.seed;
    comparison.count = arguments.count;
    comparison.timeout = context.flags.timeout;
    comparison.jobs = arguments.jobs.unwrap_or(comparison.jobs);
    comparison.interrupt = context.interrupt.clone();
    let bar = harness::progress_bar(context);
    let show = move |Progress { shrinking, done, total, .. }| {
        bar.set_message(if shrinking { "shrinking" } else { "comparing" });
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    };
    let conclusion = comparison.run(&ShellCommand::new(&arguments.against), show);
    conclusion.map_err(|error| harness::failure(error, context))
}
