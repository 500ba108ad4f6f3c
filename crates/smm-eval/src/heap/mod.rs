//! The heap: two generations, both copied.
//!
//! New objects are bump-allocated in a nursery that fits the processor's cache. What survives one
//! collection moves to a survivor space, and what survives two moves to the old space. That delay
//! matters for lazy streams: an old cell keeps everything after it alive until the next major
//! collection, so the cell that merely happens to be current must not be promoted.

mod blobs;
mod collect;
mod handle;
mod header;
mod memory;
mod policy;
mod value;

use std::borrow::Cow;

use dashu_int::IBig;

pub(crate) use self::blobs::{Blob, Text};
pub(crate) use self::collect::{Collection, Extent};
pub use self::handle::Handle;
pub(crate) use self::header::{Header, Shape};
use self::memory::{Block, Slot};
pub(crate) use self::memory::{Object, Range, Space, WORD};
pub(crate) use self::policy::Need;
pub(crate) use self::value::{Tag, Value};

/// The heap maps its memory at the first collection, which the first allocation asks for.
#[derive(Debug)]
pub(crate) struct Heap {
    pub(crate) nursery: Space,
    pub(crate) handles: handle::Handles,
    /// If so, evaluated suspensions stay, so that an observer can tell when they are reused.
    observed: bool,
    nursery_words: usize,
    /// Holds one survivor space, the nursery and the other survivor space, in that order, so that
    /// whichever two are being emptied form one range.
    young_block: Option<Block>,
    pub(crate) young: Range,
    survivors: Space,
    next_survivors: Space,
    old_block: Option<Block>,
    old: Space,
    /// The previous old block, kept while it is small, as its pages are already touched.
    spare_block: Option<Block>,
    /// The fields of old objects that may point to young ones.
    remembered: Vec<Slot>,
    blobs: blobs::Blobs,
    /// The bytes of old objects and blobs at which the next major collection is due.
    major_threshold: usize,
}

impl Heap {
    pub(crate) fn new(memory_limit: usize, observed: bool) -> Self {
        Self {
            nursery: Space::default(),
            handles: handle::Handles::new(),
            observed,
            nursery_words: policy::nursery_words(memory_limit),
            young_block: None,
            young: Range::default(),
            survivors: Space::default(),
            next_survivors: Space::default(),
            old_block: None,
            old: Space::default(),
            spare_block: None,
            remembered: Vec::new(),
            blobs: blobs::Blobs::default(),
            major_threshold: 0,
        }
    }

    pub(crate) fn is_observed(&self) -> bool {
        self.observed
    }

    /// Makes an object in the room that was made for `need`.
    pub(crate) fn allocate(
        &mut self,
        need: Need,
        shape: Shape,
        id: u32,
        fields: &[Value],
    ) -> Value {
        let space = if self.goes_to_old(need) { &mut self.old } else { &mut self.nursery };
        let object = space.allocate(fields.len()).expect("room was made for the object");
        object.set_header(Header::new(shape, fields.len(), id));
        for (index, &field) in fields.iter().enumerate() {
            self.store(object, index, field);
        }
        Value::pointer(object, shape.tag())
    }

    /// Like [`Heap::allocate`]; it takes [`Need::BLOB_WORDS`].
    pub(crate) fn allocate_blob(&mut self, need: Need, blob: Blob) -> Value {
        let id = if let Blob::Int(_) = blob { Header::BIG_INT } else { Header::TEXT };
        let owner = self.allocate(need, Shape::Blob, id, &[Value::ZERO]);
        self.blobs.insert(blob, self.young, owner);
        owner
    }

    /// Writes a field, and remembers it if it now points from the old generation to the young.
    #[inline(always)]
    pub(crate) fn store(&mut self, object: Object, index: usize, value: Value) {
        let slot = object.slot(index);
        slot.set(value);
        if self.young.is_entered_by(object, value) {
            self.remember(slot);
        }
    }

    #[cold]
    #[inline(never)]
    fn remember(&mut self, slot: Slot) {
        self.remembered.push(slot);
    }

    pub(crate) fn blob(&self, value: Value) -> Option<&Blob> {
        self.blobs.get(value)
    }

    pub(crate) fn text(&self, value: Value) -> Option<&Text> {
        match self.blob(value)? {
            Blob::Text(text) => Some(text),
            Blob::Int(_) => None,
        }
    }

    pub(crate) fn integer(&self, value: Value) -> Option<Cow<'_, IBig>> {
        match (value.as_int(), self.blob(value)) {
            (Some(small), _) => Some(Cow::Owned(small.into())),
            (None, Some(Blob::Int(big))) => Some(Cow::Borrowed(big)),
            (None, _) => None,
        }
    }

    /// Adds to a string in place. `None` if either is no string.
    pub(crate) fn append(&mut self, buffer: Value, addition: Value) -> Option<()> {
        self.blobs.append(buffer, addition)
    }
}
