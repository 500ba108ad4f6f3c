//! The standard streams, which all of the command reads and writes through.
//!
//! Whoever shares a pipe or a terminal with us may have made it non-blocking. Changing that back
//! would change it for them too, so these wait for the stream instead.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use self::waiting::{Stream, wait};

/// The most that one write takes, so that a slow reader can be told from one that has stopped.
const LONGEST_WRITE: usize = 64 << 10;

static WRITES_BEGUN: AtomicUsize = AtomicUsize::new(0);
static WRITES_ENDED: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy)]
enum Direction {
    In,
    Out,
}

/// A stream that blocks until it is ready, whatever its mode.
pub(crate) struct Blocking<S>(S);

pub(crate) fn stdin() -> Blocking<io::Stdin> {
    Blocking(io::stdin())
}

pub(crate) fn stdout() -> Blocking<io::Stdout> {
    Blocking(io::stdout())
}

pub(crate) fn stderr() -> Blocking<io::Stderr> {
    Blocking(io::stderr())
}

/// Whether one write was under way for all the time that `pause` took.
pub(crate) fn stays_blocked(pause: impl FnOnce()) -> bool {
    let begun = WRITES_BEGUN.load(Ordering::SeqCst);
    let ended = WRITES_ENDED.load(Ordering::SeqCst);
    pause();
    begun > ended && WRITES_ENDED.load(Ordering::SeqCst) == ended
}

impl<S: Stream> Blocking<S> {
    fn retry<T>(
        &mut self,
        direction: Direction,
        mut attempt: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => wait(&self.0, direction)?,
                result => return result,
            }
        }
    }

    fn count_write<T>(&mut self, attempt: impl FnMut(&mut S) -> io::Result<T>) -> io::Result<T> {
        WRITES_BEGUN.fetch_add(1, Ordering::SeqCst);
        let result = self.retry(Direction::Out, attempt);
        WRITES_ENDED.fetch_add(1, Ordering::SeqCst);
        result
    }
}

impl<S: Stream + Read> Read for Blocking<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Direction::In, |stream| stream.read(buffer))
    }
}

impl<S: Stream + Write> Write for Blocking<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.count_write(|stream| stream.write(&bytes[..bytes.len().min(LONGEST_WRITE)]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.count_write(S::flush)
    }
}

#[cfg(unix)]
mod waiting {
    pub(super) use std::os::fd::AsFd as Stream;

    use rustix::event::{PollFd, PollFlags, poll};

    use super::Direction;

    pub(super) fn wait(stream: &impl Stream, direction: Direction) -> std::io::Result<()> {
        let flags = match direction {
            Direction::In => PollFlags::IN,
            Direction::Out => PollFlags::OUT,
        };
        rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(stream, flags)], None))?;
        Ok(())
    }
}

/// There is no way to ask here, so the stream is tried again in a moment.
#[cfg(not(unix))]
mod waiting {
    pub(super) use std::io::IsTerminal as Stream;

    pub(super) fn wait(_: &impl Stream, _: super::Direction) -> std::io::Result<()> {
        std::thread::sleep(std::time::Duration::from_millis(5));
        Ok(())
    }
}
