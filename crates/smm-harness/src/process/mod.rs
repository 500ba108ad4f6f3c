//! A command of the platform's shell, with a time limit and a limit on what it writes.
//!
//! Each platform has a `Tree`: the shell and every process that it starts, all of which end when
//! the `Tree` is dropped.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod platform;

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use platform::{could_not_start, shell};

use crate::interpreter::OUTPUT_LIMIT;
use crate::{Ending, Error};
use platform::Tree;

/// How long to wait for output before looking at the process, the clock and the interrupt flag.
const GLANCE: Duration = Duration::from_millis(1);

/// How long the pipes of an ended tree may stay silent and open. Only a process that got away
/// from the tree keeps them so.
const LAST_WORDS: Duration = Duration::from_secs(2);

/// One of a process's two outputs.
#[derive(Clone, Copy)]
enum Stream {
    Output,
    Errors,
}

/// A running command, and what it has written.
pub(crate) struct Process {
    tree: Tree,
    chunks: Receiver<(Stream, Vec<u8>)>,
    output: Vec<u8>,
    errors: Vec<u8>,
}

/// What came of waiting for a process to answer.
pub(crate) enum Reply {
    /// Its output, and the line that closed it. The process is still running.
    Closed(String, String),
    /// Its output, and how it ended before it closed any.
    Ended(String, Ending),
}

impl Process {
    /// Starts a command that [`shell`] made.
    pub(crate) fn start(mut command: Command) -> io::Result<Self> {
        let (sender, chunks) = mpsc::sync_channel(4);
        command.stdout(forward(Stream::Output, sender.clone())?);
        command.stderr(forward(Stream::Errors, sender)?);
        Ok(Self { tree: Tree::start(command)?, chunks, output: Vec::new(), errors: Vec::new() })
    }

    /// Waits until the command ends or has to be stopped. Gives its output, and how it ended.
    pub(crate) fn finish(
        mut self,
        limit: Option<Duration>,
        interrupt: &AtomicBool,
    ) -> Result<(String, Ending), Error> {
        let started = Instant::now();
        let ending = loop {
            if let Some(ending) = self.glance(started, limit, interrupt)? {
                break ending;
            }
        };
        Ok((text(&self.output), ending))
    }

    /// Waits for a line of output that `closes` an answer, and takes the output up to there.
    pub(crate) fn reply(
        &mut self,
        closes: impl Fn(&str) -> bool,
        limit: Option<Duration>,
        interrupt: &AtomicBool,
    ) -> Result<Reply, Error> {
        let (started, mut line_start, mut searched) = (Instant::now(), 0, 0);
        self.errors.clear();
        loop {
            let ending = self.glance(started, limit, interrupt)?;
            for end in (searched..self.output.len()).filter(|&at| self.output[at] == b'\n') {
                let line = text(&self.output[line_start..end]);
                if closes(&line) {
                    let output = text(&self.output[..line_start]);
                    self.output.drain(..=end);
                    return Ok(Reply::Closed(output, line));
                }
                line_start = end + 1;
            }
            searched = self.output.len();
            if let Some(ending) = ending {
                return Ok(Reply::Ended(text(&self.output), ending));
            }
        }
    }

    /// Whether the command has yet to end.
    pub(crate) fn is_running(&mut self) -> bool {
        matches!(self.tree.try_finish(), Ok(None))
    }

    /// Takes what the command writes in the next moment, and tells whether it is over.
    fn glance(
        &mut self,
        started: Instant,
        limit: Option<Duration>,
        interrupt: &AtomicBool,
    ) -> Result<Option<Ending>, Error> {
        if self.receive(GLANCE) == Err(RecvTimeoutError::Disconnected) {
            thread::sleep(GLANCE);
        }
        if interrupt.load(Ordering::SeqCst) {
            return Err(Error::Interrupted);
        }
        let status = self.tree.try_finish()?;
        while status.is_some() && !self.is_flooded() && self.receive(LAST_WORDS).is_ok() {}
        Ok(match status {
            _ if self.is_flooded() => Some(Ending::Flooded),
            Some(status) => Some(Ending::Exited { status, stderr: text(&self.errors) }),
            None => limit.filter(|&limit| started.elapsed() > limit).map(Ending::TimedOut),
        })
    }

    fn receive(&mut self, patience: Duration) -> Result<(), RecvTimeoutError> {
        match self.chunks.recv_timeout(patience)? {
            (Stream::Output, chunk) => self.output.extend(chunk),
            (Stream::Errors, chunk) => self.errors.extend(chunk),
        }
        Ok(())
    }

    fn is_flooded(&self) -> bool {
        self.output.len().max(self.errors.len()) > OUTPUT_LIMIT
    }
}

/// A pipe whose contents a thread sends on, since not every platform can wait on two pipes at once.
fn forward(stream: Stream, sender: SyncSender<(Stream, Vec<u8>)>) -> io::Result<Stdio> {
    let (mut reader, writer) = io::pipe()?;
    thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            match reader.read(&mut buffer) {
                Ok(count @ 1..) if sender.send((stream, buffer[..count].to_vec())).is_ok() => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
    })?;
    Ok(writer.into())
}

/// Line ends and a byte-order mark are the platform's doing, not the program's.
fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n")
}
