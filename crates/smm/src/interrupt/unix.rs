//! Ctrl-C in signal handlers. A thread that waits for it would add a tenth to a short run.
//!
//! The handlers only use atomics and make plain system calls, so they can interrupt anything.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{mem, ptr};

use crate::status::Status;

static LISTENER: OnceLock<(Arc<AtomicBool>, Option<Duration>)> = OnceLock::new();

/// Ctrl-C will set the flag, and end the process if the flag is still set after `grace`.
pub(super) fn install(flag: Arc<AtomicBool>, grace: Option<Duration>) {
    // A shell has the signal ignored for a background job, and so it stays.
    if LISTENER.set((flag, grace)).is_ok() && !is_ignored(libc::SIGINT) {
        handle(libc::SIGINT, on_interrupt);
    }
}

extern "C" fn on_interrupt(_: c_int) {
    let Some((flag, grace)) = LISTENER.get() else { return };
    // Pressing the key again must not put off the end.
    let is_first = !flag.swap(true, Ordering::Relaxed);
    if let Some(grace) = grace.filter(|_| is_first) {
        handle(libc::SIGALRM, on_alarm);
        set_alarm(grace);
    }
}

extern "C" fn on_alarm(_: c_int) {
    if LISTENER.get().is_some_and(|(flag, _)| flag.load(Ordering::Relaxed)) {
        // SAFETY: it ends the process without running any of its code.
        unsafe { libc::_exit(Status::Interrupted.code().into()) }
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid action, and the call only writes to it.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: zeros are a valid action that blocks no other signal. For the handlers, see the module.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler as libc::sighandler_t, libc::SA_RESTART);
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}

fn set_alarm(delay: Duration) {
    // SAFETY: zeros are a valid timer that does not repeat, and the call only reads it.
    unsafe {
        let mut timer: libc::itimerval = mem::zeroed();
        timer.it_value.tv_sec = delay.as_secs() as _;
        timer.it_value.tv_usec = delay.subsec_micros() as _;
        libc::setitimer(libc::ITIMER_REAL, &timer, ptr::null_mut());
    }
}
