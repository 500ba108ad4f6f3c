//! `smm check FILE...`.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::context::Context;
use crate::status::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  smm check main.smm lib.smm
  smm check --deny-warnings --message-format json *.smm")]
pub(crate) struct Arguments {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let mut worst = Status::Success;
    for file in &arguments.files {
        if let Err(failure) = check(file, context) {
            worst = worst.max(failure.explain(&mut context.terminal));
        }
        if arguments.deny_warnings && context.terminal.warnings() > 0 {
            worst = worst.max(Status::Failed);
        }
        context.terminal.count_omitted();
    }
    Ok(worst)
}

fn check(file: &Path, context: &mut Context) -> Result<(), Failure> {
    let job = context.open(file)?;
    Ok(smm_driver::check(&job.source, &job.options, &mut context.terminal)?)
}
