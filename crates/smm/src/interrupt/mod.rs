//! Ctrl-C.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "thread.rs")]
mod handler;

use std::sync::Arc;
use std::time::Duration;

use crate::context::Context;

/// How long a command has to notice the flag. One that is blocked on a stream never will.
const GRACE: Duration = Duration::from_millis(500);

/// Makes Ctrl-C set the context's flag and, unless the command `survives` it, end the process soon.
/// If that cannot be set up, Ctrl-C still ends the process, only without a report.
pub(crate) fn listen(context: &Context, survives: bool) {
    handler::install(Arc::clone(&context.interrupt), (!survives).then_some(GRACE));
}
