//! `smm completions SHELL`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use smm_driver::Console;

use crate::arguments::CommandLine;
use crate::context::Context;
use crate::status::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(smm completions bash)
  smm completions fish > ~/.config/fish/completions/smm.fish")]
pub(crate) struct Arguments {
    /// The shell that the script is for
    shell: Shell,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "smm", &mut script);
    context.terminal.write(&String::from_utf8_lossy(&script))?;
    Ok(Status::Success)
}
