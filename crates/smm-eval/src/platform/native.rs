//! The clock and the memory of an operating system.

use std::io;
pub use std::time::Instant;

use memmap2::MmapMut;

/// Zeroed memory, aligned for a word. A page costs nothing until it is touched.
#[derive(Debug)]
pub(crate) struct Pages(MmapMut);

impl Pages {
    pub(crate) fn new(words: usize) -> io::Result<Self> {
        let bytes = words.checked_mul(size_of::<u64>()).ok_or(io::ErrorKind::OutOfMemory)?;
        let mapping = MmapMut::map_anon(bytes)?;
        prefer_huge_pages(&mapping);
        Ok(Self(mapping))
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut u8 {
        self.0.as_mut_ptr()
    }
}

/// Page faults dominate the cost of filling a large block. The first stretch is left out, since a
/// short run would spend longer clearing one huge page. It is only advice, so it may fail.
fn prefer_huge_pages(_mapping: &MmapMut) {
    #[cfg(target_os = "linux")]
    {
        const SMALL_PAGES: usize = 1 << 20;
        let rest = _mapping.len().saturating_sub(SMALL_PAGES);
        let _ = _mapping.advise_range(memmap2::Advice::HugePage, _mapping.len() - rest, rest);
    }
}
