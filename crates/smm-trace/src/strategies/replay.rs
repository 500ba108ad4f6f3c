//! One input for several runs.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, PoisonError};

/// Each clone reads the whole input from where it stands. The source is read only on demand.
#[derive(Clone)]
pub(super) struct Replay {
    shared: Arc<Mutex<Recording>>,
    position: usize,
}

struct Recording {
    /// `None` once it has ended: a terminal would otherwise ask again for every run.
    source: Option<Box<dyn Read + Send>>,
    bytes: Vec<u8>,
}

impl Replay {
    pub(super) fn new(source: impl Read + Send + 'static) -> Self {
        let recording = Recording { source: Some(Box::new(source)), bytes: Vec::new() };
        Self { shared: Arc::new(Mutex::new(recording)), position: 0 }
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let recording = &mut *self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(source) = &mut recording.source
            && self.position == recording.bytes.len()
            && !buffer.is_empty()
        {
            match source.read(buffer)? {
                0 => recording.source = None,
                count => recording.bytes.extend_from_slice(&buffer[..count]),
            }
        }
        let count = (&recording.bytes[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}
