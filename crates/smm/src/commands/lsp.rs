//! `smm lsp`.

use clap::Args;
use smm_lsp::Ending;

use crate::context::Context;
use crate::status::{Failure, Status};
use crate::streams;

#[derive(Args)]
#[command(after_help = "\
Examples (as the command that your editor starts):
  smm lsp
  smm lsp --course")]
pub(crate) struct Arguments {
    /// Changes nothing; some editors pass it
    #[arg(long = "stdio")]
    _stdio: bool,

    /// The editor's process; the server ends if that does
    #[arg(long = "clientProcessId", value_name = "PID")]
    client: Option<u32>,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    if let Some(client) = arguments.client {
        end_with(client);
    }
    Ok(match smm_lsp::serve(streams::stdin(), streams::stdout(), context.options(None))? {
        Ending::Orderly => Status::Success,
        Ending::Abrupt => Status::Failed,
    })
}

/// An editor that dies may leave the input open, in another of its children.
#[cfg(unix)]
fn end_with(client: u32) {
    use std::time::Duration;
    use std::{process, thread};

    use rustix::process::{Pid, test_kill_process};

    const INTERVAL: Duration = Duration::from_secs(1);
    let is_alive = |&pid: &Pid| test_kill_process(pid) != Err(rustix::io::Errno::SRCH);
    // One that cannot be seen even now is outside the server's container.
    if let Some(pid) = client.try_into().ok().and_then(Pid::from_raw).filter(is_alive) {
        let _ = thread::Builder::new().spawn(move || {
            while is_alive(&pid) {
                thread::sleep(INTERVAL);
            }
            process::exit(Status::Failed.code().into())
        });
    }
}

/// Here only the end of the input tells that the editor has gone.
#[cfg(not(unix))]
fn end_with(_client: u32) {}
