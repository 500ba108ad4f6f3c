//! Raw access to the heap's memory.
//!
//! Objects are addressed directly, without bounds checks. That is sound because an [`Object`] is
//! only made from a pointer value, the collector updates every pointer that is used again, and a
//! [`Block`] is unmapped only after a collection has emptied it. The tests hold this by collecting
//! at every allocation, while debug builds overwrite what a collection leaves behind.

#![allow(unsafe_code)]

use std::{io, ptr};

use super::header::{Header, Shape};
use super::value::Value;
use crate::platform::Pages;

pub(crate) const WORD: usize = size_of::<Value>();

/// The machine moves the first few fields of an object without asking how many there are, so it
/// may touch this many words past an object's header. Each space ends with room for that.
const OVERRUN: usize = 4;

/// Native code checks only that the nursery is not yet past its end, and then allocates up to this
/// many words. Each space has room for that too.
pub(crate) const SLACK_WORDS: usize = 48;

/// The address of a word of the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(usize);

impl Slot {
    #[inline(always)]
    pub(crate) fn get(self) -> Value {
        // SAFETY: a slot lies in a mapped block (see the module), which is aligned and zeroed.
        unsafe { ptr::with_exposed_provenance::<Value>(self.0).read() }
    }

    #[inline(always)]
    pub(crate) fn set(self, value: Value) {
        // SAFETY: as in `get`; no reference into a block exists that this could alias.
        unsafe { ptr::with_exposed_provenance_mut::<Value>(self.0).write(value) }
    }
}

/// The address of a header, which the object's fields follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Object(usize);

impl Object {
    #[inline(always)]
    pub(super) fn at(address: usize) -> Self {
        Self(address)
    }

    #[inline(always)]
    pub(super) fn address(self) -> usize {
        self.0
    }

    #[inline(always)]
    pub(crate) fn header(self) -> Header {
        Header(Slot(self.0).get().0)
    }

    #[inline(always)]
    pub(crate) fn set_header(self, header: Header) {
        Slot(self.0).set(Value(header.0));
    }

    /// Clears the seal of data.
    #[inline(always)]
    pub(crate) fn unseal(self) {
        let header = self.header();
        if header.is(Shape::Sealed) {
            self.set_header(header.with_shape(Shape::Data));
        }
    }

    /// Moves a thunk to a state that has one field, keeping its id.
    #[inline(always)]
    pub(crate) fn set_state(self, state: Shape) {
        self.set_header(Header::new(state, 1, self.header().id()));
    }

    /// Stores into a field that may be older than the value go through `Heap::store`.
    #[inline(always)]
    pub(crate) fn slot(self, index: usize) -> Slot {
        debug_assert!(index < OVERRUN || index < self.header().size());
        Slot(self.0 + (1 + index) * WORD)
    }

    #[inline(always)]
    pub(crate) fn field(self, index: usize) -> Value {
        self.slot(index).get()
    }
}

/// Memory from the system.
#[derive(Debug)]
pub(super) struct Block {
    _pages: Pages,
    start: usize,
    words: usize,
}

impl Block {
    pub(super) fn new(words: usize) -> io::Result<Self> {
        let mut pages = Pages::new(words)?;
        let start = pages.as_mut_ptr().expose_provenance();
        Ok(Self { _pages: pages, start, words })
    }

    pub(super) fn words(&self) -> usize {
        self.words
    }

    /// An empty space in part of the block.
    pub(super) fn space(&self, from: usize, words: usize) -> Space {
        const SPARE: usize = SLACK_WORDS + OVERRUN;
        assert!(words >= SPARE && from + words <= self.words);
        let start = self.start + from * WORD;
        Space { start, top: start, end: start + (words - SPARE) * WORD }
    }
}

/// A stretch of a block that is filled from its start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Space {
    pub(super) start: usize,
    pub(crate) top: usize,
    pub(crate) end: usize,
}

impl Space {
    /// Room for a header and `size` fields, which the caller fills.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, size: usize) -> Option<Object> {
        let (object, top) = (Object(self.top), self.top + (1 + size) * WORD);
        (top <= self.end).then(|| {
            self.top = top;
            object
        })
    }

    /// The same space with at most this many words left.
    pub(crate) fn narrowed(self, words: usize) -> Self {
        Self { end: self.end.min(self.top + words * WORD), ..self }
    }

    /// Takes over what a copy of this space has allocated.
    pub(crate) fn catch_up(&mut self, copy: Self) {
        self.top = copy.top;
    }

    pub(super) fn used(&self) -> usize {
        (self.top - self.start) / WORD
    }

    pub(crate) fn free(&self) -> usize {
        self.end.saturating_sub(self.top) / WORD
    }

    /// Forgets the contents. Debug builds make any later use of them fail loudly.
    pub(super) fn clear(&mut self) {
        if cfg!(debug_assertions) {
            const UNMAPPED_DATA: Value = Value(0x9);
            (self.start..self.top).step_by(WORD).for_each(|word| Slot(word).set(UNMAPPED_DATA));
        }
        self.top = self.start;
    }
}

/// A range of addresses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Addresses {
    pub(crate) start: usize,
    pub(crate) length: usize,
}

impl Addresses {
    pub(super) const EVERYTHING: Self = Self { start: 0, length: usize::MAX };

    /// The smallest range that covers both spaces.
    pub(super) fn covering(one: Space, other: Space) -> Self {
        let start = one.start.min(other.start);
        Self { start, length: one.end.max(other.end) + SLACK_WORDS * WORD - start }
    }

    #[inline(always)]
    pub(super) fn contains(self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.length
    }

    /// Whether the object lies outside this range while the value points into it.
    #[inline(always)]
    pub(crate) fn is_entered_by(self, object: Object, value: Value) -> bool {
        !self.contains(object.0) && self.holds(value)
    }

    #[inline(always)]
    pub(super) fn holds(self, value: Value) -> bool {
        self.contains(value.0 as usize) && !value.is_immediate()
    }
}
