//! `smm lsp`.

use std::io;

use clap::Args;
use smm_lsp::Ending;

use crate::context::Context;
use crate::status::{Failure, Status};

/// Serve an editor over standard input and output, by the Language Server Protocol
#[derive(Args)]
#[command(after_help = "\
Examples (as the command that your editor starts):
  smm lsp
  smm lsp --course")]
pub(crate) struct Arguments {
    /// Changes nothing; some editors pass it
    #[arg(long = "stdio")]
    _stdio: bool,
}

pub(crate) fn run(_arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    Ok(match smm_lsp::serve(io::stdin(), io::stdout(), context.options(None))? {
        Ending::Orderly => Status::Success,
        Ending::Abrupt => Status::Failed,
    })
}
