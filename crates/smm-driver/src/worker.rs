//! Holds work that cannot be stopped to the time limit.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use smm_eval::Fault;

/// As large as the main thread's usually is.
const STACK_BYTES: usize = 8 << 20;

/// Runs work that cannot look at the clock, such as parsing a huge literal, on a thread of its own.
/// If `poll` fails first, the thread is left to finish by itself. Without a thread to be had, the
/// work is done here.
pub(crate) fn abandonably<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    poll: impl Fn() -> Result<(), Fault>,
) -> Result<T, Fault> {
    // The work is sent after the thread has started, so that it is not lost if none can.
    let (work_sender, work_receiver) = mpsc::channel();
    let (sender, receiver) = mpsc::channel();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let _ = work_receiver.recv().map(|work| sender.send(call(work)));
    });
    if let Err(unsent) = work_sender.send(work) {
        return Ok(call(unsent.0));
    }
    loop {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => poll()?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    // Only a panic ends the thread without a result, and that is the caller's to see.
    let panic = worker.ok().and_then(|worker| worker.join().err());
    std::panic::resume_unwind(panic.unwrap_or_else(|| Box::new("the compiler's thread is gone")))
}

fn call<T>(work: impl FnOnce() -> T) -> T {
    work()
}
