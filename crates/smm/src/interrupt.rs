//! Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;
use std::{process, thread};

use crate::context::Context;
use crate::status::Status;

/// How long a command has to notice the flag. One that is blocked on a stream never will.
const GRACE: Duration = Duration::from_millis(500);

/// Makes Ctrl-C set the context's flag and, unless the command `survives` it, end the process soon.
pub(crate) fn listen(context: &Context, survives: bool) {
    let flag = Arc::clone(&context.interrupt);
    let handler = move || {
        flag.store(true, Ordering::Relaxed);
        if !survives {
            thread::sleep(GRACE);
            if flag.load(Ordering::Relaxed) {
                process::exit(Status::Interrupted.code().into());
            }
        }
    };
    // This fails if the signal is ignored, as a shell has it for a background job, and so it stays.
    // After any other failure Ctrl-C still ends the process, only without a report.
    let _ = ctrlc::try_set_handler(handler);
}
