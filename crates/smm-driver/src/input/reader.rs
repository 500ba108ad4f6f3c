//! Reads a stream without ever blocking for long.

use std::io::{self, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

use smm_eval::Cause;
use smm_eval::platform::HAS_THREADS;

const CHUNK_BYTES: usize = 64 << 10;
const POLL_INTERVAL: Duration = Duration::from_millis(20);
const THREAD_STACK_BYTES: usize = 256 << 10;

type Stream = Box<dyn Read + Send>;
type Job = Box<dyn FnOnce() + Send>;

/// A stream that is read one chunk at a time, and never ahead.
pub(super) enum Reader {
    Threaded(Helper),
    /// Where there are no threads, a read blocks the caller.
    Direct(Stream),
}

impl Reader {
    pub(super) fn new(stream: Stream) -> Self {
        if HAS_THREADS { Self::Threaded(Helper::new(stream)) } else { Self::Direct(stream) }
    }

    /// Reads the next bytes, which are empty at the end of the stream. It calls `poll` while it
    /// waits, and gives up if that fails.
    pub(super) fn read(&mut self, poll: impl Fn() -> Result<(), Cause>) -> Result<Vec<u8>, Cause> {
        match self {
            Self::Threaded(helper) => helper.read(poll),
            Self::Direct(stream) => Ok(read_chunk(stream)?),
        }
    }
}

/// A thread that reads one chunk of a stream for each request.
pub(super) struct Helper {
    /// The thread's work, until the first read starts it.
    job: Option<Job>,
    requests: Sender<()>,
    chunks: Receiver<io::Result<Vec<u8>>>,
    /// Whether a request is still unanswered, because the run that made it was stopped.
    is_waiting: bool,
}

impl Helper {
    fn new(mut stream: Stream) -> Self {
        let (requests, requested) = channel();
        let (answers, chunks) = channel();
        let job = move || {
            while requested.recv().is_ok() && answers.send(read_chunk(&mut stream)).is_ok() {}
        };
        Self { job: Some(Box::new(job)), requests, chunks, is_waiting: false }
    }

    fn read(&mut self, poll: impl Fn() -> Result<(), Cause>) -> Result<Vec<u8>, Cause> {
        let broken = || io::Error::other("the reader of standard input has failed");
        if let Some(job) = self.job.take() {
            thread::Builder::new().stack_size(THREAD_STACK_BYTES).spawn(job)?;
        }
        if !std::mem::replace(&mut self.is_waiting, true) {
            self.requests.send(()).map_err(|_| broken())?;
        }
        loop {
            poll()?;
            match self.chunks.recv_timeout(POLL_INTERVAL) {
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(broken().into()),
                Ok(chunk) => {
                    self.is_waiting = false;
                    return Ok(chunk?);
                }
            }
        }
    }
}

fn read_chunk(stream: &mut Stream) -> io::Result<Vec<u8>> {
    let mut chunk = vec![0; CHUNK_BYTES];
    let length = loop {
        match stream.read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result?,
        }
    };
    chunk.truncate(length);
    Ok(chunk)
}
