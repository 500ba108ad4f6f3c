//! Makes `--timeout` hold while a write is blocked, where the machine cannot look at the clock.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{process, thread};

use smm_diagnostics::Diagnostic;

use crate::status::Status;
use crate::streams;
use crate::terminal::Terminal;

/// How long a write may wait for its reader once the time is up.
const GRACE: Duration = Duration::from_millis(250);

/// Watches until it is dropped.
pub(crate) struct Watchdog {
    _leash: Sender<()>,
}

impl Watchdog {
    /// Ends the process with a report if a write stays blocked after `limit` has passed.
    pub(crate) fn start(limit: Duration, terminal: &Terminal) -> Self {
        let message = format!("the time limit of {} s was reached", limit.as_secs_f64());
        let error = Diagnostic::error("LimitExceeded", message)
            .with_note("the program was waiting for its output to be read");
        let report = terminal.render(&error, &Default::default());
        let (leash, dropped) = mpsc::channel();
        let watch = move || {
            let outlasts = |time| dropped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            let mut is_watching = outlasts(limit);
            while is_watching {
                if streams::stays_blocked(|| is_watching = outlasts(GRACE)) && is_watching {
                    give_up(report);
                }
            }
        };
        // Without the thread, the limit still holds wherever the machine runs.
        let _ = thread::Builder::new().spawn(watch);
        Self { _leash: leash }
    }
}

/// Standard error may be the same full pipe, so the report is not waited for long.
fn give_up(report: String) -> ! {
    let (sender, written) = mpsc::channel();
    let write = move || sender.send(streams::stderr().write_all(report.as_bytes()));
    if thread::Builder::new().spawn(write).is_ok() {
        let _ = written.recv_timeout(GRACE);
    }
    process::exit(Status::Limit.code().into())
}
