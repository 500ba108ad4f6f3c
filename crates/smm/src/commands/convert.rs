//! `smm convert --to NOTATION FILE`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::context::Context;
use crate::status::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  smm convert --to racket closures.orange
  echo '(+ 3 10)' | smm convert --to haskell -")]
pub(crate) struct Arguments {
    /// The notation to write
    #[arg(long, value_name = "NOTATION")]
    to: Notation,

    /// The program, or - for standard input
    file: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Notation {
    /// S-expressions that run in Racket
    Racket,
    /// Constructors, as Haskell's derived Show prints them
    Haskell,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let notation = match arguments.to {
        Notation::Racket => smm_driver::Notation::Racket,
        Notation::Haskell => smm_driver::Notation::Haskell,
    };
    let job = context.open(&arguments.file)?;
    smm_driver::convert(&job.source, notation, &mut context.terminal)?;
    Ok(Status::Success)
}
