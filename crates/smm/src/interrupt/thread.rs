//! Ctrl-C where there are no signals, on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{process, thread};

use crate::status::Status;

/// Ctrl-C will set the flag, and end the process if the flag is still set after `grace`.
pub(super) fn install(flag: Arc<AtomicBool>, grace: Option<Duration>) {
    let _ = ctrlc::try_set_handler(move || {
        flag.store(true, Ordering::Relaxed);
        let Some(grace) = grace else { return };
        thread::sleep(grace);
        if flag.load(Ordering::Relaxed) {
            process::exit(Status::Interrupted.code().into());
        }
    });
}
