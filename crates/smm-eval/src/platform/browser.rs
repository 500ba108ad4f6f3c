//! The clock and the memory of WebAssembly in a browser.

use std::io;
use std::ops::{Add, Sub};
use std::time::Duration;

// SAFETY: the import takes no arguments and gives a number, so it cannot break an invariant.
#[allow(unsafe_code)]
#[link(wasm_import_module = "smm")]
unsafe extern "C" {
    safe fn now() -> f64;
}

/// A reading of the page's clock, with the methods of the standard `Instant` that smm uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(Duration);

impl Instant {
    /// The present.
    pub fn now() -> Self {
        Self(Duration::try_from_secs_f64(now() / 1000.0).unwrap_or_default())
    }

    /// The time since this instant.
    pub fn elapsed(&self) -> Duration {
        Self::now() - *self
    }

    /// A later instant, if it can be represented.
    pub fn checked_add(&self, time: Duration) -> Option<Self> {
        self.0.checked_add(time).map(Self)
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, time: Duration) -> Self {
        Self(self.0.saturating_add(time))
    }
}

impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

/// Zeroed memory, aligned for a word. It comes from the allocator, as there is nothing to map.
#[derive(Debug)]
pub(crate) struct Pages(Vec<u64>);

impl Pages {
    pub(crate) fn new(words: usize) -> io::Result<Self> {
        let mut memory = Vec::new();
        memory.try_reserve_exact(words)?;
        memory.resize(words, 0);
        Ok(Self(memory))
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut u8 {
        self.0.as_mut_ptr().cast()
    }
}
