//! Executable memory. A page is writable only while code is added to it, when no native code runs,
//! so no page is ever writable and executable at once.

#![allow(unsafe_code)]

use std::io;

use memmap2::{Mmap, MmapMut};

/// Changing a chunk's protection takes longer the larger it is.
const CHUNK_BYTES: usize = 64 << 10;

/// Processors fetch code in blocks of this size.
const ALIGNMENT: usize = 32;

#[derive(Debug, Default)]
pub(super) struct CodeMemory {
    chunks: Vec<Mmap>,
    /// How much of the last chunk is in use.
    used: usize,
}

impl CodeMemory {
    /// Adds position-independent code, and gives its address. If it fails, code that was added
    /// before may be gone.
    pub(super) fn add(&mut self, code: &[u8]) -> io::Result<usize> {
        let mut chunk = match self.chunks.pop_if(|last| self.used + code.len() <= last.len()) {
            Some(last) => last.make_mut()?,
            None => {
                self.used = 0;
                MmapMut::map_anon(code.len().next_multiple_of(CHUNK_BYTES))?
            }
        };
        let place = self.used..self.used + code.len();
        self.used = place.end.next_multiple_of(ALIGNMENT);
        chunk[place.clone()].copy_from_slice(code);
        let chunk = chunk.make_exec()?;
        flush_instruction_cache(&chunk[place.clone()]);
        let address = chunk[place].as_ptr().expose_provenance();
        self.chunks.push(chunk);
        Ok(address)
    }
}

/// An x86 processor notices new code by itself.
#[cfg(target_arch = "x86_64")]
fn flush_instruction_cache(_code: &[u8]) {}

#[cfg(all(target_arch = "aarch64", target_vendor = "apple"))]
fn flush_instruction_cache(code: &[u8]) {
    unsafe extern "C" {
        fn sys_icache_invalidate(start: *const u8, length: usize);
    }
    // SAFETY: the range is mapped, and the call changes no memory.
    unsafe { sys_icache_invalidate(code.as_ptr(), code.len()) }
}

#[cfg(all(target_arch = "aarch64", not(target_vendor = "apple")))]
fn flush_instruction_cache(code: &[u8]) {
    unsafe extern "C" {
        fn __clear_cache(start: *const u8, end: *const u8);
    }
    let range = code.as_ptr_range();
    // SAFETY: the range is mapped, and the call changes no memory.
    unsafe { __clear_cache(range.start, range.end) }
}
