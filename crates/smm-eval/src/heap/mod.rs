//! The heap: two generations, both copied.
//!
//! New objects are bump-allocated in a nursery that fits the processor's cache. What survives one
//! collection moves to a survivor space, and what survives two moves to the old space. That delay
//! matters for lazy streams: an old cell keeps everything after it alive until the next major
//! collection, so the cell that merely happens to be current must not be promoted.

mod blobs;
mod buffer;
mod collect;
mod handle;
mod header;
mod marks;
mod memory;
mod policy;
mod selectors;
mod short_text;
mod table;
mod text;
mod value;

use std::borrow::Cow;
use std::fmt;

use dashu_int::IBig;
use smm_core::ConstructorId;
use typed_arena::Arena;

pub(crate) use self::blobs::Blob;
pub(crate) use self::collect::Collection;
pub use self::handle::Handle;
pub(crate) use self::header::{Header, Maker, Shape};
pub(crate) use self::marks::Marks;
#[cfg(native_tier)]
pub(crate) use self::memory::SLACK_WORDS;
pub(crate) use self::memory::{Addresses, Object, Space, WORD};
use self::memory::{Block, Slot};
pub(crate) use self::policy::{Extent, Need};
pub(crate) use self::selectors::Selectors;
pub(crate) use self::short_text::MAX_SHORT_BYTES;
pub(crate) use self::text::{Fresh, Text};
pub(crate) use self::value::{Tag, Value};
use crate::number;

/// The size of a list cell.
pub(crate) const CELL_WORDS: usize = 3;

/// Copies of short strings, so that a host can borrow them as it does long ones.
#[derive(Default)]
struct Lent(Arena<u8>);

impl fmt::Debug for Lent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.0.len())
    }
}

/// The heap maps its memory at the first collection, which the first allocation asks for.
#[derive(Debug)]
pub(crate) struct Heap {
    pub(crate) nursery: Space,
    pub(crate) handles: handle::Handles,
    /// If so, evaluated thunks stay, so that an observer can tell when they are reused.
    observed: bool,
    /// The nursery starts small, and grows while much of it survives.
    nursery_words: usize,
    max_nursery_words: usize,
    /// Holds one survivor space, the nursery and the other survivor space, in that order, so that
    /// whichever two are being emptied form one range.
    young_block: Option<Block>,
    pub(crate) young: Addresses,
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
    /// Up to this footprint, the system is known to have memory to spare.
    assured_footprint: usize,
    lent: Lent,
}

impl Heap {
    pub(crate) fn new(memory_limit: usize, observed: bool) -> Self {
        Self {
            nursery: Space::default(),
            handles: handle::Handles::new(),
            observed,
            nursery_words: policy::first_nursery_words(memory_limit),
            max_nursery_words: policy::max_nursery_words(memory_limit),
            young_block: None,
            young: Addresses::default(),
            survivors: Space::default(),
            next_survivors: Space::default(),
            old_block: None,
            old: Space::default(),
            spare_block: None,
            remembered: Vec::new(),
            blobs: blobs::Blobs::default(),
            major_threshold: 0,
            assured_footprint: 0,
            lent: Lent::default(),
        }
    }

    pub(crate) fn is_observed(&self) -> bool {
        self.observed
    }

    /// Makes an object in the room that was made for `need`. The header has the number of fields.
    pub(crate) fn allocate(&mut self, need: Need, header: Header, fields: &[Value]) -> Value {
        let space = if self.goes_to_old(need) { &mut self.old } else { &mut self.nursery };
        let object = space.allocate(header.size()).expect("room was made for the object");
        object.set_header(header);
        for (index, &field) in fields[..header.size()].iter().enumerate() {
            self.store(object, index, field);
        }
        Value::pointer(object, header.tag())
    }

    /// Like [`Heap::allocate`]; it takes [`CELL_WORDS`].
    pub(crate) fn cons(&mut self, need: Need, maker: Maker, head: Value, tail: Value) -> Value {
        let header = Header::new(Shape::Data, 2, ConstructorId::CONS.index() as u32);
        self.allocate(need, header.made_by(maker), &[head, tail])
    }

    /// Like [`Heap::allocate`]; it takes [`Need::BLOB_WORDS`] at most.
    #[inline(always)]
    pub(crate) fn adopt(&mut self, need: Need, maker: Maker, fresh: Fresh) -> Value {
        let blob = match fresh {
            Fresh::Value(value) => return value,
            Fresh::Blob(blob) => blob,
        };
        let id = if let Blob::Int(_) = blob { Header::BIG_INT } else { Header::TEXT };
        let header = Header::new(Shape::Blob, 1, id).made_by(maker);
        let owner = self.allocate(need, header, &[Value::ZERO]);
        self.blobs.insert(blob, self.young, owner);
        owner
    }

    /// The write barrier: writes a field, and remembers it if it now points from the old generation
    /// to the young.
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

    #[inline(always)]
    pub(crate) fn integer(&self, value: Value) -> Option<Cow<'_, IBig>> {
        match (value.as_int(), self.blobs.get(value)) {
            (Some(small), _) => Some(Cow::Owned(small.into())),
            (None, Some(Blob::Int(big))) => Some(Cow::Borrowed(big)),
            (None, _) => None,
        }
    }

    /// The length in bytes of a string or a big integer outside the heap, and 0 for all else.
    #[inline]
    pub(crate) fn blob_length(&self, value: Value) -> usize {
        match self.blobs.get(value) {
            None => 0,
            Some(Blob::Int(big)) => number::size_in_bytes(big),
            Some(Blob::Text { string, .. }) => string.len(),
            Some(Blob::Slice(slice)) => slice.range.len(),
        }
    }

    /// The memory that an object takes, with the blob that it may own.
    pub(crate) fn weight(&self, value: Value) -> usize {
        let words = value.as_any_object().map_or(0, |object| 1 + object.header().size());
        words * WORD + self.blobs.get(value).map_or(0, |blob| self.blobs.weight(blob))
    }

    /// A string that lasts while the heap stands still.
    pub(crate) fn lend_text(&self, value: Value) -> Option<&str> {
        Some(match self.text(value)? {
            Text::Short(short) => self.lent.0.alloc_str(&short),
            Text::Long { string, .. } => string,
        })
    }

    /// Frees what [`Heap::lend_text`] has copied, once that is worth it.
    pub(crate) fn reclaim_lent(&mut self) {
        const KEPT_BYTES: usize = 4 << 10;
        if self.lent.0.len() > KEPT_BYTES {
            self.lent = Lent::default();
        }
    }
}

impl Fresh {
    pub(crate) fn integer(value: IBig) -> Self {
        Value::from_big(&value).map_or_else(|| Self::Blob(Blob::Int(value)), Self::Value)
    }
}
