//! The protocol by which one process answers many programs.
//!
//! smm writes a program and then the line `#run`. The process writes the program's output and then
//! the line `#ok`, or `#error` with what went wrong. One that ends instead has answered with that.

use std::io::{self, Write};
use std::process::Command;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

use smm_driver::Options;

use crate::process::{Process, Reply};
use crate::{Answer, Ending, Error};

pub(super) const RUN: &str = "#run";
const OK: &str = "#ok";
const ERROR: &str = "#error";

/// A process that is waiting for a program.
pub(super) struct Worker {
    process: Process,
    requests: Sender<String>,
}

impl Worker {
    pub(super) fn start(mut command: Command) -> io::Result<Self> {
        let (reader, mut writer) = io::pipe()?;
        let (requests, pending) = mpsc::channel::<String>();
        // A process that does not read must block nothing but this thread, which ends with it.
        thread::Builder::new()
            .spawn(move || pending.iter().try_for_each(|text| writer.write_all(text.as_bytes())))?;
        command.stdin(reader);
        Ok(Self { process: Process::start(command)?, requests })
    }

    pub(super) fn is_running(&mut self) -> bool {
        self.process.is_running()
    }

    /// Gives the answer, and the worker back if it can take another program.
    pub(super) fn ask(
        mut self,
        program: &str,
        limit: Option<Duration>,
        options: &Options,
    ) -> Result<(Answer, Option<Self>), Error> {
        // If this fails the process has closed its input, and its ending will tell why.
        let _ = self.requests.send(format!("{}\n{RUN}\n", program.trim_end_matches('\n')));
        match self.process.reply(|line| ending(line).is_some(), limit, &options.interrupt)? {
            Reply::Ended(output, ending) => Ok((Answer::new(output, ending), None)),
            Reply::Closed(output, line) => {
                Ok((Answer::new(output, ending(&line).unwrap_or(Ending::Returned)), Some(self)))
            }
        }
    }
}

/// What a line says of the program, if it closes an answer.
fn ending(line: &str) -> Option<Ending> {
    let (word, said) = line.trim_end().split_once(' ').unwrap_or((line.trim_end(), ""));
    match (word, said) {
        (OK, "") => Some(Ending::Exited { status: 0, stderr: String::new() }),
        (ERROR, _) => Some(Ending::Exited { status: 1, stderr: said.into() }),
        _ => None,
    }
}
