//! `smm compare --against COMMAND`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use smm_diagnostics::Severity;
use smm_harness::{Conclusion, Progress};

use super::harness::{self, Destination, Judging, Programs};
use crate::context::Context;
use crate::status::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Of the flags under Running, --lang and --timeout apply. The timeout is for one program; by default
it is ten times what the simplest program takes, from 2 to 30 seconds.

Examples:
  smm compare --against 'java -jar lisp.jar'
  smm compare --against 'python3 lisp.py {}' --count 2000 --save findings.toml
  smm compare --lang orange --against ./orange --format json
  smm compare --lang l1 --lazy-cons lcons --against 'java L0int'")]
pub(crate) struct Arguments {
    /// A shell command; it gets the program on standard input, or as the file {}
    #[arg(long, value_name = "COMMAND")]
    against: String,

    /// How to write the rules and the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Write the findings to this file, as cases for smm test
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// How many programs run at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = harness::jobs)]
    jobs: Option<NonZeroUsize>,

    #[command(flatten)]
    programs: Programs,

    #[command(flatten)]
    judging: Judging,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let destination = arguments.save.as_deref().map(Destination::open).transpose()?;
    let conclusion = compare(&arguments, context)?;
    if let Some(mut destination) = destination {
        destination.write(&conclusion.to_case_file())?;
    }
    let text = match arguments.format {
        Format::Text => conclusion.report(context.terminal.colors_output()),
        Format::Json => conclusion.to_json(),
    };
    context.terminal.write_verdict(&text)?;
    for note in conclusion.notes() {
        context.terminal.say(Severity::Note, "Compare", &note);
    }
    Ok(if conclusion.findings.is_empty() { Status::Success } else { Status::Failed })
}

fn compare(arguments: &Arguments, context: &mut Context) -> Result<Conclusion, Failure> {
    let command = arguments.judging.command(&arguments.against)?;
    let comparison = arguments.programs.comparison(&arguments.judging, arguments.jobs, context);
    let bar = harness::progress_bar(context);
    let show = move |Progress { shrinking, done, total, .. }| {
        bar.set_message(if shrinking { "shrinking" } else { "comparing" });
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    };
    let conclusion = comparison.run(&command, show);
    conclusion.map_err(|error| harness::failure(error, context))
}
