//! `smm repl`, and `smm` alone.

use std::path::PathBuf;

use clap::Args;

use crate::context::Context;
use crate::status::{Failure, Status};

#[derive(Args, Default)]
#[command(after_help = "\
Examples:
  smm repl primes.smm
  smm repl --lang l1
  printf '(def x 6)\\n(* x 7)\\n' | smm repl")]
pub(crate) struct Arguments {
    /// Files to load first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    crate::repl::run(&arguments.files, context)?;
    Ok(Status::Success)
}
