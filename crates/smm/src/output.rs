//! Standard output that is buffered and yet never late.
//!
//! A system call for each line would slow a program that prints a lot, and a plain buffer would
//! hold back what a program prints before it thinks for a while. So a thread flushes what has waited.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

use crate::streams;

const LONGEST_WAIT: Duration = Duration::from_millis(15);
/// A short run is over sooner than the thread would have started.
const UNBUFFERED_WRITES: usize = 16;
const CAPACITY: usize = 32 << 10;

#[derive(Default)]
pub(crate) struct Output {
    buffer: Arc<Mutex<Buffer>>,
    writes: usize,
    flusher: Option<Thread>,
}

#[derive(Default)]
struct Buffer {
    text: String,
    /// An error that the flusher met, for the next write to return.
    error: Option<io::Error>,
}

impl Buffer {
    fn flush(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)?;
        if self.text.is_empty() {
            return Ok(());
        }
        let mut stdout = streams::stdout();
        let written = stdout.write_all(self.text.as_bytes()).and_then(|()| stdout.flush());
        self.text.clear();
        written
    }
}

impl Output {
    pub(crate) fn write(&mut self, text: &str) -> io::Result<()> {
        self.writes += 1;
        if self.writes == UNBUFFERED_WRITES {
            self.flusher = start_flusher(Arc::clone(&self.buffer));
        }
        let mut buffer = lock(&self.buffer);
        let was_empty = buffer.text.is_empty();
        buffer.text.push_str(text);
        match &self.flusher {
            Some(flusher) if buffer.text.len() < CAPACITY && buffer.error.is_none() => {
                if was_empty {
                    flusher.unpark();
                }
                Ok(())
            }
            _ => buffer.flush(),
        }
    }

    pub(crate) fn flush(&self) -> io::Result<()> {
        lock(&self.buffer).flush()
    }

    /// Flushes where an error cannot be returned, and keeps it for the next write.
    pub(crate) fn catch_up(&self) {
        catch_up(&self.buffer);
    }
}

fn catch_up(buffer: &Mutex<Buffer>) {
    let mut buffer = lock(buffer);
    buffer.error = buffer.flush().err();
}

fn start_flusher(buffer: Arc<Mutex<Buffer>>) -> Option<Thread> {
    let flush_when_woken = move || {
        loop {
            thread::park();
            thread::sleep(LONGEST_WAIT);
            catch_up(&buffer);
        }
    };
    let started = thread::Builder::new().spawn(flush_when_woken);
    started.ok().map(|handle| handle.thread().clone())
}

fn lock(buffer: &Mutex<Buffer>) -> MutexGuard<'_, Buffer> {
    buffer.lock().unwrap_or_else(PoisonError::into_inner)
}
