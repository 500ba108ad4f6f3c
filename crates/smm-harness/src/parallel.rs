//! Spreads numbered pieces of work over threads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use crate::Error;

/// As large as a main thread's usually is.
const STACK_BYTES: usize = 8 << 20;

pub(crate) fn processors() -> NonZeroUsize {
    thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// Does `work` for `0..count`, and hands each result to `receive` on this thread as it comes.
/// No more work is started after an error, or after `receive` gives `false`.
pub(crate) fn for_each<T: Send>(
    count: usize,
    threads: NonZeroUsize,
    work: impl Fn(usize) -> Result<T, Error> + Sync,
    mut receive: impl FnMut(usize, T) -> bool,
) -> Result<(), Error> {
    if threads == NonZeroUsize::MIN {
        for index in 0..count {
            if !receive(index, work(index)?) {
                break;
            }
        }
        return Ok(());
    }
    let (next, work) = (&AtomicUsize::new(0), &work);
    thread::scope(|scope| {
        // A worker stops when it cannot send, so leaving this closure stops them all.
        let (sender, receiver) = mpsc::sync_channel(0);
        for _ in 0..threads.get().min(count) {
            let sender = sender.clone();
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if index >= count || sender.send((index, work(index))).is_err() {
                        break;
                    }
                }
            })?;
        }
        drop(sender);
        for (index, result) in receiver {
            if !receive(index, result?) {
                break;
            }
        }
        Ok(())
    })
}
