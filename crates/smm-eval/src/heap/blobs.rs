//! Big integers, and strings too long for a value. They live in a table outside the heap, so that
//! they are never copied. Each has one small heap object as its owner, and is freed when a
//! collection drops that.

use std::collections::TryReserveError;
use std::ops::Range;

use dashu_int::IBig;

use super::buffer::Buffer;
use super::header::Shape;
use super::memory::Addresses;
use super::table::Table;
use super::value::{Tag, Value};
use crate::number;

/// A buffer is given up when its slices cover less than this fraction of it.
const LEAST_USE: usize = 4;

#[derive(Debug)]
pub(crate) enum Blob {
    /// Never one that would fit a [`Value`].
    Int(IBig),
    /// A string with bytes of its own.
    Text { string: String, characters: usize },
    /// A string that shares a buffer. It is never empty.
    Slice(Slice),
}

#[derive(Clone, Debug)]
pub(crate) struct Slice {
    pub(super) buffer: usize,
    pub(super) range: Range<usize>,
    pub(super) characters: usize,
}

impl Default for Blob {
    fn default() -> Self {
        Self::Int(IBig::ZERO)
    }
}

impl Blob {
    /// What a blob costs besides its contents: its entries in the tables, and the allocator's.
    pub(crate) const OVERHEAD: usize = size_of::<Self>() + 32;

    pub(crate) fn text(string: String) -> Self {
        Self::Text { characters: string.chars().count(), string }
    }

    /// Its size, without a buffer that it may share.
    fn bytes(&self) -> usize {
        Self::OVERHEAD
            + match self {
                Self::Int(value) => number::size_in_bytes(value),
                Self::Text { string, .. } => string.capacity(),
                Self::Slice(_) => 0,
            }
    }
}

#[derive(Debug, Default)]
pub(super) struct Blobs {
    pub(super) table: Table<Blob>,
    pub(super) buffers: Table<Buffer>,
    young_owners: Vec<Value>,
    old_owners: Vec<Value>,
    pub(super) bytes: usize,
    pub(super) bytes_since_collection: usize,
}

impl Blobs {
    /// Adds a blob, and writes where it is into its new owner.
    #[inline(always)]
    pub(super) fn insert(&mut self, blob: Blob, young: Addresses, owner: Value) {
        self.bytes_since_collection += blob.bytes();
        self.acquire(&blob);
        let index = self.table.insert(blob);
        if let Some(object) = owner.as_object(Tag::Data) {
            object.slot(0).set(Value::index(index));
        }
        self.register(owner, young);
    }

    #[inline]
    pub(super) fn index_of(owner: Value) -> Option<usize> {
        let object = owner.as_object(Tag::Data)?;
        object.header().is(Shape::Blob).then(|| object.field(0).as_index())?
    }

    #[inline]
    pub(super) fn get(&self, owner: Value) -> Option<&Blob> {
        Some(&self.table[Self::index_of(owner)?])
    }

    /// Takes a blob out of the table and out of the accounts, to be [put back](Blobs::put_back).
    pub(super) fn take_out(&mut self, index: usize) -> Blob {
        let blob = std::mem::take(&mut self.table[index]);
        self.release(&blob);
        blob
    }

    pub(super) fn put_back(&mut self, index: usize, blob: Blob) {
        self.acquire(&blob);
        self.table[index] = blob;
    }

    /// Adds a buffer, and gives the slice that covers its text. It lasts while it has slices.
    pub(super) fn add_buffer(&mut self, buffer: Buffer, characters: usize) -> Slice {
        self.bytes += buffer.capacity();
        self.bytes_since_collection += buffer.capacity();
        Slice { range: buffer.filled(), characters, buffer: self.buffers.insert(buffer) }
    }

    /// Gives a slice bytes of its own.
    pub(super) fn detach(&mut self, index: usize) {
        if let Blob::Slice(Slice { buffer, range, characters }) = &self.table[index] {
            let string = self.buffers[*buffer].get(range.clone()).to_owned();
            let own = Blob::Text { string, characters: *characters };
            self.take_out(index);
            self.put_back(index, own);
        }
    }

    /// The bytes that would be freed with a blob, counting its share of a buffer.
    pub(super) fn weight(&self, blob: &Blob) -> usize {
        let Blob::Slice(slice) = blob else { return blob.bytes() };
        let buffer = &self.buffers[slice.buffer];
        let share = slice.range.len() as f64 / buffer.sliced_bytes as f64;
        blob.bytes() + (share * buffer.capacity() as f64) as usize
    }

    /// Makes sure that the tables can take this many more blobs, and a sweep, without growing.
    pub(super) fn reserve(&mut self, count: usize) -> Result<(), TryReserveError> {
        self.table.reserve(count)?;
        self.young_owners.try_reserve(count)?;
        self.old_owners.try_reserve(self.young_owners.len() + count)
    }

    /// Frees the blobs whose owners a collection has not copied. Then it detaches the slices that
    /// would keep a much larger buffer alive.
    pub(super) fn sweep(&mut self, old_too: bool, young: Addresses) {
        let (mut young_owners, mut old_owners) =
            (std::mem::take(&mut self.young_owners), std::mem::take(&mut self.old_owners));
        let first_swept = if old_too { 0 } else { old_owners.len() };
        if old_too {
            old_owners.retain_mut(|owner| self.survives(owner));
        }
        young_owners.retain_mut(|owner| self.survives(owner));
        old_owners.extend(young_owners.extract_if(.., |owner| !young.holds(*owner)));
        for &owner in young_owners.iter().chain(&old_owners[first_swept..]) {
            if let Some(index) = Self::index_of(owner)
                && let Blob::Slice(slice) = &self.table[index]
                && let buffer = &self.buffers[slice.buffer]
                && buffer.sliced_bytes < (buffer.capacity() / LEAST_USE) as u64
            {
                self.detach(index);
            }
        }
        (self.young_owners, self.old_owners) = (young_owners, old_owners);
        self.bytes_since_collection = 0;
    }

    /// Follows an owner to its copy, or else frees its blob.
    fn survives(&mut self, owner: &mut Value) -> bool {
        let copy = owner.as_any_object().and_then(|object| object.header().forwarding());
        match (copy, copy.is_none().then(|| Self::index_of(*owner)).flatten()) {
            (Some(copy), _) => *owner = copy,
            (None, Some(index)) => {
                let blob = self.table.remove(index);
                self.release(&blob);
            }
            (None, None) => {}
        }
        copy.is_some()
    }

    fn register(&mut self, owner: Value, young: Addresses) {
        if young.holds(owner) { &mut self.young_owners } else { &mut self.old_owners }.push(owner);
    }

    #[inline(always)]
    fn acquire(&mut self, blob: &Blob) {
        self.bytes += blob.bytes();
        if let Blob::Slice(slice) = blob {
            self.buffers[slice.buffer].sliced_bytes += slice.range.len() as u64;
        }
    }

    fn release(&mut self, blob: &Blob) {
        self.bytes -= blob.bytes();
        if let Blob::Slice(slice) = blob {
            let buffer = &mut self.buffers[slice.buffer];
            buffer.sliced_bytes -= slice.range.len() as u64;
            if buffer.sliced_bytes == 0 {
                self.bytes -= self.buffers.remove(slice.buffer).capacity();
            }
        }
    }
}
