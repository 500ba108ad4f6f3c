//! The `smm` command: arguments, the terminal and the exit status. The languages are in `smm-driver`.

mod arguments;
mod commands;
mod context;
mod flags;
mod interrupt;
mod output;
mod repl;
mod rewrite;
mod stats;
mod status;
mod streams;
mod terminal;
mod watchdog;

use std::process::ExitCode;

use smm_driver::Console;

use crate::arguments::CommandLine;
use crate::context::Context;
use crate::status::Status;

fn main() -> ExitCode {
    let status = match CommandLine::read() {
        Ok(line) => execute(line),
        Err(status) => status,
    };
    ExitCode::from(status.code())
}

fn execute(line: CommandLine) -> Status {
    let command = line.command.unwrap_or_default();
    let mut context = Context::new(line.flags, line.style);
    interrupt::listen(&context, command.survives_interrupts());
    let result = command.run(&mut context);
    let status = result.unwrap_or_else(|failure| failure.explain(&mut context.terminal));
    context.terminal.count_omitted();
    match (status, context.terminal.flush()) {
        (Status::Success, Err(error)) => {
            status::Failure::from(error).explain(&mut context.terminal)
        }
        _ if context.take_interrupt() => Status::Interrupted,
        _ => status,
    }
}
