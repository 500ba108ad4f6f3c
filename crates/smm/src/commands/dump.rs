//! `smm dump PHASE FILE`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::context::Context;
use crate::status::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  smm dump ast primes.smm
  echo '(+ 1 2)' | smm dump core --no-opt -")]
pub(crate) struct Arguments {
    /// What to show; core and bytecode honour --no-opt
    phase: Phase,

    /// The program, or - for standard input
    file: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Phase {
    Tokens,
    Ast,
    Core,
    Bytecode,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let phase = match arguments.phase {
        Phase::Tokens => smm_driver::Phase::Tokens,
        Phase::Ast => smm_driver::Phase::Ast,
        Phase::Core => smm_driver::Phase::Core,
        Phase::Bytecode => smm_driver::Phase::Bytecode,
    };
    let job = context.open(&arguments.file)?;
    smm_driver::dump(phase, &job.source, &job.options, &mut context.terminal)?;
    Ok(Status::Success)
}
